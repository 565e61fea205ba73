package dev.upsertkafka.sql.internal.plan;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.upsertkafka.io.internal.flow.Stream;
import dev.upsertkafka.sql.internal.calcite.SessionSettings;
import dev.upsertkafka.sql.internal.operator.Lateness;
import dev.upsertkafka.sql.internal.operator.Selection;
import dev.upsertkafka.sql.internal.operator.WindowColumns;
import dev.upsertkafka.sql.internal.operator.aggregate.Aggregation;
import dev.upsertkafka.sql.internal.operator.aggregate.Call;
import dev.upsertkafka.sql.internal.operator.aggregate.GroupAggregate;
import dev.upsertkafka.sql.internal.operator.aggregate.WindowAggregate;
import java.util.List;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.core.AggregateCall;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.type.RelDataType;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.util.ImmutableBitSet;

/** GROUP BY. If its groups are each within one window, it gives each once, when that closes. */
final class AggregateNode extends PlanNode {
  private final PlanNode input;
  private final ImmutableBitSet group;
  private final List<AggregateCall> calls;

  AggregateNode(
      PlanNode input, ImmutableBitSet group, List<AggregateCall> calls, RelDataType rowType) {
    super(rowType, traits(input, group, calls));
    this.input = input;
    this.group = group;
    this.calls = calls;
  }

  /** SELECT DISTINCT of all the columns. */
  static AggregateNode distinct(PlanNode input) {
    return new AggregateNode(input, ImmutableBitSet.range(input.width()), List.of(), input.rowType);
  }

  boolean isWindowed() {
    return input.traits.windowWithin(group) != null;
  }

  @Override
  boolean comesAsWindowsClose() {
    return isWindowed();
  }

  @Override
  ImmutableBitSet guessed() {
    return isWindowed()
        ? ImmutableBitSet.of()
        : ImmutableBitSet.range(group.cardinality(), width());
  }

  /** An aggregate of what the rows are grouped by, such as the MAX of the key, is not free. */
  @Override
  ImmutableBitSet free() {
    ImmutableBitSet keyed = origins(group);
    return guessed()
        .except(
            Columns.where(
                    calls.size(),
                    i -> origins(AggregateCalls.columns(calls.get(i))).intersects(keyed))
                .shift(group.cardinality()));
  }

  private ImmutableBitSet origins(ImmutableBitSet columns) {
    return Columns.readBy(
        columns.asList().stream().map(CalcNode.over(input).projections::get).toList());
  }

  @Override
  List<EmptyRow> emptyRows() {
    return group.isEmpty() ? List.of(EmptyRow.of(calls)) : List.of();
  }

  @Override
  Blueprint prune(Demand demand, SessionSettings settings) {
    ImmutableBitSet given = demand.columns().union(ImmutableBitSet.range(group.cardinality()));
    List<AggregateCall> used =
        Columns.slice(given, group.cardinality(), width()).asList().stream()
            .map(calls::get)
            .toList();
    ImmutableBitSet kept =
        used.stream().map(AggregateCalls::columns).reduce(group, ImmutableBitSet::union);
    List<Call> compiled = used.stream().map(call -> AggregateCalls.of(call, input, kept)).toList();
    Aggregation aggregation =
        new Aggregation(
            input.types(kept), Columns.places(group, kept), compiled, input.traits.isAppendOnly());

    WindowTrait window = input.traits.windowWithin(group);
    String summary =
        (window == null ? "Aggregate(" : "WindowAggregate(")
            + compiled.stream().map(Call::text).collect(joining(", "))
            + (group.isEmpty() ? ")" : ") GROUP BY " + input.names(group));
    String state =
        (window == null ? "one entry for each group" : "one entry for each group of an open window")
            + (aggregation.keepsValues() ? ", and a count for each of its values" : "");
    Blueprint rows = filtered(used, kept).prune(Demand.of(kept), settings);
    // A source's echo names a group that may have been written. After an operator, a repair does.
    boolean echoes = rows.operators().isEmpty() && !group.intersects(input.guessed());
    return new Blueprint(
        this,
        summary,
        state,
        List.of(rows),
        (site, streams) ->
            Selection.of(
                window == null
                    ? continuous(site, streams.get(0), aggregation, echoes, settings)
                    : windowed(site, streams.get(0), aggregation, window.within(kept), kept),
                Columns.places(demand.columns(), given)));
  }

  /** The input, in which an argument is not computed for a row that no FILTER lets it take. */
  private PlanNode filtered(List<AggregateCall> used, ImmutableBitSet kept) {
    if (!(input instanceof CalcNode arguments)) {
      return input;
    }
    CalcNode guarded = arguments;
    for (int column : kept.except(group)) {
      List<Integer> filters =
          used.stream()
              .filter(call -> AggregateCalls.columns(call).get(column))
              .map(call -> call.filterArg)
              .toList();
      if (!filters.contains(-1) && !filters.contains(column)) {
        guarded = guarded.guarding(column, filters);
      }
    }
    return guarded;
  }

  private Stream continuous(
      Site site, Stream rows, Aggregation aggregation, boolean echoed, SessionSettings settings) {
    boolean folded = settings.miniBatch();
    long ttl = group.isEmpty() ? 0 : settings.stateTtl().toMillis();
    // It would delete a group that has only been forgotten.
    boolean echoes = echoed && ttl == 0;
    return site.topology.stage(
        "Aggregate",
        group.isEmpty() ? 1 : site.topology.shards(),
        new GroupAggregate(aggregation, folded, ttl),
        aggregation.outputTypes(),
        folded ? aggregation.folded(rows, ttl > 0, echoes) : aggregation.rows(rows, echoes));
  }

  private Stream windowed(
      Site site, Stream rows, Aggregation aggregation, WindowColumns window, ImmutableBitSet kept) {
    Stream results =
        site.topology.stage(
            "Window aggregate",
            new WindowAggregate(aggregation, window),
            aggregation.outputTypes(),
            window.route(rows, Columns.places(group, kept)));
    site.offerLateRows(results, Lateness.ROWS, input.fields(kept));
    return results;
  }

  private static Traits traits(PlanNode input, ImmutableBitSet group, List<AggregateCall> calls) {
    List<ImmutableBitSet> keys = List.of(ImmutableBitSet.range(group.cardinality()));
    if (input.traits.windowWithin(group) != null) {
      return requireNonNull(input.traits.project(group.toArray()).window()).closed(keys);
    }
    boolean onlyGrows = input.traits.isAppendOnly() && calls.isEmpty();
    Changes changes =
        onlyGrows ? Changes.APPEND_ONLY : input.traits.changes().or(Changes.WHOLE_UPDATES);
    // Between the halves of a split update a group can be empty, which a sink should wait out.
    boolean steady = changes != Changes.SPLIT_UPDATES || group.isEmpty();
    return Traits.of(changes, keys, steady ? keys : List.of());
  }
}
