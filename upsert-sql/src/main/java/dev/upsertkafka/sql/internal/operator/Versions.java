package dev.upsertkafka.sql.internal.operator;

import static java.util.Objects.requireNonNull;

import dev.upsertkafka.io.internal.flow.Position;
import dev.upsertkafka.io.internal.row.ByteReader;
import dev.upsertkafka.io.internal.row.ByteWriter;
import dev.upsertkafka.io.internal.state.SortedIndex;
import dev.upsertkafka.io.internal.state.Store;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The versions and the deletes of one key. A delete ends the rows of earlier messages only: a later
 * message's row stands even if its own time is before the delete's, which is another clock's.
 * Nothing here depends on the order in which partitions are read.
 *
 * <p>Rows are indexed by time, and then by partition, so that each partition has its last message
 * of a time. A row that has only the time as its key has no message, and is before all that do.
 */
final class Versions {
  private static final int ROWS = 0;
  private static final int DELETES = 6;
  private static final Version DELETED =
      new Version(new byte[0], Long.MIN_VALUE, null, new byte[0]);

  /** Sorts after any partition's number. */
  private static final int BEYOND = 0xFF;

  private final SortedIndex rows;
  private final Deletes deletes;

  Versions(Store store, byte[] key) {
    this.rows = new SortedIndex(store, ROWS, key);
    this.deletes = new Deletes(store, DELETES, key);
  }

  /** A row, or with no bytes a delete, from a time on. */
  record Version(byte[] key, long time, @Nullable Position message, byte[] row) {
    static Version of(byte[] key, byte[] value) {
      ByteReader place = new ByteReader(key);
      long time = SortKey.readLong(place);
      ByteReader in = new ByteReader(value);
      ByteReader rank = new ByteReader(in.readBytes());
      Position message = null;
      if (place.hasMore()) {
        int partition = (int) place.readFixed(Integer.BYTES);
        message = new Position(place.readString(), partition, rank.readSigned(), rank.readSigned());
      }
      return new Version(key, time, message, in.readRest());
    }

    /** Whether its message is the later one, by the rule for a key's last message. */
    boolean follows(@Nullable Position other) {
      if (other == null || message == null) {
        return other == null;
      }
      return message.isInPartitionOf(other)
          ? message.offset() >= other.offset()
          : Position.AMONG_PARTITIONS.compare(message, other) > 0;
    }

    boolean outlives(List<Deletes.Delete> deletes) {
      for (Deletes.Delete delete : deletes) {
        if (!follows(delete.message())) {
          return false;
        }
      }
      return true;
    }

    /** Whether no delete can end the other and leave this one. */
    boolean goesWith(Version other) {
      return message == null
          || (other.message != null
              && message.isInPartitionOf(other.message)
              && message.offset() <= other.message.offset()
              && message.timestamp() <= other.message.timestamp());
    }
  }

  void prefetch() {
    rows.prefetch();
    deletes.prefetch();
  }

  /** The row at a time, or else one with no bytes if a delete ended the last; otherwise null. */
  @Nullable Version at(long time) {
    List<Deletes.Delete> past = deletes.upTo(time);
    Version row = latest(time, past);
    return row != null || past.isEmpty() ? row : DELETED;
  }

  /** Adds a message's row. A partition's messages must come in order. */
  void add(long time, Position message, byte[] row) {
    ByteWriter key =
        timeKey(time).writeFixed(message.partition(), Integer.BYTES).writeString(message.topic());
    ByteWriter rank =
        new ByteWriter().writeSigned(message.offset()).writeSigned(message.timestamp());
    rows.put(key.toByteArray(), new ByteWriter().writeBytes(rank).writeRaw(row).toByteArray());
  }

  /** Adds a row that has no message. Of those with one time, that with the lowest rank stays. */
  void addRanked(long time, byte[] rank, byte[] row) {
    byte[] key = timeKey(time).toByteArray();
    byte[] rival = rows.get(key);
    if (rival == null || Arrays.compareUnsigned(new ByteReader(rival).readBytes(), rank) >= 0) {
      rows.put(key, new ByteWriter().writeBytes(rank).writeRaw(row).toByteArray());
    }
  }

  /** Adds a delete, and returns its time: not before that of its partition's earlier messages. */
  long delete(long time, Position message) {
    long[] from = {time};
    rows.descend(
        null,
        (key, value) -> {
          Version version = Version.of(key, value);
          boolean earlier = version.message == null || version.message.isInPartitionOf(message);
          if (earlier) {
            from[0] = Math.max(time, version.time);
          }
          return !earlier && version.time > time;
        });
    return deletes.add(from[0], message);
  }

  /** Keeps only what a lookup from a time on can still find. */
  void dropBefore(long horizon, Predicate<byte[]> isRow) {
    List<Deletes.Delete> past = deletes.upTo(horizon - 1);
    Version standing = latest(horizon - 1, past);
    deletes.dropBefore(horizon);
    // A delete to come may end that row, and uncover an older one of a later message.
    boolean unsettled = !deletes.upTo(Long.MAX_VALUE).isEmpty();
    List<byte[]> unwanted = new ArrayList<>();
    rows.ascend(
        null,
        (key, value) -> {
          Version row = Version.of(key, value);
          if (!row.outlives(past)) {
            unwanted.add(key);
          } else if (row.time >= horizon) {
            return false;
          } else if (Arrays.equals(key, requireNonNull(standing).key)
              ? !unsettled && !isRow.test(row.row)
              : !unsettled || row.goesWith(standing)) {
            unwanted.add(key);
          }
          return true;
        });
    unwanted.forEach(rows::remove);
  }

  /** Of the rows up to a time that outlive the deletes, the one with the latest time. */
  private @Nullable Version latest(long time, List<Deletes.Delete> past) {
    @Nullable Version[] found = new Version[1];
    rows.descend(
        timeKey(time).writeByte(BEYOND).toByteArray(),
        (key, value) -> {
          Version best = found[0];
          if (best != null && SortKey.readLong(new ByteReader(key)) < best.time) {
            return false;
          }
          Version row = Version.of(key, value);
          if (row.outlives(past) && (best == null || row.follows(best.message))) {
            found[0] = row;
          }
          return true;
        });
    return found[0];
  }

  private static ByteWriter timeKey(long time) {
    return SortKey.writeLong(time, new ByteWriter());
  }
}
