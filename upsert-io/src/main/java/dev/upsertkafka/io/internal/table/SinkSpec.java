package dev.upsertkafka.io.internal.table;

import static dev.upsertkafka.io.internal.table.ConnectorOptions.BUFFER_INTERVAL;
import static dev.upsertkafka.io.internal.table.ConnectorOptions.BUFFER_MAX_ROWS;
import static dev.upsertkafka.io.internal.table.ConnectorOptions.DELIVERY_GUARANTEE;
import static dev.upsertkafka.io.internal.table.ConnectorOptions.IGNORE_RETRACTION;
import static dev.upsertkafka.io.internal.table.ConnectorOptions.PARTITIONER;
import static dev.upsertkafka.io.internal.table.ConnectorOptions.TRANSACTIONAL_ID_PREFIX;
import static dev.upsertkafka.io.internal.table.ConnectorOptions.UPDATE_MODE;

import dev.upsertkafka.io.format.ChangelogFormat;
import dev.upsertkafka.io.format.Format;
import dev.upsertkafka.io.internal.table.ConnectorOptions.Guarantee;
import dev.upsertkafka.io.internal.table.ConnectorOptions.UpdateMode;
import dev.upsertkafka.io.option.Option;
import dev.upsertkafka.io.option.Options;
import java.io.Serializable;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.Partitioner;
import org.jspecify.annotations.Nullable;

/**
 * A table that has been checked for writing. Its columns are the writable ones.
 *
 * @param zone the time zone of metadata columns that are declared as TIMESTAMP
 */
public record SinkSpec(MessageLayout layout, ZoneId zone) implements Serializable {

  /** How a message finds its partition. */
  public enum Partitioning {
    DEFAULT,
    FIXED,
    ROUND_ROBIN,
    CUSTOM
  }

  public static SinkSpec of(TableSpec table) {
    return of(table, null, null);
  }

  /** Takes serializable formats in the place of the options that name them. */
  public static SinkSpec of(TableSpec table, @Nullable Format key, @Nullable Format value) {
    return CheckedTable.naming(
        table,
        () -> {
          CheckedTable checked = CheckedTable.of(table, key, value);
          MessageLayout layout =
              MessageLayout.of(checked, table.writableColumns(), table.primaryKey());
          SinkSpec spec = new SinkSpec(layout, ZoneOffset.UTC);
          spec.checkModes();
          spec.checkGuarantee();
          spec.checkPartitioning();
          spec.checkMetadata();
          spec.checkFormats();
          return spec;
        });
  }

  public SinkSpec withTimeZone(ZoneId zone) {
    return new SinkSpec(layout, zone);
  }

  public CheckedTable table() {
    return layout.table();
  }

  public Options options() {
    return table().options();
  }

  public boolean acceptsUpdates() {
    return options().get(UPDATE_MODE) != UpdateMode.APPEND
        && (table().isUpsert() || layout.hasChangelogFormat());
  }

  /** Whether an update is written as a retraction of the old row, and then the new one. */
  public boolean retractsUpdates() {
    return !table().isUpsert() || options().get(UPDATE_MODE) == UpdateMode.RETRACT;
  }

  /** The primary key's columns; none if the table has no key. */
  public int[] keyColumns() {
    return layout.primaryKey().clone();
  }

  /** The column that is written as this metadata, or -1. */
  public int columnOf(Metadata metadata) {
    return IntStream.range(0, layout.columns().size())
        .filter(i -> metadata.key().equals(layout.columns().get(i).metadataKey()))
        .findFirst()
        .orElse(-1);
  }

  /** Converts a metadata column's value to the type that it has in the message. */
  public MetadataCast castOf(Metadata metadata) {
    Column column = layout.columns().get(columnOf(metadata));
    return new MetadataCast(column.name(), column.type(), metadata.type(), zone);
  }

  public boolean isBuffered() {
    return options().get(BUFFER_MAX_ROWS) > 0;
  }

  public Partitioning partitioning() {
    // With no key to hash, only a writer's own partition keeps a row's changes in order.
    boolean keylessChanges = layout.key().length == 0 && acceptsUpdates();
    return switch (options().get(PARTITIONER)) {
      case "default" -> keylessChanges ? Partitioning.FIXED : Partitioning.DEFAULT;
      case "fixed" -> Partitioning.FIXED;
      // As in Flink, a key outranks round-robin on the plain connector.
      case "round-robin" ->
          !table().isUpsert() && layout.key().length > 0
              ? Partitioning.DEFAULT
              : Partitioning.ROUND_ROBIN;
      default -> Partitioning.CUSTOM;
    };
  }

  public Map<String, String> displayData() {
    return table().displayData(ConnectorOptions.SINK);
  }

