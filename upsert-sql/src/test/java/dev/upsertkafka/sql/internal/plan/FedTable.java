package dev.upsertkafka.sql.internal.plan;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.upsertkafka.io.format.DataType;
import dev.upsertkafka.io.internal.flow.Edge;
import dev.upsertkafka.io.internal.flow.Feed;
import dev.upsertkafka.io.internal.flow.Outlet;
import dev.upsertkafka.io.internal.flow.Progress;
import dev.upsertkafka.io.internal.flow.Topology;
import dev.upsertkafka.io.internal.row.RowCodec;
import dev.upsertkafka.io.internal.table.Column;
import dev.upsertkafka.io.internal.table.TableSpec;
import dev.upsertkafka.sql.internal.operator.RowTime;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * A source that a test feeds. It is the real Kafka source from the polls on: with a primary key it
 * takes upserts and tombstones, and with none it is append-only. A table whose name starts with
 * "cdc" is a {@link ChangeCollection} instead, which has no key and takes retractions.
 */
final class FedTable implements TableInput {
  static final int PARTITIONS = 2;

  private final TableSpec spec;
  private final TableInput source;
  private final List<DataType> types;
  private final List<FedPartition> partitions = new ArrayList<>();
  private Feed feed;
  private Request request;
  private int reads;
  private Progress progress = Progress.START;
  private boolean ownWatermarks;
  private Place next;

  private record Place(int partition, long timestamp) {}

  /** Takes a table with the options of its topic, and the real source for it. */
  FedTable(TableSpec spec, TableInput kafka) {
    this.spec = spec;
    this.types = spec.columns().stream().map(Column::type).toList();
    this.source = spec.name().startsWith("cdc") ? new ChangeCollection(spec.name(), types) : kafka;
  }

  /**
   * Gives the next message a partition, 0 or 1, and a Kafka timestamp. Otherwise its key picks the
   * partition, and the timestamp is 0.
   */
  @CanIgnoreReturnValue
  FedTable in(int partition, long second) {
    next = new Place(partition, second * 1000);
    return this;
  }

  /** Adds or replaces a row. Numbers are converted to their column's type, times from seconds. */
  @CanIgnoreReturnValue
  FedTable add(Object... values) {
    return append(typed(values), false, 0);
  }

  /** Deletes the row with this one's key, or if there is no key, retracts this row. */
  @CanIgnoreReturnValue
  FedTable delete(Object... values) {
    return deleteAt(0, values);
  }

  @CanIgnoreReturnValue
  FedTable deleteAt(long second, Object... values) {
    return append(typed(values), true, second * 1000);
  }

  /** Ends each partition's batch. */
  void send() {
    IntStream.range(0, partitions.size()).forEach(this::send);
  }

  /** Ends the batch of one partition. */
  void send(int partition) {
    send(partitions.get(partition), partitions.get(partition).unsent(), false);
  }

  /** Sends a batch of one partition, which may leave some of its messages for later. */
  void sendSome(Random random) {
    FedPartition partition = partitions.get(random.nextInt(PARTITIONS));
    int most = random.nextBoolean() ? Integer.MAX_VALUE : 1 + random.nextInt(3);
    send(partition, Math.min(most, partition.unsent()), random.nextInt(4) == 0);
  }

  /** Lets the source derive its watermarks from the messages, until a progress is given. */
  void followMessages(boolean loaded) {
    progress = new Progress(Long.MIN_VALUE, false, loaded);
    ownWatermarks = true;
  }

  /** Returns what takes the readers back to where they are now. The messages stay. */
  Runnable checkpoint() {
    List<Runnable> saved = partitions.stream().map(FedPartition::checkpoint).toList();
    return () -> saved.forEach(Runnable::run);
  }

  void reach(Progress reached) {
    progress = reached;
    ownWatermarks = false;
    send();
  }

  void watermark(long second) {
    reach(new Progress(second * 1000, false, true));
  }

  void idle() {
    reach(new Progress(progress.watermark(), true, true));
  }

  RowTime eventTime() {
    return request.eventTime();
  }

  /** The columns that the job asked for, once it is known that it asked only once. */
  int[] columnsRead() {
    assertThat(reads).as("reads of " + spec.name()).isEqualTo(1);
    return request.columns();
  }

  /** Where the table enters the graph. */
  Feed feed() {
    return feed;
  }

  /** Takes the feed's edges, and where their frames go. */
  void connect(List<Edge> edges, Outlet outlet) {
    for (int number = 0; number < PARTITIONS; number++) {
      FedPartition.Reader reader =
          source instanceof ChangeCollection collection
              ? collection.reader(number, request.eventTime(), edges)
              : new TopicReader(spec, number, feed, edges);
      partitions.add(new FedPartition(reader, outlet));
    }
  }

  @Override
  public boolean isBounded() {
    return false;
  }

  @Override
  public boolean isAppendOnly() {
    return source.isAppendOnly();
  }

  @Override
  public int[] keyColumns() {
    return source.keyColumns();
  }

  @Override
  public boolean advancesInTime() {
    return true;
  }

  @Override
  public Changelog read(Topology topology, Request asked) {
    request = asked;
    reads++;
    int first = topology.nodes().size();
    Changelog changelog = source.read(topology, asked);
    feed = topology.nodes().get(first).feed();
    return changelog;
  }

  private void send(FedPartition partition, int messages, boolean backlog) {
    partition.send(messages, progress.loaded(), backlog, ownWatermarks ? null : progress);
  }

  /** Retractions with no key use another partition than their rows, and so may overtake them. */
  private FedTable append(Object[] row, boolean delete, long timestamp) {
    int[] key = keyColumns();
    int hash =
        key.length > 0
            ? Arrays.deepHashCode(RowCodec.select(row, key))
            : Objects.hashCode(row[0]) + (delete ? 1 : 0);
    Place place = next != null ? next : new Place(Math.floorMod(hash, PARTITIONS), timestamp);
    next = null;
    partitions.get(place.partition()).append(row, delete, place.timestamp());
    return this;
  }

  private Object[] typed(Object[] values) {
    Object[] row = Arrays.copyOf(values, types.size());
    for (int i = 0; i < row.length; i++) {
      if (row[i] instanceof Integer number) {
        row[i] =
            switch (types.get(i).kind()) {
              case BIGINT -> (long) number;
              case TIMESTAMP -> LocalDateTime.ofEpochSecond(number, 0, ZoneOffset.UTC);
              case TIMESTAMP_LTZ -> Instant.ofEpochSecond(number);
              default -> number;
            };
      }
    }
    return row;
  }
}
