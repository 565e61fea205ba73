package dev.upsertkafka.io.internal.read;

import static dev.upsertkafka.io.internal.table.ConnectorOptions.DISCOVERY_INTERVAL;

import dev.upsertkafka.io.format.ChangelogFormat;
import dev.upsertkafka.io.internal.table.Boundary;
import dev.upsertkafka.io.internal.table.CheckedTable;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/**
 * All that a reader needs to know. Runners keep it in their checkpoints, which is why it knows
 * nothing of columns or of the query.
 *
 * @param idleMillis how long a partition must be caught up to be idle; 0 for never
 */
record Scan(CheckedTable table, Boundary start, Boundary stop, long idleMillis)
    implements Serializable {

  /**
   * For a consumer whose end offsets are the high watermarks. Those of the table's own consumer may
   * be the last stable offsets, which stay at the start of an open transaction.
   */
  static final Map<String, String> UNCOMMITTED =
      Map.of("isolation.level", "read_uncommitted", "interceptor.classes", "");

  boolean isBounded() {
    return stop.kind() != Boundary.Kind.UNBOUNDED;
  }

  /** Whether a message stands for its key's row, so that a later one can take its place. */
  boolean readsRowsByKey() {
    return table.isUpsert() || table.valueFormat().format() instanceof ChangelogFormat;
  }

  /** How often to look for new partitions; 0 for never. */
  long discoveryMillis() {
    return isBounded() ? 0 : table.options().get(DISCOVERY_INTERVAL).toMillis();
  }

  /** A group that only says where to stop belongs to someone else. */
  boolean commitsOffsets() {
    return table.clients().hasGroup() && stop.kind() != Boundary.Kind.GROUP_OFFSETS;
  }

  /** Tells a reader that was restored with its old scan from one that this job made. */
  int identity() {
    List<String> where = List.of(table.clients().servers(), table.topics().toString());
    return (where + stop.kind().name() + stop.timestamp() + new TreeMap<>(stop.offsets()))
        .hashCode();
  }

  String action() {
    return "read topic '" + table.topics() + "'";
  }

  Consumer<byte[], byte[]> connect(Map<String, String> overrides) {
    Map<String, Object> settings = table.clients().consumer();
    settings.putAll(overrides);
    if (discoveryMillis() > 0) {
      settings.putIfAbsent("metadata.max.age.ms", Math.min(discoveryMillis(), 300_000));
    }
    return new KafkaConsumer<>(settings, new ByteArrayDeserializer(), new ByteArrayDeserializer());
  }
}
