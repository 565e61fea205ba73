package dev.upsertkafka.sql.internal.calcite;

import dev.upsertkafka.io.format.DataType;
import java.util.ArrayList;
import java.util.List;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.plan.RelOptUtil;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.RelNode;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.core.Join;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.type.RelDataType;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexCall;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexInputRef;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexNode;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexUtil;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.JoinConditionType;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.JoinType;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlCall;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlJoin;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlKind;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlNode;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlOperator;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlOperatorBinding;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlSnapshot;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.util.ImmutableBitSet;

/** Recognises temporal joins, and makes the keys of every join plain columns of one type. */
public final class JoinConditions {
  private static final FlinkRexBuilder REX = FlinkRexBuilder.INSTANCE;

  /** Carries the time of FOR SYSTEM_TIME AS OF through Calcite, as part of the ON clause. */
  private static final SqlOperator AS_OF =
      new DirectFunction("$AS_OF") {
        @Override
        RelDataType resultType(SqlOperatorBinding call) {
          if (!SqlTypes.isTimestamp(call.getOperandType(0))) {
            throw needsTimeColumn();
          }
          return SqlTypes.toRelType(DataType.BOOLEAN.notNull());
        }
      };

  private final Join join;
  private final int leftWidth;
  private final List<RexNode> left;
  private final List<RexNode> right;

  /**
   * An equality of two of the columns above.
   *
   * @param byField whether they are rows that a NULL field keeps from matching
   */
  private record Key(SqlOperator operator, int left, int right, boolean byField) {}

  private JoinConditions(Join join) {
    this.join = join;
    this.left = new ArrayList<>(REX.identityProjects(join.getLeft().getRowType()));
    this.right = new ArrayList<>(REX.identityProjects(join.getRight().getRowType()));
    this.leftWidth = left.size();
  }

  /** Moves the right side's FOR SYSTEM_TIME AS OF, if it has one, into the ON clause. */
  static void markTemporal(SqlJoin join) {
    SqlCall alias = join.getRight().getKind() == SqlKind.AS ? (SqlCall) join.getRight() : null;
    SqlNode table = alias == null ? join.getRight() : alias.operand(0);
    if (!(table instanceof SqlSnapshot snapshot)) {
      return;
    }
    SqlNode condition = join.getCondition();
    if (condition == null
        || join.getConditionType() != JoinConditionType.ON
        || (join.getJoinType() != JoinType.INNER && join.getJoinType() != JoinType.LEFT)) {
      throw new QueryFault("FOR SYSTEM_TIME AS OF needs a JOIN or a LEFT JOIN with ON.", snapshot);
    }
    if (alias == null) {
      join.setRight(snapshot.getTableRef());
    } else {
      alias.setOperand(0, snapshot.getTableRef());
    }
    SqlNode time = AS_OF.createCall(snapshot.getPeriod().getParserPosition(), snapshot.getPeriod());
    join.setOperand(
        5, SqlStdOperatorTable.AND.createCall(condition.getParserPosition(), condition, time));
  }

  /** The join, perhaps as a {@link TemporalJoin}, and perhaps between Projects. */
  public static RelNode normalise(Join join) {
    return new JoinConditions(join).build();
  }

  /** Whether a condition is of a kind that rows can be shuffled by. */
  public static boolean isEquality(RexNode condition) {
    return condition.isA(SqlKind.EQUALS) || condition.isA(SqlKind.IS_NOT_DISTINCT_FROM);
  }

