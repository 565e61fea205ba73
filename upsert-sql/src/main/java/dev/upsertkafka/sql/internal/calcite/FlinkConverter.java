package dev.upsertkafka.sql.internal.calcite;

import dev.upsertkafka.io.format.DataType;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.apache.beam.vendor.calcite.v1_40_0.com.google.common.collect.ImmutableList;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.plan.RelOptCluster;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.prepare.Prepare;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.RelNode;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.core.AggregateCall;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.core.JoinRelType;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.logical.LogicalAggregate;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.logical.LogicalJoin;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.logical.LogicalUnion;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.logical.LogicalValues;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.type.RelDataType;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.type.RelDataTypeField;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexLiteral;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexNode;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexUtil;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlCall;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlIdentifier;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlKind;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlNode;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlNodeList;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.SqlUtil;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.fun.SqlBetweenOperator;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.validate.SqlValidator;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.validate.SqlValidatorUtil;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql2rel.SqlRexContext;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql2rel.SqlRexConvertlet;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql2rel.SqlToRelConverter;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql2rel.StandardConvertletTable;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.util.ImmutableBitSet;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.util.Util;
import org.jspecify.annotations.Nullable;

/** Calcite's converter, held back from every rewrite that could change a result. */
final class FlinkConverter extends SqlToRelConverter {
  private static final FlinkRexBuilder REX = FlinkRexBuilder.INSTANCE;
  private static final Config AS_WRITTEN =
      SqlToRelConverter.config()
          .withExpand(true)
          .withInSubQueryThreshold(Integer.MAX_VALUE)
          .withAddJsonTypeOperatorEnabled(false)
          .withRelBuilderConfigTransform(
              builder -> builder.withSimplify(false).withSimplifyValues(false).withBloat(-1));

  /** Calcite would round what it compares to a common type, and times to milliseconds. */
  private static final Set<SqlKind> KEPT_AS_WRITTEN =
      EnumSet.of(
          SqlKind.EQUALS,
          SqlKind.NOT_EQUALS,
          SqlKind.LESS_THAN,
          SqlKind.LESS_THAN_OR_EQUAL,
          SqlKind.GREATER_THAN,
          SqlKind.GREATER_THAN_OR_EQUAL,
          SqlKind.IS_DISTINCT_FROM,
          SqlKind.IS_NOT_DISTINCT_FROM,
          SqlKind.TIMESTAMP_ADD,
          SqlKind.TIMESTAMP_DIFF,
          SqlKind.MINUS,
          SqlKind.PLUS,
          SqlKind.ROW);

  FlinkConverter(SqlValidator validator, Prepare.CatalogReader catalog, RelOptCluster cluster) {
    super(
        (rowType, query, schemaPath, viewPath) -> {
          throw new IllegalStateException("Views expand themselves.");
        },
        validator,
        catalog,
        cluster,
        FlinkConverter::convertlet,
        AS_WRITTEN);
  }

  /** The tree of a validated query. */
  RelNode tree(SqlNode query) {
    RelNode tree = Trees.normalise(convertQueryRecursive(query, true, null).rel);
    List<String> names = validator.getValidatedNodeType(query).getFieldNames();
    return Trees.renamed(tree, SqlValidatorUtil.uniquify(names, true));
  }

  @Override
  protected @Nullable RexNode convertExtendedExpression(SqlNode node, Blackboard board) {
    if (node instanceof SqlIdentifier id && id.names.size() > 2) {
      // The row comes first, or Calcite would miss that an outer join can omit it.
      RexNode row = board.convertExpression(id.skipLast(1));
      return REX.makeFieldAccess(row, Util.last(id.names), true);
    } else if (node instanceof SqlCall call
        && (call.getKind() == SqlKind.IN || call.getKind() == SqlKind.NOT_IN)
        && call.operand(1) instanceof SqlNodeList list) {
      RexNode found = inList(call.operand(0), list, board);
      return call.getKind() == SqlKind.IN ? found : REX.makeCall(SqlStdOperatorTable.NOT, found);
    }
    return null;
  }

  /** An IN list as equalities joined by OR. Two row constructors are equal if all fields are. */
  private static RexNode inList(SqlNode value, SqlNodeList list, Blackboard board) {
    List<RexNode> tests = new ArrayList<>();
    for (SqlNode candidate : list) {
      boolean rows = value.getKind() == SqlKind.ROW && candidate.getKind() == SqlKind.ROW;
      List<SqlNode> left = rows ? ((SqlCall) value).getOperandList() : List.of(value);
      List<SqlNode> right = rows ? ((SqlCall) candidate).getOperandList() : List.of(candidate);
      List<RexNode> fields = new ArrayList<>();
      for (int i = 0; i < left.size(); i++) {
        fields.add(
            isMember(board.convertExpression(left.get(i)), board.convertExpression(right.get(i))));
      }
      tests.add(RexUtil.composeConjunction(REX, fields));
    }
    return RexUtil.composeDisjunction(REX, tests);
  }

