package dev.upsertkafka.sql.internal.plan;

import dev.upsertkafka.io.internal.flow.Stream;
import dev.upsertkafka.sql.internal.operator.Format1Warning;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexCall;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexNode;

/**
 * The functions that gave other values on ordinary input in the release of format 1. A retraction
 * is computed anew, and so does not match what such a job has stored or written.
 */
record CorrectedFunctions(Set<String> used) {
  private static final Set<String> NAMES =
      Set.of(
          "JSON_ARRAY",
          "JSON_OBJECT",
          "JSON_QUERY",
          "JSON_STRING",
          "SPLIT",
          "STR_TO_MAP",
          "TO_TIMESTAMP_LTZ");

  static CorrectedFunctions in(List<RexNode> expressions) {
    Set<String> used = new TreeSet<>();
    for (RexNode expression : expressions) {
      if (expression instanceof RexCall call) {
        used.addAll(in(call.getOperands()).used);
        used.add(call.getOperator().getName());
      }
    }
    used.retainAll(NAMES);
    return new CorrectedFunctions(used);
  }

  /** The stream, with a warning to a job of format 1 if any is used. */
  Stream warn(Stream stream) {
    String text =
        "This job began with a release in which %s gave other values on some input. Where such a value is in its state or in a sink's key, an update or a delete leaves the old row standing. See 'Corrected functions' in docs/compatibility.md."
            .formatted(String.join(", ", used));
    return used.isEmpty() ? stream : stream.then(new Format1Warning(text), stream.types());
  }
}
