package dev.upsertkafka.sql.internal.plan;

import dev.upsertkafka.io.format.DataType;
import dev.upsertkafka.io.internal.flow.Input;
import dev.upsertkafka.io.internal.flow.Stream;
import dev.upsertkafka.io.internal.row.RowCodec;
import dev.upsertkafka.sql.internal.calcite.FlinkRexBuilder;
import dev.upsertkafka.sql.internal.calcite.ProcessingTime;
import dev.upsertkafka.sql.internal.calcite.SessionSettings;
import dev.upsertkafka.sql.internal.calcite.SqlTypes;
import dev.upsertkafka.sql.internal.expression.ExpressionCompiler;
import dev.upsertkafka.sql.internal.operator.Calculation;
import dev.upsertkafka.sql.internal.operator.RememberedCalculation;
import dev.upsertkafka.sql.internal.operator.Selection;
import java.util.ArrayList;
import java.util.List;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.type.RelDataType;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexInputRef;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexNode;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexUtil;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/** Filters rows and computes columns. Adjacent ones are merged, so that each row is copied once. */
final class CalcNode extends PlanNode {
  private static final FlinkRexBuilder REX = FlinkRexBuilder.INSTANCE;

  final PlanNode input;

  /** Each condition guards the others and the projections. */
  final List<RexNode> conditions;

  final List<RexNode> projections;

  private CalcNode(
      PlanNode input, List<RexNode> conditions, List<RexNode> projections, RelDataType rowType) {
    super(rowType, traits(input, conditions, projections));
    this.input = input;
    this.conditions = conditions;
    this.projections = projections;
  }

  static PlanNode filter(PlanNode input, List<RexNode> conditions) {
    return conditions.isEmpty()
        ? input
        : of(input, conditions, Expressions.identity(input.rowType), input.rowType.getFieldNames());
  }

  static CalcNode project(PlanNode input, List<RexNode> projections, List<String> names) {
    return of(input, List.of(), projections, names);
  }

  /** The node itself if it is one of these, or else one that does nothing to it. */
  static CalcNode over(PlanNode node) {
    return node instanceof CalcNode calc
        ? calc
        : project(node, Expressions.identity(node.rowType), node.rowType.getFieldNames());
  }

  /** An expression over this node's row, as one over its input's. */
  private RexNode inline(RexNode expression) {
    return Expressions.substitute(expression, ref -> projections.get(ref.getIndex()));
  }

  /** The same rows, in which a column is computed only where one of the tests is true. */
  CalcNode guarding(int column, List<Integer> tests) {
    RexNode value = projections.get(column);
    RexNode test = RexUtil.composeDisjunction(REX, tests.stream().map(projections::get).toList());
    if (Expressions.cannotFail(value) || !ExpressionCompiler.isDeterministic(test)) {
      return this;
    }
    List<RexNode> guarded = new ArrayList<>(projections);
    guarded.set(
        column,
        REX.makeCall(SqlStdOperatorTable.CASE, test, value, REX.makeNullLiteral(value.getType())));
    return new CalcNode(input, conditions, guarded, rowType);
  }

  @Override
  boolean comesAsWindowsClose() {
    return input.comesAsWindowsClose();
  }

  @Override
  ImmutableBitSet guessed() {
    return Columns.where(width(), i -> Columns.reads(projections.get(i), input.guessed()));
  }

  @Override
  ImmutableBitSet free() {
    return guessed()
        .intersect(
            Columns.where(
                width(), i -> input.free().contains(Columns.readBy(List.of(projections.get(i))))));
  }

  @Override
  List<EmptyRow> emptyRows() {
    return input.emptyRows().stream().map(empty -> empty.project(projections)).toList();
  }

  @Override
  Blueprint prune(Demand demand, SessionSettings settings) {
    List<RexNode> outputs = demand.columns().asList().stream().map(projections::get).toList();
    ImmutableBitSet read = Columns.readBy(conditions).union(Columns.readBy(outputs));
    List<DataType> types = types(demand.columns());
    if (mustRemember(input, conditions, outputs)) {
      return remembered(outputs, read, demand, settings);
    }
    List<Blueprint> inputs = List.of(pruneInput(read, demand, settings));
    boolean plain = outputs.stream().allMatch(RexInputRef.class::isInstance);
    List<RexNode> retracted = new ArrayList<>();
    if (!input.traits.isAppendOnly()) {
      retracted.addAll(conditions);
      retracted.addAll(outputs);
    }
    Calculation calculation = compile(read, plain ? null : outputs, demand, settings);
    return new Blueprint(
        this,
        summary(outputs),
        "",
        inputs,
        (site, streams) -> {
          Stream stream = CorrectedFunctions.in(retracted).warn(streams.get(0));
          if (!plain) {
            return stream.then(calculation, types);
          }
          return Selection.of(
              conditions.isEmpty() ? stream : stream.then(calculation, stream.types()),
              Columns.places(outputs.stream().map(Expressions::losslessOrigin).toList(), read));
        });
  }

