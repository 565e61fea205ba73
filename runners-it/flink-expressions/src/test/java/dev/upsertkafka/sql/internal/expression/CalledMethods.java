package dev.upsertkafka.sql.internal.expression;

import java.time.ZoneOffset;
import java.util.HashSet;
import java.util.Set;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexCall;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexNode;

/** Shows a test which methods of the function library an expression is compiled to. */
public final class CalledMethods {
  private CalledMethods() {}

  /** The names of the lowered operators, among them each method as {@code Method} spells it. */
  public static Set<String> of(RexNode expression) {
    Set<String> names = new HashSet<>();
    collect(new Lowering(new Slots(), ZoneOffset.UTC).lower(expression), names);
    return names;
  }

  private static void collect(RexNode node, Set<String> names) {
    if (node instanceof RexCall call) {
      // A call that cannot be repeated has a number after its name.
      names.add(call.getOperator().getName().replaceFirst("\\d+$", ""));
      call.getOperands().forEach(operand -> collect(operand, names));
    }
  }
}
