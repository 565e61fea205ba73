package dev.upsertkafka.sql.internal.expression;

import static dev.upsertkafka.sql.internal.expression.LibraryCalls.BIGINT;
import static dev.upsertkafka.sql.internal.expression.LibraryCalls.BOOLEAN;
import static dev.upsertkafka.sql.internal.expression.LibraryCalls.STRING;
import static java.util.Objects.requireNonNull;

import dev.upsertkafka.io.format.DataType;
import dev.upsertkafka.sql.internal.calcite.ComparedRow;
import dev.upsertkafka.sql.internal.calcite.FlinkRexBuilder;
import dev.upsertkafka.sql.internal.calcite.LibraryFunction;
import dev.upsertkafka.sql.internal.calcite.RowField;
import dev.upsertkafka.sql.internal.calcite.SqlTypes;
import dev.upsertkafka.sql.internal.calcite.UserScalar;
import dev.upsertkafka.sql.internal.expression.LibraryCalls.Term;
import dev.upsertkafka.sql.internal.function.Library;
import dev.upsertkafka.sql.internal.function.UserMethod;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.adapter.enumerable.RexImpTable;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.type.RelDataType;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexCall;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexInputRef;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexLiteral;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexNode;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexOver;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexUtil;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlKind;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlOperator;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.type.SqlTypeName;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.type.SqlTypeUtil;

/**
 * Rewrites a typed expression into one that Calcite's generator computes with Flink's results:
 * Calcite keeps logic, choices, NULL tests and the functions on which the two agree, and all else
 * becomes a call of the function library.
 */
final class Lowering {
  private final Slots slots;
  private final ZoneId zone;
  private final LibraryCalls calls;
  private final Conditions conditions;
  private final Map<RexNode, Term> lowered = new HashMap<>();

  Lowering(Slots slots, ZoneId zone) {
    this.slots = slots;
    this.zone = zone;
    this.calls = new LibraryCalls(slots, zone);
    this.conditions = new Conditions(calls, slots);
  }

  RexNode lower(RexNode expression) {
    return term(expression).node();
  }

  private Term term(RexNode node) {
    Term term = lowered.get(node);
    if (term == null) {
      term = newTerm(node);
      if (ExpressionCompiler.isDeterministic(node)) {
        lowered.put(node, term);
      }
    }
    return term;
  }

  private Term newTerm(RexNode node) {
    if (node instanceof RexInputRef column) {
      return new Term(slots.column(column), node.getType());
    } else if (node instanceof RexLiteral literal) {
      return calls.constant(Literals.value(literal, zone), node.getType());

    } else if (node.isA(SqlKind.SEARCH)) {
      return term(RexUtil.expandSearch(FlinkRexBuilder.INSTANCE, null, node));
    } else if (node instanceof RexOver over) {
      throw new IllegalArgumentException(
          over.getAggOperator() + " with OVER is not supported here.");
    } else if (node instanceof RexCall call) {
      return inList(call).orElseGet(() -> call(call));
    }
    throw new IllegalArgumentException("The expression " + node + " is not supported.");
  }

