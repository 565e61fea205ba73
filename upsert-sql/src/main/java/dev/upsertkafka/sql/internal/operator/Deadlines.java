package dev.upsertkafka.sql.internal.operator;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.upsertkafka.io.internal.row.ByteReader;
import dev.upsertkafka.io.internal.row.ByteWriter;
import dev.upsertkafka.io.internal.row.Bytes;
import dev.upsertkafka.io.internal.state.Store;
import java.util.function.Consumer;

/** The time at which each key of a shard is to be forgotten, by the clock or in event time. */
final class Deadlines {
  private static final int DEADLINES = 200;
  private static final int TIMETABLE = 201;

  private final Store store;

  /** Each key is in it once, under an old deadline. */
  private final Timetable timetable;

  Deadlines(Store store) {
    this.store = store;
    this.timetable = new Timetable(store, TIMETABLE);
  }

  /** Keeps a key at least until a time. Returns whether it had no deadline before. */
  @CanIgnoreReturnValue
  boolean extend(byte[] key, long deadline) {
    Bytes address = Bytes.tagged(DEADLINES, key);
    byte[] old = store.get(address);
    if (old == null) {
      timetable.add(deadline, key);
    }
    if (old == null || new ByteReader(old).readSigned() < deadline) {
      store.put(address, new ByteWriter(10).writeSigned(deadline).toByteArray());
    }
    return old == null;
  }

  /** Hands over the keys that are due, and returns when to look again, or Long.MAX_VALUE. */
  @CanIgnoreReturnValue
  long drain(long now, Consumer<byte[]> expire) {
    return timetable.drain(
        now,
        (time, key) -> {
          Bytes address = Bytes.tagged(DEADLINES, key);
          long deadline = new ByteReader(requireNonNull(store.get(address))).readSigned();
          if (deadline > now) {
            timetable.add(deadline, key);
          } else {
            store.remove(address);
            expire.accept(key);
          }
        });
  }
}
