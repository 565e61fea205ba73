package dev.upsertkafka.sql.internal.operator.aggregate;

import dev.upsertkafka.io.internal.flow.Delta;
import dev.upsertkafka.io.internal.flow.Step;
import dev.upsertkafka.io.internal.row.ByteWriter;
import dev.upsertkafka.io.internal.row.Bytes;
import dev.upsertkafka.io.internal.row.RowCodec;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Folds a batch into one row for each group: its columns, and a {@link Run}. A group whose changes
 * cancel out is sent too, since its result may need an echo.
 *
 * @param echoes whether the groups of an echo's rows are sent as well, with no change
 */
record Folding(Aggregation aggregation, boolean expires, boolean echoes) implements Step {

  @Override
  public Receiver open(Receiver next) {
    return new Folder(aggregation, expires, echoes, next);
  }

  private static final class Fold {
    final @Nullable Object[] row;
    final Run run;
    long time = Long.MIN_VALUE;

    Fold(@Nullable Object[] row, Run run) {
      this.row = row;
      this.run = run;
    }
  }

  private static final class Folder implements Receiver {
    private final Aggregation aggregation;
    private final boolean expires;
    private final boolean echoes;
    private final Receiver next;
    private final int[] columns;
    private final ByteWriter scratch = new ByteWriter();
    private Map<Object, Fold> folds = new LinkedHashMap<>();

    Folder(Aggregation aggregation, boolean expires, boolean echoes, Receiver next) {
      this.echoes = echoes;
      this.expires = expires;
      this.aggregation = aggregation;
      this.next = next;
      this.columns = aggregation.groupColumns;
    }

    @Override
    public void accept(Delta delta) {
      if (delta.echo() && !echoes) {
        return;
      }
      if (delta.before() != null) {
        fold(delta.before(), -1, delta);
      }
      if (delta.after() != null) {
        fold(delta.after(), 1, delta);
      }
    }

    @Override
    public void flush() {
      Map<Object, Fold> done = folds;
      folds = new LinkedHashMap<>();
      for (Fold fold : done.values()) {
        fold.row[columns.length] = fold.run.encode();
        next.accept(Delta.of(null, fold.row, fold.time));
      }
    }

    private void fold(@Nullable Object[] row, int sign, Delta delta) {
      Object group = groupOf(row);
      Fold fold = folds.get(group);
      if (fold == null) {
        fold =
            new Fold(
                Arrays.copyOf(RowCodec.select(row, columns), columns.length + 1),
                new Run(aggregation, expires));
        folds.put(group, fold);
      }
      if (!delta.echo()) {
        fold.run.add(row, sign, scratch);
      }
      fold.time = Math.max(fold.time, delta.time());
    }

    /** The commonest keys need no encoding to be told apart. */
    private Object groupOf(@Nullable Object[] row) {
      Object only = columns.length == 1 ? row[columns[0]] : null;
      if (only instanceof String || only instanceof Number) {
        return only;
      }
      aggregation.groupCodec.write(RowCodec.select(row, columns), scratch.clear());
      return Bytes.wrap(scratch.toByteArray());
    }
  }
}
