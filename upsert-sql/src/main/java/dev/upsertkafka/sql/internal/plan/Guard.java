package dev.upsertkafka.sql.internal.plan;

import dev.upsertkafka.sql.internal.expression.ExpressionCompiler;
import java.util.List;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexNode;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexUtil;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/**
 * A condition that a node's consumer tests. Where it does not hold, an expression that fails on the
 * row does not fail the job, although it was computed first.
 *
 * @param columns those that are then of no use; null if the whole row is
 */
record Guard(RexNode condition, @Nullable ImmutableBitSet columns) {

  /** The guards of a consumer that drops each row which fails one of the conditions. */
  static List<Guard> ofRows(List<RexNode> conditions) {
    return conditions.stream()
        .filter(ExpressionCompiler::isDeterministic)
        .map(condition -> new Guard(condition, null))
        .toList();
  }

  /**
   * The guards of whole rows that read only some of the columns, counted from the first of those.
   */
  static List<Guard> within(List<Guard> guards, int from, int to) {
    ImmutableBitSet range = ImmutableBitSet.range(from, to);
    return guards.stream()
        .filter(guard -> guard.columns == null && range.contains(guard.read()))
        .map(guard -> new Guard(RexUtil.shift(guard.condition, -from), null))
        .toList();
  }

  ImmutableBitSet read() {
    return Columns.readBy(List.of(condition));
  }
}
