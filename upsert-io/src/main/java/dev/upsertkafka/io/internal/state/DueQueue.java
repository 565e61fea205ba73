package dev.upsertkafka.io.internal.state;

import dev.upsertkafka.io.internal.row.ByteReader;
import dev.upsertkafka.io.internal.row.ByteWriter;
import dev.upsertkafka.io.internal.row.Bytes;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;

/**
 * Keys that need another look after a fixed delay, in the order in which they were added. One state
 * entry holds a whole batch. A key may be in it several times, so whoever takes one checks that it
 * is still due.
 */
public final class DueQueue {
  /** What {@link #drain} returns for an empty queue. */
  public static final long NEVER = Long.MAX_VALUE;

  /** Far enough below the limits of a long and of Beam's timers that no sum overflows. */
  private static final long ENDLESS_MILLIS = ChronoUnit.MILLENNIA.getDuration().toMillis();

  private final Store store;
  private final int tag;
  private long head;
  private long tail;
  private long firstDue = NEVER;

  public DueQueue(Store store, int tag) {
    this.store = store;
    this.tag = tag;
    byte[] ends = store.get(Bytes.tagged(tag));
    if (ends != null) {
      ByteReader in = new ByteReader(ends);
      head = in.readUnsigned();
      tail = in.readUnsigned();
      firstDue = in.readSigned();
    }
  }

  /** When a delay from now is over. One that no job outlives ends {@link #NEVER}. */
  public static long after(long now, long delayMillis) {
    return delayMillis > ENDLESS_MILLIS ? NEVER : now + delayMillis;
  }

  /** Keys that are never due are not kept. */
  public void add(long due, List<byte[]> keys) {
    if (keys.isEmpty() || due == NEVER) {
      return;
    }
    ByteWriter batch = new ByteWriter().writeSigned(due);
    keys.forEach(batch::writeBytes);
    if (head == tail) {
      firstDue = due;
    }
    store.put(address(tail++), batch.toByteArray());
    saveEnds();
  }

  /** Takes out the keys that are due, and returns when the next ones will be. */
  public long drain(long now, Consumer<byte[]> taker) {
    if (head == tail || firstDue > now) {
      return firstDue;
    }
    firstDue = NEVER;
    for (; head < tail; head++) {
      ByteReader batch = new ByteReader(Objects.requireNonNull(store.get(address(head))));
      long due = batch.readSigned();
      if (due > now) {
        firstDue = due;
        break;
      }
      store.remove(address(head));
      while (batch.hasMore()) {
        taker.accept(batch.readBytes());
      }
    }
    saveEnds();
    return firstDue;
  }

  private void saveEnds() {
    if (head == tail) {
      head = 0;
      tail = 0;
      store.remove(Bytes.tagged(tag));
    } else {
      ByteWriter ends = new ByteWriter().writeUnsigned(head).writeUnsigned(tail);
      store.put(Bytes.tagged(tag), ends.writeSigned(firstDue).toByteArray());
    }
  }

  private Bytes address(long batch) {
    return Bytes.wrap(new ByteWriter(11).writeByte(tag).writeUnsigned(batch).toByteArray());
  }
}
