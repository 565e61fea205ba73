package dev.upsertkafka.sql.internal.plan;

import dev.upsertkafka.io.internal.flow.Delta;
import dev.upsertkafka.io.internal.flow.Edge;
import dev.upsertkafka.io.internal.flow.Frame;
import dev.upsertkafka.io.internal.flow.Node;
import dev.upsertkafka.io.internal.flow.Outbox;
import dev.upsertkafka.io.internal.flow.Outlet;
import dev.upsertkafka.io.internal.flow.Shard;
import dev.upsertkafka.io.internal.flow.Stage;
import dev.upsertkafka.io.internal.flow.Target;
import dev.upsertkafka.io.internal.flow.Topology;
import dev.upsertkafka.io.internal.repair.Repair;
import dev.upsertkafka.io.internal.state.MemoryStore;
import dev.upsertkafka.io.internal.state.Store;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.apache.beam.sdk.util.SerializableUtils;

/**
 * Runs a topology in memory. Frames are delivered in any order, some of them twice, and the clock
 * moves only when it is told to.
 */
final class Network {
  /** Longer than any stage gathers frames or holds a delete. */
  private static final long QUIET_MILLIS = 3000;

  private final Random random;
  private final BiConsumer<Target, Delta> deliveries;
  private final Map<String, RunningStage> stages = new LinkedHashMap<>();
  private final List<InFlight> inFlight = new ArrayList<>();
  private long now = Instant.parse("2200-01-01T00:00:00Z").toEpochMilli();

  private record InFlight(String stage, int shard, Frame frame) {}

  Network(Topology topology, Random random, BiConsumer<Target, Delta> deliveries) {
    this.random = random;
    this.deliveries = deliveries;
    for (Node node : topology.nodes()) {
      if (node.feed() == null) {
        stages.put(node.name(), new RunningStage(node.stage()));
      }
    }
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
      stages.get(next.stage()).handle(next.shard(), shard -> shard.receive(next.frame()));
    }
  }

  /** Delivers every frame, and lets time pass until nothing is about to happen. */
  void settle() {
    deliver(Integer.MAX_VALUE);
    while (nextWake() <= now + QUIET_MILLIS) {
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

  /** Ends the input of each stage in turn, as a runner does when its sources have ended. */
  void end() {
    for (RunningStage stage : stages.values()) {
      deliver(Integer.MAX_VALUE);
      stage.stores.keySet().forEach(shard -> stage.handle(shard, Shard::end));
    }
  }

  /** The entries of the stages whose names start so, without each shard's own books. */
  int stateEntries(String stagePrefix) {
    return stages.entrySet().stream()
        .filter(stage -> stage.getKey().startsWith(stagePrefix))
        .mapToInt(stage -> stage.getValue().watched().entries())
        .sum();
  }

  /** How often any state has been read or written. */
  long stateAccesses() {
    return stages.values().stream().mapToLong(stage -> stage.watched().accesses).sum();
  }

  private long nextWake() {
    return stages.values().stream()
        .flatMap(stage -> stage.wakes.values().stream())
        .reduce(Long.MAX_VALUE, Math::min);
  }

  private void wakeAt(long time) {
    now = Math.max(now, time);
    for (RunningStage stage : stages.values()) {
      for (int shard : stage.stores.keySet()) {
        if (stage.wakes.get(shard) <= now) {
          stage.handle(shard, Shard::wake);
        }
      }
    }
    deliver(Integer.MAX_VALUE);
  }

  private static Stage withoutBroker(Stage stage) {
    return new Stage(
        stage.name(),
        new WatchedOperator(
            stage.operator() instanceof Repair repair ? repair.claims() : stage.operator()),
        stage.shards(),
        stage.channels(),
        stage.edges(),
        stage.layout(),
        stage.holdsWatermark());
  }

  private final class RunningStage {
    final Stage stage;
    final Outbox outbox;
    final Map<Integer, Store> stores = new TreeMap<>();
    final Map<Integer, Long> wakes = new HashMap<>();

    RunningStage(Stage planned) {
      this.stage = withoutBroker(SerializableUtils.clone(planned));
      // Targets keep their identity, by which results are told apart.
      List<Edge> edges = new ArrayList<>();
      for (int i = 0; i < planned.edges().size(); i++) {
        Edge copy = stage.edges().get(i);
        edges.add(
            new Edge(
                copy.port(),
                copy.steps(),
                planned.edges().get(i).target(),
                copy.withProgress(),
                copy.withStart()));
      }
      this.outbox = outbox(edges);
    }

    WatchedOperator watched() {
      return (WatchedOperator) stage.operator();
    }

    void handle(int index, Consumer<Shard> event) {
      Store store = stores.computeIfAbsent(index, absent -> new MemoryStore());
      watched().shard = index;
      Shard shard = new Shard(stage, index, store, outbox, now);
      event.accept(shard);
      wakes.put(index, shard.wakeTime());
    }
  }
}
