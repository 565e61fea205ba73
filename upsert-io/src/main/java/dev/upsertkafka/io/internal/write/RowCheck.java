package dev.upsertkafka.io.internal.write;

import dev.upsertkafka.io.internal.client.KafkaFailure;
import dev.upsertkafka.io.internal.flow.Delta;
import dev.upsertkafka.io.internal.flow.Position;
import dev.upsertkafka.io.internal.flow.Step;
import dev.upsertkafka.io.internal.table.Column;
import dev.upsertkafka.io.internal.table.MessageLayout;
import dev.upsertkafka.io.internal.table.Metadata;
import dev.upsertkafka.io.internal.table.SinkSpec;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Enforces a sink's NOT NULL columns while a row still has its position, and spells out the topic
 * of a row that leaves it to the table, so that it has one identity.
 */
record RowCheck(SinkSpec spec) implements Step {

  @Override
  public Receiver open(Receiver next) {
    List<Column> columns = spec.layout().columns();
    int[] notNull =
        IntStream.range(0, columns.size()).filter(i -> !columns.get(i).type().nullable()).toArray();
    int[] key = spec.keyColumns();
    int topic = spec.table().topics().names().size() == 1 ? spec.columnOf(Metadata.TOPIC) : -1;
    int[] identity = TableSink.identity(spec);
    return given -> {
      Delta delta =
          topic < 0
              ? given
              : given.with(withTopic(given.before(), topic), withTopic(given.after(), topic));
      int column = firstNull(delta.after(), notNull);
      if (delta.echo()) {
        // The old row's key may be unknown. A row with NULL there would have failed the job.
        @Nullable Object[] before = firstNull(delta.before(), identity) < 0 ? delta.before() : null;
        if (column < 0 && (before != null || delta.after() != null)) {
          next.accept(delta.with(before, delta.after()));
        }
      } else if (column >= 0 || firstNull(delta.before(), key) >= 0) {
        throw nullIn(column >= 0 ? column : firstNull(delta.before(), key), delta);
      } else {
        next.accept(delta);
      }
    };
  }

  private @Nullable Object @Nullable [] withTopic(@Nullable Object @Nullable [] row, int column) {
    if (row == null || row[column] != null) {
      return row;
    }
    @Nullable Object[] copy = row.clone();
    copy[column] = spec.table().topics().names().get(0);
    return copy;
  }

  private static int firstNull(@Nullable Object @Nullable [] row, int[] columns) {
    for (int i = 0; row != null && i < columns.length; i++) {
      if (row[columns[i]] == null) {
        return columns[i];
      }
    }
    return -1;
  }

  private KafkaFailure nullIn(int column, Delta delta) {
    Position from = delta.position();
    return new KafkaFailure(
        spec.table(),
        "Column '%s' is %s, but got NULL%s. Filter such rows out, or give it a value with COALESCE."
            .formatted(
                spec.layout().columns().get(column).name(),
                MessageLayout.contains(spec.keyColumns(), column)
                    ? "in the primary key"
                    : "NOT NULL",
                from == null || !from.isMessage() ? "" : " from the message at " + from));
  }
}
