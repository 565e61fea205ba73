package dev.upsertkafka.io.internal.runtime;

import dev.upsertkafka.io.format.DataType;
import dev.upsertkafka.io.internal.flow.Edge;
import dev.upsertkafka.io.internal.flow.Feed;
import dev.upsertkafka.io.internal.flow.Frame;
import dev.upsertkafka.io.internal.flow.Input;
import dev.upsertkafka.io.internal.flow.Progress;
import dev.upsertkafka.io.internal.flow.Relay;
import dev.upsertkafka.io.internal.flow.Step;
import dev.upsertkafka.io.internal.flow.Stream;
import dev.upsertkafka.io.internal.flow.Target;
import dev.upsertkafka.io.internal.flow.Topology;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.beam.sdk.transforms.Create;
import org.apache.beam.sdk.transforms.Flatten;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.windowing.DefaultTrigger;
import org.apache.beam.sdk.transforms.windowing.GlobalWindows;
import org.apache.beam.sdk.transforms.windowing.PaneInfo;
import org.apache.beam.sdk.transforms.windowing.Window;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PBegin;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.PCollectionList;
import org.apache.beam.sdk.values.PCollectionTuple;
import org.joda.time.Duration;

/**
 * Feeds a {@code PCollection}, in any windowing, into a graph. Its elements have no order, and it
 * has no watermark: a bounded one holds time back until it ends, and an unbounded one is idle.
 *
 * <p>Give its stream to one stage of its own, as {@link #rows} does. Only a stage can tell those
 * downstream that the collection has ended.
 *
 * @param hasKeys whether that stage takes it by a table's key, whose maps must then be sorted. The
 *     stage must need progress, so that each of its shards has state that tells its format.
 */
public record CollectionFeed<T>(
    Function<PBegin, PCollection<T>> collection, Converter<T> converter, boolean hasKeys)
    implements Feed {

  public CollectionFeed(Function<PBegin, PCollection<T>> collection, Converter<T> converter) {
    this(collection, converter, false);
  }

  /** Turns an element into deltas. */
  public interface Converter<T> extends Serializable {
    void convert(T element, long timestamp, PaneInfo pane, Step.Receiver out);
  }

  /** The collection's deltas, passed on as they come. */
  public Stream rows(Topology topology, String name, List<DataType> types) {
    Stream fed = topology.feed(name, this, types);
    int[] all = IntStream.range(0, types.size()).toArray();
    return topology.stage(name + " rows", new Relay(fed.codec()), types, Input.keyed(fed, all));
  }

  @Override
  public boolean hasWatermarks() {
    return false;
  }

  @Override
  public List<PCollection<KV<Integer, Frame>>> expand(PBegin begin, String name, List<Edge> edges) {
    PCollection<T> input = collection.apply(begin);
    boolean unbounded = input.isBounded() == PCollection.IsBounded.UNBOUNDED;
    Progress progress = new Progress(Long.MIN_VALUE, unbounded, unbounded);
    Frame.Origin origin = new Frame.Origin(0, 1, List.of(progress), false);
    PCollectionTuple outputs =
        input
            .apply(
                name + " window",
                Window.<T>into(new GlobalWindows())
                    .triggering(DefaultTrigger.of())
                    .withAllowedLateness(lateness(input))
                    .discardingFiredPanes())
            .apply(
                name + " pack",
                ParDo.of(new PackFn<>(converter, hasKeys, edges, origin))
                    .withOutputTags(EdgeOutputs.tag(0), EdgeOutputs.additionalTags(edges)));
    List<PCollection<KV<Integer, Frame>>> frames = EdgeOutputs.frames(outputs, edges);
    for (int i = 0; i < edges.size(); i++) {
      boolean starts = edges.get(i).withProgress() || edges.get(i).withStart();
      if (starts && edges.get(i).target() instanceof Target.Route route) {
        frames.set(i, withStart(frames.get(i), name + " start " + i, route, origin));
      }
    }
    return frames;
  }

  /** Beam refuses to lower the allowed lateness of a collection that has set one. */
  private static Duration lateness(PCollection<?> input) {
    return input.getWindowingStrategy().getAllowedLateness();
  }

  /** Adds an empty frame for each shard, so that all of them report their progress. */
  private static PCollection<KV<Integer, Frame>> withStart(
      PCollection<KV<Integer, Frame>> frames,
      String name,
      Target.Route route,
      Frame.Origin origin) {
    List<KV<Integer, Frame>> empty = new ArrayList<>();
    for (int shard = 0; shard < route.shards(); shard++) {
      empty.add(KV.of(shard, new Frame(route.channel(), origin, Frame.UNORDERED, new byte[0])));
    }
    PCollection<KV<Integer, Frame>> start =
        frames.getPipeline().apply(name, Create.of(empty).withCoder(EdgeOutputs.FRAMES));
    return PCollectionList.of(frames).and(start).apply(name + " join", Flatten.pCollections());
  }
}
