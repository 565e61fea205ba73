package dev.upsertkafka.sql.internal.plan;

import dev.upsertkafka.io.format.DataType;
import dev.upsertkafka.io.internal.flow.Stream;
import dev.upsertkafka.io.internal.flow.Topology;
import dev.upsertkafka.sql.internal.operator.Lateness;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/** The graph of a job while it is built, with the sources that its queries share. */
final class Site {
  final Topology topology;
  final List<LateRows> lateRows = new ArrayList<>();
  private final Map<Object, Source> sources = new HashMap<>();
  private long literalRows;

  /** A table that is read once, with every column that any of its scans needs. */
  static final class Source {
    ImmutableBitSet columns = ImmutableBitSet.of();
    final Set<TableInput.Need> needs = EnumSet.noneOf(TableInput.Need.class);
    TableInput.@Nullable Changelog changelog;

    void needIf(boolean needed, TableInput.Need need) {
      if (needed) {
        needs.add(need);
      }
    }
  }

  Site(Topology topology) {
    this.topology = topology;
  }

  Source source(Object identity) {
    return sources.computeIfAbsent(identity, absent -> new Source());
  }

  /** Numbers the rows of all VALUES in the job, and returns the first of {@code count} numbers. */
  long numberLiteralRows(int count) {
    literalRows += count;
    return literalRows - count;
  }

  /** Notes the late rows of the stage that has just been added, whose main output is given. */
  void offerLateRows(Stream output, Lateness kind, List<DataType.Field> fields) {
    String stage = topology.nodes().get(topology.nodes().size() - 1).name();
    lateRows.add(
        new LateRows(
            stage + (kind == Lateness.VERSIONS ? " versions" : ""),
            fields,
            output.port(kind.port(), fields.stream().map(DataType.Field::type).toList())));
  }
}