  private Term call(RexCall call) {
    SqlOperator operator = call.getOperator();
    RelDataType type = call.getType();
    List<RexNode> sides = call.getOperands();
    if (call.isA(SqlKind.BINARY_COMPARISON) && sides.stream().allMatch(ComparedRow::isCall)) {
      return conditions.compareFields(
          operator, operands((RexCall) sides.get(0)), operands((RexCall) sides.get(1)));
    }
    List<Term> operands = operands(call);
    if (operator instanceof ComparedRow) {
      return calls.call("$WHOLE_ROW", type, operands);
    } else if (operator instanceof LibraryFunction) {
      return calls.call(operator.getName(), type, operands);
    } else if (operator instanceof UserScalar function) {
      return userCall(function, type, operands);
    } else if (operator instanceof RowField field) {
      Term index = calls.constant(field.index(), LibraryCalls.INT);
      return calls.call("$FIELD", type, List.of(operands.get(0), index));
    }
    return switch (call.getKind()) {
      case AND, OR -> conditions.logic(operator, operands);
      case CASE -> conditions.choice(type, operands);
      case COALESCE -> conditions.coalesce(type, operands);
      case IS_NULL, IS_NOT_NULL -> Conditions.test(operator, operands.get(0));
      case NOT, IS_TRUE, IS_NOT_TRUE, IS_FALSE, IS_NOT_FALSE ->
          Conditions.test(operator, calls.cast(operands.get(0), BOOLEAN));
      case EQUALS, NOT_EQUALS, LESS_THAN, LESS_THAN_OR_EQUAL, GREATER_THAN, GREATER_THAN_OR_EQUAL ->
          conditions.compare(operator, operands.get(0), operands.get(1));
      case IS_NOT_DISTINCT_FROM -> conditions.notDistinct(operands.get(0), operands.get(1));
      case IS_DISTINCT_FROM ->
          Conditions.not(conditions.notDistinct(operands.get(0), operands.get(1)));
      case CAST -> padded(calls.cast(operands.get(0), type), operands.get(0));
      case SAFE_CAST ->
          padded(calls.call("$TRY_CAST", type, operands.subList(0, 1)), operands.get(0));
      case PLUS, MINUS -> sum(call, operands);
      case TIMES, DIVIDE -> arithmetic(call, operands);
      case TIMESTAMP_ADD ->
          calls.call(
              "$TIMESTAMPADD",
              type,
              List.of(operands.get(0), operands.get(1), calls.cast(operands.get(2), type)));
      case ITEM -> item(type, operands.get(0), operands.get(1));
      case ROW, ARRAY_VALUE_CONSTRUCTOR, MAP_VALUE_CONSTRUCTOR -> construct(call, operands);
      default -> byName(call, operands);
    };
  }

  private List<Term> operands(RexCall call) {
    return call.getOperands().stream().map(this::term).toList();
  }

  private Term byName(RexCall call, List<Term> operands) {
    String name = "$" + call.getOperator().getName();
    if (buildsJson(call)) {
      List<Term> arguments = new ArrayList<>(operands);
      int step = name.equals("$JSON_OBJECT") ? 2 : 1;
      for (int i = step; i < operands.size(); i += step) {
        if (!buildsJson(call.getOperands().get(i))) {
          arguments.set(i, calls.call("JSON_STRING", STRING, List.of(operands.get(i))));
        }
      }
      return calls.call(name, call.getType(), arguments);
    }
    return Library.overloads(name).isEmpty()
        ? leftToCalcite(call, operands)
        : calls.call(name, call.getType(), operands);
  }

  private static boolean buildsJson(RexNode node) {
    return node instanceof RexCall call
        && List.of("JSON_OBJECT", "JSON_ARRAY", "JSON").contains(call.getOperator().getName());
  }

  private Term leftToCalcite(RexCall call, List<Term> operands) {
    List<Term> arguments = new ArrayList<>();
    for (Term operand : operands) {
      boolean number =
          SqlTypeUtil.isNumeric(operand.type()) || SqlTypeUtil.isNumeric(call.getType());
      if (!number
          && !SqlTypeUtil.isCharacter(operand.type())
          && !SqlTypeUtil.isNull(operand.type())) {
        throw unsupported(call);
      }
      arguments.add(calls.cast(operand, number ? LibraryCalls.DOUBLE : STRING));
    }
    if (RexImpTable.INSTANCE.get(call.getOperator()) == null) {
      throw unsupported(call);
    }
    Term result = LibraryCalls.standard(call.getOperator(), call.getType(), arguments);
    // Like the other IS tests, IS JSON is never NULL in Flink.
    String name = call.getOperator().getName();
    if (name.startsWith("IS NOT JSON")) {
      return Conditions.test(SqlStdOperatorTable.IS_NOT_FALSE, result);
    }
    return name.startsWith("IS JSON")
        ? Conditions.test(SqlStdOperatorTable.IS_TRUE, result)
        : result;
  }

  private static IllegalArgumentException unsupported(RexCall call) {
    return new IllegalArgumentException(call.getOperator().getName() + " is not supported.");
  }

