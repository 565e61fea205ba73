package dev.upsertkafka.sql.internal.plan;

import dev.upsertkafka.io.internal.flow.Edge;
import dev.upsertkafka.io.internal.flow.Outbox;
import dev.upsertkafka.io.internal.flow.Outlet;
import dev.upsertkafka.io.internal.flow.Resident;
import dev.upsertkafka.io.internal.flow.Shard;
import dev.upsertkafka.io.internal.flow.Stage;
import dev.upsertkafka.io.internal.repair.MemoryConsumer;
import dev.upsertkafka.io.internal.repair.Repair;
import dev.upsertkafka.io.internal.row.Bytes;
import dev.upsertkafka.io.internal.state.MemoryStore;
import dev.upsertkafka.io.internal.write.MemoryTopic;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.beam.sdk.util.SerializableUtils;

/** A stage on its worker, with the state and the timer of each of its shards. */
final class RunningStage implements Resident.Place {
  final WatchedOperator watched;
  private final Stage stage;
  private final Outbox outbox;
  private final Repair repair;
  private final MemoryTopic topic;
  private Map<Integer, ShardState> shards = new TreeMap<>();

  /** What a runner keeps for a shard: its entries, and a timer that was set at some time. */
  record ShardState(int index, Map<Bytes, byte[]> entries, long setAt, long wakeAt) {}

  /** Takes the topic that the stage writes, if it writes one. */
  RunningStage(Stage planned, Function<List<Edge>, Outlet> outlets, MemoryTopic topic) {
    Stage copy = SerializableUtils.clone(planned);
    this.watched = new WatchedOperator(copy.operator());
    this.stage =
        new Stage(
            copy.name(),
            watched,
            copy.shards(),
            copy.channels(),
            copy.edges(),
            copy.layout(),
            copy.holdsWatermark());
    // Targets keep their identity, by which results are told apart.
    List<Edge> edges = new ArrayList<>();
    for (int i = 0; i < planned.edges().size(); i++) {
      Edge edge = copy.edges().get(i);
      edges.add(
          new Edge(
              edge.port(),
              edge.steps(),
              planned.edges().get(i).target(),
              edge.withProgress(),
              edge.withStart()));
    }
    this.outbox = new Outbox(edges, outlets.apply(edges));
    this.repair = copy.operator() instanceof Repair own ? own : null;
    this.topic = topic;
    restart();
  }

  Collection<ShardState> shards() {
    return List.copyOf(shards.values());
  }

  void handle(int index, long now, Consumer<Shard> event) {
    Map<Bytes, byte[]> entries =
        shards.containsKey(index) ? shards.get(index).entries() : new HashMap<>();
    watched.shard = index;
    Shard shard = new Shard(stage, index, new MemoryStore(entries), outbox, now);
    event.accept(shard);
    shards.put(index, new ShardState(index, entries, now, shard.wakeTime()));
  }

  /** The operator's entries, without a repair's token and bookmark. */
  long entries() {
    return repair == null ? watched.keys().count() : rowEntries();
  }

  /** The entries whose key is more than a tag, unlike those that a shard has one of. */
  long rowEntries() {
    return watched.keys().filter(key -> key.array().length > 1).count();
  }

  /** Returns what puts the state and the timers back to what they are now. */
  Runnable checkpoint() {
    Map<Integer, ShardState> saved = copy(shards);
    Runnable count = watched.checkpoint();
    return () -> {
      shards = copy(saved);
      count.run();
    };
  }

  /** Makes the worker a new one, which remembers nothing. */
  void restart() {
    if (repair != null) {
      repair.close();
      MemoryConsumer.settle(repair, this, topic);
    }
  }

  @Override
  public int shard() {
    return watched.shard;
  }

  @Override
  public String jobName() {
    return "simulation";
  }

  private static Map<Integer, ShardState> copy(Map<Integer, ShardState> shards) {
    Map<Integer, ShardState> copy = new TreeMap<>();
    shards.forEach(
        (index, old) ->
            copy.put(
                index,
                new ShardState(index, new HashMap<>(old.entries()), old.setAt(), old.wakeAt())));
    return copy;
  }
}
