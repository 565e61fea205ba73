package dev.upsertkafka.sql.internal.plan;

import dev.upsertkafka.sql.internal.calcite.FlinkRexBuilder;
import dev.upsertkafka.sql.internal.calcite.SessionSettings;
import dev.upsertkafka.sql.internal.expression.ExpressionCompiler;
import dev.upsertkafka.sql.internal.expression.RowProgram;
import dev.upsertkafka.sql.internal.operator.Calculation;
import java.util.ArrayList;
import java.util.List;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.type.RelDataType;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexCall;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexNode;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlKind;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/**
 * Conditions and projections over a row, to be compiled for rows that have only some columns.
 *
 * @param kept the columns that the rows have
 * @param projections null if the rows pass as they are
 */
record Formula(
    RelDataType row,
    ImmutableBitSet kept,
    List<RexNode> conditions,
    @Nullable List<RexNode> projections) {

  private static final FlinkRexBuilder REX = FlinkRexBuilder.INSTANCE;
  private static final RexNode TRUE = REX.makeLiteral(true);
  private static final RexNode FALSE = REX.makeLiteral(false);

  /** Stands for NULL of any type, since a program does not check its results. */
  private static final RexNode UNKNOWN = REX.makeNullLiteral(TRUE.getType());

  Calculation compile(SessionSettings settings) {
    return compile(ImmutableBitSet.of(), ImmutableBitSet.of(), List.of(), List.of(), settings);
  }

  /**
   * Compiles it for rows that are not all real or of use.
   *
   * @param guessed the columns that the old row of an echo lacks
   * @param free those of them that can have any value, whatever the other columns hold
   * @param guards conditions over the row, whose columns are places among the projections
   */
  Calculation compile(
      ImmutableBitSet guessed,
      ImmutableBitSet free,
      List<EmptyRow> emptyRows,
      List<Guard> guards,
      SessionSettings settings) {
    ExpressionCompiler compiler = new ExpressionCompiler(settings);
    return new Calculation(
        conditions.stream().map(condition -> filter(condition, settings)).toList(),
        projections == null
            ? null
            : compiler.compile(
                Columns.prune(row, kept),
                projections.stream().map(each -> Columns.prune(each, kept)).toList(),
                null),
        guessed.intersects(kept) ? guess(guessed, free).compile(settings) : null,
        canFail() ? excuses(emptyRows, guards, settings) : List.of());
  }

  private List<Calculation.Excuse> excuses(
      List<EmptyRow> emptyRows, List<Guard> guards, SessionSettings settings) {
    List<Calculation.Excuse> excuses = new ArrayList<>();
    for (EmptyRow empty : emptyRows) {
      if (empty.columns().intersects(kept)) {
        Calculation rest = apartFrom(empty.columns()).compile(settings);
        excuses.add(
            new Calculation.Excuse(
                filter(empty.test(row, kept), settings), rest, Calculation.Outcome.REPORTED));
      }
    }
    for (Guard guard : guards) {
      if (kept.contains(guard.read())) {
        ImmutableBitSet useless = guard.columns();
        Formula rest =
            useless == null ? new Formula(row, kept, List.of(), null) : withNulls(useless);
        RexNode rejects = REX.makeCall(SqlStdOperatorTable.IS_NOT_TRUE, guard.condition());
        excuses.add(
            new Calculation.Excuse(
                filter(rejects, settings),
                rest.compile(settings),
                useless != null ? Calculation.Outcome.KEPT : Calculation.Outcome.DROPPED));
      }
    }
    return excuses;
  }

  private RowProgram filter(RexNode condition, SessionSettings settings) {
    return new ExpressionCompiler(settings)
        .compile(Columns.prune(row, kept), List.of(), Columns.prune(condition, kept));
  }

  private boolean canFail() {
    return !conditions.stream().allMatch(Expressions::cannotFail)
        || (projections != null && !projections.stream().allMatch(Expressions::cannotFail));
  }

  /** What can be told of a row whose values in some columns are unknown. */
  private Formula guess(ImmutableBitSet unknown, ImmutableBitSet free) {
    List<RexNode> outputs = projections == null ? List.of() : projections;
    return new Formula(
            row,
            kept,
            conditions.stream().map(condition -> possibly(condition, true, unknown, free)).toList(),
            projections)
        .withNulls(Columns.where(outputs.size(), i -> Columns.reads(outputs.get(i), unknown)));
  }

  /** All that is computed without some columns, and so fails for another reason if it does. */
  private Formula apartFrom(ImmutableBitSet columns) {
    List<RexNode> parts = new ArrayList<>();
    List<RexNode> tests = new ArrayList<>();
    for (RexNode condition : conditions) {
      if (Columns.reads(condition, columns)) {
        parts.addAll(Subexpressions.apartFrom(condition, columns));
      } else {
        tests.add(condition);
      }
    }
    if (projections != null) {
      projections.forEach(
          projection -> parts.addAll(Subexpressions.apartFrom(projection, columns)));
    }
    return new Formula(row, kept, tests, parts);
  }

  private Formula withNulls(ImmutableBitSet places) {
    if (projections == null) {
      return this;
    }
    List<RexNode> outputs = new ArrayList<>(projections);
    places.forEach(place -> outputs.set(place, UNKNOWN));
    return new Formula(row, kept, conditions, outputs);
  }

  /**
   * A condition that holds where some values of the unknown columns give the wanted truth value.
   * Where there is no telling it does not, since the row's key may be another writer's.
   */
  private static RexNode possibly(
      RexNode condition, boolean wanted, ImmutableBitSet unknown, ImmutableBitSet free) {
    if (!Columns.reads(condition, unknown)) {
      return REX.makeCall(
          wanted ? SqlStdOperatorTable.IS_TRUE : SqlStdOperatorTable.IS_FALSE, condition);
    } else if (free.contains(Columns.readBy(List.of(condition)))) {
      return TRUE;
    }
    List<RexNode> operands = condition instanceof RexCall call ? call.getOperands() : List.of();
    return switch (condition.getKind()) {
      case NOT -> possibly(operands.get(0), !wanted, unknown, free);
      case AND, OR ->
          REX.makeCall(
              condition.isA(SqlKind.AND) == wanted
                  ? SqlStdOperatorTable.AND
                  : SqlStdOperatorTable.OR,
              operands.stream().map(each -> possibly(each, wanted, unknown, free)).toList());
      case CASE -> {
        List<RexNode> branches = new ArrayList<>();
        for (int i = 0; i < operands.size(); i++) {
          boolean isTest = i % 2 == 0 && i < operands.size() - 1;
          if (isTest && Columns.reads(operands.get(i), unknown)) {
            yield FALSE;
          }
          branches.add(isTest ? operands.get(i) : possibly(operands.get(i), wanted, unknown, free));
        }
        yield REX.makeCall(SqlStdOperatorTable.CASE, branches);
      }
      default ->
          condition.isA(SqlKind.BINARY_COMPARISON) ? comparable(operands, unknown, free) : FALSE;
    };
  }

  /** A free value can be on either side of any known one but NULL. */
  private static RexNode comparable(
      List<RexNode> sides, ImmutableBitSet unknown, ImmutableBitSet free) {
    int known = Columns.reads(sides.get(0), unknown) ? 1 : 0;
    return !Columns.reads(sides.get(known), unknown)
            && free.contains(Columns.readBy(List.of(sides.get(1 - known))))
        ? REX.makeCall(SqlStdOperatorTable.IS_NOT_NULL, sides.get(known))
        : FALSE;
  }
}
