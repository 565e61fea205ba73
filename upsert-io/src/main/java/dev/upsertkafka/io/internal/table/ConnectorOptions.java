package dev.upsertkafka.io.internal.table;

import dev.upsertkafka.io.option.Option;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Every option of the two connectors. SQL, the Java API, Beam YAML and the docs read this list. */
public final class ConnectorOptions {

  /** The values of {@code connector}. */
  public enum Connector {
    UPSERT_KAFKA,
    KAFKA;

    @Override
    public String toString() {
      return spelling(this);
    }
  }

  /** The values of {@code value.fields-include}. */
  public enum FieldsInclude {
    ALL,
    EXCEPT_KEY
  }

  /** The values of {@code scan.startup.mode}. */
  public enum StartupMode {
    EARLIEST_OFFSET,
    LATEST_OFFSET,
    GROUP_OFFSETS,
    TIMESTAMP,
    SPECIFIC_OFFSETS;

    @Override
    public String toString() {
      return spelling(this);
    }
  }

  /** The values of {@code scan.bounded.mode}. */
  public enum BoundedMode {
    UNBOUNDED,
    LATEST_OFFSET,
    GROUP_OFFSETS,
    TIMESTAMP,
    SPECIFIC_OFFSETS;

    @Override
    public String toString() {
      return spelling(this);
    }
  }

  /** The values of {@code scan.bad-message.policy}. */
  public enum BadMessagePolicy {
    FAIL,
    SKIP,
    DEAD_LETTER;

    @Override
    public String toString() {
      return spelling(this);
    }
  }

  /** The values of {@code sink.delivery-guarantee}. */
  public enum Guarantee {
    NONE,
    AT_LEAST_ONCE,
    EXACTLY_ONCE;

    @Override
    public String toString() {
      return spelling(this);
    }
  }

  /** The values of {@code sink.repair}. */
  public enum RepairMode {
    FALSE,
    TRUE,
    ALWAYS;

    @Override
    public String toString() {
      return spelling(this);
    }
  }

  /** The values of {@code update-mode}. */
  public enum UpdateMode {
    UPSERT,
    RETRACT,
    APPEND;

    @Override
    public String toString() {
      return spelling(this);
    }
  }

  public static final Option<Connector> CONNECTOR =
      Option.choice(
          "connector",
          Connector.class,
          "`upsert-kafka` is a table with a row for each key. `kafka` is a log with a row for each"
              + " message.");
  public static final Option<List<String>> TOPIC =
      Option.list(
          "topic",
          "The topics. A sink with several takes each row's topic from its `topic` metadata"
              + " column, and allows only these.");
  public static final Option<Pattern> TOPIC_PATTERN =
      Option.of(
          "topic-pattern",
          "a regular expression",
          Pattern::compile,
          "Instead of `topic`: the topics whose whole name matches.");
  public static final Option<String> BOOTSTRAP_SERVERS =
      Option.text("properties.bootstrap.servers", "The brokers, separated by commas.");
  public static final Option<String> GROUP_ID =
      Option.text(
          "properties.group.id",
          "A consumer group. A source commits its offsets there after each checkpoint.");
  public static final Option<String> PROPERTIES =
      Option.text("properties.*", "Any other setting of Kafka's clients.");
  public static final Option<String> KEY_FORMAT =
      Option.text("key.format", "The key's format. Its options start with `key.<format>.`.");
  public static final Option<String> VALUE_FORMAT =
      Option.text("value.format", "The value's format. Its options start with `value.<format>.`.");
  public static final Option<String> FORMAT =
      Option.text("format", "Instead of `value.format`. Its options start with `<format>.`.");
  public static final Option<List<String>> KEY_FIELDS =
      Option.list("key.fields", "For `kafka` only: the key's columns, in order.");
  public static final Option<String> KEY_FIELDS_PREFIX =
      Option.text(
          "key.fields-prefix",
          "A prefix of the key columns' names that the key's fields lack. Needs `EXCEPT_KEY`.");
  public static final Option<FieldsInclude> VALUE_FIELDS_INCLUDE =
      Option.choice(
              "value.fields-include",
              FieldsInclude.class,
              "Whether the value also holds the key's columns.")
          .withDefault("ALL");

