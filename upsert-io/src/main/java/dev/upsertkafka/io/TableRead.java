package dev.upsertkafka.io;

import static dev.upsertkafka.io.internal.table.ConnectorOptions.BOUNDED_MODE;
import static dev.upsertkafka.io.internal.table.ConnectorOptions.BOUNDED_TIMESTAMP;
import static dev.upsertkafka.io.internal.table.ConnectorOptions.STARTUP_MODE;
import static dev.upsertkafka.io.internal.table.ConnectorOptions.STARTUP_TIMESTAMP;
import static dev.upsertkafka.io.internal.table.ConnectorOptions.TOPIC_PATTERN;

import dev.upsertkafka.io.internal.beam.CollectionOutput;
import dev.upsertkafka.io.internal.beam.LookupJoin;
import dev.upsertkafka.io.internal.beam.Mapping;
import dev.upsertkafka.io.internal.beam.TableSettings;
import dev.upsertkafka.io.internal.beam.Timing;
import dev.upsertkafka.io.internal.beam.TypedTable;
import dev.upsertkafka.io.internal.flow.Stream;
import dev.upsertkafka.io.internal.flow.Topology;
import dev.upsertkafka.io.internal.read.TableSource;
import dev.upsertkafka.io.internal.runtime.Expansion;
import dev.upsertkafka.io.internal.table.SourceSpec;
import java.util.Map;
import java.util.Objects;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.transforms.PTransform;
import org.apache.beam.sdk.transforms.SerializableBiFunction;
import org.apache.beam.sdk.transforms.SerializableFunction;
import org.apache.beam.sdk.transforms.display.DisplayData;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PBegin;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.PInput;
import org.apache.beam.sdk.values.POutput;
import org.joda.time.Duration;
import org.joda.time.Instant;

/**
 * Reads a table as its full changelog: inserts, updates with the row before and after, and deletes
 * with the whole old row. For that it keeps the table in state. {@link #upserts}, {@link #snapshot}
 * and {@link #lookup} read the same table in other ways.
 *
 * <p>The collection is unbounded and in the global window, and each change's timestamp is its event
 * time. Get one from {@link UpsertKafkaIO}.
 */
