package dev.upsertkafka.sql.internal.plan;

import dev.upsertkafka.io.internal.flow.Stream;
import dev.upsertkafka.sql.internal.calcite.SessionSettings;
import java.util.List;
import java.util.Objects;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.type.RelDataType;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.util.ImmutableBitSet;

/** UNION ALL, of inputs that have its types. */
final class UnionNode extends PlanNode {
  private final List<PlanNode> inputs;

  UnionNode(List<PlanNode> inputs, RelDataType rowType) {
    super(rowType, traits(inputs));
    this.inputs = inputs;
  }

  @Override
  boolean comesAsWindowsClose() {
    return inputs.stream().allMatch(PlanNode::comesAsWindowsClose);
  }

  @Override
  ImmutableBitSet guessed() {
    return inputs.stream()
        .map(PlanNode::guessed)
        .reduce(ImmutableBitSet.of(), ImmutableBitSet::union);
  }

  @Override
  List<EmptyRow> emptyRows() {
    return inputs.stream().anyMatch(input -> input.emptyRows().isEmpty())
        ? List.of()
        : inputs.stream().flatMap(input -> input.emptyRows().stream()).toList();
  }

  @Override
  Blueprint prune(Demand demand, SessionSettings settings) {
    return new Blueprint(
        this,
        "UnionAll",
        "",
        inputs.stream().map(input -> input.prune(demand, settings)).toList(),
        (site, streams) -> Stream.union(streams));
  }

  private static Traits traits(List<PlanNode> inputs) {
    Traits first = inputs.get(0).traits;
    Changes changes = Changes.APPEND_ONLY;
    ImmutableBitSet eventTime = first.eventTime();
    ImmutableBitSet processingTime = first.processingTime();
    WindowTrait window = first.window();
    for (PlanNode input : inputs) {
      Traits next = input.traits;
      changes = changes.or(next.changes());
      eventTime = eventTime.intersect(next.eventTime());
      processingTime = processingTime.intersect(next.processingTime());
      window = Objects.equals(window, next.window()) ? window : null;
    }
    return new Traits(changes, List.of(), List.of(), eventTime, processingTime, window);
  }
}
