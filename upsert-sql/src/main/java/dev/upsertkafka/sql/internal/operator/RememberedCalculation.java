package dev.upsertkafka.sql.internal.operator;

import dev.upsertkafka.io.internal.flow.Entry;
import dev.upsertkafka.io.internal.flow.Operator;
import dev.upsertkafka.io.internal.row.RowCodec;
import dev.upsertkafka.sql.internal.expression.RowProgram;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Runs non-deterministic expressions over a changing table, once for each row. */
public final class RememberedCalculation implements Operator {
  private static final long serialVersionUID = 1L;
  private static final int RESULTS = 0;

  private final Calculation calculation;
  private final RowCodec input;
  private final RowCodec output;
  private final boolean keyed;
  private transient RowProgram.@Nullable Evaluator evaluator;

  /** The results of a {@code keyed} input keep the positions of its rows. */
  public RememberedCalculation(
      Calculation calculation, RowCodec input, RowCodec output, boolean keyed) {
    this.keyed = keyed;
    this.calculation = calculation;
    this.input = input;
    this.output = output;
  }

  @Override
  public void apply(List<Entry> batch, Context context) {
    Recollection results =
        new Recollection(context.store(), RESULTS, output, keyed && !context.beganInFormat1());
    batch.forEach(results::prefetch);
    for (Entry entry : batch) {
      results.apply(entry, this::compute, context);
    }
  }

  private List<@Nullable Object[]> compute(byte[] row) {
    if (evaluator == null) {
      evaluator = calculation.evaluator();
    }
    @Nullable Object[] result = evaluator.apply(input.decode(row));
    return result == null ? List.of() : Collections.singletonList(result);
  }
}
