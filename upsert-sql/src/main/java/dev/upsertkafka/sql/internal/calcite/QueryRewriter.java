package dev.upsertkafka.sql.internal.calcite;

import java.util.LinkedHashSet;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlCall;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlDynamicParam;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlIdentifier;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlIntervalLiteral;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlJoin;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlKind;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlLiteral;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlNode;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlNodeList;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlSelect;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlUnresolvedFunction;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlWithItem;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.util.SqlShuttle;
import org.jspecify.annotations.Nullable;

/**
 * Prepares a parsed query for Calcite's validator: rewrites windows and temporal joins, and refuses
 * by name what no plan could run.
 */
final class QueryRewriter extends SqlShuttle {
  private static final Pattern FINER_THAN_MILLIS = Pattern.compile("\\.\\d{3}0*[1-9]");

  private final Operators operators;
  private final Set<String> names = new LinkedHashSet<>();

  QueryRewriter(Operators operators) {
    this.operators = operators;
  }

  static SqlSelect select(SqlNodeList columns, SqlNode from) {
    return new SqlSelect(
        from.getParserPosition(),
        null,
        columns,
        from,
        null,
        null,
        null,
        null,
        null,
        null,
        null,
        null,
        null);
  }

  /** Every plain name in the query, among which are those of its tables. */
  Set<String> names() {
    return names;
  }

  @Override
  public SqlNode visit(SqlIdentifier id) {
    names.add(id.names.get(0));
    return id;
  }

  @Override
  public SqlNode visit(SqlDynamicParam parameter) {
    throw new QueryFault("Parameters (?) are not supported.", parameter);
  }

  @Override
  public SqlNode visit(SqlLiteral literal) {
    if (literal.getValue() instanceof SqlIntervalLiteral.IntervalValue interval
        && FINER_THAN_MILLIS.matcher(interval.getIntervalLiteral()).find()) {
      throw new QueryFault(
          "An interval holds whole milliseconds. TIMESTAMPADD adds finer units.", literal);
    }
    return literal;
  }

  @Override
  public @Nullable SqlNode visit(SqlCall call) {
    if (call instanceof SqlSelect select) {
      Subqueries.check(select);
      WindowSyntax.groupWindow(select);
    } else if (call.getKind() == SqlKind.VALUES) {
      Subqueries.checkValues(call);
    } else if (call instanceof SqlJoin join) {
      JoinConditions.markTemporal(join);
    } else if (call.getKind() == SqlKind.COLLECTION_TABLE) {
      return WindowSyntax.tableFunction(call.operand(0)).accept(this);
    } else if (WindowSyntax.isWindowCall(call)) {
      throw new QueryFault(
          call.getOperator().getName().replace("$", "") + " needs a window in GROUP BY.", call);
    } else if (call.getOperator() instanceof SqlUnresolvedFunction) {
      operators.admit(call);
    } else if (call.getOperator().equals(SqlStdOperatorTable.SUBSTRING)) {
      // Calcite would not know that a negative length gives NULL.
      return super.visit(
          new LibraryFunction("SUBSTR")
              .createCall(call.getParserPosition(), call.getOperandList()));
    }
    String unsupported = unsupported(call);
    if (unsupported != null) {
      throw new QueryFault(unsupported + " is not supported.", call);
    }
    return super.visit(ComparedRow.mark(call));
  }

  private static @Nullable String unsupported(SqlCall call) {
    return switch (call.getKind()) {
      case UNNEST, LATERAL, EXISTS, PIVOT, UNPIVOT, TABLESAMPLE, ROLLUP, CUBE, LAMBDA ->
          call.getKind().name();
      case MATCH_RECOGNIZE -> "MATCH_RECOGNIZE";
      case GROUPING_SETS -> "GROUPING SETS";
      case SOME, ALL -> "A comparison with SOME, ANY or ALL";
      case MULTISET_VALUE_CONSTRUCTOR, MULTISET_QUERY_CONSTRUCTOR -> "Building a MULTISET";
      case ARRAY_QUERY_CONSTRUCTOR, MAP_QUERY_CONSTRUCTOR -> "Building a collection from a query";
      case SNAPSHOT -> "FOR SYSTEM_TIME AS OF anywhere but on the right of a JOIN";
      case TABLE_REF -> "A hint in this place";
      case ARGUMENT_ASSIGNMENT -> "A named argument of a scalar function";
      case WITH_ITEM -> ((SqlWithItem) call).recursive.booleanValue() ? "WITH RECURSIVE" : null;
      default -> null;
    };
  }
}
