package dev.upsertkafka.sql.internal.operator;

import dev.upsertkafka.io.internal.flow.Delta;
import dev.upsertkafka.io.internal.flow.Operator;
import dev.upsertkafka.io.internal.flow.Position;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Collects the rows that one change removes and adds, and emits them as updates where it can. */
final class Pairing {
  private final List<@Nullable Object[]> removed = new ArrayList<>();
  private final List<@Nullable Object[]> added = new ArrayList<>();

  void remove(@Nullable Object[] row) {
    removed.add(row);
  }

  void add(@Nullable Object[] row) {
    added.add(row);
  }

  /** Emits what was collected, and starts anew. */
  void emit(long time, Operator.Context context) {
    emit(time, null, null, context);
  }

  /** The same, for rows that keep the positions of the change that made them. */
  void emit(
      long time,
      @Nullable Position position,
      @Nullable Position replaced,
      Operator.Context context) {
    for (int i = 0; i < removed.size() || i < added.size(); i++) {
      context.emit(
          new Delta(
              i < removed.size() ? removed.get(i) : null,
              i < added.size() ? added.get(i) : null,
              time,
              position,
              replaced,
              false));
    }
    removed.clear();
    added.clear();
  }
}
