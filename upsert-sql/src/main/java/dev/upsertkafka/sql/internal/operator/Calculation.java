package dev.upsertkafka.sql.internal.operator;

import dev.upsertkafka.io.internal.flow.Step;
import dev.upsertkafka.io.internal.keyed.ConnectorMetrics;
import dev.upsertkafka.sql.internal.expression.RowProgram;
import java.io.Serializable;
import java.util.List;
import org.apache.beam.sdk.metrics.Metrics;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Filters and projections. As a step it computes both rows of a change, which is right only if the
 * expressions are deterministic or nothing is ever retracted.
 *
 * @param filters programs that give null for a row that they remove; each guards the others
 * @param projection null if the rows pass as they are
 * @param guess takes the old row of an echo, if some of that row's values are unknown
 */
public record Calculation(
    List<RowProgram> filters,
    @Nullable RowProgram projection,
    @Nullable Calculation guess,
    List<Excuse> excuses)
    implements Step {
  private static final Logger LOG = LoggerFactory.getLogger(Calculation.class);

  /**
   * A reason why an expression that fails on a row does not fail the job.
   *
   * @param test gives null for a row that it does not cover
   * @param rest what must still be computed, and may fail
   */
  public record Excuse(RowProgram test, Calculation rest, Outcome outcome)
      implements Serializable {}

  /** What becomes of a row that is excused. */
  public enum Outcome {
    /** The rest is its result. */
    KEPT,
    /** It is left out, as a guard would have done later. */
    DROPPED,
    /** It is left out, since it comes from an aggregate over no rows, and that is made known. */
    REPORTED
  }

  /** Starts the programs on one thread. The evaluator gives null for a row that fails a filter. */
  RowProgram.Evaluator evaluator() {
    RowProgram.Evaluator result = projection == null ? row -> row : projection.open();
    if (!filters.isEmpty()) {
      RowProgram.Evaluator[] tests =
          filters.stream().map(RowProgram::open).toArray(RowProgram.Evaluator[]::new);
      RowProgram.Evaluator rest = result;
      result = row -> passes(tests, row) ? rest.apply(row) : null;
    }
    for (Excuse excuse : excuses) {
      result = excused(result, excuse);
    }
    return result;
  }

  @Override
  public Receiver open(Receiver next) {
    RowProgram.Evaluator whole = evaluator();
    RowProgram.Evaluator echoed = orNothing(guess == null ? whole : guess.evaluator());
    return delta -> {
      @Nullable Object[] before = delta.before();
      @Nullable Object[] after = delta.after();
      if (before != null) {
        before = (delta.echo() ? echoed : whole).apply(before);
      }
      if (after != null) {
        after = whole.apply(after);
      }
      if (before != null || after != null) {
        next.accept(delta.with(before, after));
      }
    };
  }

  /** A filter that fails on a row fails the job only if no other removes that row. */
  private static boolean passes(RowProgram.Evaluator[] filters, @Nullable Object[] row) {
    IllegalArgumentException first = null;
    for (RowProgram.Evaluator filter : filters) {
      try {
        if (filter.apply(row) == null) {
          return false;
        }
      } catch (IllegalArgumentException failure) {
        first = first == null ? failure : first;
      }
    }
    if (first != null) {
      throw first;
    }
    return true;
  }

  private static RowProgram.Evaluator excused(RowProgram.Evaluator usual, Excuse excuse) {
    RowProgram.Evaluator test = orNothing(excuse.test().open());
    RowProgram.Evaluator rest = excuse.rest().evaluator();
    boolean[] warned = new boolean[1];
    return row -> {
      try {
        return usual.apply(row);
      } catch (IllegalArgumentException failure) {
        if (test.apply(row) == null) {
          throw failure;
        }
        @Nullable Object[] result = rest.apply(row);
        if (excuse.outcome() == Outcome.REPORTED) {
          Metrics.counter(ConnectorMetrics.NAMESPACE, "emptyAggregateRows").inc();
          if (!warned[0]) {
            warned[0] = true;
            LOG.warn("A row of an aggregate over no rows is left out. {}", failure.getMessage());
          }
        }
        return excuse.outcome() == Outcome.KEPT ? result : null;
      }
    };
  }

  /** Takes a failure as no row. No topic holds a row that could not be computed. */
  private static RowProgram.Evaluator orNothing(RowProgram.Evaluator evaluator) {
    return row -> {
      try {
        return evaluator.apply(row);
      } catch (IllegalArgumentException failure) {
        return null;
      }
    };
  }
}
