package dev.upsertkafka.sql.internal.plan;

import static java.util.Objects.requireNonNull;

import dev.upsertkafka.sql.internal.calcite.FlinkRexBuilder;
import dev.upsertkafka.sql.internal.calcite.UserAggregate;
import dev.upsertkafka.sql.internal.expression.ExpressionCompiler;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.core.AggregateCall;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.core.JoinRelType;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.type.RelDataType;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexInputRef;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexLiteral;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexNode;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexUtil;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlKind;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.util.ImmutableBitSet;

/**
 * The row of an aggregate with no GROUP BY over no rows, which nobody sent, as far as it shows in a
 * node's rows. It is known by its values, so that it is retracted just as it was added.
 *
 * @param values by column, a constant expression
 */
record EmptyRow(SortedMap<Integer, RexNode> values) {
  private static final FlinkRexBuilder REX = FlinkRexBuilder.INSTANCE;

  static EmptyRow of(List<AggregateCall> calls) {
    SortedMap<Integer, RexNode> values = new TreeMap<>();
    for (int i = 0; i < calls.size(); i++) {
      AggregateCall call = calls.get(i);
      if (call.getAggregation().getKind() == SqlKind.COUNT) {
        values.put(i, REX.makeExactLiteral(BigDecimal.ZERO, call.getType()));
      } else if (call.getType().isNullable() && !(call.getAggregation() instanceof UserAggregate)) {
        values.put(i, REX.makeNullLiteral(call.getType()));
      }
    }
    return new EmptyRow(values);
  }

  /** The empty rows of both sides, in a joined row. */
  static List<EmptyRow> ofJoin(PlanNode left, PlanNode right, JoinRelType type) {
    List<EmptyRow> both = new ArrayList<>();
    left.emptyRows().forEach(empty -> both.add(empty.joined(0, type.generatesNullsOnLeft())));
    right
        .emptyRows()
        .forEach(empty -> both.add(empty.joined(left.width(), type.generatesNullsOnRight())));
    return both;
  }

  ImmutableBitSet columns() {
    return ImmutableBitSet.of(values.keySet());
  }

  /** The same row in the columns that are computed from it alone. */
  EmptyRow project(List<RexNode> projections) {
    SortedMap<Integer, RexNode> projected = new TreeMap<>();
    for (int i = 0; i < projections.size(); i++) {
      RexNode projection = projections.get(i);
      ImmutableBitSet read = Columns.readBy(List.of(projection));
      if (!read.isEmpty()
          && columns().contains(read)
          && ExpressionCompiler.isDeterministic(projection)) {
        projected.put(
            i,
            Expressions.substitute(projection, ref -> requireNonNull(values.get(ref.getIndex()))));
      }
    }
    return new EmptyRow(projected);
  }

  /** On a side that can be padded, a NULL does not tell it from a real row that has no match. */
  private EmptyRow joined(int offset, boolean padded) {
    SortedMap<Integer, RexNode> shifted = new TreeMap<>();
    values.forEach(
        (column, value) -> {
          if (!padded || !value.getType().isNullable()) {
            shifted.put(column + offset, value);
          }
        });
    return new EmptyRow(shifted);
  }

  /** The condition that a row is this one, as far as some columns tell. */
  RexNode test(RelDataType row, ImmutableBitSet columns) {
    List<RexNode> parts = new ArrayList<>();
    values.forEach(
        (column, value) -> {
          RexNode actual = RexInputRef.of(column, row);
          if (columns.get(column) && RexUtil.isNull(value)) {
            parts.add(REX.makeCall(SqlStdOperatorTable.IS_NULL, actual));
          } else if (columns.get(column)) {
            parts.add(REX.makeCall(SqlStdOperatorTable.IS_NOT_DISTINCT_FROM, actual, value));
          }
        });
    return RexUtil.composeConjunction(REX, parts);
  }

  /** A node's rows, without an empty row that has NULL in one of the columns. */
  static PlanNode withoutNulls(PlanNode node, ImmutableBitSet required) {
    List<RexNode> conditions = new ArrayList<>();
    for (EmptyRow empty : node.emptyRows()) {
      for (int column : empty.columns().intersect(required)) {
        RexNode value = RexInputRef.of(column, node.rowType);
        if (!(Expressions.withoutLosslessCasts(requireNonNull(empty.values.get(column)))
                instanceof RexLiteral literal
            && !literal.isNull())) {
          RexNode other = RexUtil.not(empty.test(node.rowType, empty.columns()));
          conditions.add(
              REX.makeCall(
                  SqlStdOperatorTable.OR,
                  REX.makeCall(SqlStdOperatorTable.IS_NOT_NULL, value),
                  other));
        }
      }
    }
    return CalcNode.filter(node, conditions);
  }
}
