package dev.upsertkafka.sql.internal.operator.aggregate;

import static java.util.Objects.requireNonNull;

import dev.upsertkafka.io.internal.flow.Delta;
import dev.upsertkafka.io.internal.flow.Entry;
import dev.upsertkafka.io.internal.flow.Operator;
import dev.upsertkafka.io.internal.row.ByteReader;
import dev.upsertkafka.io.internal.row.ByteWriter;
import dev.upsertkafka.io.internal.row.Bytes;
import dev.upsertkafka.sql.internal.operator.Expiry;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Keeps each group's row up to date. A group has a row while its signed count of rows is above
 * zero; with no GROUP BY there is always one, from the moment that the input has loaded.
 *
 * @param folded whether the input is {@link Aggregation#folded}, and a group changes once in a
 *     batch; if not, it is {@link Aggregation#rows}, and every intermediate result is emitted
 * @param ttlMillis how long a group that does not change is kept; 0 is for ever
 */
public record GroupAggregate(Aggregation aggregation, boolean folded, long ttlMillis)
    implements Operator {

  private static final byte[] NO_KEY = new byte[0];

  private static final class Touched {
    final Group group;
    long time = Long.MIN_VALUE;

    Touched(Group group) {
      this.group = group;
    }
  }

  @Override
  public void apply(List<Entry> batch, Context context) {
    Expiry expiry = new Expiry(ttlMillis, context, key -> load(key, context).clear());
    for (Entry entry : batch) {
      context.store().prefetch(Group.address(entry.key()));
      expiry.touch(entry.key());
    }
    if (folded) {
      applyRuns(batch, context);
    } else {
      batch.forEach(entry -> applyRows(entry, context));
    }
    if (isGlobal() && context.progress(0).loaded()) {
      Group all = load(NO_KEY, context);
      if (all.emitted() == null) {
        publish(all, context.now(), context);
      }
    }
  }

  @Override
  public boolean needsProgress() {
    return isGlobal();
  }

  private boolean isGlobal() {
    return aggregation.groupColumns.length == 0;
  }

  private void applyRuns(List<Entry> batch, Context context) {
    Map<Bytes, Touched> groups = new LinkedHashMap<>();
    for (Entry entry : batch) {
      Touched touched =
          groups.computeIfAbsent(
              Bytes.wrap(entry.key()), key -> new Touched(load(key.array(), context)));
      Run.apply(runOf(requireNonNull(entry.after()), entry.key()), touched.group);
      touched.time = Math.max(touched.time, entry.time());
    }
    groups.values().forEach(touched -> publish(touched.group, touched.time, context));
  }

  /**
   * The last column of a folded row. It follows the key's bytes, and every eighth has new flags.
   */
  private byte[] runOf(byte[] row, byte[] key) {
    ByteReader in = new ByteReader(row);
    in.skip(key.length + (aggregation.groupColumns.length % 8 == 0 ? 1 : 0));
    return in.readBytes();
  }

  private void applyRows(Entry entry, Context context) {
    Run run = new Run(aggregation, ttlMillis > 0);
    if (entry.before() != null && !entry.echo()) {
      run.add(aggregation.input.decode(entry.before()), -1, new ByteWriter());
    }
    if (entry.after() != null && !entry.echo()) {
      run.add(aggregation.input.decode(entry.after()), 1, new ByteWriter());
    }
    Group group = load(entry.key(), context);
    Run.apply(run.encode(), group);
    publish(group, entry.time(), context);
  }

  private void publish(Group group, long time, Context context) {
    group.settle();
    byte[] old = group.emitted();
    @Nullable Object[] row = group.hasRows() || isGlobal() ? group.result() : null;
    byte[] standing = row == null ? null : aggregation.output.encode(row);
    if (!Arrays.equals(old, standing)) {
      context.emit(Delta.of(old == null ? null : aggregation.output.decode(old), row, time));
    } else if (aggregation.canRevert() && !group.wasForgotten()) {
      // An attempt that crashed may have cut this batch in two, and written the row in between.
      context.emit(new Delta(group.keyOnly(), row, time, null, null, true));
    }
    if (row == null && ttlMillis > 0) {
      // What is left comes from the retraction of expired rows, which nothing will cancel.
      group.clear();
    } else {
      group.save(standing);
    }
  }

  private Group load(byte[] key, Context context) {
    return new Group(aggregation, context, key, ttlMillis > 0);
  }
}