  private RelNode build() {
    List<Key> keys = new ArrayList<>();
    List<RexNode> others = new ArrayList<>();
    int time = -1;
    for (RexNode part : RelOptUtil.conjunctions(join.getCondition())) {
      if (part instanceof RexCall call && call.getOperator().equals(AS_OF)) {
        time = timeColumn(call.getOperands().get(0));
      } else if (!addKey(part, keys, others)) {
        others.add(part);
      }
    }
    int added = left.size() - leftWidth;
    List<RexNode> parts = new ArrayList<>();
    for (Key key : keys) {
      RexNode a = REX.makeInputRef(left.get(key.left()).getType(), key.left());
      RexNode b = REX.makeInputRef(right.get(key.right()).getType(), left.size() + key.right());
      parts.add(REX.makeCall(key.operator(), a, b));
      for (int i = 0; key.byField() && i < a.getType().getFieldCount(); i++) {
        parts.add(REX.makeCall(SqlStdOperatorTable.IS_NOT_NULL, REX.makeFieldAccess(a, i)));
      }
    }
    others.forEach(part -> parts.add(RexUtil.shift(part, leftWidth, added)));
    RexNode condition = RexUtil.composeConjunction(REX, parts);
    RelNode leftInput = widened(join.getLeft(), left);
    RelNode rightInput = widened(join.getRight(), right);
    RelNode joined =
        time >= 0
            ? new TemporalJoin(leftInput, rightInput, condition, join.getJoinType(), time)
            : join.copy(
                join.getTraitSet(), condition, leftInput, rightInput, join.getJoinType(), false);
    int width = join.getRowType().getFieldCount();
    if (joined.getRowType().getFieldCount() == width) {
      return joined;
    }
    List<RexNode> original = new ArrayList<>();
    for (int i = 0; i < width; i++) {
      original.add(REX.makeInputRef(joined, i < leftWidth ? i : i + added));
    }
    return Trees.project(joined, original, join.getRowType().getFieldNames());
  }

  private boolean addKey(RexNode part, List<Key> keys, List<RexNode> others) {
    if (!isEquality(part)) {
      return false;
    }
    RexCall equality = (RexCall) part;
    int first = usesOnly(equality.getOperands().get(0), true) ? 0 : 1;
    RexNode a = equality.getOperands().get(first);
    RexNode b = equality.getOperands().get(1 - first);
    if (!usesOnly(a, true) || !usesOnly(b, false)) {
      return false;
    }
    // Keys match by their bytes, so both sides need the type that the comparison gives them.
    RelDataType type = SqlTypes.compared(a.getType(), b.getType());
    keys.add(
        new Key(
            equality.getOperator(),
            place(left, REX.convert(plain(a), type)),
            place(right, REX.convert(RexUtil.shift(plain(b), -leftWidth), type)),
            ComparedRow.isCall(a)));
    if (SqlTypeUtil.isDecimal(type)
        && type.getScale() < Math.max(a.getType().getScale(), b.getType().getScale())) {
      // No decimal holds both sides exactly, so equal keys only make a match likely.
      others.add(REX.makeCall(SqlStdOperatorTable.IS_TRUE, part));
    }
    return true;
  }

  /** A row with a NULL field stays a key of its own, under which stored state has it. */
  private static RexNode plain(RexNode side) {
    return ComparedRow.isCall(side)
        ? REX.makeCall(side.getType(), SqlStdOperatorTable.ROW, ((RexCall) side).getOperands())
        : side;
  }

  private boolean usesOnly(RexNode expression, boolean leftSide) {
    ImmutableBitSet columns = RelOptUtil.InputFinder.bits(expression);
    return !columns.isEmpty()
        && (leftSide ? columns.length() <= leftWidth : columns.nth(0) >= leftWidth);
  }

  private int timeColumn(RexNode time) {
    if (RexUtil.removeNullabilityCast(SqlTypes.FACTORY, time) instanceof RexInputRef column
        && column.getIndex() < leftWidth) {
      return column.getIndex();
    }
    throw needsTimeColumn();
  }

  private static IllegalArgumentException needsTimeColumn() {
    return new IllegalArgumentException(
        "FOR SYSTEM_TIME AS OF needs a time column of the left table: one that has a WATERMARK, or one declared AS PROCTIME().");
  }

  private static int place(List<RexNode> columns, RexNode expression) {
    if (expression instanceof RexInputRef column) {
      return column.getIndex();
    }
    columns.add(expression);
    return columns.size() - 1;
  }

  private static RelNode widened(RelNode input, List<RexNode> columns) {
    List<String> names = new ArrayList<>(input.getRowType().getFieldNames());
    if (columns.size() == names.size()) {
      return input;
    }
    while (names.size() < columns.size()) {
      names.add("$key" + names.size());
    }
    return Trees.project(input, columns, names);
  }
}
