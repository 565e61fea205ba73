package dev.upsertkafka.io.internal.read;

import dev.upsertkafka.io.internal.table.ConnectorOptions;
import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * One reader's share of a scan.
 *
 * @param planned every partition that the scan had at first; they are dealt out in turn
 */
record Split(Scan scan, int index, int count, List<Cursor> planned) implements Serializable {

  /** Plans a scan for the readers that the table asks for, or else at most {@code desired}. */
  static List<Split> deal(Scan scan, int desired) {
    List<Cursor> all = plan(scan);
    int usual = Math.max(1, Math.min(desired, all.size()));
    int count = scan.table().options().find(ConnectorOptions.SCAN_PARALLELISM).orElse(usual);
    return IntStream.range(0, count).mapToObj(i -> new Split(scan, i, count, all)).toList();
  }

  /** The split, or the whole scan if a runner reads a source that it has not split. */
  static Split orWhole(@Nullable Split split, Scan scan) {
    return split != null ? split : new Split(scan, 0, 1, plan(scan));
  }

  private static List<Cursor> plan(Scan scan) {
    return List.copyOf(ScanPlanner.plan(scan, System.currentTimeMillis()));
  }

  List<Cursor> firstCursors() {
    return IntStream.range(0, planned.size())
        .filter(i -> i % count == index)
        .mapToObj(planned::get)
        .toList();
  }

  /** Where the scan started in a partition. */
  long start(TopicPartition partition) {
    return planned.stream()
        .filter(cursor -> cursor.partition().equals(partition))
        .mapToLong(Cursor::next)
        .findFirst()
        .orElse(Cursor.EARLIEST);
  }

  /** Whether a partition is new since the plan, and is this reader's. All readers agree on it. */
  boolean adopts(TopicPartition partition) {
    return Math.floorMod((long) partition.topic().hashCode() + partition.partition(), count)
            == index
        && planned.stream().noneMatch(cursor -> cursor.partition().equals(partition));
  }
}
