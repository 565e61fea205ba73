package dev.upsertkafka.sql.internal.plan;

import dev.upsertkafka.io.format.DataType;
import dev.upsertkafka.io.internal.flow.Delta;
import dev.upsertkafka.io.internal.flow.Edge;
import dev.upsertkafka.io.internal.flow.Feed;
import dev.upsertkafka.io.internal.flow.Frame;
import dev.upsertkafka.io.internal.flow.Outbox;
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

  FedPartition.Reader reader(int partition, RowTime eventTime, List<Edge> edges) {
    return (batch, outlet) -> {
      Outbox outbox = new Outbox(edges, outlet);
      outbox.startBatch(partition);
      for (FedPartition.Message message : batch.messages()) {
        Object[] before = message.delete() ? message.row() : null;
        Object[] after = message.delete() ? null : message.row();
        Long own = after == null || eventTime == null ? null : eventTime.of(after);
        outbox.emit(0, Delta.of(before, after, own == null ? message.timestamp() : own));
      }
      List<Progress> progress = List.of(new Progress(Long.MIN_VALUE, false, batch.loaded()));
      outbox.endNumberedBatch(
          new Frame.Origin(partition, FedTable.PARTITIONS, progress, batch.backlog()),
          batch.number());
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
