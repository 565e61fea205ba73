package dev.upsertkafka.sql.internal.plan;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.upsertkafka.io.format.DataType;
import dev.upsertkafka.io.internal.flow.Input;
import dev.upsertkafka.io.internal.flow.Operator;
import dev.upsertkafka.io.internal.flow.Stream;
import dev.upsertkafka.io.internal.keyed.LatestPerKey;
import dev.upsertkafka.io.internal.row.RowCodec;
import dev.upsertkafka.sql.internal.calcite.SessionSettings;
import dev.upsertkafka.sql.internal.operator.ArrivalDeduplication;
import dev.upsertkafka.sql.internal.operator.ByFormat;
import dev.upsertkafka.sql.internal.operator.EarliestPerKey;
import dev.upsertkafka.sql.internal.operator.ExpiringAppends;
import dev.upsertkafka.sql.internal.operator.Lateness;
import dev.upsertkafka.sql.internal.operator.Ranking;
import dev.upsertkafka.sql.internal.operator.Selection;
import dev.upsertkafka.sql.internal.operator.TopN;
import dev.upsertkafka.sql.internal.operator.WindowColumns;
import dev.upsertkafka.sql.internal.operator.WindowTopN;
import java.util.ArrayList;
import java.util.List;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.RelFieldCollation;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.type.RelDataType;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexNode;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.util.ImmutableBitSet;

/** Top-N and deduplication. If the limit is above 1, a last column holds each row's place. */
final class RankNode extends PlanNode {
  final PlanNode input;
  final ImmutableBitSet partition;
  private final List<RelFieldCollation> order;
  private final long limit;
  private final Strategy strategy;

  private enum Strategy {
    TOP_N("TopN", "the ranked rows of each partition"),
    WINDOW("WindowTopN", "the ranked rows of each partition of an open window"),
    FIRST_ARRIVAL("KeepFirst", "each key"),
    LAST_ARRIVAL("KeepLast", "the last row of each key"),
    EARLIEST_EVENT(
        "KeepEarliest", "each key, and its earliest row until the watermark passes that");

    final String label;
    final String state;

    Strategy(String label, String state) {
      this.label = label;
      this.state = state;
    }

    static Strategy of(
        Traits input, ImmutableBitSet partition, List<RelFieldCollation> order, long limit) {
      if (input.windowWithin(partition) != null) {
        return WINDOW;
      } else if (limit > 1 || order.size() != 1 || !input.isAppendOnly()) {
        return TOP_N;
      }
      boolean descending = order.get(0).getDirection().isDescending();
      if (input.processingTime().get(order.get(0).getFieldIndex())) {
        return descending ? LAST_ARRIVAL : FIRST_ARRIVAL;
      }
      boolean byEventTime = input.eventTime().get(order.get(0).getFieldIndex());
      return byEventTime && !descending ? EARLIEST_EVENT : TOP_N;
    }
  }

  RankNode(
      PlanNode input,
      ImmutableBitSet partition,
      List<RelFieldCollation> order,
      long limit,
      RelDataType rowType) {
    super(rowType, traits(input, partition, order, limit));
    this.input = input;
    this.partition = partition;
    this.order = order;
    this.limit = limit;
    this.strategy = Strategy.of(input.traits, partition, order, limit);
  }

  /** Whether it keeps each key's row with the latest event time, so that rows are versions. */
  boolean keepsLatestEvent() {
    return strategy == Strategy.TOP_N
        && limit == 1
        && input.traits.isAppendOnly()
        && order.size() == 1
        && isLatestFirst(order.get(0), input.traits.eventTime());
  }

  int orderColumn() {
    return order.get(0).getFieldIndex();
  }

  @Override
  boolean comesAsWindowsClose() {
    return strategy == Strategy.WINDOW;
  }

  @Override
  List<EmptyRow> emptyRows() {
    return input.emptyRows();
  }

  @Override
  boolean needsEventTime() {
    return order.stream().anyMatch(part -> input.traits.eventTime().get(part.getFieldIndex()));
  }

  @Override
  Blueprint prune(Demand demand, SessionSettings settings) {
    boolean byArrival = strategy == Strategy.FIRST_ARRIVAL || strategy == Strategy.LAST_ARRIVAL;
    boolean byMessage = standsInForArrival();
    // Format 1 went by the clock where rows held any such column, and its rows have the time.
    boolean hasTime = !byArrival && !(byMessage && isDeterministic(demand));
    List<RelFieldCollation> sorted = hasTime ? order : List.of();
    ImmutableBitSet kept =
        Columns.slice(demand.columns(), 0, input.width())
            .union(partition)
            .union(
                ImmutableBitSet.of(sorted.stream().map(RelFieldCollation::getFieldIndex).toList()));
    ImmutableBitSet given = kept.union(demand.columns());
    Ranking ranking = ranking(byMessage ? List.of() : sorted, byMessage, kept, given);
    Ranking format1 = ranking(sorted, byMessage && !hasTime, kept, given);
    long ttl = settings.stateTtl().toMillis();
    return new Blueprint(
        this,
        summary(),
        strategy.state,
        List.of(input.prune(new Demand(kept, false, byMessage, List.of()), settings)),
        (site, streams) ->
            Selection.of(
                stage(site, streams.get(0), ranking, format1, kept, types(given), ttl),
                Columns.places(demand.columns(), given)));
  }

