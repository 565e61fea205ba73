package dev.upsertkafka.sql.internal.plan;

import dev.upsertkafka.sql.internal.calcite.JoinConditions;
import dev.upsertkafka.sql.internal.calcite.SessionSettings;
import dev.upsertkafka.sql.internal.operator.Matching;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexCall;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexInputRef;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexNode;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlKind;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.util.ImmutableBitSet;

/**
 * An ON clause, as the equalities that rows are shuffled by and the rest.
 *
 * @param others conditions over the joined row
 */
record JoinClause(List<Equality> keys, List<RexNode> others) {

  /**
   * Compares a column of each side, counted within its side.
   *
   * @param strict whether NULL equals nothing
   */
  record Equality(int left, int right, boolean strict) {}

  /** Splits conditions. Only equalities whose right column is {@code usable} become keys. */
  static JoinClause of(List<RexNode> conditions, int leftWidth, IntPredicate usable) {
    List<Equality> keys = new ArrayList<>();
    List<RexNode> others = new ArrayList<>();
    for (RexNode condition : conditions) {
      if (JoinConditions.isEquality(condition)
          && ((RexCall) condition).getOperands().get(0) instanceof RexInputRef left
          && ((RexCall) condition).getOperands().get(1) instanceof RexInputRef right
          && left.getIndex() < leftWidth
          && right.getIndex() >= leftWidth
          && usable.test(right.getIndex() - leftWidth)) {
        keys.add(
            new Equality(
                left.getIndex(), right.getIndex() - leftWidth, condition.isA(SqlKind.EQUALS)));
      } else {
        others.add(condition);
      }
    }
    return new JoinClause(keys, others);
  }

  List<Integer> leftKey() {
    return keys.stream().map(Equality::left).toList();
  }

  List<Integer> rightKey() {
    return keys.stream().map(Equality::right).toList();
  }

  /** The columns of the joined row that it reads, other than the right side's key. */
  ImmutableBitSet columns() {
    return Columns.readBy(others).union(ImmutableBitSet.of(leftKey()));
  }

  /** The matching of rows that have the columns {@code kept} of the joined row. */
  Matching matching(
      PlanNode join, PlanNode left, ImmutableBitSet kept, Demand demand, SessionSettings settings) {
    ImmutableBitSet leftColumns = Columns.slice(kept, 0, left.width());
    return new Matching(
        left.types(leftColumns),
        join.types(kept.except(leftColumns)),
        leftKey().stream().map(left::type).toList(),
        Columns.where(keys.size(), i -> keys.get(i).strict()).toList(),
        new Formula(join.rowType, kept, others, null)
            .compile(
                ImmutableBitSet.of(),
                ImmutableBitSet.of(),
                join.emptyRows(),
                Guard.within(demand.guards(), 0, join.width()),
                settings));
  }

  /**
   * The guards of one side: the consumer's, and the conditions of this clause that read only it.
   *
   * @param from the side's first column in the joined row
   * @param key its key, counted within the side
   * @param outer whether its rows stay if they match nothing, and so lose only their key
   */
  List<Guard> guards(Demand demand, int from, int to, List<Integer> key, boolean outer) {
    ImmutableBitSet used = Columns.slice(demand.columns().union(Columns.readBy(others)), from, to);
    ImmutableBitSet useless = outer ? ImmutableBitSet.of(key).except(used) : null;
    List<Guard> guards = new ArrayList<>(Guard.within(demand.guards(), from, to));
    for (Guard own : Guard.within(Guard.ofRows(others), from, to)) {
      guards.add(new Guard(own.condition(), useless));
    }
    return guards;
  }

  String describe(PlanNode join, int leftWidth) {
    List<String> parts = new ArrayList<>();
    for (Equality key : keys) {
      parts.add(
          join.name(key.left())
              + (key.strict() ? " = " : " IS NOT DISTINCT FROM ")
              + join.name(leftWidth + key.right()));
    }
    if (!others.isEmpty()) {
      parts.add(Expressions.describeAll(others, join.rowType));
    }
    return parts.isEmpty() ? "TRUE" : String.join(" AND ", parts);
  }
}
