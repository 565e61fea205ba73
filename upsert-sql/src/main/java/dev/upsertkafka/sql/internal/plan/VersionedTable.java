package dev.upsertkafka.sql.internal.plan;

import dev.upsertkafka.io.format.DataType;
import dev.upsertkafka.io.internal.flow.Stream;
import dev.upsertkafka.sql.internal.calcite.SessionSettings;
import dev.upsertkafka.sql.internal.calcite.SqlTypes;
import dev.upsertkafka.sql.internal.operator.Versioning;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexInputRef;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexNode;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.util.ImmutableBitSet;

/**
 * The right side of an event-time temporal join: a keyed table's changes, or the rows that a
 * deduplication would keep the latest of. Its filters are applied to each version in place, so that
 * a version which fails them still ends the one before it.
 *
 * @param view the filters and projections over {@code changes}
 * @param key the columns of {@code changes} that identify a row
 * @param time the event time, over {@code changes}
 */
record VersionedTable(CalcNode view, PlanNode changes, ImmutableBitSet key, RexNode time) {

  static VersionedTable of(PlanNode table) {
    CalcNode view = CalcNode.over(table);
    while (view.input instanceof CalcNode) {
      view = view.merged();
    }
    if (view.input instanceof ScanNode scan
        && scan.eventTime().isPresent()
        && !scan.traits.keys().isEmpty()) {
      return new VersionedTable(
          view, scan, scan.traits.keys().get(0), scan.eventTime().orElseThrow());
    } else if (view.input instanceof RankNode rank && rank.keepsLatestEvent()) {
      return new VersionedTable(
          view, rank.input, rank.partition, RexInputRef.of(rank.orderColumn(), rank.input.rowType));
    }
    throw new IllegalArgumentException(
        "FOR SYSTEM_TIME AS OF an event time needs a versioned table: one with a PRIMARY KEY and a WATERMARK, or a view that keeps each key's latest row with ROW_NUMBER() OVER (PARTITION BY key ORDER BY event_time DESC) = 1.");
  }

  DataType.Kind timeKind() {
    return SqlTypes.toDataType(time.getType()).kind();
  }

  /** Splits an ON clause, of which only the equalities on the table's key pick a row's versions. */
  JoinClause clause(List<RexNode> conditions, int leftWidth) {
    JoinClause clause =
        JoinClause.of(
            conditions, leftWidth, column -> origin(column) >= 0 && key.get(origin(column)));
    // Calcite drops the equalities beside a condition that is never true.
    if (conditions.stream().noneMatch(RexNode::isAlwaysFalse)
        && !ImmutableBitSet.of(clause.rightKey().stream().map(this::origin).toList()).equals(key)) {
      throw new IllegalArgumentException(
          "FOR SYSTEM_TIME AS OF an event time needs an equality for each column of the table's key ("
              + changes.names(key)
              + ") in its ON clause.");
    }
    return clause;
  }

  /** Plans versions that have some of the view's columns, keyed by others of them. */
  Blueprint prune(ImmutableBitSet columns, List<Integer> keyColumns, SessionSettings settings) {
    List<RexNode> keys = keyColumns.stream().map(view.projections::get).toList();
    List<RexNode> values = columns.asList().stream().map(view.projections::get).toList();
    ImmutableBitSet used = key.union(Columns.readBy(values)).union(Columns.readBy(view.conditions));
    ImmutableBitSet dated = used.union(Columns.readBy(List.of(time)));
    // A stored step keeps its columns, so only a source can check a time that is not among them.
    boolean blind = !dated.equals(used) && !input(used, settings).operators().isEmpty();
    ImmutableBitSet read = blind ? used : dated;
    Versioning step =
        new Versioning(
            new Formula(changes.rowType, read, List.of(), keys).compile(settings),
            new Formula(changes.rowType, read, view.conditions, values).compile(settings),
            blind
                ? null
                : new Formula(changes.rowType, read, List.of(), List.of(time)).compile(settings),
            values.size());
    List<DataType> types = fields(columns, keyColumns).stream().map(DataType.Field::type).toList();
    return new Blueprint(
        view,
        "Versions(" + view.names(columns) + ") BY " + changes.names(key),
        "",
        List.of(input(read, settings)),
        new Versions(step, types, blind ? Set.of(TableInput.Need.CHECKED_TIME) : Set.of()));
  }

  private Blueprint input(ImmutableBitSet read, SessionSettings settings) {
    Demand demand = new Demand(read, true, false, List.of());
    return changes instanceof ScanNode scan
        ? scan.prune(demand, true, settings)
        : changes.prune(demand, settings);
  }

  private record Versions(Versioning step, List<DataType> types, Set<TableInput.Need> needs)
      implements Blueprint.Assembly {
    @Override
    public Stream build(Site site, List<Stream> inputs) {
      return inputs.get(0).then(step, types);
    }
  }

  /** The columns of a version, as {@link Versioning} lays them out. */
  List<DataType.Field> fields(ImmutableBitSet columns, List<Integer> keyColumns) {
    List<DataType.Field> fields = new ArrayList<>();
    for (int column : columns) {
      fields.add(new DataType.Field(view.name(column), view.type(column).withNullable(true)));
    }
    fields.add(new DataType.Field("$present", DataType.BOOLEAN.notNull()));
    for (int i = 0; i < keyColumns.size(); i++) {
      fields.add(new DataType.Field("$key" + i, view.type(keyColumns.get(i))));
    }
    return fields;
  }

  private int origin(int column) {
    return Expressions.losslessOrigin(view.projections.get(column));
  }
}
