package dev.upsertkafka.io.internal.transaction;

import java.util.function.LongSupplier;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.Header;

/**
 * Times one transaction. A producer buffers far more than a slow broker takes within a timeout, so
 * the time spent says little unless the producer is flushed often. It is flushed in steps, which
 * grow with the rate that the broker has shown.
 */
final class Pace {
  /** A quota is measured over about this long, and lets that much through at once. */
  private static final long BURST_MILLIS = 10_000;

  private static final double LEAST_BYTES_PER_MILLI = 32;
  private static final int STEPS_PER_WAIT = 16;
  private static final long LEAST_STEP_MILLIS = 50;
  private static final int MESSAGE_OVERHEAD = 12;

  private final long budgetMillis;
  private final long stepMillis;
  private final LongSupplier clock;
  private final long startedAt;
  private long messages;
  private long bytes;
  private long flushedBytes;

  /**
   * Starts the clock.
   *
   * @param budgetMillis for how long messages may be added
   * @param waitMillis the shortest of the timeouts that a flush could run into
   */
  Pace(long budgetMillis, long waitMillis, LongSupplier clock) {
    this.budgetMillis = budgetMillis;
    this.stepMillis = Math.max(LEAST_STEP_MILLIS, waitMillis / STEPS_PER_WAIT);
    this.clock = clock;
    this.startedAt = clock.getAsLong();
  }

  /** There is always time for one message. */
  boolean hasTime() {
    return messages == 0 || elapsedMillis() < budgetMillis;
  }

  /** Notes a message that has been sent, and flushes if it ends a step. */
  void sent(ProducerRecord<byte[], byte[]> message, Runnable flush) {
    messages++;
    bytes += size(message);
    double shown = (double) flushedBytes / (elapsedMillis() + BURST_MILLIS);
    if (bytes - flushedBytes >= Math.max(LEAST_BYTES_PER_MILLI, shown) * stepMillis) {
      flush.run();
      flushedBytes = bytes;
    }
  }

  long messages() {
    return messages;
  }

  long elapsedMillis() {
    return clock.getAsLong() - startedAt;
  }

  private static long size(ProducerRecord<byte[], byte[]> message) {
    long size = MESSAGE_OVERHEAD;
    size += message.key() == null ? 0 : message.key().length;
    size += message.value() == null ? 0 : message.value().length;
    for (Header header : message.headers()) {
      size += header.key().length() + (header.value() == null ? 0 : header.value().length);
    }
    return size;
  }
}