  private Ranking ranking(
      List<RelFieldCollation> sorted,
      boolean byMessage,
      ImmutableBitSet kept,
      ImmutableBitSet given) {
    ImmutableBitSet times = input.traits.eventTime().union(input.traits.processingTime());
    return new Ranking(
        new RowCodec(input.types(kept)),
        Orderings.sortKey(sorted, input, kept, "ORDER BY"),
        byMessage,
        limit,
        given.get(input.width()),
        input.traits.isAppendOnly(),
        order.stream().anyMatch(part -> isLatestFirst(part, times)));
  }

  /**
   * Whether the order of a keyed source's messages can take the place of processing time. While a
   * backlog is read, the clock says little: many rows share a millisecond, and shards race.
   */
  private boolean standsInForArrival() {
    PlanNode source = input;
    while (source instanceof CalcNode calc) {
      source = calc.input;
    }
    return strategy == Strategy.TOP_N
        && order.size() == 1
        && input.traits.processingTime().get(orderColumn())
        && source instanceof ScanNode
        && !source.traits.keys().isEmpty();
  }

  /** Whether the demanded columns follow from the source's rows in one step. */
  private boolean isDeterministic(Demand demand) {
    CalcNode calc = CalcNode.over(input);
    List<RexNode> computed = new ArrayList<>(calc.conditions);
    Columns.slice(demand.columns(), 0, input.width())
        .union(partition)
        .forEach(column -> computed.add(calc.projections.get(column)));
    return calc.input instanceof ScanNode && Expressions.areDeterministic(computed);
  }

  private Stream stage(
      Site site,
      Stream rows,
      Ranking ranking,
      Ranking format1,
      ImmutableBitSet kept,
      List<DataType> types,
      long ttl) {
    int[] key = Columns.places(partition, kept);
    WindowTrait within = input.traits.windowWithin(partition);
    WindowColumns window = within == null ? null : within.within(kept);
    Operator operator =
        switch (strategy) {
          case TOP_N -> new ByFormat(new TopN(format1, ttl), new TopN(ranking, ttl));
          case WINDOW -> new WindowTopN(ranking, key, requireNonNull(window));
          case FIRST_ARRIVAL -> new ArrivalDeduplication(ranking.codec(), false, ttl);
          case LAST_ARRIVAL ->
              ttl == 0
                  ? LatestPerKey.forSink(rows)
                  : new ByFormat(
                      new ArrivalDeduplication(ranking.codec(), true, ttl),
                      new ExpiringAppends(LatestPerKey.forSink(rows), false, ttl));
          case EARLIEST_EVENT -> new EarliestPerKey(ranking, kept.indexOf(orderColumn()), ttl);
        };
    Stream ranked =
        site.topology.stage(
            "Rank",
            partition.isEmpty() ? 1 : site.topology.shards(),
            operator,
            types,
            window == null ? Input.keyed(rows, key) : window.route(rows, key));
    if (strategy == Strategy.WINDOW || strategy == Strategy.EARLIEST_EVENT) {
      site.offerLateRows(ranked, Lateness.ROWS, input.fields(kept));
    }
    return ranked;
  }

  private String summary() {
    String by =
        order.stream()
            .map(
                part ->
                    name(part.getFieldIndex())
                        + (part.getDirection().isDescending() ? " DESC" : ""))
            .collect(joining(", "));
    return "%s(%s)%s%s"
        .formatted(
            strategy.label,
            limit,
            partition.isEmpty() ? "" : " PARTITION BY " + names(partition),
            by.isEmpty() ? "" : " ORDER BY " + by);
  }

  private static boolean isLatestFirst(RelFieldCollation part, ImmutableBitSet times) {
    return part.getDirection().isDescending() && times.get(part.getFieldIndex());
  }

  private static Traits traits(
      PlanNode input, ImmutableBitSet partition, List<RelFieldCollation> order, long limit) {
    Traits below = input.traits;
    ImmutableBitSet place = limit > 1 ? partition.set(input.width()) : partition;
    List<ImmutableBitSet> keys = new ArrayList<>(List.of(place));
    keys.addAll(below.keys());
    List<ImmutableBitSet> owned = List.of(place);
    return switch (Strategy.of(below, partition, order, limit)) {
      case WINDOW -> requireNonNull(below.window()).closed(keys);
      case FIRST_ARRIVAL ->
          new Traits(
              Changes.APPEND_ONLY,
              keys,
              owned,
              below.eventTime(),
              below.processingTime(),
              below.window());
      case EARLIEST_EVENT ->
          new Traits(
              Changes.APPEND_ONLY,
              keys,
              owned,
              ImmutableBitSet.of(order.get(0).getFieldIndex()),
              ImmutableBitSet.of(),
              null);
      case TOP_N, LAST_ARRIVAL -> {
        // Otherwise a row can enter the result long after the watermark has passed it.
        boolean timely = limit == 1 && below.isAppendOnly();
        yield new Traits(
            // A row that moves to another place leaves in one change and returns in the next.
            limit > 1
                ? Changes.SPLIT_UPDATES
                : below.shuffledBy(partition).or(Changes.WHOLE_UPDATES),
            keys,
            below.changes() == Changes.SPLIT_UPDATES ? List.of() : owned,
            timely ? below.eventTime() : ImmutableBitSet.of(),
            timely ? below.processingTime() : ImmutableBitSet.of(),
            null);
      }
    };
  }
}
