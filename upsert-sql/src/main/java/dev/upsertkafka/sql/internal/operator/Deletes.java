package dev.upsertkafka.sql.internal.operator;

import dev.upsertkafka.io.internal.flow.Position;
import dev.upsertkafka.io.internal.row.ByteReader;
import dev.upsertkafka.io.internal.row.ByteWriter;
import dev.upsertkafka.io.internal.state.SortedIndex;
import dev.upsertkafka.io.internal.state.Store;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The deletes of one key among {@link Versions}, by partition and then by time. Within a partition
 * neither their times nor their timestamps fall, so the last one ends all that the others do.
 */
final class Deletes {
  private final SortedIndex index;

  /** Ends the rows of earlier messages from a time on. */
  record Delete(long time, Position message) {}

  Deletes(Store store, int tag, byte[] key) {
    this.index = new SortedIndex(store, tag, key);
  }

  void prefetch() {
    index.prefetch();
  }

  /** Adds a partition's next delete, and returns its time. */
  long add(long time, Position message) {
    Delete last = last(message, Long.MAX_VALUE);
    long from = last == null ? time : Math.max(time, last.time);
    long timestamp =
        Math.max(message.timestamp(), last == null ? Long.MIN_VALUE : last.message.timestamp());
    index.put(
        key(message, from).toByteArray(),
        new ByteWriter().writeSigned(message.offset()).writeSigned(timestamp).toByteArray());
    return from;
  }

  /** Each partition's last delete up to a time. */
  List<Delete> upTo(long time) {
    List<Delete> found = new ArrayList<>(0);
    for (Delete first = read(index.ceiling(null)); first != null; first = after(first.message)) {
      Delete last = last(first.message, time);
      if (last != null) {
        found.add(last);
      }
    }
    return found;
  }

  void dropBefore(long time) {
    for (List<Delete> old = upTo(time - 1); !old.isEmpty(); old = upTo(time - 1)) {
      old.forEach(delete -> index.remove(key(delete.message, delete.time).toByteArray()));
    }
  }

  private @Nullable Delete last(Position partition, long time) {
    Delete found = read(index.floor(key(partition, time).toByteArray()));
    return found != null && found.message.isInPartitionOf(partition) ? found : null;
  }

  /** The first delete of the next partition. */
  private @Nullable Delete after(Position partition) {
    return read(index.ceiling(key(partition, Long.MAX_VALUE).writeByte(0).toByteArray()));
  }

  private static ByteWriter key(Position message, long time) {
    return SortKey.writeLong(
        time, new ByteWriter().writeSigned(message.partition()).writeString(message.topic()));
  }

  private static @Nullable Delete read(SortedIndex.@Nullable Item item) {
    if (item == null) {
      return null;
    }
    ByteReader key = new ByteReader(item.key());
    ByteReader value = new ByteReader(item.value());
    int partition = (int) key.readSigned();
    Position message =
        new Position(key.readString(), partition, value.readSigned(), value.readSigned());
    return new Delete(SortKey.readLong(key), message);
  }
}
