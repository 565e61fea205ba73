package dev.upsertkafka.sql.internal.plan;

import static java.util.stream.Collectors.joining;

import dev.upsertkafka.sql.internal.calcite.FlinkRexBuilder;
import dev.upsertkafka.sql.internal.expression.ExpressionCompiler;
import dev.upsertkafka.sql.internal.expression.ExpressionText;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.type.RelDataType;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexCall;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexInputRef;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexLiteral;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexNode;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexShuttle;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexUtil;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlKind;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.type.SqlTypeUtil;

/** Rewrites and inspects Calcite's expressions, without simplifying them. */
final class Expressions {
  private static final Set<SqlKind> HARMLESS =
      Set.of(
          SqlKind.AND,
          SqlKind.OR,
          SqlKind.NOT,
          SqlKind.IS_NULL,
          SqlKind.IS_NOT_NULL,
          SqlKind.IS_TRUE,
          SqlKind.IS_NOT_TRUE,
          SqlKind.IS_FALSE,
          SqlKind.IS_NOT_FALSE);

  private Expressions() {}

  static List<RexNode> identity(RelDataType row) {
    return List.copyOf(FlinkRexBuilder.INSTANCE.identityProjects(row));
  }

  /** Replaces each reference to a column. */
  static RexNode substitute(RexNode expression, Function<RexInputRef, RexNode> replacement) {
    return expression.accept(
        new RexShuttle() {
          @Override
          public RexNode visitInputRef(RexInputRef ref) {
            return replacement.apply(ref);
          }
        });
  }

  /** The column whose values an expression gives one to one, or -1. */
  static int losslessOrigin(RexNode expression) {
    return withoutLosslessCasts(expression) instanceof RexInputRef ref ? ref.getIndex() : -1;
  }

  static RexNode withoutLosslessCasts(RexNode expression) {
    return expression.isA(SqlKind.CAST) && RexUtil.isLosslessCast(expression)
        ? withoutLosslessCasts(((RexCall) expression).getOperands().get(0))
        : expression;
  }

  /** Whether the expression is safe on any row, even one that the query would never give it. */
  static boolean cannotFail(RexNode expression) {
    RexNode plain = withoutLosslessCasts(expression);
    if (plain instanceof RexCall call) {
      return (HARMLESS.contains(call.getKind()) || comparesLikeWithLike(call))
          && call.getOperands().stream().allMatch(Expressions::cannotFail);
    }
    return plain instanceof RexInputRef || plain instanceof RexLiteral;
  }

  /** Text that is compared with another type is parsed, and may not be readable. */
  private static boolean comparesLikeWithLike(RexCall call) {
    return call.isA(SqlKind.BINARY_COMPARISON)
        && SqlTypeUtil.isCharacter(call.getOperands().get(0).getType())
            == SqlTypeUtil.isCharacter(call.getOperands().get(1).getType());
  }

  static boolean areDeterministic(List<RexNode> expressions) {
    return expressions.stream().allMatch(ExpressionCompiler::isDeterministic);
  }

  static String describe(List<RexNode> expressions, RelDataType row) {
    return expressions.stream().map(each -> ExpressionText.of(each, row)).collect(joining(", "));
  }

  /** Spells conditions that must all hold. */
  static String describeAll(List<RexNode> conditions, RelDataType row) {
    return conditions.stream()
        .map(each -> (each.isA(SqlKind.OR) ? "(%s)" : "%s").formatted(ExpressionText.of(each, row)))
        .collect(joining(" AND "));
  }
}
