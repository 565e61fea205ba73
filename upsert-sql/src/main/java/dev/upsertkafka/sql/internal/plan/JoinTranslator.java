package dev.upsertkafka.sql.internal.plan;

import dev.upsertkafka.sql.internal.calcite.FlinkRexBuilder;
import dev.upsertkafka.sql.internal.calcite.JoinConditions;
import dev.upsertkafka.sql.internal.expression.ExpressionCompiler;
import java.util.ArrayList;
import java.util.List;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.plan.RelOptUtil;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.core.Join;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.core.JoinRelType;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexCall;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexNode;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexUtil;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.util.ImmutableBitSet;

/** Shares a join's ON and WHERE conditions out among its inputs, its key and its result. */
final class JoinTranslator {
  private final Translator translator;
  private final Join join;
  private final JoinRelType type;
  private final int leftWidth;
  private final List<RexNode> onLeft = new ArrayList<>();
  private final List<RexNode> onRight = new ArrayList<>();

  JoinTranslator(Translator translator, Join join) {
    this.translator = translator;
    this.join = join;
    this.type = join.getJoinType();
    this.leftWidth = join.getLeft().getRowType().getFieldCount();
  }

  /** Translates the join, with conditions on its result. */
  PlanNode translate(List<RexNode> where) {
    if (!type.projectsRight()) {
      throw new IllegalArgumentException("A " + type + " join is not supported.");
    }
    List<RexNode> on = RelOptUtil.conjunctions(join.getCondition());
    List<RexNode> keys = where.stream().filter(this::linksSides).toList();
    if (type == JoinRelType.INNER && !keys.isEmpty()) {
      on.addAll(keys);
      RexNode condition = RexUtil.composeConjunction(FlinkRexBuilder.INSTANCE, on);
      return translator.translate(
          JoinConditions.normalise(
              join.copy(
                  join.getTraitSet(), condition, join.getLeft(), join.getRight(), type, false)),
          where.stream().filter(each -> !keys.contains(each)).toList());
    }
    boolean keepsLeft = type.generatesNullsOnRight();
    boolean keepsRight = type.generatesNullsOnLeft();
    JoinClause clause = JoinClause.of(push(on, !keepsLeft, !keepsRight), leftWidth, column -> true);
    List<RexNode> above = push(where, !keepsRight, !keepsLeft);
    PlanNode left = translator.translate(join.getLeft(), onLeft);
    PlanNode right = translator.translate(join.getRight(), onRight);
    if (!Expressions.areDeterministic(clause.others())) {
      if (type != JoinRelType.INNER) {
        throw new IllegalArgumentException(
            "The ON clause of an outer join must be deterministic, and this is not: "
                + Expressions.describeAll(clause.others(), join.getRowType())
                + ". Compute the value as a column of one side.");
      }
      above.addAll(0, clause.others());
      clause = new JoinClause(clause.keys(), List.of());
    }
    return CalcNode.filter(new JoinNode(left, right, type, clause, join.getRowType()), above);
  }

  private boolean linksSides(RexNode condition) {
    ImmutableBitSet read = Columns.readBy(List.of(condition));
    return isLink(condition) && read.nth(0) < leftWidth && read.length() > leftWidth;
  }

  /** Whether a condition could be the key of some join. */
  private static boolean isLink(RexNode condition) {
    return JoinConditions.isEquality(condition)
        && ExpressionCompiler.isDeterministic(condition)
        && ((RexCall) condition).getOperands().stream().allMatch(RexUtil::containsInputRef);
  }

  /**
   * Moves conditions on one side to that side, and returns the others. One that could fail stays,
   * since down there it would meet rows that the query never gives it.
   */
  private List<RexNode> push(List<RexNode> conditions, boolean toLeft, boolean toRight) {
    List<RexNode> staying = new ArrayList<>();
    for (RexNode condition : conditions) {
      ImmutableBitSet read = Columns.readBy(List.of(condition));
      boolean movable = !read.isEmpty() && (Expressions.cannotFail(condition) || isLink(condition));
      if (movable && toLeft && read.length() <= leftWidth) {
        onLeft.add(condition);
      } else if (movable && toRight && read.nth(0) >= leftWidth) {
        onRight.add(RexUtil.shift(condition, -leftWidth));
      } else {
        staying.add(condition);
      }
    }
    return staying;
  }
}
