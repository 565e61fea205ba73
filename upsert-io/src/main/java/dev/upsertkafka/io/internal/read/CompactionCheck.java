package dev.upsertkafka.io.internal.read;

import dev.upsertkafka.io.internal.client.TopicAdmin;
import dev.upsertkafka.io.internal.row.Bytes;
import dev.upsertkafka.io.internal.table.CheckedTable;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.TopicConfig;
import org.jspecify.annotations.Nullable;

/**
 * Finds how far past its stop a partition must be read, so that no key is lost to compaction.
 *
 * <p>A broker does not tell how far it has compacted, and a gap does not tell what it held. But a
 * log is compacted from its start, so a message whose key still has an older one shows that
 * compaction has not come that far. This looks for the first such repeat: it notes the keys of the
 * tail, which is what follows the stop, and then reads the keys before the stop again.
 *
 * <p>It works in short steps, so that checkpoints go on. A restored reader starts it anew.
 */
final class CompactionCheck implements AutoCloseable {
  /** Bounds the memory. A repeat that is missed only makes the read longer. */
  private static final int KEYS = 100_000;

  private static final int POLLS_PER_STEP = 20;
  private static final Duration WAIT = Duration.ofMillis(100);

  private final Consumer<byte[], byte[]> consumer;
  private final TopicPartition partition;
  private final Stretch stretch;
  private final long start;
  private final long stop;
  private final long end;
  private final long tooYoung;
  private final Map<Bytes, Long> tail = new HashMap<>();
  private final Set<Bytes> recent = new HashSet<>();
  private boolean inTail = true;
  private long firstOfTail = Long.MAX_VALUE;

  /** No message from this offset on can have displaced one that the reader missed. */
  private long horizon;

  private long firstRepeat = Long.MAX_VALUE;
  private long messages;

  private CompactionCheck(
      Consumer<byte[], byte[]> consumer, Cursor cursor, long start, long end, long tooYoung) {
    this.consumer = consumer;
    this.partition = cursor.partition();
    this.stretch = Objects.requireNonNull(cursor.stretch());
    this.start = Math.max(0, Math.min(start, stretch.from()));
    this.stop = cursor.stop();
    this.end = end;
    this.horizon = end;
    this.tooYoung = tooYoung;
    consumer.assign(List.of(partition));
    consumer.seek(partition, stop);
  }

  /**
   * Starts a check, or returns null if the topic is not compacted. One whose settings the broker
   * does not show is taken to be.
   *
   * @param start where the scan started in the partition
   * @param end the partition's end offset, taken after the reader came to the stop
   */
  static @Nullable CompactionCheck start(
      CheckedTable table,
      Supplier<Consumer<byte[], byte[]>> connector,
      Cursor cursor,
      long start,
      long end,
      long now) {
    String topic = cursor.partition().topic();
    long lag;
    try (TopicAdmin admin = new TopicAdmin(table)) {
      String policy = admin.setting(List.of(topic), TopicConfig.CLEANUP_POLICY_CONFIG).get(topic);
      if (policy != null && !policy.contains(TopicConfig.CLEANUP_POLICY_COMPACT)) {
        return null;
      }
      lag =
          Long.parseLong(
              admin
                  .setting(List.of(topic), TopicConfig.MIN_COMPACTION_LAG_MS_CONFIG)
                  .getOrDefault(topic, "0"));
    }
    // The other half of the lag allows for the broker's clock, and for the time that this takes.
    long tooYoung = lag > 0 ? now - lag / 2 : Long.MAX_VALUE;
    return new CompactionCheck(connector.get(), cursor, start, end, tooYoung);
  }

  TopicPartition partition() {
    return partition;
  }

  /** Reads on. Once it is known, returns the offset to stop at, which may be the same stop. */
  OptionalLong step() {
    for (int i = 0; i < POLLS_PER_STEP; i++) {
      List<ConsumerRecord<byte[], byte[]>> polled = poll();
      if (inTail) {
        inTail = noteTail(polled);
        if (!inTail && firstOfTail >= horizon) {
          return OptionalLong.of(stop);
        } else if (!inTail) {
          consumer.seek(partition, start);
        }
      } else {
        polled.stream().filter(message -> message.offset() < stop).forEach(this::compare);
        if (consumer.position(partition) >= stop) {
          return OptionalLong.of(result());
        }
      }
      if (polled.isEmpty()) {
        break;
      }
    }
    return OptionalLong.empty();
  }

  @Override
  public void close() {
    consumer.close(Duration.ZERO);
  }

  /** Returns whether more of the tail is needed. */
  private boolean noteTail(List<ConsumerRecord<byte[], byte[]>> polled) {
    for (ConsumerRecord<byte[], byte[]> message : polled) {
      if (message.timestamp() > tooYoung) {
        horizon = message.offset();
        return false;
      }
      // Compaction may have gone on since the end was taken.
      horizon = Math.max(horizon, message.offset() + 1);
      firstOfTail = Math.min(firstOfTail, message.offset());
      if (message.key() != null
          && tail.putIfAbsent(Bytes.wrap(message.key()), message.offset()) != null) {
        firstRepeat = message.offset();
        return false;
      }
    }
    return tail.size() < KEYS && consumer.position(partition) < end;
  }

  private void compare(ConsumerRecord<byte[], byte[]> message) {
    messages += message.offset() >= stretch.from() ? 1 : 0;
    if (message.key() == null || firstRepeat <= firstOfTail) {
      return;
    }
    if (recent.size() == KEYS) {
      recent.clear();
    }
    Bytes key = Bytes.wrap(message.key());
    long repeat = recent.add(key) ? tail.getOrDefault(key, Long.MAX_VALUE) : message.offset();
    firstRepeat = Math.min(firstRepeat, repeat);
  }

  private long result() {
    // If messages have gone since they were read, compaction may be on its way to the repeat.
    long needed = messages == stretch.messages() ? Math.min(firstRepeat, horizon) : horizon;
    return needed > firstOfTail ? needed : stop;
  }

  private List<ConsumerRecord<byte[], byte[]>> poll() {
    try {
      return consumer.poll(WAIT).records(partition);
    } catch (OffsetOutOfRangeException e) {
      long wanted = Objects.requireNonNull(e.offsetOutOfRangePartitions().get(partition));
      long first = consumer.beginningOffsets(List.of(partition)).getOrDefault(partition, 0L);
      if (first <= wanted) {
        throw e;
      }
      consumer.seek(partition, first);
      return List.of();
    }
  }
}
