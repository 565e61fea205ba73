package dev.upsertkafka.sql.internal.expression;

import static dev.upsertkafka.sql.internal.expression.LibraryCalls.BOOLEAN;
import static dev.upsertkafka.sql.internal.expression.LibraryCalls.standard;

import dev.upsertkafka.sql.internal.calcite.SqlTypes;
import dev.upsertkafka.sql.internal.expression.LibraryCalls.Term;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.type.RelDataType;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlKind;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlOperator;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.type.SqlTypeUtil;
import org.jspecify.annotations.Nullable;

/** Lowers comparisons, logic and choices. */
final class Conditions {
  private static final int SHORTEST_LOOKED_UP_LIST = 4;

  private final LibraryCalls calls;
  private final Slots slots;

  Conditions(LibraryCalls calls, Slots slots) {
    this.calls = calls;
    this.slots = slots;
  }

  Term compare(SqlOperator operator, Term a, Term b) {
    if (SqlTypeUtil.isNull(a.type()) || SqlTypeUtil.isNull(b.type())) {
      return calls.constant(null, BOOLEAN);
    }
    RelDataType type = SqlTypes.compared(a.type(), b.type());
    List<Term> operands = List.of(comparable(a, type), comparable(b, type));
    if (SqlTypeUtil.isNumeric(type) && !SqlTypeUtil.isDecimal(type)) {
      return standard(operator, BOOLEAN, operands);
    } else if (SqlKind.EQUALS == operator.getKind()) {
      return calls.call("$SAME", BOOLEAN, operands);
    } else if (SqlKind.NOT_EQUALS == operator.getKind()) {
      return not(calls.call("$SAME", BOOLEAN, operands));
    }
    Term order = calls.call("$COMPARE", LibraryCalls.INT, operands);
    return standard(operator, BOOLEAN, List.of(order, calls.constant(0, LibraryCalls.INT)));
  }

  /** Compares two rows as SQL does: the first pair of fields that are not equal decides. */
  Term compareFields(SqlOperator operator, List<Term> a, List<Term> b) {
    List<Term> equal = new ArrayList<>();
    for (int i = 0; i < a.size(); i++) {
      equal.add(compare(SqlStdOperatorTable.EQUALS, a.get(i), b.get(i)));
    }
    if (operator.getKind() == SqlKind.EQUALS && equal.size() > 1) {
      return logic(SqlStdOperatorTable.AND, equal);
    }
    List<Term> branches = new ArrayList<>();
    for (int i = 0; i < a.size(); i++) {
      if (i < a.size() - 1) {
        branches.add(test(SqlStdOperatorTable.IS_NOT_TRUE, equal.get(i)));
      }
      branches.add(compare(operator, a.get(i), b.get(i)));
    }
    return choice(BOOLEAN, branches);
  }

  Term notDistinct(Term a, Term b) {
    Term equal = test(SqlStdOperatorTable.IS_TRUE, compare(SqlStdOperatorTable.EQUALS, a, b));
    Term bothNull =
        standard(
            SqlStdOperatorTable.AND,
            BOOLEAN,
            List.of(test(SqlStdOperatorTable.IS_NULL, a), test(SqlStdOperatorTable.IS_NULL, b)));
    return standard(SqlStdOperatorTable.OR, BOOLEAN, List.of(equal, bothNull));
  }

  static Term not(Term value) {
    return test(SqlStdOperatorTable.NOT, value);
  }

  static Term test(SqlOperator operator, Term value) {
    return standard(operator, BOOLEAN, List.of(value));
  }

  /**
   * AND or OR. Calcite's code computes every operand, but {@code n <> 0 AND 10 / n > 1} must not
   * divide by zero: a CASE stops at the first operand that decides.
   */
  Term logic(SqlOperator operator, List<Term> given) {
    boolean deciding = operator.getKind() == SqlKind.OR;
    SqlOperator decides = deciding ? SqlStdOperatorTable.IS_TRUE : SqlStdOperatorTable.IS_FALSE;
    List<Term> operands = given.stream().map(operand -> calls.cast(operand, BOOLEAN)).toList();
    List<Term> branches = new ArrayList<>();
    for (Term operand : operands.subList(0, operands.size() - 1)) {
      branches.add(test(decides, operand));
      branches.add(calls.constant(deciding, BOOLEAN));
    }
    branches.add(standard(operator, BOOLEAN, operands));
    return standard(SqlStdOperatorTable.CASE, BOOLEAN, branches);
  }

  /** Conditions and their values in turn, and last the value for no condition. */
  Term choice(RelDataType type, List<Term> operands) {
    List<Term> branches = new ArrayList<>();
    for (int i = 0; i < operands.size(); i++) {
      boolean condition = i % 2 == 0 && i < operands.size() - 1;
      branches.add(calls.cast(operands.get(i), condition ? BOOLEAN : type));
    }
    return branches.size() == 1
        ? branches.get(0)
        : standard(SqlStdOperatorTable.CASE, type, branches);
  }

  Term coalesce(RelDataType type, List<Term> operands) {
    List<Term> branches = new ArrayList<>();
    for (Term operand : operands) {
      branches.add(test(SqlStdOperatorTable.IS_NOT_NULL, operand));
      branches.add(operand);
    }
    branches.remove(branches.size() - 2);
    return choice(type, branches);
  }

  /** An IN list as one look-up, if it is long and all constants. */
  Optional<Term> lookUp(Term value, List<Term> candidates) {
    List<RelDataType> types = new ArrayList<>(List.of(value.type()));
    candidates.forEach(candidate -> types.add(candidate.type()));
    RelDataType type = SqlTypes.FACTORY.leastRestrictive(types);
    if (candidates.size() < SHORTEST_LOOKED_UP_LIST || type == null || !equalIfSame(type, types)) {
      return Optional.empty();
    }
    HashSet<@Nullable Object> constants = new HashSet<>();
    for (Term candidate : candidates) {
      Optional<RowProgram.Constant> constant = slots.asConstant(calls.cast(candidate, type).node());
      if (constant.isEmpty()) {
        return Optional.empty();
      }
      constants.add(constant.get().value());
    }
    Term set = new Term(slots.object(constants), LibraryCalls.OPAQUE);
    return Optional.of(calls.call("$IN", BOOLEAN, List.of(calls.cast(value, type), set)));
  }

  private static boolean equalIfSame(RelDataType common, List<RelDataType> types) {
    return SqlTypeUtil.isExactNumeric(common)
        ? types.stream().allMatch(type -> type.getScale() <= common.getScale())
        : SqlTypeUtil.isCharacter(common) || SqlTypeUtil.isDatetime(common);
  }

  /** Decimals compare as they are, since no common type may hold both. */
  private Term comparable(Term value, RelDataType type) {
    if (SqlTypeUtil.isDecimal(type)) {
      return SqlTypeUtil.isDecimal(value.type()) ? value : calls.cast(value, SqlTypes.WIDE_DECIMAL);
    }
    return calls.cast(value, type);
  }
}
