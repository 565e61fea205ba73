package dev.upsertkafka.sql.internal.plan;

import dev.upsertkafka.io.format.DataType;
import dev.upsertkafka.io.internal.flow.Input;
import dev.upsertkafka.io.internal.flow.Operator;
import dev.upsertkafka.io.internal.flow.Stream;
import dev.upsertkafka.io.internal.row.RowCodec;
import dev.upsertkafka.sql.internal.calcite.SessionSettings;
import dev.upsertkafka.sql.internal.calcite.TemporalJoin;
import dev.upsertkafka.sql.internal.operator.Enrichment;
import dev.upsertkafka.sql.internal.operator.EventTimeJoin;
import dev.upsertkafka.sql.internal.operator.Lateness;
import dev.upsertkafka.sql.internal.operator.ProcessingTimeJoin;
import dev.upsertkafka.sql.internal.operator.Selection;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.plan.RelOptUtil;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.core.JoinRelType;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexNode;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/** FOR SYSTEM_TIME AS OF, in event time or in processing time. */
final class TemporalJoinNode extends PlanNode {
  private final PlanNode left;
  private final PlanNode right;
  private final TemporalJoin join;
  private final JoinClause clause;

  /** Null in processing time. */
  private final @Nullable VersionedTable versions;

  private TemporalJoinNode(
      PlanNode left,
      PlanNode right,
      TemporalJoin join,
      JoinClause clause,
      @Nullable VersionedTable versions) {
    super(join.getRowType(), traits(left.traits, right.traits, clause, versions != null));
    this.left = left;
    this.right = right;
    this.join = join;
    this.clause = clause;
    this.versions = versions;
  }

  static TemporalJoinNode of(PlanNode left, PlanNode right, TemporalJoin join) {
    left.checkIsTime(join.timeColumn(), "FOR SYSTEM_TIME AS OF");
    List<RexNode> conditions = RelOptUtil.conjunctions(join.condition());
    if (left.traits.processingTime().get(join.timeColumn())) {
      JoinClause clause = JoinClause.of(conditions, left.width(), column -> true);
      return new TemporalJoinNode(left, right, join, clause, null);
    }
    VersionedTable versions = VersionedTable.of(right);
    DataType.Kind kind = left.type(join.timeColumn()).kind();
    if (versions.timeKind() != kind) {
      throw new IllegalArgumentException(
          "FOR SYSTEM_TIME AS OF needs event times of one type, but '%s' is a %s and the table's is a %s."
              .formatted(left.name(join.timeColumn()), kind, versions.timeKind()));
    }
    return new TemporalJoinNode(
        left, right, join, versions.clause(conditions, left.width()), versions);
  }

  @Override
  boolean comesAsWindowsClose() {
    return left.comesAsWindowsClose();
  }

  @Override
  List<EmptyRow> emptyRows() {
    return EmptyRow.ofJoin(left, right, join.joinType());
  }

  @Override
  boolean needsEventTime() {
    return versions != null;
  }

  @Override
  Blueprint prune(Demand demand, SessionSettings settings) {
    ImmutableBitSet kept = demand.columns().union(clause.columns());
    return versions == null
        ? inProcessingTime(
            demand, kept.union(ImmutableBitSet.of(clause.rightKey()).shift(left.width())), settings)
        : inEventTime(demand, kept.set(join.timeColumn()), versions, settings);
  }

  private Blueprint inProcessingTime(
      Demand demand, ImmutableBitSet used, SessionSettings settings) {
    // Two rows may have been joined differently, so a retraction must say which of them it means.
    ImmutableBitSet kept =
        left.traits.isAppendOnly() ? used : used.union(left.traits.shortestKey().orElse(used));
    ImmutableBitSet leftKept = Columns.slice(kept, 0, left.width());
    ImmutableBitSet rightKept = Columns.slice(kept, left.width(), width());
    Operator operator = new ProcessingTimeJoin(enrichment(kept, demand, settings));
    List<Guard> rightGuards =
        clause.guards(demand, left.width(), width(), clause.rightKey(), false);
    return new Blueprint(
        this,
        summary("processing time"),
        state("the table's rows, and left rows until it has loaded"),
        List.of(
            pruneLeft(leftKept, demand, settings),
            right.prune(Demand.of(rightKept).withGuards(rightGuards), settings)),
        (site, streams) ->
            Selection.of(
                stage(site, operator, kept, streams, Columns.places(clause.rightKey(), rightKept)),
                Columns.places(demand.columns(), kept)));
  }