  private Term userCall(UserScalar function, RelDataType type, List<Term> operands) {
    UserMethod method = function.find(operands.stream().map(Term::type).toList()).orElseThrow();
    List<Term> arguments = new ArrayList<>();
    arguments.add(new Term(slots.object(method), LibraryCalls.OPAQUE));
    for (int i = 0; i < operands.size(); i++) {
      RelDataType parameter = SqlTypes.toRelType(method.parameterTypes().get(i));
      Term operand = operands.get(i);
      boolean exact = SqlTypeUtil.isDecimal(parameter) && SqlTypeUtil.isDecimal(operand.type());
      arguments.add(exact ? operand : calls.cast(operand, parameter));
    }
    return calls.call("$USER", type, arguments);
  }

  private Term padded(Term cast, Term original) {
    SqlTypeName target = cast.type().getSqlTypeName();
    boolean fixed = target == SqlTypeName.CHAR || target == SqlTypeName.BINARY;
    return fixed && !SqlTypeUtil.equalSansNullability(cast.type(), original.type())
        ? calls.call("$PAD", cast.type(), List.of(cast))
        : cast;
  }

  private Term sum(RexCall call, List<Term> operands) {
    int time = SqlTypeUtil.isDatetime(operands.get(0).type()) ? 0 : 1;
    Term first = operands.get(time);
    Term second = operands.get(1 - time);
    if (!SqlTypeUtil.isDatetime(first.type())) {
      return arithmetic(call, operands);
    } else if (SqlTypeUtil.isDatetime(second.type())) {
      Term unit = calls.constant(isMonths(call.getType()) ? "MONTH" : "MILLISECOND", STRING);
      return calls.call("$TIMESTAMPDIFF", call.getType(), List.of(unit, second, first));
    }
    Term interval = call.isA(SqlKind.MINUS) ? calls.call("$-", BIGINT, List.of(second)) : second;
    String name = isMonths(second.type()) ? "$PLUS_MONTHS" : "$PLUS_MILLIS";
    return calls.call(name, call.getType(), List.of(calls.cast(first, call.getType()), interval));
  }

  /** Where the result is a FLOAT, a whole number is rounded to one first. */
  private Term arithmetic(RexCall call, List<Term> operands) {
    RelDataType type = call.getType();
    boolean single = SqlTypes.toDataType(type).kind() == DataType.Kind.FLOAT;
    return byName(
        call, operands.stream().map(each -> single ? calls.cast(each, type) : each).toList());
  }

  private static boolean isMonths(RelDataType interval) {
    return interval.getSqlTypeName().isYearMonth();
  }

  private Term item(RelDataType type, Term collection, Term key) {
    RelDataType keys = collection.type().getKeyType();
    RelDataType common =
        keys == null ? null : SqlTypes.FACTORY.leastRestrictive(List.of(keys, key.type()));
    if (common == null) {
      return calls.call("$ITEM", type, List.of(collection, key));
    }
    Term map = calls.cast(collection, SqlTypes.FACTORY.createMapType(common, type));
    return calls.call("$ITEM", type, List.of(map, calls.cast(key, common)));
  }

  private Term construct(RexCall call, List<Term> operands) {
    RelDataType type = call.getType();
    List<Term> parts = new ArrayList<>();
    for (int i = 0; i < operands.size(); i++) {
      RelDataType part =
          switch (call.getKind()) {
            case ROW -> type.getFieldList().get(i).getType();
            case ARRAY_VALUE_CONSTRUCTOR -> type.getComponentType();
            default -> i % 2 == 0 ? type.getKeyType() : type.getValueType();
          };
      parts.add(calls.cast(operands.get(i), requireNonNull(part)));
    }
    return calls.call("$" + call.getOperator().getName(), type, parts);
  }

  /** An IN list comes as equalities of one value, joined by OR. */
  private Optional<Term> inList(RexCall call) {
    if (!call.isA(SqlKind.OR)
        || !call.getOperands().stream().allMatch(o -> o.isA(SqlKind.EQUALS))) {
      return Optional.empty();
    }
    Set<RexNode> values = new HashSet<>();
    List<Term> candidates = new ArrayList<>();
    for (RexNode equality : call.getOperands()) {
      values.add(((RexCall) equality).getOperands().get(0));
      candidates.add(term(((RexCall) equality).getOperands().get(1)));
    }
    return values.size() == 1
        ? conditions.lookUp(term(values.iterator().next()), candidates)
        : Optional.empty();
  }
}
