package dev.upsertkafka.io.internal.read;

import static dev.upsertkafka.io.internal.table.ConnectorOptions.BAD_MESSAGE_POLICY;
import static dev.upsertkafka.io.internal.table.ConnectorOptions.IDLE_TIMEOUT;
import static dev.upsertkafka.io.internal.table.ConnectorOptions.TOMBSTONE_RETENTION;

import dev.upsertkafka.io.format.DataType;
import dev.upsertkafka.io.internal.flow.Edge;
import dev.upsertkafka.io.internal.flow.Input;
import dev.upsertkafka.io.internal.flow.Operator;
import dev.upsertkafka.io.internal.flow.Relay;
import dev.upsertkafka.io.internal.flow.Stream;
import dev.upsertkafka.io.internal.flow.Target;
import dev.upsertkafka.io.internal.flow.Topology;
import dev.upsertkafka.io.internal.keyed.LatestPerKey;
import dev.upsertkafka.io.internal.keyed.RowBag;
import dev.upsertkafka.io.internal.row.RowCodec;
import dev.upsertkafka.io.internal.table.Boundary;
import dev.upsertkafka.io.internal.table.MessageLayout;
import dev.upsertkafka.io.internal.table.SourceSpec;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.beam.sdk.io.Read;
import org.apache.beam.sdk.transforms.errorhandling.BadRecord;
import org.apache.beam.sdk.transforms.errorhandling.ErrorHandler;
import org.apache.beam.sdk.values.PBegin;
import org.apache.beam.sdk.values.PCollection;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Adds the reading of a table to a graph. Immutable: each {@code withX} returns a copy. */
public final class TableSource {
  public static final Duration DEFAULT_IDLE_TIMEOUT = Duration.ofMinutes(1);

  private static final Logger LOG = LoggerFactory.getLogger(TableSource.class);

  private final SourceSpec spec;
  private int[] needed;
  private @Nullable EventTime eventTime;
  private @Nullable RowFit fit;
  private Duration idleTimeout = DEFAULT_IDLE_TIMEOUT;
  private boolean everyChange;
  private EnumSet<LatestPerKey.Report> reports = EnumSet.noneOf(LatestPerKey.Report.class);
  private @Nullable ErrorHandler<BadRecord, ?> badRecords;
  private @Nullable BiFunction<PBegin, String, PCollection<Poll>> polls;

  private TableSource(SourceSpec spec) {
    this.spec = spec;
    this.needed = IntStream.range(0, spec.layout().columns().size()).toArray();
  }

  public static TableSource of(SourceSpec spec) {
    return new TableSource(spec);
  }

  /** Decodes only these columns. They must include those that the event time is taken from. */
  public TableSource withColumns(int[] columns) {
    return copy(source -> source.needed = columns.clone());
  }

  /** Makes a bad message of each one whose row does not pass, if there is a check. */
  public TableSource withFit(@Nullable RowFit check) {
    return copy(source -> source.fit = check);
  }

  public TableSource withEventTime(EventTime time) {
    return copy(source -> source.eventTime = time);
  }

  /** Sets how long a partition must be caught up to stop holding time back; zero for never. */
  public TableSource withIdleTimeout(Duration timeout) {
    return copy(source -> source.idleTimeout = timeout);
  }

  /** Reports an update even if it changes only columns that are not decoded. */
  public TableSource withEveryChange() {
    return copy(source -> source.everyChange = true);
  }

  /** Has the changelog of a keyed table report more than its changes. */
  public TableSource withReport(LatestPerKey.Report report) {
    return copy(source -> source.reports.add(report));
  }

  public TableSource withBadRecords(ErrorHandler<BadRecord, ?> handler) {
    if (spec.table().options().has(BAD_MESSAGE_POLICY)) {
      throw new IllegalArgumentException(
          "Option '" + BAD_MESSAGE_POLICY.key() + "' cannot be combined with an error handler.");
    }
    return copy(source -> source.badRecords = handler);
  }

  /** Takes the polls from elsewhere than a broker, such as a recording, with 0 as their scan. */
  public TableSource withPolls(BiFunction<PBegin, String, PCollection<Poll>> recorded) {
    return copy(source -> source.polls = recorded);
  }

  /** The columns that rows have, ascending: those asked for, and those that identify a row. */
  public int[] outputColumns() {
    MessageLayout layout = spec.layout();
    boolean wholeRows = !spec.isAppendOnly() && layout.primaryKey().length == 0;
    return IntStream.range(0, layout.columns().size())
        .filter(
            column ->
                MessageLayout.contains(needed, column)
                    || MessageLayout.contains(layout.primaryKey(), column)
                    || column == spec.versionColumn()
                    || (wholeRows && layout.columns().get(column).isPhysical()))
        .toArray();
  }

