package dev.upsertkafka.sql.internal.plan;

import dev.upsertkafka.io.format.DataType;
import dev.upsertkafka.io.internal.flow.Delta;
import dev.upsertkafka.io.internal.flow.Edge;
import dev.upsertkafka.io.internal.flow.Feed;
import dev.upsertkafka.io.internal.flow.Frame;
import dev.upsertkafka.io.internal.flow.Outbox;
import dev.upsertkafka.io.internal.flow.Outlet;
import dev.upsertkafka.io.internal.flow.Progress;
import dev.upsertkafka.io.internal.flow.Topology;
import dev.upsertkafka.sql.internal.operator.RowTime;
import dev.upsertkafka.sql.internal.operator.Selection;
import java.util.List;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PBegin;
import org.apache.beam.sdk.values.PCollection;

/** Rows and retractions with no key and no stage to order them, as a collection has them. */
record ChangeCollection(String name, List<DataType> types) implements TableInput, Feed {

  FedTable.Partition partition(int number, RowTime eventTime, List<Edge> edges, Outlet outlet) {
    return new FedTable.Partition() {
      private final Outbox outbox = new Outbox(edges, outlet);
      private long batches;

      @Override
      public void append(Object[] row, boolean delete, long timestamp) {
        Long own = delete || eventTime == null ? null : eventTime.of(row);
        outbox.emit(
            0, Delta.of(delete ? row : null, delete ? null : row, own == null ? timestamp : own));
      }

      @Override
      public void send(Progress progress, boolean backlog) {
        outbox.endNumberedBatch(
            new Frame.Origin(number, FedTable.PARTITIONS, List.of(progress), backlog), batches++);
      }
    };
  }

  @Override
  public boolean isBounded() {
    return false;
  }

  @Override
  public boolean isAppendOnly() {
    return false;
  }

  @Override
  public int[] keyColumns() {
    return new int[0];
  }

  @Override
  public boolean advancesInTime() {
    return true;
  }

  @Override
  public Changelog read(Topology topology, Request request) {
    return new Changelog(
        Selection.of(topology.feed("Read " + name, this, types), request.columns()),
        request.columns());
  }

  @Override
  public boolean hasWatermarks() {
    return true;
  }

  @Override
  public List<PCollection<KV<Integer, Frame>>> expand(PBegin begin, String step, List<Edge> edges) {
    throw new AssertionError("A simulation has no pipeline.");
  }
}
