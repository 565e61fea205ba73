package dev.upsertkafka.sql.internal.plan;

import dev.upsertkafka.io.internal.flow.Stream;
import dev.upsertkafka.io.internal.flow.Topology;
import dev.upsertkafka.sql.internal.operator.RowTime;
import java.util.function.Function;
import java.util.stream.IntStream;

/** A table whose changes come from a collection, with every column and with no watermark. */
final class CollectionInput implements TableInput {
  private final boolean bounded;
  private final boolean appendOnly;
  private final int[] keyColumns;
  private final Function<Topology, Stream> rows;

  CollectionInput(
      boolean bounded, boolean appendOnly, int[] keyColumns, Function<Topology, Stream> rows) {
    this.bounded = bounded;
    this.appendOnly = appendOnly;
    this.keyColumns = keyColumns;
    this.rows = rows;
  }

  @Override
  public boolean isBounded() {
    return bounded;
  }

  @Override
  public boolean isAppendOnly() {
    return appendOnly;
  }

  @Override
  public int[] keyColumns() {
    return keyColumns;
  }

  @Override
  public boolean echoesKeys() {
    return keyColumns.length > 0;
  }

  @Override
  public boolean advancesInTime() {
    return bounded;
  }

  @Override
  public Changelog read(Topology topology, Request request) {
    Stream stream = rows.apply(topology);
    RowTime time = request.eventTime();
    return new Changelog(
        time == null ? stream : stream.then(time.stamping(), stream.types()),
        IntStream.range(0, stream.types().size()).toArray());
  }
}
