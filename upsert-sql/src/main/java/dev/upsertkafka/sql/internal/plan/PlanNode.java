package dev.upsertkafka.sql.internal.plan;

import static java.util.stream.Collectors.joining;

import dev.upsertkafka.io.format.DataType;
import dev.upsertkafka.sql.internal.calcite.SessionSettings;
import dev.upsertkafka.sql.internal.calcite.SqlTypes;
import java.util.List;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.type.RelDataType;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.util.ImmutableBitSet;

/** A step of a query that can run. Making one checks it; columns are pruned only afterwards. */
abstract class PlanNode {
  final RelDataType rowType;
  final Traits traits;

  PlanNode(RelDataType rowType, Traits traits) {
    this.rowType = rowType;
    this.traits = traits;
  }

  /** Plans a stream whose rows have just the demanded columns, in their order. */
  abstract Blueprint prune(Demand demand, SessionSettings settings);

  /** Whether each row is emitted as its window closes, and is ranked by that time in a sink. */
  boolean comesAsWindowsClose() {
    return false;
  }

  /** The columns that the old row of an echo lacks, since the topic may hold any values there. */
  ImmutableBitSet guessed() {
    return ImmutableBitSet.of();
  }

  /** Those of the {@link #guessed} columns whose values say nothing about the other columns. */
  ImmutableBitSet free() {
    return ImmutableBitSet.of();
  }

  /** What shows in its rows of the aggregates below it, if they have no GROUP BY and no input. */
  List<EmptyRow> emptyRows() {
    return List.of();
  }

  /** Whether it uses its rows' event time. */
  boolean needsEventTime() {
    return false;
  }

  final int width() {
    return rowType.getFieldCount();
  }

  final String name(int column) {
    return rowType.getFieldNames().get(column);
  }

  final String names(ImmutableBitSet columns) {
    return columns.asList().stream().map(this::name).collect(joining(", "));
  }

  final DataType type(int column) {
    return SqlTypes.toDataType(rowType.getFieldList().get(column).getType());
  }

  final List<DataType> types(ImmutableBitSet columns) {
    return columns.asList().stream().map(this::type).toList();
  }

  final List<DataType.Field> fields(ImmutableBitSet columns) {
    return SqlTypes.fields(Columns.prune(rowType, columns));
  }

  /** Fails unless the column is an event-time or a processing-time column. */
  final void checkIsTime(int column, String what) {
    if (!traits.eventTime().get(column) && !traits.processingTime().get(column)) {
      throw new IllegalArgumentException(
          what
              + " needs a time column, and '"
              + name(column)
              + "' is none. Use a column that is computed as PROCTIME(), or one that has a WATERMARK and has not been through an expression, a join or an aggregate. An unbounded table that is not Kafka's has no event time.");
    }
  }
}
