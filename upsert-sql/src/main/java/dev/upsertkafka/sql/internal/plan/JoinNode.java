package dev.upsertkafka.sql.internal.plan;

import dev.upsertkafka.io.internal.flow.Input;
import dev.upsertkafka.sql.internal.calcite.SessionSettings;
import dev.upsertkafka.sql.internal.operator.Selection;
import dev.upsertkafka.sql.internal.operator.StreamJoin;
import java.util.ArrayList;
import java.util.List;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.core.JoinRelType;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.type.RelDataType;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.util.ImmutableBitSet;

/** An inner, left, right or full join of two tables that may change. */
final class JoinNode extends PlanNode {
  private final PlanNode left;
  private final PlanNode right;
  private final JoinRelType type;
  private final JoinClause clause;

  JoinNode(
      PlanNode left, PlanNode right, JoinRelType type, JoinClause clause, RelDataType rowType) {
    super(rowType, traits(left, right, type, clause));
    this.left = left;
    this.right = right;
    this.type = type;
    this.clause = clause;
  }

  @Override
  List<EmptyRow> emptyRows() {
    // With no condition, as for a scalar subquery, no row lacks a match that the other side has.
    boolean matchesAll = clause.keys().isEmpty() && clause.others().isEmpty();
    return EmptyRow.ofJoin(left, right, matchesAll ? JoinRelType.INNER : type);
  }

  @Override
  Blueprint prune(Demand demand, SessionSettings settings) {
    ImmutableBitSet kept =
        demand
            .columns()
            .union(clause.columns())
            .union(ImmutableBitSet.of(clause.rightKey()).shift(left.width()));
    ImmutableBitSet leftKept = Columns.slice(kept, 0, left.width());
    ImmutableBitSet rightKept = Columns.slice(kept, left.width(), width());
    List<Guard> leftGuards =
        clause.guards(demand, 0, left.width(), clause.leftKey(), type.generatesNullsOnRight());
    List<Guard> rightGuards =
        clause.guards(
            demand, left.width(), width(), clause.rightKey(), type.generatesNullsOnLeft());
    StreamJoin operator =
        new StreamJoin(
            clause.matching(this, left, kept, demand, settings),
            type.generatesNullsOnRight(),
            type.generatesNullsOnLeft(),
            settings.stateTtl().toMillis());
    return new Blueprint(
        this,
        "Join(" + type + ") ON " + clause.describe(this, left.width()),
        clause.keys().isEmpty()
            ? "the rows of both sides, in one shard"
            : "the rows of both sides, by join key",
        List.of(
            left.prune(Demand.of(leftKept).withGuards(leftGuards), settings),
            right.prune(Demand.of(rightKept).withGuards(rightGuards), settings)),
        (site, streams) ->
            Selection.of(
                site.topology.stage(
                    "Join",
                    clause.keys().isEmpty() ? 1 : site.topology.shards(),
                    operator,
                    types(kept),
                    Input.keyed(streams.get(0), Columns.places(clause.leftKey(), leftKept)),
                    Input.keyed(streams.get(1), Columns.places(clause.rightKey(), rightKept))),
                Columns.places(demand.columns(), kept)));
  }

  private static Traits traits(PlanNode left, PlanNode right, JoinRelType type, JoinClause clause) {
    ImmutableBitSet leftColumns = ImmutableBitSet.of(clause.leftKey());
    ImmutableBitSet rightColumns = ImmutableBitSet.of(clause.rightKey());
    List<ImmutableBitSet> rightKeys =
        right.traits.keys().stream().map(key -> key.shift(left.width())).toList();
    List<ImmutableBitSet> keys = new ArrayList<>();
    if (right.traits.isUnique(rightColumns) && !type.generatesNullsOnLeft()) {
      keys.addAll(left.traits.keys());
    }
    if (left.traits.isUnique(leftColumns) && !type.generatesNullsOnRight()) {
      keys.addAll(rightKeys);
    }
    if (keys.isEmpty() && type != JoinRelType.FULL) {
      left.traits.keys().forEach(key -> rightKeys.forEach(other -> keys.add(key.union(other))));
    }
    Changes changes = left.traits.shuffledBy(leftColumns).or(right.traits.shuffledBy(rightColumns));
    return Traits.of(
        type == JoinRelType.INNER ? changes : changes.or(Changes.WHOLE_UPDATES), keys, List.of());
  }
}
