package dev.upsertkafka.io.internal.write;

import static dev.upsertkafka.io.internal.table.ConnectorOptions.BUFFER_INTERVAL;
import static dev.upsertkafka.io.internal.table.ConnectorOptions.BUFFER_MAX_ROWS;
import static dev.upsertkafka.io.internal.table.ConnectorOptions.DELIVERY_GUARANTEE;
import static dev.upsertkafka.io.internal.table.ConnectorOptions.IGNORE_RETRACTION;
import static dev.upsertkafka.io.internal.table.ConnectorOptions.REPAIR;
import static dev.upsertkafka.io.internal.table.ConnectorOptions.SINK_PARALLELISM;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.upsertkafka.io.format.DataType;
import dev.upsertkafka.io.internal.flow.Input;
import dev.upsertkafka.io.internal.flow.Operator;
import dev.upsertkafka.io.internal.flow.Relay;
import dev.upsertkafka.io.internal.flow.Step;
import dev.upsertkafka.io.internal.flow.Stream;
import dev.upsertkafka.io.internal.flow.Topology;
import dev.upsertkafka.io.internal.keyed.Claims;
import dev.upsertkafka.io.internal.keyed.FlushBuffer;
import dev.upsertkafka.io.internal.keyed.LatestPerKey;
import dev.upsertkafka.io.internal.repair.Repair;
import dev.upsertkafka.io.internal.repair.Signature;
import dev.upsertkafka.io.internal.row.RowCodec;
import dev.upsertkafka.io.internal.table.ConnectorOptions;
import dev.upsertkafka.io.internal.table.ConnectorOptions.Guarantee;
import dev.upsertkafka.io.internal.table.Metadata;
import dev.upsertkafka.io.internal.table.SinkSpec;
import dev.upsertkafka.io.internal.transaction.ExactlyOnce;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Adds a sink to a graph. The producer lives in the last stage, where each key is in one shard,
 * since no runner promises order between a stage and a transform after it.
 */
public final class TableSink {
  /** Longer than the two halves of an update drift apart while stages gather their batches. */
  public static final long HOLD_DELETES_MILLIS = 2000;

  /** What is known of the stream, which decides how much the sink has to remember. */
  public enum Shape {
    /** Rows are only ever added. */
    APPEND,
    /** Each of the sink's keys has at most one row, and always comes from the same shard. */
    SAME_KEY,
    /** Rows may share a key, but an update that keeps its key arrives whole. */
    OTHER_KEY,
    /** The two halves of an update may come from different shards. */
    SPLIT_UPDATES
  }

  private final Topology topology;
  private final SinkSpec spec;
  private final String name;
  private final int writers;

  private final int[] identity;

  private TableSink(Topology topology, SinkSpec spec) {
    this.topology = topology;
    this.spec = spec;
    this.name = "Write " + spec.table().name();
    this.writers = spec.options().find(SINK_PARALLELISM).orElse(topology.shards());
    this.identity = identity(spec);
  }

  /** The columns that identify a message: the primary key's, and the topic's. */
  public static int[] identity(SinkSpec spec) {
    int[] key = spec.keyColumns();
    int topic = key.length == 0 ? -1 : spec.columnOf(Metadata.TOPIC);
    return IntStream.concat(Arrays.stream(key), IntStream.of(topic).filter(i -> i >= 0)).toArray();
  }

  /** Writes a stream of the table's writable columns. The result counts the messages written. */
  @CanIgnoreReturnValue
  public static Topology.Result<Long> write(
      Topology topology, SinkSpec spec, Stream stream, Shape shape) {
    return write(topology, spec, stream, shape, latest -> latest);
  }

  /**
   * The same, with a say in how long the last appended row of each key is kept.
   *
   * @param expiring is not asked if a row's messages depend on the row that it replaces
   */
  @CanIgnoreReturnValue
  public static Topology.Result<Long> write(
      Topology topology,
      SinkSpec spec,
      Stream stream,
      Shape shape,
      Function<LatestPerKey, Operator> expiring) {
    if (shape != Shape.APPEND && !spec.acceptsUpdates()) {
      throw new IllegalArgumentException(
          "Table '%s' is append-only, but the query updates or deletes rows. %s"
              .formatted(
                  spec.table().name(),
                  spec.table().isUpsert()
                      ? "Set 'update-mode' = 'upsert'."
                      : "Write to an 'upsert-kafka' table, or use a format such as"
                          + " 'debezium-json'."));
    }
    TableSink sink = new TableSink(topology, spec);
    Stream checked = stream.then(new RowCheck(spec), stream.types());
    Stream ready =
        sink.toWriters(checked, shape, spec.retractsUpdates() ? latest -> latest : expiring);
    return spec.options().get(DELIVERY_GUARANTEE) == Guarantee.EXACTLY_ONCE
        ? sink.publish(ready)
        : topology.write(sink.name, ready, new KafkaDestination(spec, null));
  }

