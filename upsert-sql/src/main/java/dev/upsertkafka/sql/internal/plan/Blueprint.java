package dev.upsertkafka.sql.internal.plan;

import dev.upsertkafka.io.internal.flow.Stream;
import java.util.ArrayList;
import java.util.List;

/**
 * A node after pruning, with its expressions compiled: all that is left is to add it to a graph.
 *
 * @param summary what EXPLAIN says that the node does
 * @param state what EXPLAIN says that it keeps; empty if nothing
 */
record Blueprint(
    PlanNode node, String summary, String state, List<Blueprint> inputs, Assembly assembly) {

  /** Adds a node to the graph, after its inputs. */
  interface Assembly {
    Stream build(Site site, List<Stream> inputs);
  }

  /** Says which columns of a source are needed, before any stream is built. */
  interface Reading extends Assembly {
    /** The rows are {@code timed} if they go to an operator that needs their event time. */
    void announce(Site site, boolean timed);
  }

  void announce(Site site, boolean timed) {
    inputs.forEach(input -> input.announce(site, timed || node.needsEventTime()));
    if (assembly instanceof Reading reading) {
      reading.announce(site, timed);
    }
  }

  Stream build(Site site) {
    return assembly.build(site, inputs.stream().map(input -> input.build(site)).toList());
  }

  /** The nodes that keep state, other than sources, from this one down. */
  List<Blueprint> operators() {
    List<Blueprint> found = new ArrayList<>();
    if (!state.isEmpty() && !(node instanceof ScanNode)) {
      found.add(this);
    }
    inputs.forEach(input -> found.addAll(input.operators()));
    return found;
  }

  boolean isBounded() {
    return node instanceof ScanNode scan
        ? scan.isBounded()
        : inputs.stream().allMatch(Blueprint::isBounded);
  }

  void explain(String indent, StringBuilder text) {
    Traits traits = node.traits;
    text.append(indent).append("+- ").append(summary);
    text.append(traits.isAppendOnly() ? "  changes=[I]" : "  changes=[I,U,D]");
    text.append(
        traits.shortestKey().map(key -> " key=[" + node.names(key) + "]").orElse(" key=none"));
    text.append(state.isEmpty() ? " state=none" : " state=[" + state + "]").append('\n');
    inputs.forEach(input -> input.explain(indent + "   ", text));
  }
}
