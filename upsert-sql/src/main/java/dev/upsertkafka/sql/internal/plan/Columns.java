package dev.upsertkafka.sql.internal.plan;

import dev.upsertkafka.sql.internal.calcite.SqlTypes;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.plan.RelOptUtil;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.type.RelDataType;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexInputRef;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexNode;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.util.ImmutableBitSet;

/** Sets of columns, and where columns end up once a row is pruned to such a set. */
final class Columns {
  private Columns() {}

  static ImmutableBitSet where(int width, IntPredicate test) {
    return ImmutableBitSet.of(IntStream.range(0, width).filter(test).toArray());
  }

  /** The columns that expressions read. */
  static ImmutableBitSet readBy(List<RexNode> expressions) {
    return RelOptUtil.InputFinder.bits(expressions, null);
  }

  /** Whether an expression reads any of the columns. */
  static boolean reads(RexNode expression, ImmutableBitSet columns) {
    return readBy(List.of(expression)).intersects(columns);
  }

  /** The places of some columns in a row that has only those {@code kept}. */
  static int[] places(Iterable<Integer> columns, ImmutableBitSet kept) {
    IntStream.Builder places = IntStream.builder();
    columns.forEach(column -> places.add(kept.indexOf(column)));
    return places.build().toArray();
  }

  /** The columns from {@code from} up to {@code to}, counted from the first of those. */
  static ImmutableBitSet slice(ImmutableBitSet columns, int from, int to) {
    return where(to - from, column -> columns.get(from + column));
  }

  /** The type of a row that has only the columns {@code kept}. */
  static RelDataType prune(RelDataType row, ImmutableBitSet kept) {
    return SqlTypes.FACTORY.createStructType(
        kept.asList().stream().map(row.getFieldList()::get).toList());
  }

  /** An expression over a row that has only the columns {@code kept}. */
  static RexNode prune(RexNode expression, ImmutableBitSet kept) {
    return Expressions.substitute(
        expression, ref -> new RexInputRef(kept.indexOf(ref.getIndex()), ref.getType()));
  }
}
