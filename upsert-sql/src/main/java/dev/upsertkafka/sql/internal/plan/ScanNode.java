package dev.upsertkafka.sql.internal.plan;

import dev.upsertkafka.io.format.DataType;
import dev.upsertkafka.io.internal.flow.Stream;
import dev.upsertkafka.sql.internal.calcite.SessionSettings;
import dev.upsertkafka.sql.internal.calcite.SourceScan;
import dev.upsertkafka.sql.internal.calcite.SqlTypes;
import dev.upsertkafka.sql.internal.expression.ExpressionCompiler;
import dev.upsertkafka.sql.internal.expression.RowProgram;
import dev.upsertkafka.sql.internal.operator.RowTime;
import dev.upsertkafka.sql.internal.operator.Selection;
import java.time.Duration;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexInputRef;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexNode;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/** Reads a table. */
final class ScanNode extends PlanNode {
  private final SourceScan scan;
  private final TableInput input;

  ScanNode(SourceScan scan, TableInput input) {
    super(scan.getRowType(), traits(scan, input));
    this.scan = scan;
    this.input = input;
  }

  boolean isBounded() {
    return input.isBounded();
  }

  /** The expression that gives the rows' event time, if they have one. */
  Optional<RexNode> eventTime() {
    return eventTime(scan, input);
  }

  private static Optional<RexNode> eventTime(SourceScan scan, TableInput input) {
    return scan.eventTime()
        .filter(declared -> input.advancesInTime())
        .map(SourceScan.EventTime::expression);
  }

  @Override
  ImmutableBitSet guessed() {
    return input.echoesKeys()
        ? ImmutableBitSet.range(width()).except(ImmutableBitSet.of(input.keyColumns()))
        : ImmutableBitSet.of();
  }

  @Override
  ImmutableBitSet free() {
    return guessed();
  }

  @Override
  Blueprint prune(Demand demand, SessionSettings settings) {
    return prune(demand, false, settings);
  }

  /** Plans the table's changes, or its {@link TableInput.Changelog#versions}. */
  Blueprint prune(Demand demand, boolean versions, SessionSettings settings) {
    String state = "";
    if (!traits.keys().isEmpty() && !traits.isAppendOnly()) {
      state = "the last row of each key";
    }
    String summary =
        "Scan " + scan.definition().spec().name() + "(" + names(demand.columns()) + ")";
    return new Blueprint(this, summary, state, List.of(), new Read(demand, versions, settings));
  }

  private static Traits traits(SourceScan scan, TableInput input) {
    ImmutableBitSet key = ImmutableBitSet.of(input.keyColumns());
    List<ImmutableBitSet> keys = key.isEmpty() ? List.of() : List.of(key);
    return new Traits(
        input.isAppendOnly() ? Changes.APPEND_ONLY : Changes.WHOLE_UPDATES,
        keys,
        keys,
        eventTime(scan, input).orElse(null) instanceof RexInputRef column
            ? ImmutableBitSet.of(column.getIndex())
            : ImmutableBitSet.of(),
        ImmutableBitSet.of(),
        null);
  }

  private final class Read implements Blueprint.Reading {
    private final Demand demand;
    private final boolean versions;
    private final Duration idleTimeout;
    private final @Nullable RowTime time;
    private final Object identity;

    Read(Demand demand, boolean versions, SessionSettings settings) {
      this.versions = versions;
      this.demand = demand;
      this.idleTimeout = settings.idleTimeout();
      this.time = eventTime().map(expression -> compile(expression, settings)).orElse(null);
      this.identity = List.of(scan.definition().spec(), scan.eventTime());
    }

    @Override
    public void announce(Site site, Set<TableInput.Need> needs) {
      Site.Source source = site.source(identity);
      source.columns =
          source
              .columns
              .union(demand.columns())
              .union(Columns.readBy(eventTime().stream().toList()));
      source.needIf(demand.everyChange(), TableInput.Need.EVERY_CHANGE);
      source.needIf(demand.everyMessage(), TableInput.Need.EVERY_MESSAGE);
      source.needIf(versions, TableInput.Need.VERSIONS);
      source.needs.addAll(needs);
    }

    @Override
    public Stream build(Site site, List<Stream> none) {
      Site.Source source = site.source(identity);
      TableInput.Changelog changelog = source.changelog;
      if (changelog == null) {
        changelog =
            input.read(
                site.topology,
                new TableInput.Request(source.columns.toArray(), time, idleTimeout, source.needs));
        source.changelog = changelog;
      }
      Stream changes = demand.everyMessage() ? changelog.withRepeats() : changelog.stream();
      return Selection.of(
          versions ? changelog.versions() : changes,
          Columns.places(demand.columns(), ImmutableBitSet.of(changelog.columns())));
    }

    private RowTime compile(RexNode expression, SessionSettings settings) {
      long delay = scan.eventTime().orElseThrow().delayMillis();
      RowProgram program =
          expression instanceof RexInputRef
              ? null
              : new ExpressionCompiler(settings).compile(rowType, List.of(expression), null);
      boolean local = SqlTypes.toDataType(expression.getType()).kind() == DataType.Kind.TIMESTAMP;
      return new RowTime(
          Columns.readBy(List.of(expression)).toArray(),
          program,
          delay,
          local ? settings.zone() : ZoneOffset.UTC);
    }
  }
}