  public static final Option<StartupMode> STARTUP_MODE =
      Option.choice(
          "scan.startup.mode",
          StartupMode.class,
          "Where reading starts. The default is `earliest-offset`, or `group-offsets` for a `kafka`"
              + " table with a group id. A later start leaves out of an upsert table each key that"
              + " is not written again, so it draws a warning.");
  public static final Option<Map<Integer, Long>> STARTUP_OFFSETS =
      offsets(
          "scan.startup.specific-offsets",
          "The first offset to read. Other partitions start at the group's offset, if there is"
              + " one, or else at the earliest.");
  public static final Option<Long> STARTUP_TIMESTAMP =
      millis("scan.startup.timestamp-millis", "Starts at the first message from this time on.");
  public static final Option<BoundedMode> BOUNDED_MODE =
      Option.choice("scan.bounded.mode", BoundedMode.class, "Where reading stops.")
          .withDefault("unbounded");
  public static final Option<Map<Integer, Long>> BOUNDED_OFFSETS =
      offsets(
          "scan.bounded.specific-offsets",
          "The first offset that is not read. Other partitions are not read at all.");
  public static final Option<Long> BOUNDED_TIMESTAMP =
      millis("scan.bounded.timestamp-millis", "Stops before the first message from this time on.");
  public static final Option<Duration> DISCOVERY_INTERVAL =
      Option.duration(
              "scan.topic-partition-discovery.interval",
              "How often an unbounded source looks for new partitions and topics, which it reads"
                  + " from their start. 0 turns it off.")
          .withDefault("1 min");
  public static final Option<Duration> IDLE_TIMEOUT =
      Option.duration(
          "scan.watermark.idle-timeout",
          "How long a partition must be caught up to stop holding the watermark back; 0 for never."
              + " The default is `table.exec.source.idle-timeout`.");
  public static final Option<String> WATERMARK_EMISSION =
      Option.text(
          "scan.watermark.emit.strategy",
          "Flink's; has no effect, since each poll carries a watermark.");
  public static final Option<String> WATERMARK_ALIGNMENT =
      Option.text(
          "scan.watermark.alignment.*",
          "Flink's; has no effect, so one source may run ahead of another.");
  public static final Option<Integer> SCAN_PARALLELISM =
      Option.integer(
          "scan.parallelism",
          1,
          "The number of readers. The default is the runner's wish, and at most one for each"
              + " partition.");
  public static final Option<BadMessagePolicy> BAD_MESSAGE_POLICY =
      Option.choice(
              "scan.bad-message.policy",
              BadMessagePolicy.class,
              "What happens to a message that cannot be read or has no key. If it is skipped or"
                  + " sent away, its key keeps the row that it had.")
          .withDefault("fail");
  public static final Option<String> BAD_MESSAGE_TOPIC =
      Option.text("scan.bad-message.topic", "The topic for the `dead-letter` policy.");
  public static final Option<String> VERSION_COLUMN =
      Option.text(
          "scan.version-column",
          "A column whose highest value wins, rather than the last message. Compaction still keeps"
              + " the last message, so a later reader may see another row.");
  public static final Option<Duration> TOMBSTONE_RETENTION =
      Option.duration(
              "scan.tombstone-retention",
              "How long a deleted key is remembered, so that an older message for it in another"
                  + " partition cannot bring it back.")
          .withDefault("24 h");