  /** Whether {@link #writeAndRepair} can serve a table. */
  public static boolean canRepair(SinkSpec spec) {
    return spec.options().get(REPAIR) != ConnectorOptions.RepairMode.FALSE
        && spec.options().get(DELIVERY_GUARANTEE) == Guarantee.AT_LEAST_ONCE
        && spec.table().isUpsert()
        && spec.acceptsUpdates()
        && !spec.options().get(IGNORE_RETRACTION)
        && spec.table().topics().pattern() == null
        && spec.columnOf(Metadata.HEADERS) < 0
        && spec.columnOf(Metadata.HEADER_LIST) < 0;
  }

  /** Writes an updating stream whose replay may not touch every key that a crash left written. */
  public static void writeAndRepair(Topology topology, SinkSpec spec, Stream stream, Shape shape) {
    TableSink sink = new TableSink(topology, spec);
    Signature signature = new Signature(stream.types(), sink.identity);
    Repair.Encoding encoding =
        () -> {
          MessageEncoder encoder = new MessageEncoder(spec);
          return row -> encoder.encode(row, false, encoder.topic(row), null);
        };
    Stream signed =
        topology.stage(
            sink.name,
            sink.writers,
            new Repair(spec, claims(stream.codec(), shape), signature, sink.writers, encoding),
            signature.signedTypes(),
            sink.input(stream.then(new RowCheck(spec), stream.types())));
    Stream ready = spec.isBuffered() ? sink.buffer(signed) : signed;
    topology.write(sink.name, ready, new KafkaDestination(spec, signature));
  }

  private static Claims claims(RowCodec codec, Shape shape) {
    return new Claims(codec, shape == Shape.SPLIT_UPDATES ? HOLD_DELETES_MILLIS : 0);
  }

  private Topology.Result<Long> publish(Stream stream) {
    SinkSpec sink = spec;
    Operator publisher = new ExactlyOnce(spec, stream.codec(), writers, () -> new Outgoing(sink));
    Stream counts =
        topology.stage(
            name + " transactions", writers, publisher, List.of(DataType.BIGINT), input(stream));
    return topology.exit(name, counts, new CommitCounts(spec));
  }

  private Stream toWriters(Stream stream, Shape shape, Function<LatestPerKey, Operator> expiring) {
    RowCodec codec = stream.codec();
    boolean resolves = identity.length > 0 && spec.acceptsUpdates() && shape != Shape.SAME_KEY;
    Stream resolved = stream;
    if (resolves) {
      Operator resolver =
          shape == Shape.APPEND
              ? expiring.apply(LatestPerKey.forSink(stream))
              : claims(codec, shape);
      resolved = stage(name, resolver, stream);
    }
    if (spec.isBuffered()) {
      return buffer(resolved);
    }
    boolean writesInPlace =
        stream.isFromOneStage()
            && !spec.options().has(SINK_PARALLELISM)
            && spec.partitioning() != SinkSpec.Partitioning.FIXED;
    boolean hasOwnStage = spec.options().get(DELIVERY_GUARANTEE) == Guarantee.EXACTLY_ONCE;
    return resolves || writesInPlace || hasOwnStage
        ? resolved
        : stage(name, new Relay(codec), stream);
  }

  private Stream buffer(Stream stream) {
    long interval = Math.max(1, spec.options().get(BUFFER_INTERVAL).toMillis());
    int rows = spec.options().get(BUFFER_MAX_ROWS);
    Stream kept =
        spec.options().get(ConnectorOptions.IGNORE_RETRACTION)
            ? stream.then(new WithoutDeletes(), stream.types())
            : stream;
    return stage(name + " buffer", new FlushBuffer(stream.codec(), rows, interval), kept);
  }

  /** Keeps a delete that will not be written from displacing a buffered row. */
  private record WithoutDeletes() implements Step {
    @Override
    public Receiver open(Receiver next) {
      return delta -> {
        if (delta.after() != null) {
          next.accept(delta.with(null, delta.after()));
        }
      };
    }
  }

  private Stream stage(String stageName, Operator operator, Stream stream) {
    return topology.stage(stageName, writers, operator, stream.types(), input(stream));
  }

  private Input input(Stream stream) {
    int[] key = identity.length > 0 ? identity : spec.layout().key();
    return (key.length > 0 ? Input.keyed(stream, key) : Input.unkeyed(stream)).withEchoes();
  }
}
