package dev.upsertkafka.io.internal.flow;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Runs a node's edges: takes the deltas of one batch at a time, and sends frames when it ends. */
public final class Outbox {
  private final List<Edge> edges;
  private final Outlet outlet;
  private final Step.Receiver[] heads;
  private final @Nullable Shuffle[] shuffles;
  private final List<Step.Receiver> upstreamFirst = new ArrayList<>();
  private long delivered;

  /** Numbers a sender's frames. */
  interface Numbering {
    long next(int edge, int shard);
  }

  public Outbox(List<Edge> edges, Outlet outlet) {
    this.edges = edges;
    this.outlet = outlet;
    this.heads = new Step.Receiver[edges.size()];
    this.shuffles = new Shuffle[edges.size()];
    for (int i = 0; i < heads.length; i++) {
      Step.Receiver receiver = openTarget(i);
      List<Step> steps = edges.get(i).steps();
      int first = upstreamFirst.size();
      for (int step = steps.size() - 1; step >= 0; step--) {
        receiver = steps.get(step).open(receiver);
        upstreamFirst.add(first, receiver);
      }
      heads[i] = receiver;
    }
  }

  /** Starts the batch of a reader. */
  public void startBatch(int sender) {
    startBatch(sender, Vintage.EITHER);
  }

  void startBatch(int sender, Vintage vintage) {
    if (vintage == Vintage.FIRST) {
      upstreamFirst.forEach(Step.Receiver::startInFormat1);
    }
    for (Shuffle shuffle : shuffles) {
      if (shuffle != null) {
        shuffle.startBatch(sender, vintage);
      }
    }
  }

  public void emit(int port, Delta delta) {
    for (int i = 0; i < heads.length; i++) {
      if (edges.get(i).port() == port) {
        heads[i].accept(delta);
      }
    }
  }

  /**
   * Ends the batch of a sender that has no state to count frames in, only a number for the whole
   * batch. Every shard gets a frame, so that none sees a gap.
   */
  public void endNumberedBatch(Frame.Origin origin, long number) {
    endBatch(origin, true, edge -> true, (edge, shard) -> number);
  }

  /** Ends the batch of a sender that has no order. */
  public void endUnorderedBatch(Frame.Origin origin) {
    endBatch(origin, false, edge -> false, (edge, shard) -> Frame.UNORDERED);
  }

  /** Ends a batch; {@code announce} sends even empty frames to those who follow progress. */
  void endBatch(Frame.Origin origin, boolean announce, Predicate<Edge> toAll, Numbering numbering) {
    upstreamFirst.forEach(Step.Receiver::flush);
    Frame.Origin silent =
        new Frame.Origin(origin.sender(), origin.senders(), List.of(), origin.backlog());
    for (int i = 0; i < shuffles.length; i++) {
      Edge edge = edges.get(i);
      Shuffle shuffle = shuffles[i];
      if (shuffle == null || !(edge.target() instanceof Target.Route route)) {
        continue;
      }
      for (int shard = 0; shard < route.shards(); shard++) {
        EntryBuffer buffer = shuffle.buffer(shard);
        if (toAll.test(edge) || (announce && edge.withProgress()) || !buffer.isEmpty()) {
          long time = buffer.earliest();
          Frame.Origin said = edge.withProgress() ? origin : silent;
          Frame frame = new Frame(route.channel(), said, numbering.next(i, shard), buffer.take());
          outlet.send(i, shard, frame, time);
        }
      }
    }
  }

  /** How many deltas the current shard has delivered. */
  long delivered() {
    return delivered;
  }

  void setDelivered(long count) {
    delivered = count;
  }

  private Step.Receiver openTarget(int edge) {
    Target target = edges.get(edge).target();
    if (target instanceof Target.Route route) {
      Shuffle shuffle = new Shuffle(route);
      shuffles[edge] = shuffle;
      return shuffle;
    }
    boolean takesEchoes = target instanceof Target.Destination;
    return delta -> {
      if (takesEchoes || !delta.echo()) {
        outlet.deliver(edge, delta, ++delivered);
      }
    };
  }
}
