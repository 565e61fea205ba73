package dev.upsertkafka.sql.internal.operator.aggregate;

import static java.util.Objects.requireNonNull;

import dev.upsertkafka.io.internal.flow.Delta;
import dev.upsertkafka.io.internal.row.ByteWriter;
import org.jspecify.annotations.Nullable;

/** What some changes do to one group, which {@link Group#merge} takes as bytes. */
final class Partial {
  private final Aggregation aggregation;
  private final @Nullable Accumulator[] accumulators;
  private final @Nullable Weights[] weights;
  private long rows;

  Partial(Aggregation aggregation) {
    this.aggregation = aggregation;
    this.accumulators = aggregation.accumulators();
    this.weights = new Weights[accumulators.length];
    for (int i = 0; i < weights.length; i++) {
      weights[i] = aggregation.countsValues[i] ? new Weights() : null;
    }
  }

  void add(Delta delta, ByteWriter scratch) {
    if (delta.before() != null) {
      add(delta.before(), -1, scratch);
    }
    if (delta.after() != null) {
      add(delta.after(), 1, scratch);
    }
  }

  void add(@Nullable Object[] row, int sign, ByteWriter scratch) {
    rows += sign;
    for (int i = 0; i < accumulators.length; i++) {
      Arguments arguments = aggregation.arguments[i];
      if (!arguments.counts(row)) {
        continue;
      }
      if (aggregation.countsValues[i]) {
        requireNonNull(weights[i]).add(arguments.encode(row, scratch), sign);
      } else {
        requireNonNull(accumulators[i]).add(arguments.value(row), sign);
      }
    }
  }

  /** The rows added, less those retracted. */
  long rows() {
    return rows;
  }

  byte[] encode() {
    ByteWriter out = new ByteWriter().writeSigned(rows);
    for (int i = 0; i < accumulators.length; i++) {
      if (aggregation.countsValues[i]) {
        requireNonNull(weights[i]).write(out);
      } else {
        requireNonNull(accumulators[i]).write(out);
      }
    }
    return out.toByteArray();
  }
}
