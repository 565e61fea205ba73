package dev.upsertkafka.sql.internal.plan;

import dev.upsertkafka.io.internal.flow.Stream;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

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

    /** What it needs of every source below it. */
    default Set<TableInput.Need> needs() {
      return Set.of();
    }
  }

  /** Says which columns of a source are needed, before any stream is built. */
  interface Reading extends Assembly {
    /** Takes the needs of the operators that the rows go to. */
    void announce(Site site, Set<TableInput.Need> needs);
  }

  void announce(Site site, Set<TableInput.Need> above) {
    Set<TableInput.Need> needs = new HashSet<>(above);
    needs.addAll(assembly.needs());
    if (node.needsEventTime()) {
      needs.add(TableInput.Need.EVENT_TIME);
    }
    inputs.forEach(input -> input.announce(site, needs));
    if (assembly instanceof Reading reading) {
      reading.announce(site, needs);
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
