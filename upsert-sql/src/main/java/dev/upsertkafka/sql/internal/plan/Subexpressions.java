package dev.upsertkafka.sql.internal.plan;

import dev.upsertkafka.sql.internal.calcite.FlinkRexBuilder;
import java.util.ArrayList;
import java.util.List;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexCall;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexNode;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlOperator;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.util.ImmutableBitSet;

/** Finds the parts of an expression that do not read some columns. */
final class Subexpressions {
  private static final FlinkRexBuilder REX = FlinkRexBuilder.INSTANCE;

  private final ImmutableBitSet columns;
  private final List<RexNode> parts = new ArrayList<>();

  private Subexpressions(ImmutableBitSet columns) {
    this.columns = columns;
  }

  /**
   * The largest such parts, each computed only for the rows on which the whole would come to it.
   * Those behind a test that can fail on the columns are left out.
   */
  static List<RexNode> apartFrom(RexNode expression, ImmutableBitSet columns) {
    Subexpressions found = new Subexpressions(columns);
    found.visit(expression, List.of());
    return found.parts;
  }

  private void visit(RexNode expression, List<RexNode> path) {
    if (!(expression instanceof RexCall call)
        || path.stream().anyMatch(test -> reads(test) && !Expressions.cannotFail(test))) {
      return;
    }
    if (!reads(call)) {
      RexNode guarded = call;
      for (int i = path.size() - 1; i >= 0; i--) {
        guarded =
            REX.makeCall(
                SqlStdOperatorTable.CASE,
                path.get(i),
                guarded,
                REX.makeNullLiteral(call.getType()));
      }
      parts.add(guarded);
      return;
    }
    List<RexNode> operands = call.getOperands();
    for (int i = 0; i < operands.size(); i++) {
      List<RexNode> longer = new ArrayList<>(path);
      for (int earlier = 0; earlier < i; earlier++) {
        addTest(call, earlier, i, longer);
      }
      visit(operands.get(i), longer);
    }
  }

  /** Adds what an earlier operand must be, if anything, for the call to compute a later one. */
  private static void addTest(RexCall call, int earlier, int later, List<RexNode> path) {
    SqlOperator test =
        switch (call.getKind()) {
          case AND -> SqlStdOperatorTable.IS_NOT_FALSE;
          case OR -> SqlStdOperatorTable.IS_NOT_TRUE;
          case COALESCE -> SqlStdOperatorTable.IS_NULL;
          case CASE ->
              earlier % 2 == 1
                  ? null
                  : later == earlier + 1
                      ? SqlStdOperatorTable.IS_TRUE
                      : SqlStdOperatorTable.IS_NOT_TRUE;
          default -> null;
        };
    if (test != null) {
      path.add(REX.makeCall(test, call.getOperands().get(earlier)));
    }
  }

  private boolean reads(RexNode expression) {
    return Columns.reads(expression, columns);
  }
}
