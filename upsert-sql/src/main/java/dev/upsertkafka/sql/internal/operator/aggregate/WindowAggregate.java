package dev.upsertkafka.sql.internal.operator.aggregate;

import static java.util.Objects.requireNonNull;

import dev.upsertkafka.io.internal.flow.Delta;
import dev.upsertkafka.io.internal.flow.Entry;
import dev.upsertkafka.io.internal.flow.Operator;
import dev.upsertkafka.io.internal.flow.Progress;
import dev.upsertkafka.io.internal.row.ByteReader;
import dev.upsertkafka.io.internal.row.ByteWriter;
import dev.upsertkafka.io.internal.row.Bytes;
import dev.upsertkafka.io.internal.row.RowCodec;
import dev.upsertkafka.io.internal.state.Store;
import dev.upsertkafka.sql.internal.operator.Lateness;
import dev.upsertkafka.sql.internal.operator.Mark;
import dev.upsertkafka.sql.internal.operator.Timetable;
import dev.upsertkafka.sql.internal.operator.WindowColumns;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Emits each group of a window once, when the window closes. Its input is {@link
 * WindowColumns#route}: a folded batch could not give its late rows back.
 */
public record WindowAggregate(Aggregation aggregation, WindowColumns window) implements Operator {
  private static final int CLOSED = 10;
  private static final int OPEN_GROUPS = 11;

  private record Touched(Partial partial, long closingTime) {}

  @Override
  public void apply(List<Entry> batch, Context context) {
    Store store = context.store();
    Mark closed = new Mark(store, CLOSED);
    Timetable open = new Timetable(store, OPEN_GROUPS);
    fold(batch, closed.get(), context)
        .forEach(
            (key, touched) -> {
              Group group = new Group(aggregation, context, key.array(), true);
              if (group.isNew()) {
                open.add(touched.closingTime(), key.array());
              }
              group.merge(new ByteReader(touched.partial().encode()));
              group.settle();
              group.save(null);
            });
    window.close(
        open,
        closed,
        context,
        (time, key) -> {
          Group group = new Group(aggregation, context, key, true);
          if (group.hasRows()) {
            context.emit(Timetable.dueRow(group.result(), time - 1));
          }
          group.clear();
        });
  }

  @Override
  public boolean needsProgress() {
    return true;
  }

  @Override
  public Progress outputProgress(Progress inputs, Context context) {
    return new Mark(context.store(), CLOSED).asProgress(inputs);
  }

  private Map<Bytes, Touched> fold(List<Entry> batch, long closed, Context context) {
    Map<Bytes, Touched> groups = new LinkedHashMap<>();
    ByteWriter scratch = new ByteWriter();
    for (Entry entry : batch) {
      Delta delta = entry.decode(aggregation.input);
      @Nullable Object[] row =
          requireNonNull(delta.after() != null ? delta.after() : delta.before());
      long closingTime = window.place(row, closed);
      if (closingTime <= closed) {
        Lateness.ROWS.report(delta, context);
        continue;
      }
      Bytes key =
          Bytes.wrap(aggregation.groupCodec.encode(RowCodec.select(row, aggregation.groupColumns)));
      Touched touched = groups.get(key);
      if (touched == null) {
        touched = new Touched(new Partial(aggregation), closingTime);
        groups.put(key, touched);
        context.store().prefetch(Group.address(key.array()));
      }
      touched.partial().add(delta, scratch);
    }
    return groups;
  }
}
