package dev.upsertkafka.io.internal.read;

import dev.upsertkafka.io.internal.client.KafkaFailure;
import dev.upsertkafka.io.internal.client.TopicAdmin;
import dev.upsertkafka.io.internal.table.Boundary;
import dev.upsertkafka.io.internal.table.CheckedTable;
import dev.upsertkafka.io.internal.table.Topics;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiPredicate;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.PartitionInfo;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds a scan's partitions, and turns its boundaries into offsets, once for all readers. */
final class ScanPlanner {
  private static final Logger LOG = LoggerFactory.getLogger(ScanPlanner.class);

  private final Scan scan;
  private final CheckedTable table;
  private final Consumer<byte[], byte[]> consumer;
  private final Consumer<byte[], byte[]> uncommitted;
  private final List<TopicPartition> partitions;
  private final Map<TopicPartition, Long> firsts;
  private final Map<TopicPartition, Long> highWatermarks;

  /** How far the table can read, which an open transaction may hold below the high watermark. */
  private final Map<TopicPartition, Long> ends;

  private ScanPlanner(
      Scan scan, Consumer<byte[], byte[]> consumer, Consumer<byte[], byte[]> uncommitted) {
    this.scan = scan;
    this.table = scan.table();
    this.consumer = consumer;
    this.uncommitted = uncommitted;
    this.partitions = partitions(table, consumer);
    this.firsts = consumer.beginningOffsets(partitions);
    this.highWatermarks = uncommitted.endOffsets(partitions);
    this.ends = consumer.endOffsets(partitions);
  }

  static List<Cursor> plan(Scan scan, long now) {
    try (Consumer<byte[], byte[]> consumer = scan.connect(Map.of());
        Consumer<byte[], byte[]> uncommitted = scan.connect(Scan.UNCOMMITTED)) {
      return new ScanPlanner(scan, consumer, uncommitted).cursors(now);
    } catch (KafkaException e) {
      throw KafkaFailure.of(scan.table(), scan.action(), e);
    }
  }

  /** The partitions that the table has now. */
  static List<TopicPartition> partitions(CheckedTable table, Consumer<?, ?> consumer) {
    Topics topics = table.topics();
    List<PartitionInfo> found = new ArrayList<>();
    for (String topic : topics.names()) {
      List<PartitionInfo> ofTopic = consumer.partitionsFor(topic);
      if (ofTopic.isEmpty()) {
        throw new KafkaFailure(
            table, "Topic '%s' does not exist at %s.".formatted(topic, table.clients().servers()));
      }
      found.addAll(ofTopic);
    }
    if (topics.pattern() != null) {
      consumer.listTopics().entrySet().stream()
          .filter(topic -> topics.contains(topic.getKey()) && !isKafkasOwn(topic.getKey()))
          .forEach(topic -> found.addAll(topic.getValue()));
    }
    return found.stream()
        .map(info -> new TopicPartition(info.topic(), info.partition()))
        .sorted(Comparator.comparing(TopicPartition::topic).thenComparing(p -> p.partition()))
        .toList();
  }

  private static boolean isKafkasOwn(String topic) {
    return topic.equals("__consumer_offsets") || topic.equals("__transaction_state");
  }

  private List<Cursor> cursors(long now) {
    if (partitions.isEmpty()) {
      String none = "No topic matches the 'topic-pattern' '" + table.topics() + "'.";
      if (scan.discoveryMillis() == 0) {
        throw new KafkaFailure(table, none + " It must match a topic's whole name.");
      }
      LOG.warn("Table '{}': {} Waiting for one.", table.name(), none);
    } else if (table.isUpsert()) {
      warnIfNotCompacted();
    }
    Map<TopicPartition, Long> starts = known(scan.start());
    Map<TopicPartition, Long> stops = known(scan.stop());
    if (scan.start().kind() == Boundary.Kind.GROUP_OFFSETS) {
      dropExpired(starts);
    }
    boolean byKey = scan.readsRowsByKey();
    List<Cursor> cursors = new ArrayList<>();
    for (TopicPartition partition : partitions) {
      long start = starts.computeIfAbsent(partition, this::fallbackStart);
      long stop = reachable(partition, stops.computeIfAbsent(partition, this::fallbackStop));
      checkSpecificStart(partition, stop);
      // A stop that has messages after it already asks for the table as it was, and never moves.
      Stretch stretch = Stretch.first(Math.max(start, first(partition)), stop >= end(partition));
      cursors.add(
          Cursor.starting(partition, start, end(partition), stop, now)
              .with(byKey ? stretch : null));
    }
    return cursors;
  }

  /** The offsets that a boundary gives by itself, which may be for only some partitions. */
  private Map<TopicPartition, Long> known(Boundary boundary) {
    Map<TopicPartition, Long> offsets = new HashMap<>();
    switch (boundary.kind()) {
      case EARLIEST_OFFSET -> partitions.forEach(p -> offsets.put(p, Cursor.EARLIEST));
      case UNBOUNDED -> partitions.forEach(p -> offsets.put(p, Cursor.NO_STOP));
      case LATEST_OFFSET -> offsets.putAll(ends);
      case GROUP_OFFSETS -> offsets.putAll(committed(Set.copyOf(partitions)));
      case TIMESTAMP -> {
        partitions.forEach(p -> offsets.put(p, boundary.timestamp()));
        uncommitted
            .offsetsForTimes(Map.copyOf(offsets))
            .forEach((p, at) -> offsets.put(p, at == null ? highWatermark(p) : at.offset()));
      }
      case SPECIFIC_OFFSETS ->
          boundary.offsets().forEach((number, offset) -> offsets.put(named(number), offset));
    }
    return offsets;
  }

