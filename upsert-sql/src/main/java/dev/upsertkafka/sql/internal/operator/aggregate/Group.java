package dev.upsertkafka.sql.internal.operator.aggregate;

import static java.util.Objects.requireNonNull;

import dev.upsertkafka.io.internal.flow.Operator;
import dev.upsertkafka.io.internal.row.ByteReader;
import dev.upsertkafka.io.internal.row.ByteWriter;
import dev.upsertkafka.io.internal.row.Bytes;
import dev.upsertkafka.io.internal.state.Store;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The state of one group during one batch. Its entry holds the count of rows, the accumulators and
 * the row that was last emitted.
 */
final class Group {
  private static final int TAG = 0;

  private final Aggregation aggregation;
  private final Store store;
  private final byte[] key;
  private final @Nullable Accumulator[] accumulators;
  private final @Nullable ValueCounts[] values;
  private final List<List<ValueCounts.Pending>> pending = new ArrayList<>();
  private final boolean isNew;
  private final boolean sortsMaps;
  private long rows;
  private boolean restarted;
  private byte @Nullable [] emitted;

  /** Loads a group. It can be cleared only if it is always loaded as {@code clearable}. */
  Group(Aggregation aggregation, Operator.Context context, byte[] key, boolean clearable) {
    this.aggregation = aggregation;
    this.store = context.store();
    this.sortsMaps = !context.beganInFormat1();
    this.key = key;
    this.accumulators = aggregation.accumulators();
    this.values = new ValueCounts[accumulators.length];
    for (int i = 0; i < values.length; i++) {
      pending.add(new ArrayList<>());
      if (aggregation.countsValues[i]) {
        boolean listed = clearable || aggregation.arguments[i].isSorted();
        values[i] = new ValueCounts(store, i, key, listed, aggregation.appendOnly);
      }
    }
    byte[] stored = store.get(address(key));
    this.isNew = stored == null;
    if (stored != null) {
      ByteReader in = new ByteReader(stored);
      rows = in.readSigned();
      for (Accumulator accumulator : accumulators) {
        if (accumulator != null) {
          accumulator.merge(in);
        }
      }
      emitted = in.readBoolean() ? in.readRest() : null;
    }
  }

  static Bytes address(byte[] key) {
    return Bytes.tagged(TAG, key);
  }

  boolean isNew() {
    return isNew;
  }

  boolean hasRows() {
    return rows > 0;
  }

  long rows() {
    return rows;
  }

  /** Whether it has taken the retraction of rows that it had forgotten. */
  boolean wasForgotten() {
    return isNew && restarted;
  }

  /** The row that was last emitted and still stands. */
  byte @Nullable [] emitted() {
    return emitted;
  }

  /** Takes a {@link Partial}. Values are only fetched now, and are counted by {@link #settle}. */
  void merge(ByteReader in) {
    rows += in.readSigned();
    for (int i = 0; i < values.length; i++) {
      ValueCounts counts = values[i];
      if (counts == null) {
        requireNonNull(accumulators[i]).merge(in);
        continue;
      }
      for (long weight = in.readSigned(); weight != 0; weight = in.readSigned()) {
        byte[] value = in.readBytes();
        pending
            .get(i)
            .add(
                counts.prepare(
                    sortsMaps ? aggregation.arguments[i].identify(value) : value, weight));
      }
    }
  }

  void settle() {
    for (int i = 0; i < values.length; i++) {
      Accumulator accumulator = accumulators[i];
      for (ValueCounts.Pending change : pending.get(i)) {
        int sign = requireNonNull(values[i]).apply(change);
        if (sign != 0 && accumulator != null) {
          accumulator.add(requireNonNull(aggregation.arguments[i].decode(change.value())[0]), sign);
        }
      }
      pending.get(i).clear();
    }
  }

  /** The group's row, with NULL for each aggregate. */
  @Nullable Object[] keyOnly() {
    return Arrays.copyOf(aggregation.groupCodec.decode(key), aggregation.outputTypes().size());
  }

  @Nullable Object[] result() {
    int width = aggregation.groupColumns.length;
    @Nullable Object[] row = keyOnly();
    for (int i = 0; i < accumulators.length; i++) {
      Accumulator accumulator = accumulators[i];
      row[width + i] =
          accumulator != null
              ? accumulator.result()
              : requireNonNull(values[i])
                  .result(aggregation.calls.get(i), aggregation.arguments[i]);
    }
    return row;
  }

  /** Stores the group with the row that now stands. A group that is as new takes no entry. */
  void save(byte @Nullable [] standing) {
    ByteWriter out = write(rows, accumulators);
    if (standing != null) {
      store.put(address(key), out.writeBoolean(true).writeRaw(standing).toByteArray());
    } else if (rows == 0 && out.matches(write(0, aggregation.accumulators()))) {
      store.remove(address(key));
    } else {
      store.put(address(key), out.writeBoolean(false).toByteArray());
    }
  }

  /** Drops the rows that it has taken so far. What was emitted still stands. */
  void restart() {
    clear();
    pending.forEach(List::clear);
    System.arraycopy(aggregation.accumulators(), 0, accumulators, 0, accumulators.length);
    rows = 0;
    restarted = true;
  }

  void clear() {
    store.remove(address(key));
    for (ValueCounts counts : values) {
      if (counts != null) {
        counts.clear();
      }
    }
  }

  private static ByteWriter write(long rows, @Nullable Accumulator[] accumulators) {
    ByteWriter out = new ByteWriter().writeSigned(rows);
    for (Accumulator accumulator : accumulators) {
      if (accumulator != null) {
        accumulator.write(out);
      }
    }
    return out;
  }
}