  /** Unlike =, IN rounds its candidates to a FLOAT, so that one which prints as 0.1 is IN (0.1). */
  private static RexNode isMember(RexNode value, RexNode candidate) {
    boolean rounds = SqlTypes.toDataType(value.getType()).kind() == DataType.Kind.FLOAT;
    return REX.makeCall(
        SqlStdOperatorTable.EQUALS,
        value,
        rounds ? REX.convert(candidate, value.getType()) : candidate);
  }

  @Override
  protected RelNode createJoin(
      Blackboard board, RelNode left, RelNode right, RexNode condition, JoinRelType type) {
    return LogicalJoin.create(left, right, List.of(), condition, Set.of(), type);
  }

  @Override
  protected RelNode createAggregate(
      Blackboard board,
      ImmutableBitSet keys,
      ImmutableList<ImmutableBitSet> keySets,
      List<AggregateCall> calls) {
    return LogicalAggregate.create(board.root(), List.of(), keys, keySets, calls);
  }

  @Override
  protected void convertFrom(
      Blackboard board, @Nullable SqlNode from, @Nullable List<String> names) {
    if (from != null && from.getKind() == SqlKind.VALUES) {
      RelNode values = convertValues((SqlCall) from, null);
      board.setRoot(names == null || names.isEmpty() ? values : Trees.renamed(values, names), true);
    } else {
      super.convertFrom(board, from, names);
    }
  }

  /** Unlike Calcite's, this gives each value exactly its column's type. */
  @Override
  public RelNode convertValues(SqlCall values, @Nullable RelDataType unused) {
    RelDataType type = validator.getValidatedNodeType(values);
    List<List<RexNode>> rows = new ArrayList<>();
    for (SqlNode row : values.getOperandList()) {
      List<RexNode> columns = new ArrayList<>();
      for (RelDataTypeField field : type.getFieldList()) {
        SqlNode value = ((SqlCall) row).operand(field.getIndex());
        columns.add(
            SqlUtil.isNullLiteral(value, false)
                ? REX.makeNullLiteral(field.getType())
                : REX.castKeepingNullability(convertExpression(value), field.getType()));
      }
      rows.add(columns);
    }
    if (rows.stream().flatMap(List::stream).allMatch(RexLiteral.class::isInstance)) {
      return LogicalValues.create(
          cluster,
          type,
          rows.stream()
              .map(row -> ImmutableList.copyOf(row.stream().map(RexLiteral.class::cast).toList()))
              .collect(ImmutableList.toImmutableList()));
    }
    List<RelNode> projects =
        rows.stream()
            .map(
                row ->
                    Trees.project(LogicalValues.createOneRow(cluster), row, type.getFieldNames()))
            .toList();
    return projects.size() == 1 ? projects.get(0) : LogicalUnion.create(projects, true);
  }

  private static @Nullable SqlRexConvertlet convertlet(SqlCall call) {
    if (call.getOperator() instanceof DirectFunction function) {
      return (context, same) -> function.convert(type(context, call), operands(context, call));
    }
    if (call.getOperator() instanceof SqlBetweenOperator between) {
      return (context, same) -> between(between, operands(context, call));
    }
    return KEPT_AS_WRITTEN.contains(call.getKind())
        ? (context, same) ->
            REX.makeCall(type(context, call), call.getOperator(), operands(context, call))
        : StandardConvertletTable.INSTANCE.get(call);
  }

  private static RexNode between(SqlBetweenOperator operator, List<RexNode> operands) {
    RexNode test = within(operands.get(0), operands.get(1), operands.get(2));
    if (operator.flag == SqlBetweenOperator.Flag.SYMMETRIC) {
      RexNode reversed = within(operands.get(0), operands.get(2), operands.get(1));
      test = REX.makeCall(SqlStdOperatorTable.OR, test, reversed);
    }
    return operator.isNegated() ? REX.makeCall(SqlStdOperatorTable.NOT, test) : test;
  }

  private static RexNode within(RexNode value, RexNode least, RexNode most) {
    return REX.makeCall(
        SqlStdOperatorTable.AND,
        REX.makeCall(SqlStdOperatorTable.GREATER_THAN_OR_EQUAL, value, least),
        REX.makeCall(SqlStdOperatorTable.LESS_THAN_OR_EQUAL, value, most));
  }

  private static RelDataType type(SqlRexContext context, SqlCall call) {
    RelDataType known = context.getValidator().getValidatedNodeTypeIfKnown(call);
    return known != null
        ? known
        : REX.deriveReturnType(call.getOperator(), operands(context, call));
  }

  private static List<RexNode> operands(SqlRexContext context, SqlCall call) {
    return call.getOperandList().stream().map(context::convertExpression).toList();
  }
}
