package dev.upsertkafka.sql.internal.plan;

import java.util.List;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.util.ImmutableBitSet;

/**
 * What a node's consumer needs of it.
 *
 * @param everyChange whether an update counts even if it leaves all of these columns as they were
 * @param everyMessage whether rows are ranked by their messages, so that even a repeat counts
 */
record Demand(
    ImmutableBitSet columns, boolean everyChange, boolean everyMessage, List<Guard> guards) {

  /** The demand of an operator that cares only about what the table holds. */
  static Demand of(ImmutableBitSet columns) {
    return new Demand(columns, false, false, List.of());
  }

  /** The demand for a query's whole result. */
  static Demand ofResult(PlanNode root, boolean everyMessage) {
    return new Demand(ImmutableBitSet.range(root.width()), true, everyMessage, List.of());
  }

  /** This demand, as a node that passes each change on makes it of its input. */
  Demand passedOn(ImmutableBitSet inputColumns, List<Guard> inputGuards) {
    return new Demand(inputColumns, everyChange, everyMessage, inputGuards);
  }

  Demand withGuards(List<Guard> others) {
    return passedOn(columns, others);
  }
}
