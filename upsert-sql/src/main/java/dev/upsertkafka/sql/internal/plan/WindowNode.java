package dev.upsertkafka.sql.internal.plan;

import static java.util.Objects.requireNonNull;

import dev.upsertkafka.io.format.DataType;
import dev.upsertkafka.io.internal.flow.Step;
import dev.upsertkafka.io.internal.flow.Stream;
import dev.upsertkafka.sql.internal.calcite.SessionSettings;
import dev.upsertkafka.sql.internal.calcite.WindowAssignment;
import dev.upsertkafka.sql.internal.operator.Selection;
import dev.upsertkafka.sql.internal.operator.Windows;
import java.time.ZoneId;
import java.util.List;
import java.util.function.UnaryOperator;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.util.ImmutableBitSet;

/** Repeats each row for every window that holds it, with the window's start, end and time. */
final class WindowNode extends PlanNode {
  private final PlanNode input;
  private final int timeColumn;

  WindowNode(PlanNode input, WindowAssignment window, ZoneId zone) {
    super(window.getRowType(), traits(input, window, zone));
    this.input = input;
    this.timeColumn = window.timeColumn();
  }

  @Override
  boolean comesAsWindowsClose() {
    return input.comesAsWindowsClose();
  }

  @Override
  boolean needsEventTime() {
    return !requireNonNull(traits.window()).windows().byClock();
  }

  @Override
  ImmutableBitSet guessed() {
    return input.guessed();
  }

  @Override
  Blueprint prune(Demand demand, SessionSettings settings) {
    Windows windows = requireNonNull(traits.window()).windows();
    ImmutableBitSet kept = Columns.slice(demand.columns(), 0, input.width()).set(timeColumn);
    ImmutableBitSet given = kept.union(ImmutableBitSet.range(input.width(), width()));
    String summary =
        windows.size() == windows.slide()
            ? "Tumble(" + name(timeColumn) + ", " + windows.size() + " ms)"
            : "Hop("
                + name(timeColumn)
                + ", "
                + windows.slide()
                + " ms, "
                + windows.size()
                + " ms)";
    List<Guard> guards = Guard.within(demand.guards(), 0, input.width());
    UnaryOperator<Stream> dated = Guard.beforeTime(guards, input, kept, timeColumn, settings);
    Step assignment = windows.assignment(kept.indexOf(timeColumn));
    return new Blueprint(
        this,
        summary,
        "",
        List.of(input.prune(demand.passedOn(kept, guards), settings)),
        (site, streams) ->
            Selection.of(
                dated.apply(streams.get(0)).then(assignment, types(given)),
                Columns.places(demand.columns(), given)));
  }

  private static Traits traits(PlanNode input, WindowAssignment window, ZoneId zone) {
    boolean tumbles = window.sizeMillis() == window.slideMillis();
    input.checkIsTime(window.timeColumn(), tumbles ? "TUMBLE" : "HOP");
    Traits below = input.traits;
    boolean byClock = below.processingTime().get(window.timeColumn());
    if (byClock && !below.isAppendOnly()) {
      throw new IllegalArgumentException(
          "A window in processing time over a table that changes is not supported: a row's window has closed before it is retracted.");
    }
    boolean zoned = input.type(window.timeColumn()).kind() == DataType.Kind.TIMESTAMP_LTZ;
    Windows windows =
        new Windows(
            window.sizeMillis(),
            window.slideMillis(),
            window.offsetMillis(),
            zoned ? zone : null,
            byClock);
    int start = input.width();
    ImmutableBitSet time = ImmutableBitSet.of(start + 2);
    return new Traits(
        below.changes(),
        below.keys().stream().map(key -> tumbles ? key : key.set(start)).toList(),
        tumbles ? below.ownedKeys() : List.of(),
        byClock ? below.eventTime() : below.eventTime().union(time),
        byClock ? below.processingTime().union(time) : below.processingTime(),
        new WindowTrait(windows, ImmutableBitSet.of(start), ImmutableBitSet.of(start + 1), time));
  }
}
