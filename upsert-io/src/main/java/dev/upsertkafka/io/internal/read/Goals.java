package dev.upsertkafka.io.internal.read;

import dev.upsertkafka.io.internal.table.Boundary;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Moves the goal of a partition that compaction may have taken keys from, so that their newer
 * messages are read. The end of a first load simply moves to the log's end, which costs only time.
 * A stop decides the rows, so it moves no further than a {@link CompactionCheck} says it must.
 */
final class Goals implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Goals.class);

  private final Split split;
  private final Scan scan;
  private final Supplier<Consumer<byte[], byte[]>> connector;

  /** One at a time, since each has a consumer and many keys. */
  private @Nullable CompactionCheck check;

  Goals(Split split, Supplier<Consumer<byte[], byte[]>> connector) {
    this.split = split;
    this.scan = split.scan();
    this.connector = connector;
  }

  /** Gives a bounded read the stretches that the mark of an earlier release lacks. */
  List<Cursor> restore(List<Cursor> cursors) {
    boolean extensible = scan.stop().kind() == Boundary.Kind.LATEST_OFFSET;
    return cursors.stream()
        .map(
            cursor ->
                scan.isBounded()
                        && cursor.stretch() == null
                        && !cursor.finished()
                        && scan.readsRowsByKey()
                    ? cursor.with(Stretch.first(Math.max(0, cursor.next()), extensible))
                    : cursor)
        .toList();
  }

  boolean isChecking() {
    return check != null;
  }

  /**
   * Works on a cursor that is in doubt, and returns it as it is until the doubt has ended.
   *
   * @param reader is made to go on, if the stop moves
   */
  Cursor review(Cursor cursor, Consumer<byte[], byte[]> reader, long now) {
    TopicPartition partition = cursor.partition();
    if (check == null) {
      Map<TopicPartition, Long> ends = new OffsetLookup(scan, reader).ends(List.of(partition));
      long end = ends == null ? 0 : ends.getOrDefault(partition, 0L);
      if (end <= cursor.next()) {
        return cursor.settled();
      } else if (cursor.stop() == Cursor.NO_STOP) {
        return cursor.isExtensible() ? cursor.extendedTo(end) : cursor.settled();
      }
      check =
          CompactionCheck.start(scan.table(), connector, cursor, split.start(partition), end, now);
    }
    if (check == null) {
      return cursor.settled();
    }
    OptionalLong stop = check.partition().equals(partition) ? check.step() : OptionalLong.empty();
    if (stop.isEmpty()) {
      return cursor;
    }
    close();
    return stop.getAsLong() > cursor.stop()
        ? extend(cursor, stop.getAsLong(), reader)
        : cursor.settled();
  }

  @Override
  public void close() {
    if (check != null) {
      check.close();
      check = null;
    }
  }

  private Cursor extend(Cursor cursor, long stop, Consumer<byte[], byte[]> reader) {
    if (!cursor.isExtensible()) {
      LOG.warn(
          "Table '{}': partition {} may have been compacted past the stop at offset {}. A key that"
              + " was written again after it would be missing or outdated. To rule that out, set"
              + " the topic's min.compaction.lag.ms to over twice the age of the stop.",
          scan.table().name(),
          cursor.partition(),
          cursor.stop());
      return cursor.settled();
    }
    LOG.info(
        "Table '{}': partition {} may have been compacted past offset {}, so it is read up to {}.",
        scan.table().name(),
        cursor.partition(),
        cursor.stop(),
        stop);
    reader.seek(cursor.partition(), cursor.next());
    reader.resume(List.of(cursor.partition()));
    return cursor.extendedTo(stop);
  }
}
