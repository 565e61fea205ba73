package dev.upsertkafka.io.internal.runtime;

import dev.upsertkafka.io.internal.flow.Edge;
import dev.upsertkafka.io.internal.flow.Frame;
import dev.upsertkafka.io.internal.flow.Outbox;
import dev.upsertkafka.io.internal.flow.Outlet;
import java.util.List;
import java.util.Objects;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.windowing.GlobalWindow;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.TupleTag;
import org.joda.time.Duration;
import org.joda.time.Instant;
import org.jspecify.annotations.Nullable;

/** Packs the elements of each bundle into frames. */
final class PackFn<T> extends DoFn<T, KV<Integer, Frame>> implements Outlet {
  private static final long serialVersionUID = 1L;
  private static final int MOST_PER_BATCH = 10_000;

  private final CollectionFeed.Converter<T> converter;
  private final boolean hasKeys;
  private final List<Edge> edges;
  private final Frame.Origin origin;
  private transient @Nullable Outbox outbox;
  private transient @Nullable Output output;
  private transient int packed;

  private interface Output {
    void accept(TupleTag<KV<Integer, Frame>> tag, KV<Integer, Frame> frame, Instant timestamp);
  }

  PackFn(
      CollectionFeed.Converter<T> converter,
      boolean hasKeys,
      List<Edge> edges,
      Frame.Origin origin) {
    this.converter = converter;
    this.hasKeys = hasKeys;
    this.edges = edges;
    this.origin = origin;
  }

  @Setup
  public void setUp() {
    outbox = new Outbox(edges, this);
    if (hasKeys) {
      outbox.startBatch(origin.sender());
    }
  }

  @ProcessElement
  public void pack(ProcessContext context) {
    Outbox box = Objects.requireNonNull(outbox);
    converter.convert(
        context.element(), context.timestamp().getMillis(), context.pane(), d -> box.emit(0, d));
    if (++packed == MOST_PER_BATCH) {
      endBatch(context::outputWithTimestamp);
    }
  }

  @FinishBundle
  public void flush(FinishBundleContext context) {
    endBatch((tag, frame, time) -> context.output(tag, frame, time, GlobalWindow.INSTANCE));
  }

  @Override
  public void send(int edge, int shard, Frame frame, long time) {
    Objects.requireNonNull(output)
        .accept(EdgeOutputs.tag(edge), KV.of(shard, frame), EdgeOutputs.timestamp(time));
  }

  /** A frame takes the earliest timestamp of its bundle's elements, which hold the watermark. */
  @Override
  @SuppressWarnings("deprecation") // Beam has no other way to emit an earlier timestamp.
  public Duration getAllowedTimestampSkew() {
    return Duration.millis(Long.MAX_VALUE);
  }

  private void endBatch(Output to) {
    output = to;
    packed = 0;
    Objects.requireNonNull(outbox).endUnorderedBatch(origin);
  }
}
