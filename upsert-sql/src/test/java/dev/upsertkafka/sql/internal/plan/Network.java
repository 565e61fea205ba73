package dev.upsertkafka.sql.internal.plan;

import dev.upsertkafka.io.internal.flow.Delta;
import dev.upsertkafka.io.internal.flow.Edge;
import dev.upsertkafka.io.internal.flow.Frame;
import dev.upsertkafka.io.internal.flow.Node;
import dev.upsertkafka.io.internal.flow.Outbox;
import dev.upsertkafka.io.internal.flow.Outlet;
import dev.upsertkafka.io.internal.flow.Shard;
import dev.upsertkafka.io.internal.flow.Target;
import dev.upsertkafka.io.internal.flow.Topology;
import dev.upsertkafka.io.internal.write.MemoryTopic;
import dev.upsertkafka.sql.internal.plan.RunningStage.ShardState;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Runs a topology in memory. Frames are delivered in any order, some of them twice, and the clock
 * moves only when it is told to.
 */
final class Network {
  /** Longer than any stage gathers frames or holds a delete, and shorter than a repair's period. */
  private static final long QUIET_MILLIS = 3000;

  private final Random random;
  private final BiConsumer<Target, Delta> deliveries;
  private final Map<String, RunningStage> stages = new LinkedHashMap<>();
  private final List<InFlight> inFlight = new ArrayList<>();
  private long now = Instant.parse("2200-01-01T00:00:00Z").toEpochMilli();

  private record InFlight(String stage, int shard, Frame frame) {}

  Network(
      Topology topology,
      Random random,
      BiConsumer<Target, Delta> deliveries,
      Function<Target, MemoryTopic> topics) {
    this.random = random;
    this.deliveries = deliveries;
    for (Node node : topology.nodes()) {
      if (node.feed() == null) {
        MemoryTopic topic = topics.apply(endOf(node, topology));
        stages.put(node.name(), new RunningStage(node.stage(), this::outlet, topic));
      }
    }
  }

  /** Where a node's first edge leads in the end, as a repair's does through a buffer. */
  private static Target endOf(Node node, Topology topology) {
    Target target = node.edges().isEmpty() ? null : node.edges().get(0).target();
    for (Node next : topology.nodes()) {
      if (target instanceof Target.Route route && route.stage().equals(next.name())) {
        return endOf(next, topology);
      }
    }
    return target;
  }

  /** An outbox for a feed's edges. */
  Outbox outbox(List<Edge> edges) {
    return new Outbox(edges, outlet(edges));
  }

  Outlet outlet(List<Edge> edges) {
    return new Outlet() {
      @Override
      public void send(int edge, int shard, Frame frame, long time) {
        InFlight sent =
            new InFlight(((Target.Route) edges.get(edge).target()).stage(), shard, frame);
        inFlight.add(sent);
        if (frame.sequence() != Frame.UNORDERED && random.nextInt(10) == 0) {
          inFlight.add(sent);
        }
      }

      @Override
      public void deliver(int edge, Delta delta, long sequence) {
        deliveries.accept(edges.get(edge).target(), delta);
      }
    };
  }

  long now() {
    return now;
  }

  /** Delivers up to this many frames. */
  void deliver(int frames) {
    for (int i = 0; i < frames && !inFlight.isEmpty(); i++) {
      Collections.swap(inFlight, random.nextInt(inFlight.size()), inFlight.size() - 1);
      InFlight next = inFlight.remove(inFlight.size() - 1);
      stages.get(next.stage()).handle(next.shard(), now, shard -> shard.receive(next.frame()));
    }
  }

  /** Delivers every frame, and lets time pass until no timer with a short delay is left. */
  void settle() {
    deliver(Integer.MAX_VALUE);
    while (shards().anyMatch(shard -> shard.wakeAt() <= shard.setAt() + QUIET_MILLIS)) {
      wakeAt(nextWake());
    }
  }

  void pass(Duration time) {
    long until = now + time.toMillis();
    deliver(Integer.MAX_VALUE);
    while (nextWake() <= until) {
      wakeAt(nextWake());
    }
    now = until;
  }

  /** Moves the clock in one step, so that each timer that is due fires once, and settles. */
  void jump(Duration time) {
    wakeAt(now + time.toMillis());
    settle();
  }

  /** Ends the input of each stage in turn, as a runner does when its sources have ended. */
  void end() {
    for (RunningStage stage : stages.values()) {
      deliver(Integer.MAX_VALUE);
      stage.shards().forEach(shard -> stage.handle(shard.index(), now, Shard::end));
    }
  }

  /**
   * Saves the state, the timers and the frames on their way, and returns what restores them. Some
   * workers then start anew, and others go on.
   */
  Runnable checkpoint() {
    List<InFlight> frames = List.copyOf(inFlight);
    List<Runnable> saved = stages.values().stream().map(RunningStage::checkpoint).toList();
    return () -> {
      inFlight.clear();
      inFlight.addAll(frames);
      saved.forEach(Runnable::run);
      stages.values().stream().filter(any -> random.nextBoolean()).forEach(RunningStage::restart);
    };
  }

  /** The entries of the stages whose names start so, without each shard's own books. */
  int stateEntries(String stagePrefix) {
    return (int)
        stages.entrySet().stream()
            .filter(stage -> stage.getKey().startsWith(stagePrefix))
            .mapToLong(stage -> stage.getValue().entries())
            .sum();
  }

  /** The names of the stages that hold something for a row, a key or a window. */
  List<String> stagesWithRows() {
    return stages.keySet().stream().filter(name -> stages.get(name).rowEntries() > 0).toList();
  }

  /** How often any state has been read or written. */
  long stateAccesses() {
    return stages.values().stream().mapToLong(stage -> stage.watched.accesses).sum();
  }

  private Stream<ShardState> shards() {
    return stages.values().stream().flatMap(stage -> stage.shards().stream());
  }

  private long nextWake() {
    return shards().mapToLong(ShardState::wakeAt).reduce(Long.MAX_VALUE, Math::min);
  }

  private void wakeAt(long time) {
    now = Math.max(now, time);
    for (RunningStage stage : stages.values()) {
      for (ShardState shard : stage.shards()) {
        if (shard.wakeAt() <= now) {
          stage.handle(shard.index(), now, Shard::wake);
        }
      }
    }
    deliver(Integer.MAX_VALUE);
  }
}
