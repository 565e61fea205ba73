package dev.upsertkafka.sql.internal.plan;

import dev.upsertkafka.io.internal.flow.Stream;
import dev.upsertkafka.sql.internal.calcite.FlinkRexBuilder;
import dev.upsertkafka.sql.internal.calcite.SessionSettings;
import dev.upsertkafka.sql.internal.expression.ExpressionCompiler;
import dev.upsertkafka.sql.internal.operator.Calculation;
import java.util.List;
import java.util.function.UnaryOperator;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexBuilder;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexInputRef;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexNode;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexUtil;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.fun.SqlStdOperatorTable;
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

  /**
   * Adds a step that drops the rows with no event time which the guards would remove later.
   *
   * @param kept the columns of the node that the stream has
   */
  static UnaryOperator<Stream> beforeTime(
      List<Guard> guards, PlanNode node, ImmutableBitSet kept, int time, SessionSettings settings) {
    RexBuilder rex = FlinkRexBuilder.INSTANCE;
    RexNode dated =
        rex.makeCall(SqlStdOperatorTable.IS_NOT_NULL, RexInputRef.of(time, node.rowType));
    List<RexNode> conditions =
        guards.stream()
            .filter(guard -> guard.columns == null && kept.contains(guard.read()))
            .map(guard -> rex.makeCall(SqlStdOperatorTable.OR, dated, guard.condition))
            .toList();
    if (conditions.isEmpty()) {
      return stream -> stream;
    }
    Calculation filter = new Formula(node.rowType, kept, conditions, null).compile(settings);
    return stream -> stream.then(filter, stream.types());
  }

  ImmutableBitSet read() {
    return Columns.readBy(List.of(condition));
  }
}