  public static final Option<Integer> SINK_PARALLELISM =
      Option.integer(
          "sink.parallelism", 1, "The number of writers. The default is the number of shards.");
  public static final Option<Integer> BUFFER_MAX_ROWS =
      Option.integer(
              "sink.buffer-flush.max-rows",
              0,
              "Keeps only the last change of each key, until a writer holds this many keys. Needs"
                  + " the interval too.")
          .withDefault("0");
  public static final Option<Duration> BUFFER_INTERVAL =
      Option.duration("sink.buffer-flush.interval", "The longest that the buffer holds a change.")
          .withDefault("0");
  public static final Option<Guarantee> DELIVERY_GUARANTEE =
      Option.choice(
              "sink.delivery-guarantee",
              Guarantee.class,
              "What a crash may do to the topic. `none` only allows `properties.acks` = 0.")
          .withDefault("at-least-once");
  public static final Option<RepairMode> REPAIR =
      Option.choice(
              "sink.repair",
              RepairMode.class,
              "For `at-least-once`: after a crash, reads the topic back and undoes the writes that"
                  + " a replay may not make again. That adds a header to each message. `true` is for"
                  + " joins and the like, and `always` for every SQL query that updates its rows.")
          .withDefault("true");
  public static final Option<String> TRANSACTIONAL_ID_PREFIX =
      Option.text(
          "sink.transactional-id-prefix",
          "For `exactly-once`: the start of the transactional ids, unique to this sink.");
  public static final Option<String> TRANSACTION_NAMING =
      Option.text(
          "sink.transaction-naming-strategy",
          "Flink's; has no effect, since the set of transactional ids is always fixed.");
  public static final Option<String> PARTITIONER =
      Option.text(
              "sink.partitioner",
              "`default` hashes the key. `fixed` gives each writer one partition. `round-robin`"
                  + " breaks a key's order, so an upsert table needs `update-mode` = `append` for"
                  + " it. Anything else is the class of a Kafka `Partitioner`.")
          .withDefault("default");
  public static final Option<UpdateMode> UPDATE_MODE =
      Option.choice(
              "update-mode",
              UpdateMode.class,
              "`retract` writes a tombstone ahead of each update. `append` refuses a query that"
                  + " updates.")
          .withDefault("upsert");
  public static final Option<Boolean> IGNORE_RETRACTION =
      Option.flag("sink.ignore-retraction", "Writes no tombstones, so deleted rows stay.")
          .withDefault("false");
  public static final Option<Boolean> CREATE_TOPIC =
      Option.flag(
              "sink.create-topic",
              "Creates a missing topic, compacted if the table is an upsert table. Otherwise a"
                  + " missing topic is an error.")
          .withDefault("false");
  public static final Option<Integer> CREATE_TOPIC_PARTITIONS =
      Option.integer(
          "sink.create-topic.partitions",
          1,
          "The partitions of a topic that is created. The default is the broker's.");

  public static final List<Option<?>> COMMON =
      List.of(
          CONNECTOR,
          TOPIC,
          TOPIC_PATTERN,
          BOOTSTRAP_SERVERS,
          GROUP_ID,
          PROPERTIES,
          KEY_FORMAT,
          VALUE_FORMAT,
          FORMAT,
          KEY_FIELDS,
          KEY_FIELDS_PREFIX,
          VALUE_FIELDS_INCLUDE);
  public static final List<Option<?>> SOURCE =
      List.of(
          STARTUP_MODE,
          STARTUP_OFFSETS,
          STARTUP_TIMESTAMP,
          BOUNDED_MODE,
          BOUNDED_OFFSETS,
          BOUNDED_TIMESTAMP,
          DISCOVERY_INTERVAL,
          IDLE_TIMEOUT,
          WATERMARK_EMISSION,
          WATERMARK_ALIGNMENT,
          SCAN_PARALLELISM,
          BAD_MESSAGE_POLICY,
          BAD_MESSAGE_TOPIC,
          VERSION_COLUMN,
          TOMBSTONE_RETENTION);
  public static final List<Option<?>> SINK =
      List.of(
          SINK_PARALLELISM,
          BUFFER_MAX_ROWS,
          BUFFER_INTERVAL,
          DELIVERY_GUARANTEE,
          REPAIR,
          TRANSACTIONAL_ID_PREFIX,
          TRANSACTION_NAMING,
          PARTITIONER,
          UPDATE_MODE,
          IGNORE_RETRACTION,
          CREATE_TOPIC,
          CREATE_TOPIC_PARTITIONS);
  public static final List<Option<?>> ALL =
      Stream.of(COMMON, SOURCE, SINK).flatMap(List::stream).toList();

  private ConnectorOptions() {}

  private static Option<Map<Integer, Long>> offsets(String key, String description) {
    return Option.of(
        key,
        "a list such as partition:0,offset:42;partition:1,offset:300",
        Boundary::parseOffsets,
        description);
  }

  private static Option<Long> millis(String key, String description) {
    return Option.of(key, "milliseconds since 1970", Boundary::parseMillis, description);
  }

  private static String spelling(Enum<?> choice) {
    return choice.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