  /** Only a stop that is given as an offset waits for an open transaction or for new messages. */
  private long reachable(TopicPartition partition, long stop) {
    Boundary.Kind kind = scan.stop().kind();
    if (kind == Boundary.Kind.SPECIFIC_OFFSETS && stop > highWatermark(partition)) {
      LOG.warn(
          "Table '{}': partition {} ends at offset {}, so the job waits until it reaches {}.",
          table.name(),
          partition,
          highWatermark(partition),
          stop);
    }
    if (kind != Boundary.Kind.LATEST_OFFSET && kind != Boundary.Kind.TIMESTAMP) {
      return stop;
    } else if (stop >= end(partition) && end(partition) < highWatermark(partition)) {
      LOG.warn(
          "Table '{}': the read of partition {} stops at offset {}, where a transaction is open.",
          table.name(),
          partition,
          end(partition));
    }
    return Math.min(stop, end(partition));
  }

  private void checkSpecificStart(TopicPartition partition, long stop) {
    Long start = scan.start().offsets().get(partition.partition());
    if (start == null || (scan.stop().kind() == Boundary.Kind.SPECIFIC_OFFSETS && stop <= start)) {
      return;
    }
    if ((start < first(partition) && start < stop) || start > highWatermark(partition)) {
      throw new KafkaFailure(
          table,
          ("The next offset is not in the log: 'scan.startup.specific-offsets' starts topic '%s',"
                  + " partition %d at %d, but its log begins at %d and ends at %d.")
              .formatted(
                  partition.topic(),
                  partition.partition(),
                  start,
                  first(partition),
                  highWatermark(partition)));
    }
  }

  private long fallbackStart(TopicPartition partition) {
    if (scan.start().kind() == Boundary.Kind.SPECIFIC_OFFSETS) {
      Map<TopicPartition, Long> ofGroup =
          table.clients().hasGroup() ? committed(Set.of(partition)) : new HashMap<>();
      dropExpired(ofGroup);
      return ofGroup.getOrDefault(partition, Cursor.EARLIEST);
    }
    return switch (table.clients().setting("auto.offset.reset", "none")) {
      case "earliest" -> Cursor.EARLIEST;
      case "latest" -> end(partition);
      default ->
          requireEmpty(
              partition,
              "Set 'properties.auto.offset.reset' to earliest or latest, or 'scan.startup.mode'.");
    };
  }

  private long fallbackStop(TopicPartition partition) {
    return scan.stop().kind() == Boundary.Kind.SPECIFIC_OFFSETS
        ? 0
        : requireEmpty(partition, "Choose another 'scan.bounded.mode'.");
  }

  /** A group has nothing to commit for a partition that was never written. */
  private long requireEmpty(TopicPartition partition, String wayOut) {
    if (end(partition) > 0) {
      throw new KafkaFailure(
          table,
          "The group has no offset that is still in topic '%s', partition %d. %s"
              .formatted(partition.topic(), partition.partition(), wayOut));
    }
    return 0;
  }

  /** The group's offsets, without those past the end of a log that was cut or made anew. */
  private Map<TopicPartition, Long> committed(Set<TopicPartition> wanted) {
    Map<TopicPartition, Long> offsets = new HashMap<>();
    consumer
        .committed(wanted)
        .forEach(
            (partition, committed) -> {
              if (committed != null) {
                offsets.put(partition, committed.offset());
              }
            });
    // Asked afterwards, since a group that is at work may have passed the ends that we have.
    Map<TopicPartition, Long> latest = uncommitted.endOffsets(offsets.keySet());
    drop(offsets, (partition, offset) -> offset > latest.getOrDefault(partition, 0L));
    return offsets;
  }

  private void dropExpired(Map<TopicPartition, Long> ofGroup) {
    drop(ofGroup, (partition, offset) -> offset < first(partition));
  }

  private void drop(Map<TopicPartition, Long> ofGroup, BiPredicate<TopicPartition, Long> outside) {
    Map.copyOf(ofGroup)
        .forEach(
            (partition, offset) -> {
              if (outside.test(partition, offset)) {
                ofGroup.remove(partition);
                LOG.warn(
                    "Table '{}': the group's offset {} is not in the log of partition {}.",
                    table.name(),
                    offset,
                    partition);
              }
            });
  }

  private TopicPartition named(int number) {
    TopicPartition partition = new TopicPartition(table.topics().names().get(0), number);
    if (!partitions.contains(partition)) {
      throw new KafkaFailure(
          table,
          "The specific offsets name partition %d, but topic '%s' has only %d."
              .formatted(number, partition.topic(), partitions.size()));
    }
    return partition;
  }

  private long first(TopicPartition partition) {
    return Objects.requireNonNull(firsts.get(partition));
  }

  private long highWatermark(TopicPartition partition) {
    return Objects.requireNonNull(highWatermarks.get(partition));
  }

  private long end(TopicPartition partition) {
    return Objects.requireNonNull(ends.get(partition));
  }

  private void warnIfNotCompacted() {
    try (TopicAdmin admin = new TopicAdmin(table)) {
      List<String> all = partitions.stream().map(TopicPartition::topic).distinct().toList();
      List<String> topics =
          admin.setting(all, "cleanup.policy").entrySet().stream()
              .filter(policy -> !policy.getValue().contains("compact"))
              .map(Map.Entry::getKey)
              .toList();
      if (!topics.isEmpty()) {
        LOG.warn(
            "Table '{}': topic {} is not compacted, so a row that is not written again expires."
                + " Set its cleanup.policy to compact.",
            table.name(),
            String.join(", ", topics));
      }
    }
  }
}
