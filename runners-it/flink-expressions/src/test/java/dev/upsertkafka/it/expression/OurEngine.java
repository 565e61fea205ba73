package dev.upsertkafka.it.expression;

import dev.upsertkafka.io.format.DataType;
import dev.upsertkafka.io.internal.table.Column;
import dev.upsertkafka.io.internal.table.TableSpec;
import dev.upsertkafka.io.option.Options;
import dev.upsertkafka.it.expression.Call.Argument;
import dev.upsertkafka.it.expression.Call.Query;
import dev.upsertkafka.sql.internal.calcite.Catalog;
import dev.upsertkafka.sql.internal.calcite.QueryAnalyzer;
import dev.upsertkafka.sql.internal.calcite.SessionSettings;
import dev.upsertkafka.sql.internal.calcite.SqlTypes;
import dev.upsertkafka.sql.internal.calcite.TableDefinition;
import dev.upsertkafka.sql.internal.calcite.ViewDefinition;
import dev.upsertkafka.sql.internal.expression.CalledMethods;
import dev.upsertkafka.sql.internal.expression.ExpressionCompiler;
import dev.upsertkafka.sql.internal.expression.RowProgram;
import dev.upsertkafka.sql.internal.function.UserFunction;
import dev.upsertkafka.sql.internal.syntax.SqlText;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.core.Project;

/** Computes calls with the analyzer and the compiler that our pipelines use. */
final class OurEngine {
  private OurEngine() {}

  private record Compiled(RowProgram.Evaluator evaluator, DataType type) {
    Object apply(List<Argument> arguments) {
      return evaluator.apply(arguments.stream().map(Argument::value).toArray())[0];
    }
  }

  private record OneTable(TableDefinition definition) implements Catalog {
    @Override
    public Optional<TableDefinition> table(String name) {
      return Optional.of(definition).filter(unused -> names().contains(name));
    }

    @Override
    public Optional<ViewDefinition> view(String name) {
      return Optional.empty();
    }

    @Override
    public Collection<String> names() {
      return List.of(definition.spec().name());
    }

    @Override
    public Map<String, UserFunction> functions() {
      return Map.of();
    }
  }

  /** The outcomes of calls of one query. */
  static List<Outcome> compute(List<Call> calls) {
    Compiled compiled;
    try {
      compiled = compile(calls.get(0).query());
    } catch (IllegalArgumentException e) {
      return Collections.nCopies(calls.size(), new Outcome.Failure(e.getMessage()));
    }
    List<Outcome> outcomes = new ArrayList<>();
    for (Call call : calls) {
      try {
        outcomes.add(
            Outcome.Value.of(compiled.apply(call.arguments()), compiled.type().toString()));
      } catch (IllegalArgumentException e) {
        outcomes.add(new Outcome.Failure(e.getMessage()));
      }
    }
    return outcomes;
  }

  /** The value of a constant expression, to feed to both engines as a column. */
  static Argument argument(String literal) {
    Compiled compiled = compile(new Query(literal, List.of(), ZoneOffset.UTC));
    return new Argument(literal, compiled.type().withNullable(true), compiled.apply(List.of()));
  }

  /** The methods of the function library that a query calls, as {@code Method} spells them. */
  static Set<String> methods(Query query) {
    return CalledMethods.of(analyze(query).getProjects().get(0));
  }

  private static Project analyze(Query query) {
    List<Column> columns = new ArrayList<>();
    for (DataType type : query.columns()) {
      columns.add(Column.physical(Query.column(columns.size()), type));
    }
    columns.add(Column.physical("unused", DataType.INT));
    TableSpec table = new TableSpec("t", columns, List.of(), Options.of(Map.of()));
    return (Project)
        new QueryAnalyzer(new OneTable(TableDefinition.of(table)))
            .query(SqlText.of("SELECT " + query.expression() + " FROM t"));
  }

  private static Compiled compile(Query query) {
    Project project = analyze(query);
    SessionSettings settings =
        SessionSettings.defaults().with("table.local-time-zone", query.zone().getId());
    RowProgram program =
        new ExpressionCompiler(settings)
            .compile(project.getInput().getRowType(), project.getProjects(), null);
    return new Compiled(
        program.open(), SqlTypes.toDataType(project.getProjects().get(0).getType()));
  }
}