  private void checkModes() {
    if (isBuffered() == options().get(BUFFER_INTERVAL).isZero()) {
      throw new IllegalArgumentException(
          "Options '%s' and '%s' must both be above zero, or neither."
              .formatted(BUFFER_MAX_ROWS.key(), BUFFER_INTERVAL.key()));
    } else if (table().isUpsert()) {
      return;
    }
    Option<?> misplaced = isBuffered() ? BUFFER_MAX_ROWS : null;
    if (options().get(IGNORE_RETRACTION)) {
      misplaced = IGNORE_RETRACTION;
    } else if (options().has(UPDATE_MODE) && options().get(UPDATE_MODE) != UpdateMode.APPEND) {
      misplaced = UPDATE_MODE;
    }
    if (misplaced != null) {
      throw new IllegalArgumentException(
          "Option '" + misplaced.key() + "' is for the 'upsert-kafka' connector.");
    }
  }

  private void checkGuarantee() {
    Guarantee guarantee = options().get(DELIVERY_GUARANTEE);
    if (guarantee != Guarantee.NONE && table().clients().setting("acks", "all").equals("0")) {
      throw new IllegalArgumentException(
          "Option 'properties.acks' = '0' can lose rows. It needs 'sink.delivery-guarantee' ="
              + " 'none'.");
    } else if (guarantee == Guarantee.EXACTLY_ONCE && !options().has(TRANSACTIONAL_ID_PREFIX)) {
      throw new IllegalArgumentException(
          "Option '" + TRANSACTIONAL_ID_PREFIX.key() + "' is required for 'exactly-once'.");
    } else if (guarantee == Guarantee.EXACTLY_ONCE && table().topics().pattern() != null) {
      throw new IllegalArgumentException(
          "'exactly-once' keeps its progress with a topic, so it needs 'topic', not a pattern.");
    } else if (guarantee == Guarantee.EXACTLY_ONCE && !table().clients().isIdempotent()) {
      throw new IllegalArgumentException(
          "'exactly-once' needs 'properties.acks' = 'all' and an idempotent producer.");
    }
  }

  private void checkPartitioning() {
    if (acceptsUpdates()) {
      table().clients().checkKeepsKeyOrder();
    }
    String name = options().get(PARTITIONER);
    boolean scatters =
        partitioning() == Partitioning.ROUND_ROBIN || name.endsWith(".RoundRobinPartitioner");
    if (scatters && acceptsUpdates()) {
      throw new IllegalArgumentException(
          "The round-robin partitioner spreads a key's messages over partitions, which breaks their"
              + " order. It needs 'update-mode' = 'append'.");
    } else if (partitioning() == Partitioning.CUSTOM && !isPartitioner(name)) {
      throw new IllegalArgumentException(
          "The partitioner must be default, fixed, round-robin or a class on the class path that"
              + " implements %s, but is '%s'.".formatted(Partitioner.class.getName(), name));
    }
  }

  private static boolean isPartitioner(String className) {
    try {
      return Partitioner.class.isAssignableFrom(
          Class.forName(className, false, Thread.currentThread().getContextClassLoader()));
    } catch (ClassNotFoundException e) {
      return false;
    }
  }

  private void checkMetadata() {
    Set<Metadata> written = EnumSet.noneOf(Metadata.class);
    for (Column column : layout.columns()) {
      if (column.isPhysical()) {
        continue;
      }
      Metadata metadata = Metadata.of(column).filter(Metadata::isWritable).orElse(null);
      if (metadata == null) {
        throw new IllegalArgumentException(
            ("Column '%s' cannot write the metadata '%s'. Declare it VIRTUAL, or write topic,"
                    + " timestamp, headers or header-list.")
                .formatted(column.name(), column.metadataKey()));
      } else if (!written.add(metadata)) {
        throw new IllegalArgumentException(
            "Two columns write the metadata '" + metadata.key() + "'. Declare one VIRTUAL.");
      }
      castOf(metadata);
    }
    if (written.containsAll(List.of(Metadata.HEADERS, Metadata.HEADER_LIST))) {
      throw new IllegalArgumentException(
          "Both 'headers' and 'header-list' would be written. Declare one VIRTUAL.");
    } else if (table().topics().names().size() != 1 && !written.contains(Metadata.TOPIC)) {
      throw new IllegalArgumentException(
          "A sink with several topics or a pattern needs a column with METADATA FROM 'topic'.");
    }
  }

  /** Making an encoder is how a format refuses a type or an option. */
  private void checkFormats() {
    FormatChoice key = table().keyFormat();
    if (key != null) {
      key.format().encoder(layout.keyContext());
    }
    Format value = table().valueFormat().format();
    if (value instanceof ChangelogFormat changes) {
      changes.changeEncoder(layout.valueContext(column -> true));
    } else {
      value.encoder(layout.valueContext(column -> true));
    }
  }
}