  private Blueprint inEventTime(
      Demand demand, ImmutableBitSet kept, VersionedTable table, SessionSettings settings) {
    ImmutableBitSet leftKept = Columns.slice(kept, 0, left.width());
    ImmutableBitSet rightKept = Columns.slice(kept, left.width(), width());
    List<DataType.Field> version = table.fields(rightKept, clause.rightKey());
    Operator operator =
        new EventTimeJoin(
            enrichment(kept, demand, settings),
            leftKept.indexOf(join.timeColumn()),
            new RowCodec(version.stream().map(DataType.Field::type).toList()),
            table.changes().traits.isAppendOnly(),
            settings.options().get(SessionSettings.TEMPORAL_JOIN_HISTORY).toMillis());
    int[] key = IntStream.range(rightKept.cardinality() + 1, version.size()).toArray();
    UnaryOperator<Stream> dated =
        Guard.beforeTime(leftGuards(demand), left, leftKept, join.timeColumn(), settings);
    return new Blueprint(
        this,
        summary("event time"),
        state("the table's recent versions, and left rows until its watermark passes them"),
        List.of(
            pruneLeft(leftKept, demand, settings),
            table.prune(rightKept, clause.rightKey(), settings)),
        (site, streams) -> {
          List<Stream> inputs = List.of(dated.apply(streams.get(0)), streams.get(1));
          Stream joined = stage(site, operator, kept, inputs, key);
          site.offerLateRows(joined, Lateness.ROWS, left.fields(leftKept));
          site.offerLateRows(joined, Lateness.VERSIONS, version);
          return Selection.of(joined, Columns.places(demand.columns(), kept));
        });
  }

  private Blueprint pruneLeft(ImmutableBitSet kept, Demand demand, SessionSettings settings) {
    return left.prune(new Demand(kept, demand.everyChange(), false, leftGuards(demand)), settings);
  }

  private List<Guard> leftGuards(Demand demand) {
    boolean outer = join.joinType() == JoinRelType.LEFT;
    return clause.guards(demand, 0, left.width(), clause.leftKey(), outer);
  }

  private Stream stage(
      Site site, Operator operator, ImmutableBitSet kept, List<Stream> streams, int[] rightKey) {
    return site.topology.stage(
        "Temporal join",
        operator,
        types(kept),
        Input.keyed(streams.get(0), Columns.places(clause.leftKey(), kept)),
        Input.keyed(streams.get(1), rightKey));
  }

  private Enrichment enrichment(ImmutableBitSet kept, Demand demand, SessionSettings settings) {
    return new Enrichment(
        clause.matching(this, left, kept, demand, settings),
        join.joinType() == JoinRelType.LEFT,
        left.traits.isAppendOnly());
  }

  private String summary(String time) {
    return "TemporalJoin(%s, %s %s) ON %s"
        .formatted(
            join.joinType(), time, name(join.timeColumn()), clause.describe(this, left.width()));
  }

  private String state(String kept) {
    return left.traits.isAppendOnly() ? kept : kept + "; the result for each left row";
  }

  private static Traits traits(Traits left, Traits right, JoinClause clause, boolean versioned) {
    boolean oneMatch = versioned || right.isUnique(ImmutableBitSet.of(clause.rightKey()));
    return new Traits(
        left.shuffledBy(ImmutableBitSet.of(clause.leftKey())),
        oneMatch ? left.keys() : List.of(),
        List.of(),
        left.eventTime(),
        left.processingTime(),
        left.window());
  }
}