  /** The table's changes, each with the whole row before it. */
  public Stream changelog(Topology topology) {
    boolean keyed = spec.keyColumns().length > 0;
    boolean pruned = outputColumns().length < spec.layout().columns().size();
    Stream messages = messages(topology, everyChange && keyed && pruned);
    if (spec.isAppendOnly()) {
      return messages;
    }
    // With no key, nothing says which messages concern one row, so they all go to one shard.
    int[] physical =
        within(
            Arrays.stream(outputColumns())
                .filter(column -> spec.layout().columns().get(column).isPhysical())
                .toArray());
    return topology.stage(
        name() + " changelog",
        keyed ? topology.shards() : 1,
        keyed ? latest() : new RowBag(codec(), physical, retentionMillis()),
        types(),
        Input.keyed(messages, within(spec.keyColumns())));
  }

  /**
   * The messages as they are, in order: a row, or for a tombstone a {@code before} with the key.
   */
  public Stream upserts(Topology topology) {
    if (spec.versionColumn() >= 0) {
      throw new IllegalArgumentException(
          "Option 'scan.version-column' needs state. Read a changelog or a snapshot instead.");
    }
    Stream messages = messages(topology, false);
    int[] key = within(spec.keyColumns());
    Input input = key.length == 0 ? Input.unkeyed(messages) : Input.keyed(messages, key);
    return topology.stage(name() + " upserts", new Relay(codec()), types(), input);
  }

  /**
   * The final rows as a bounded collection, in {@link RowCodec}'s bytes. A scan with no end of its
   * own stops at the latest offsets.
   */
  public PCollection<byte[]> snapshot(PBegin begin) {
    if (!spec.isAppendOnly() && spec.keyColumns().length == 0) {
      throw new IllegalArgumentException(
          "Table '" + spec.table().name() + "' needs a primary key for a snapshot of its rows.");
    }
    Boundary stop =
        spec.isBounded() ? spec.stop() : new Boundary(Boundary.Kind.LATEST_OFFSET, 0, Map.of());
    Scan scan = scan(stop);
    BoundedPollSource source = new BoundedPollSource(scan, null);
    KafkaFeed feed =
        new KafkaFeed(
            (in, name) -> in.apply(name, Read.from(source)),
            decoding(false),
            scan.identity(),
            badRecords);
    Target route = new Target.Route(name(), 0, 1, codec(), within(spec.keyColumns()), false);
    List<Edge> edges = List.of(new Edge(0, List.of(), route, false, false));
    return Snapshot.of(feed.expand(begin, name(), edges).get(0), name(), latest(), codec());
  }

  private Stream messages(Topology topology, boolean fingerprinted) {
    Scan scan = scan(spec.stop());
    PollSource source = new PollSource(scan, null);
    KafkaFeed feed =
        new KafkaFeed(
            polls != null ? polls : (in, name) -> in.apply(name, Read.from(source)),
            decoding(fingerprinted),
            polls != null ? 0 : scan.identity(),
            badRecords);
    List<DataType> types = new ArrayList<>(types());
    if (fingerprinted) {
      types.add(DataType.INT);
    }
    return topology.feed(name(), feed, types);
  }

  private Scan scan(Boundary stop) {
    if (spec.table().isUpsert() && spec.start().kind() != Boundary.Kind.EARLIEST_OFFSET) {
      LOG.warn(
          "Table '{}' does not start at the earliest offset, so it lacks each key that is not"
              + " written again, and ignores the deletes of such keys.",
          spec.table().name());
    }
    if (spec.versionColumn() >= 0) {
      LOG.warn(
          "Table '{}' keeps each key's highest version, but compaction keeps its last message. A"
              + " job that starts later may see other rows.",
          spec.table().name());
    }
    Duration idle = spec.table().options().find(IDLE_TIMEOUT).orElse(idleTimeout);
    return new Scan(spec.table(), spec.start(), stop, idle.toMillis());
  }

  private Operator latest() {
    int version = spec.versionColumn() < 0 ? -1 : within(spec.versionColumn())[0];
    String placeholder = new MessageDecoder(decoding(false)).placeholder();
    return LatestPerKey.forTable(codec(), version, placeholder, retentionMillis()).with(reports);
  }

  private Decoding decoding(boolean fingerprinted) {
    return new Decoding(spec, outputColumns(), fingerprinted, eventTime, fit);
  }

  /** Where the table's columns are in the output. */
  private int[] within(int... columns) {
    int[] output = outputColumns();
    return Arrays.stream(columns).map(column -> Arrays.binarySearch(output, column)).toArray();
  }

  private List<DataType> types() {
    return Arrays.stream(outputColumns()).mapToObj(spec.layout().types()::get).toList();
  }

  private RowCodec codec() {
    return new RowCodec(types());
  }

  private long retentionMillis() {
    return spec.table().options().get(TOMBSTONE_RETENTION).toMillis();
  }

  private String name() {
    return "Read " + spec.table().name();
  }

  private TableSource copy(Consumer<TableSource> change) {
    TableSource copy = new TableSource(spec);
    copy.needed = needed;
    copy.eventTime = eventTime;
    copy.fit = fit;
    copy.idleTimeout = idleTimeout;
    copy.everyChange = everyChange;
    copy.reports = reports.clone();
    copy.badRecords = badRecords;
    copy.polls = polls;
    change.accept(copy);
    return copy;
  }
}