public final class TableRead<T>
    extends TableTransform<PBegin, PCollection<Change<T>>, TableRead<T>> {
  private static final long serialVersionUID = 1L;
  private static final String CHANGES = "Changes";

  private final SerializableBiFunction<TableSettings, Pipeline, TypedTable<T>> typing;
  private final Timing timing;

  private TableRead(
      SerializableBiFunction<TableSettings, Pipeline, TypedTable<T>> typing,
      TableSettings settings,
      Timing timing) {
    super("UpsertKafkaIO.Read", settings);
    this.typing = typing;
    this.timing = timing;
  }

  static <T> TableRead<T> of(
      SerializableBiFunction<TableSettings, Pipeline, TypedTable<T>> typing) {
    return new TableRead<>(typing, TableSettings.EMPTY, Timing.USUAL);
  }

  /** Reads the topics whose whole name matches a regular expression. */
  public TableRead<T> withTopicPattern(String pattern) {
    return withOption(TOPIC_PATTERN.key(), pattern);
  }

  /** Adds settings of Kafka's consumer, such as those for authentication. */
  public TableRead<T> withConsumerConfigUpdates(Map<String, ?> properties) {
    return withClientProperties(properties);
  }

  /**
   * Starts at the first messages from this time on, not at the earliest. The table then lacks each
   * key that is not written again.
   */
  public TableRead<T> withStartReadTime(Instant time) {
    return withOption(STARTUP_MODE.key(), "timestamp")
        .withOption(STARTUP_TIMESTAMP.key(), Long.toString(time.getMillis()));
  }

  /** Ends before the first messages from this time on. */
  public TableRead<T> withStopReadTime(Instant time) {
    return withOption(BOUNDED_MODE.key(), "timestamp")
        .withOption(BOUNDED_TIMESTAMP.key(), Long.toString(time.getMillis()));
  }

  /**
   * Ends after the messages that the topic has when the job starts. If compaction may have replaced
   * some of them with later ones meanwhile, those are read too.
   */
  public TableRead<T> withStopAtLatestOffsets() {
    return withOption(BOUNDED_MODE.key(), "latest-offset");
  }

  /**
   * Takes event time from a field: a timestamp, or a long of milliseconds since 1970. Without this,
   * and for a tombstone, it is the message's timestamp.
   */
  public TableRead<T> withEventTimeField(String field) {
    Objects.requireNonNull(field, "field");
    return with(new Timing(field, timing.delay(), timing.idleTimeout()));
  }

  /** How far a partition's watermark stays behind its latest event. The default is zero. */
  public TableRead<T> withMaxOutOfOrderness(Duration delay) {
    return with(
        new Timing(timing.field(), checked("withMaxOutOfOrderness", delay), timing.idleTimeout()));
  }

  /**
   * For how long a partition must be caught up before it stops holding the watermark back. The
   * default is a minute, and zero means never.
   */
  public TableRead<T> withIdleTimeout(Duration timeout) {
    return with(new Timing(timing.field(), timing.delay(), checked("withIdleTimeout", timeout)));
  }

  /**
   * Reads each message as it is, and keeps no row in state: a value is an {@link
   * Change.Kind#UPSERT}, and a tombstone a {@link Change.Kind#DELETE} whose row has only its key.
   * So a {@code Row}'s other fields become nullable, and a class's must be. The sequence is the
   * offset.
   *
   * <p>Such changes can be mapped, filtered and written under the same key. Giving them another key
   * needs the full changelog, since nothing here says which key a row had before.
   */
  public PTransform<PBegin, PCollection<Change<T>>> upserts() {
    return variant(
        "UpsertKafkaIO.ReadUpserts",
        begin -> {
          Scan<T> scan = scan(begin.getPipeline());
          int[] key = scan.requiredKey("A read of plain upserts");
          Stream messages = scan.source.upserts(scan.topology);
          return CollectionOutput.upserts(
                  scan.topology, CHANGES, messages, scan.table.keyOnlyMapping(), key)
              .get(Expansion.of(scan.topology, begin));
        });
  }

  /**
   * Reads the table's current rows as a bounded collection. It stops at the latest offsets unless
   * another end is set.
   */
  public PTransform<PBegin, PCollection<T>> snapshot() {
    return variant(
        "UpsertKafkaIO.ReadSnapshot",
        begin -> {
          Scan<T> scan = scan(begin.getPipeline());
          return CollectionOutput.decoded(
              "Rows", scan.source.snapshot(begin), scan.table.mapping());
        });
  }

  /**
   * Pairs each fact with the row that the table has for its key when the fact is processed, or with
   * null. Facts wait until the table has reached the offsets that it had when the job started. They
   * keep their timestamps, windows and panes, and waiting makes none late.
   *
   * @param key gives the value of the key's field, or for a key of several fields a {@code List} of
   *     them. Null matches no row.
   */
  public <F> PTransform<PCollection<F>, PCollection<KV<F, T>>> lookup(
      SerializableFunction<F, ?> key) {
    Objects.requireNonNull(key, "key");
    return variant(
        "UpsertKafkaIO.Lookup",
        facts -> {
          Scan<T> scan = scan(facts.getPipeline());
          int[] columns = scan.requiredKey("A lookup");
          Stream table = scan.source.changelog(scan.topology);
          return LookupJoin.expand(facts, key, scan.topology, table, scan.table.mapping(), columns);
        });
  }

  @Override
  public PCollection<Change<T>> expand(PBegin begin) {
    Scan<T> scan = scan(begin.getPipeline());
    Stream changelog = scan.source.changelog(scan.topology);
    Mapping<T> mapping = scan.table.mapping();
    int[] key = scan.spec.keyColumns();
    CollectionOutput<Change<T>> output =
        key.length > 0
            ? CollectionOutput.shardedChanges(scan.topology, CHANGES, changelog, mapping, key)
            : CollectionOutput.changes(
                scan.topology, CHANGES, changelog, mapping, key, scan.spec.isAppendOnly());
    return output.get(Expansion.of(scan.topology, begin));
  }

  @Override
  TableRead<T> with(TableSettings changed) {
    return new TableRead<>(typing, changed, timing);
  }

  private TableRead<T> with(Timing changed) {
    return new TableRead<>(typing, settings, changed);
  }

  private Scan<T> scan(Pipeline pipeline) {
    TypedTable<T> table = typing.apply(settings, pipeline);
    SourceSpec spec = table.source();
    TableSource source =
        timing
            .applyTo(TableSource.of(spec), table.mapping().fields())
            .withFit(table.mapping().fit(spec.keyColumns()));
    if (settings.badRecords() != null) {
      source = source.withBadRecords(settings.badRecords());
    }
    return new Scan<>(table, spec, source, new Topology(settings.shards()));
  }

  private <I extends PInput, O extends POutput> PTransform<I, O> variant(
      String name, SerializableFunction<I, O> expansion) {
    return new PTransform<>(name) {
      @Override
      public O expand(I input) {
        return expansion.apply(input);
      }

      @Override
      public void populateDisplayData(DisplayData.Builder builder) {
        builder.delegate(TableRead.this);
      }
    };
  }

  private static java.time.Duration checked(String method, Duration duration) {
    if (duration.getMillis() < 0) {
      throw new IllegalArgumentException(
          method + " needs zero or more, but got " + duration.getMillis() + " ms.");
    }
    return java.time.Duration.ofMillis(duration.getMillis());
  }

  /** A checked table, and the empty graph that its reading goes into. */
  private record Scan<T>(
      TypedTable<T> table, SourceSpec spec, TableSource source, Topology topology) {

    int[] requiredKey(String purpose) {
      if (spec.keyColumns().length == 0) {
        throw new IllegalArgumentException(purpose + " needs a table with a primary key.");
      }
      return spec.keyColumns();
    }
  }
}
