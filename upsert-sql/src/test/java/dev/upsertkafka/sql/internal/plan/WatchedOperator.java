package dev.upsertkafka.sql.internal.plan;

import dev.upsertkafka.io.internal.flow.Delta;
import dev.upsertkafka.io.internal.flow.Entry;
import dev.upsertkafka.io.internal.flow.Operator;
import dev.upsertkafka.io.internal.flow.Progress;
import dev.upsertkafka.io.internal.row.Bytes;
import dev.upsertkafka.io.internal.state.Store;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Counts an operator's own use of state, which the buckets under it would blur. */
final class WatchedOperator implements Operator {
  private record Held(int shard, Bytes key) {}

  private final Operator operator;
  private final Set<Held> held = new HashSet<>();
  int shard;
  long accesses;

  WatchedOperator(Operator operator) {
    this.operator = operator;
  }

  Stream<Bytes> keys() {
    return held.stream().map(Held::key);
  }

  /** Returns what puts the count back to what it is now. */
  Runnable checkpoint() {
    Set<Held> saved = Set.copyOf(held);
    return () -> {
      held.clear();
      held.addAll(saved);
    };
  }

  @Override
  public void apply(List<Entry> batch, Context context) {
    operator.apply(batch, new Watch(context));
  }

  @Override
  public boolean needsProgress() {
    return operator.needsProgress();
  }

  @Override
  public boolean takesParts() {
    return operator.takesParts();
  }

  @Override
  public Progress outputProgress(Progress inputs, Context context) {
    return operator.outputProgress(inputs, new Watch(context));
  }

  private final class Watch implements Context, Store {
    private final Context context;

    Watch(Context context) {
      this.context = context;
    }

    @Override
    public byte[] get(Bytes key) {
      accesses++;
      return context.store().get(key);
    }

    @Override
    public void put(Bytes key, byte[] value) {
      accesses++;
      held.add(new Held(shard, key));
      context.store().put(key, value);
    }

    @Override
    public void remove(Bytes key) {
      accesses++;
      held.remove(new Held(shard, key));
      context.store().remove(key);
    }

    @Override
    public Store store() {
      return this;
    }

    @Override
    public void emit(int port, Delta delta) {
      context.emit(port, delta);
    }

    @Override
    public Progress progress(int input) {
      return context.progress(input);
    }

    @Override
    public boolean ended() {
      return context.ended();
    }

    @Override
    public boolean continued() {
      return context.continued();
    }

    @Override
    public boolean beganInFormat1() {
      return context.beganInFormat1();
    }

    @Override
    public long now() {
      return context.now();
    }

    @Override
    public void wakeAt(long time) {
      context.wakeAt(time);
    }
  }
}
