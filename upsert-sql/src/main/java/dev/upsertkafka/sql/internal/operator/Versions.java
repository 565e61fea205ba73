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
 * <p>Both are indexed by time, and then by partition, so that each partition has its last message
 * of a time. A row that has only the time as its key has no message, and is before all that do.
 */
final class Versions {
  private static final int ROWS = 0;
  private static final int DELETES = 6;
  private static final byte[] NOTHING = new byte[0];

  /** Sorts after any partition's number. */
  private static final int BEYOND = 0xFF;

  private final SortedIndex rows;
  private final SortedIndex deletes;

  Versions(Store store, byte[] key) {
    this.rows = new SortedIndex(store, ROWS, key);
    this.deletes = new SortedIndex(store, DELETES, key);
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
    boolean follows(@Nullable Version other) {
      if (other == null || other.message == null || message == null) {
        return other == null || other.message == null;
      }
      return message.isInPartitionOf(other.message)
          ? message.offset() >= other.message.offset()
          : Position.AMONG_PARTITIONS.compare(message, other.message) > 0;
    }
  }

  void prefetch() {
    rows.prefetch();
    deletes.prefetch();
  }

  /** The row at a time, or else the delete that ended the last; null if neither is known. */
  @Nullable Version at(long time) {
    Version delete = latest(deletes, time, null);
    Version row = latest(rows, time, delete);
    return row != null ? row : delete;
  }

  /** Adds a message's row. A partition's messages must come in order. */
  void add(long time, Position message, byte[] row) {
    put(rows, time, message, row);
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
    long from = notBefore(deletes, notBefore(rows, time, message), message);
    put(deletes, from, message, NOTHING);
    return from;
  }

  /** Keeps only what a lookup from a time on can still find. */
  void dropBefore(long horizon, Predicate<byte[]> isRow) {
    Version delete = latest(deletes, horizon - 1, null);
    Version standing = latest(rows, horizon - 1, delete);
    // A delete to come may end that row, and uncover an older one of a later message.
    boolean unsettled = deletes.ceiling(timeKey(horizon).toByteArray()) != null;
    removeWhile(
        rows,
        row -> row.time < horizon || !row.follows(delete),
        row ->
            !row.follows(delete)
                || !(unsettled
                    ? row.follows(standing)
                    : Arrays.equals(row.key, requireNonNull(standing).key) && isRow.test(row.row)));
    removeWhile(deletes, each -> each.time < horizon, each -> true);
  }

  /** Of the versions up to a time that follow a delete, the one with the latest time. */
  private static @Nullable Version latest(SortedIndex index, long time, @Nullable Version delete) {
    @Nullable Version[] best = new Version[1];
    index.descend(
        timeKey(time).writeByte(BEYOND).toByteArray(),
        (key, value) -> {
          if (best[0] != null && SortKey.readLong(new ByteReader(key)) < best[0].time) {
            return false;
          }
          Version version = Version.of(key, value);
          if (version.follows(delete) && version.follows(best[0])) {
            best[0] = version;
          }
          return true;
        });
    return best[0];
  }

  private static long notBefore(SortedIndex index, long time, Position message) {
    long[] latest = {time};
    index.descend(
        null,
        (key, value) -> {
          Version version = Version.of(key, value);
          boolean earlier = version.message == null || version.message.isInPartitionOf(message);
          if (earlier) {
            latest[0] = Math.max(time, version.time);
          }
          return !earlier && version.time > time;
        });
    return latest[0];
  }

  private static void removeWhile(
      SortedIndex index, Predicate<Version> goOn, Predicate<Version> unwanted) {
    List<byte[]> keys = new ArrayList<>();
    index.ascend(
        null,
        (key, value) -> {
          Version version = Version.of(key, value);
          boolean within = goOn.test(version);
          if (within && unwanted.test(version)) {
            keys.add(key);
          }
          return within;
        });
    keys.forEach(index::remove);
  }

  private static void put(SortedIndex index, long time, Position message, byte[] row) {
    ByteWriter key =
        timeKey(time).writeFixed(message.partition(), Integer.BYTES).writeString(message.topic());
    ByteWriter rank =
        new ByteWriter().writeSigned(message.offset()).writeSigned(message.timestamp());
    index.put(key.toByteArray(), new ByteWriter().writeBytes(rank).writeRaw(row).toByteArray());
  }

  private static ByteWriter timeKey(long time) {
    return SortKey.writeLong(time, new ByteWriter());
  }
}
