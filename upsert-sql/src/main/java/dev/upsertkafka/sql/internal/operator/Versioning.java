package dev.upsertkafka.sql.internal.operator;

import static java.util.Objects.requireNonNull;

import dev.upsertkafka.io.internal.flow.Step;
import dev.upsertkafka.sql.internal.expression.RowProgram;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Turns a table's changes into versions for an {@link EventTimeJoin}: the row's columns, whether
 * there is a row, and the key. A row that fails the table's filters is a version with no row, since
 * it too ends the version before it. A delete is the retraction of such a version.
 *
 * @param time gives the event time, which must not be NULL; null if the source sees to that
 * @param width the number of columns that {@code row} gives
 */
public record Versioning(Calculation key, Calculation row, @Nullable Calculation time, int width)
    implements Step {

  @Override
  public Receiver open(Receiver next) {
    RowProgram.Evaluator keys = key.evaluator();
    RowProgram.Evaluator rows = row.evaluator();
    RowProgram.Evaluator times = time == null ? null : time.evaluator();
    return delta -> {
      if (delta.echo()) {
        return;
      }
      @Nullable Object[] after = delta.after();
      @Nullable Object[] identity =
          requireNonNull(keys.apply(after != null ? after : requireNonNull(delta.before())));
      @Nullable Object[] values = after == null ? null : rows.apply(after);
      if (times != null && after != null && values != null) {
        RowTime.checkPresent(
            requireNonNull(times.apply(after))[0], delta.position(), "a temporal join");
      }
      @Nullable Object[] version =
          Arrays.copyOf(values == null ? new Object[0] : values, width + 1 + identity.length);
      version[width] = values != null;
      System.arraycopy(identity, 0, version, width + 1, identity.length);
      next.accept(after == null ? delta.with(version, null) : delta.with(null, version));
    };
  }
}
