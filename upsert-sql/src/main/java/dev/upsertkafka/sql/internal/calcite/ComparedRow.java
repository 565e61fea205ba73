package dev.upsertkafka.sql.internal.calcite;

import dev.upsertkafka.io.format.DataType;
import dev.upsertkafka.sql.internal.syntax.TypeParser;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.type.RelDataType;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexCall;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexNode;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlCall;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlKind;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlLiteral;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlNode;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlNodeList;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlOperatorBinding;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlUtil;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.fun.SqlCase;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.parser.SqlParserPos;

/**
 * One side of {@code (a, b) = (c, d)}, which compares field by field, so that a NULL field leaves
 * the result unknown. Any other row is compared as one value, in which NULL is the same as NULL.
 *
 * <p>Only the query's text tells the two apart, hence this operator in place of ROW. Computed on
 * its own, the row is NULL if a field is, and so equals nothing.
 */
public final class ComparedRow extends DirectFunction {
  private static final ComparedRow INSTANCE = new ComparedRow();

  /** Flink's {@code <>} compares whole values. */
  private static final Set<SqlKind> BY_FIELD =
      EnumSet.of(
          SqlKind.EQUALS,
          SqlKind.LESS_THAN,
          SqlKind.LESS_THAN_OR_EQUAL,
          SqlKind.GREATER_THAN,
          SqlKind.GREATER_THAN_OR_EQUAL);

  private ComparedRow() {
    super("ROW");
  }

  public static boolean isCall(RexNode node) {
    return node instanceof RexCall call && call.getOperator() instanceof ComparedRow;
  }

  /** Marks the sides of a call that compares two row constructors. Any other call stays. */
  static SqlCall mark(SqlCall call) {
    List<SqlNode> sides = call.getOperandList();
    boolean nullIf = call.getOperator().getName().equalsIgnoreCase("NULLIF");
    if (!(nullIf || call.isA(BY_FIELD))
        || sides.size() != 2
        || sides.stream().anyMatch(side -> fields(side).isEmpty())) {
      return call;
    }
    SqlParserPos position = call.getParserPosition();
    List<SqlCall> marked =
        sides.stream()
            .map(side -> INSTANCE.createCall(side.getParserPosition(), fields(side)))
            .toList();
    if (!nullIf) {
      return call.getOperator().createCall(position, marked);
    }
    return new SqlCase(
        position,
        null,
        SqlNodeList.of(SqlStdOperatorTable.EQUALS.createCall(position, marked)),
        SqlNodeList.of(SqlLiteral.createNull(position)),
        sides.get(0));
  }

  /** The fields of a row constructor, or of a cast of one. Anything else has none. */
  private static List<SqlNode> fields(SqlNode side) {
    if (!(side instanceof SqlCall call)) {
      return List.of();
    } else if (!call.getOperator().getName().equals(CastFunction.CAST.getName())) {
      return call.getKind() == SqlKind.ROW ? call.getOperandList() : List.of();
    }
    List<SqlNode> fields = fields(call.operand(0));
    DataType target = TypeParser.parse(call.<SqlLiteral>operand(1).getValueAs(String.class));
    List<DataType.Field> types = target.kind() == DataType.Kind.ROW ? target.fields() : List.of();
    List<SqlNode> cast = new ArrayList<>();
    for (int i = 0; fields.size() == types.size() && i < fields.size(); i++) {
      SqlParserPos position = fields.get(i).getParserPosition();
      SqlNode type = SqlLiteral.createCharString(types.get(i).type().toString(), position);
      cast.add(CastFunction.CAST.createCall(position, fields.get(i), type));
    }
    return cast;
  }

  @Override
  RelDataType resultType(SqlOperatorBinding call) {
    List<String> names =
        IntStream.range(0, call.getOperandCount())
            .mapToObj(SqlUtil::deriveAliasFromOrdinal)
            .toList();
    return SqlTypes.FACTORY.enforceTypeWithNullability(
        SqlTypes.FACTORY.createStructType(call.collectOperandTypes(), names), true);
  }
}
