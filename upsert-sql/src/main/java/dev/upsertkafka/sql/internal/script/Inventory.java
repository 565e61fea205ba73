package dev.upsertkafka.sql.internal.script;

import dev.upsertkafka.io.format.DataType;
import dev.upsertkafka.io.internal.table.Column;
import dev.upsertkafka.sql.internal.calcite.QueryAnalyzer;
import dev.upsertkafka.sql.internal.calcite.SessionSettings;
import dev.upsertkafka.sql.internal.calcite.TableDefinition;
import dev.upsertkafka.sql.internal.calcite.ViewDefinition;
import dev.upsertkafka.sql.internal.script.Reply.Listing;
import dev.upsertkafka.sql.internal.syntax.ScriptSource;
import dev.upsertkafka.sql.internal.syntax.SqlText;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;

/** Lists what a session has made and set. A table's options, which hold its secrets, stay out. */
record Inventory(ScriptCatalog catalog, SessionSettings settings) {

  Collection<String> names() {
    return catalog.names();
  }

  Collection<String> columnNames() {
    Set<String> columns = new TreeSet<>();
    names().forEach(name -> catalog.table(name).ifPresent(t -> columns.addAll(t.columnOrder())));
    return columns;
  }

  /** As in Flink, views are among the tables. */
  Listing tables() {
    return list("table name", names().stream());
  }

  Listing views() {
    return list("view name", names().stream().filter(name -> catalog.view(name).isPresent()));
  }

  Listing functions() {
    return list("function name", catalog.functions().keySet().stream().sorted());
  }

  Listing values() {
    List<List<String>> rows = new ArrayList<>();
    new TreeMap<>(settings.options().asMap())
        .forEach(
            (key, value) -> {
              ScriptSource setting =
                  ScriptSource.of("'" + key + "' = '" + value.replace("'", "''") + "'");
              boolean harmless = setting.withoutSecrets().equals(setting.whole().text());
              rows.add(List.of(key, harmless ? value : "***"));
            });
    return new Listing(List.of("key", "value"), rows);
  }

  Listing describe(String name, SqlText place) {
    QueryAnalyzer analyzer = new QueryAnalyzer(catalog);
    Optional<ViewDefinition> view = catalog.view(name);
    List<List<String>> rows = new ArrayList<>();
    if (view.isPresent()) {
      analyzer.check(view.get()).forEach(field -> rows.add(row(field, "", "", "")));
    } else {
      TableDefinition table = catalog.require(name, Map.of(), place);
      for (DataType.Field field : analyzer.check(table)) {
        String column = field.name();
        rows.add(row(field, key(table, column), extras(table, column), watermark(table, column)));
      }
    }
    return new Listing(List.of("name", "type", "null", "key", "extras", "watermark"), rows);
  }

  private static Listing list(String heading, Stream<String> names) {
    return new Listing(List.of(heading), names.map(List::of).toList());
  }

  private static List<String> row(
      DataType.Field field, String key, String extras, String watermark) {
    DataType type = field.type();
    String nullable = type.nullable() ? "TRUE" : "FALSE";
    return List.of(
        field.name(), type.withNullable(true).toString(), nullable, key, extras, watermark);
  }

  private static String key(TableDefinition table, String column) {
    List<String> key = table.spec().primaryKey();
    return key.contains(column) ? "PRI(" + String.join(", ", key) + ")" : "";
  }

  private static String extras(TableDefinition table, String name) {
    SqlText expression = table.computed().get(name);
    if (expression != null) {
      return "AS " + shown(expression);
    }
    for (Column column : table.spec().columns()) {
      if (column.name().equals(name) && !column.isPhysical()) {
        return "METADATA FROM '" + column.metadataKey() + (column.virtual() ? "' VIRTUAL" : "'");
      }
    }
    return "";
  }

  private static String watermark(TableDefinition table, String column) {
    TableDefinition.Watermark watermark = table.watermark();
    return watermark != null && watermark.column().equals(column)
        ? shown(watermark.expression())
        : "";
  }

  private static String shown(SqlText expression) {
    return ScriptSource.of(expression.text()).withoutSecrets().replaceAll("\\s*\\n\\s*", " ");
  }
}