  /** Rows meet their retractions by the input's key if it has one, which keeps updates whole. */
  private Blueprint remembered(
      List<RexNode> outputs, ImmutableBitSet read, Demand demand, SessionSettings settings) {
    List<DataType> types = types(demand.columns());
    ImmutableBitSet key = input.traits.shortestKey().orElse(read);
    ImmutableBitSet kept = read.union(key);
    Calculation calculation = compile(kept, outputs, demand, settings);
    return new Blueprint(
        this,
        summary(outputs),
        "the result for each row, since it is not deterministic",
        List.of(pruneInput(kept, demand, settings)),
        (site, streams) ->
            site.topology.stage(
                "Remember results",
                new RememberedCalculation(
                    calculation,
                    streams.get(0).codec(),
                    new RowCodec(types),
                    !input.traits.ownedKeys().isEmpty()),
                types,
                Input.keyed(streams.get(0), Columns.places(key, kept))));
  }

  private Blueprint pruneInput(ImmutableBitSet kept, Demand demand, SessionSettings settings) {
    List<Guard> guards = new ArrayList<>(Guard.ofRows(conditions));
    guards.addAll(Guard.within(inputGuards(demand), 0, input.width()));
    return input.prune(demand.passedOn(kept, guards), settings);
  }

  private Calculation compile(
      ImmutableBitSet kept,
      @Nullable List<RexNode> outputs,
      Demand demand,
      SessionSettings settings) {
    return new Formula(input.rowType, kept, conditions, outputs)
        .compile(input.guessed(), input.free(), input.emptyRows(), inputGuards(demand), settings);
  }

  /** The consumer's guards over the input's row, with their columns as places among the outputs. */
  private List<Guard> inputGuards(Demand demand) {
    List<Guard> guards = new ArrayList<>();
    for (Guard guard : demand.guards()) {
      RexNode condition = inline(guard.condition());
      ImmutableBitSet useless = guard.columns();
      if (ExpressionCompiler.isDeterministic(condition)) {
        guards.add(
            new Guard(
                condition,
                useless == null
                    ? null
                    : ImmutableBitSet.of(Columns.places(useless, demand.columns()))));
      }
    }
    return guards;
  }

  private String summary(List<RexNode> outputs) {
    return "Calc("
        + Expressions.describe(outputs, input.rowType)
        + ")"
        + (conditions.isEmpty() ? "" : " WHERE ")
        + Expressions.describeAll(conditions, input.rowType);
  }

  private static CalcNode of(
      PlanNode input, List<RexNode> conditions, List<RexNode> projections, List<String> names) {
    RelDataType rowType = SqlTypes.FACTORY.createStructType(RexUtil.types(projections), names);
    CalcNode calc = new CalcNode(input, conditions, projections, rowType);
    return input instanceof CalcNode below && below.canBeInlined() ? calc.merged() : calc;
  }

  /** This node and the one below it as one, if that is of its kind. */
  CalcNode merged() {
    if (!(input instanceof CalcNode below)) {
      return this;
    }
    List<RexNode> all = new ArrayList<>(below.conditions);
    conditions.forEach(condition -> all.add(below.inline(condition)));
    return new CalcNode(
        below.input, all, projections.stream().map(below::inline).toList(), rowType);
  }

  /**
   * An inlined column is computed wherever it is used, so a random one could differ from itself.
   */
  private boolean canBeInlined() {
    return projections.stream()
        .allMatch(each -> ProcessingTime.isCall(each) || ExpressionCompiler.isDeterministic(each));
  }

  private static boolean mustRemember(
      PlanNode input, List<RexNode> conditions, List<RexNode> projections) {
    return !input.traits.isAppendOnly()
        && !(Expressions.areDeterministic(conditions) && Expressions.areDeterministic(projections));
  }

  private static Traits traits(
      PlanNode input, List<RexNode> conditions, List<RexNode> projections) {
    int[] copied =
        projections.stream()
            .mapToInt(each -> each instanceof RexInputRef ref ? ref.getIndex() : -1)
            .toArray();
    Traits kept = input.traits.project(copied);
    Changes changes = kept.changes();
    boolean remembers = mustRemember(input, conditions, projections);
    if (remembers && input.traits.keys().isEmpty()) {
      changes = Changes.SPLIT_UPDATES;
    }
    int[] lossless = projections.stream().mapToInt(Expressions::losslessOrigin).toArray();
    RexNode declared = input instanceof ScanNode scan ? scan.eventTime().orElse(null) : null;
    int width = projections.size();
    return new Traits(
        changes,
        Traits.projectKeys(input.traits.keys(), lossless),
        remembers ? List.of() : Traits.projectKeys(input.traits.ownedKeys(), lossless),
        kept.eventTime().union(Columns.where(width, i -> projections.get(i).equals(declared))),
        kept.processingTime()
            .union(Columns.where(width, i -> ProcessingTime.isCall(projections.get(i)))),
        kept.window());
  }
}
