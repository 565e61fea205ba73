package dev.upsertkafka.sql.internal.beam;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.upsertkafka.io.internal.table.SinkSpec;
import dev.upsertkafka.io.internal.table.TableSpec;
import dev.upsertkafka.io.internal.text.Spelling;
import dev.upsertkafka.sql.internal.calcite.SessionSettings;
import dev.upsertkafka.sql.internal.calcite.TableDefinition;
import dev.upsertkafka.sql.internal.ddl.ExternalTable;
import dev.upsertkafka.sql.internal.ddl.TableDraft;
import dev.upsertkafka.sql.internal.plan.Connectors;
import dev.upsertkafka.sql.internal.plan.TableInput;
import dev.upsertkafka.sql.internal.plan.TableOutput;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.TreeMap;
import org.apache.beam.sdk.extensions.sql.TableUtils;
import org.apache.beam.sdk.extensions.sql.meta.provider.TableProvider;

/** Finds who reads and writes a table: an object that was supplied, a Beam provider, or Kafka. */
public final class AllConnectors {
  private static final String SUPPLIED = "external.supplied";

  private final Map<String, SuppliedTable> supplied = new HashMap<>();

  /** Takes in a table, and returns the definition by which queries read and write it. */
  public TableDefinition supply(String name, SuppliedTable table) {
    String id = Integer.toString(supplied.size());
    supplied.put(id, table);
    return TableDraft.of(name, table.fields(), table.primaryKey(), Map.of(SUPPLIED, id)).define();
  }

  /** The connectors of a job that has these settings. */
  public Connectors under(SessionSettings settings) {
    Connectors kafka = Connectors.kafka(settings);
    return new Connectors() {
      @Override
      public TableInput input(TableDefinition table) {
        TableSpec spec = table.spec();
        return foreign(spec).map(found -> found.input(spec)).orElseGet(() -> kafka.input(table));
      }

      @Override
      public TableOutput output(TableDefinition table) {
        TableSpec spec = table.spec();
        return foreign(spec).map(found -> found.output(spec)).orElseGet(() -> kafka.output(table));
      }
    };
  }

  /** The table as a sink, if it is one of Kafka's. */
  public Optional<SinkSpec> kafkaSink(TableSpec table) {
    return foreign(table).isPresent() ? Optional.empty() : Optional.of(SinkSpec.of(table));
  }

  private Optional<SuppliedTable> foreign(TableSpec table) {
    Map<String, String> options = table.options().asMap();
    SuppliedTable given = supplied.get(options.get(SUPPLIED));
    if (given != null) {
      if (options.size() > 1) {
        throw new IllegalArgumentException("Table `" + table.name() + "` takes no options.");
      }
      return Optional.of(given);
    }
    return ExternalTable.of(table)
        .or(() -> asExternal(options))
        .map(external -> ProvidedTable.of(provider(external.type()), external, table));
  }

  /** A connector that is not Kafka's names a type of Beam's. */
  private static Optional<ExternalTable> asExternal(Map<String, String> options) {
    String connector = options.getOrDefault("connector", "kafka").toLowerCase(Locale.ROOT);
    if (connector.equals("kafka") || connector.equals(ExternalTable.UPSERT_KAFKA)) {
      return Optional.empty();
    }
    ObjectNode properties = TableUtils.parseProperties(options);
    properties.remove("connector");
    properties.remove("location");
    return Optional.of(new ExternalTable(connector, options.get("location"), properties));
  }

  private static TableProvider provider(String type) {
    Map<String, TableProvider> providers = new TreeMap<>();
    for (TableProvider provider : ServiceLoader.load(TableProvider.class)) {
      providers.put(provider.getTableType().toLowerCase(Locale.ROOT), provider);
    }
    TableProvider provider = providers.get(type);
    if (provider == null) {
      throw new IllegalArgumentException(
          "There is no connector or table type '%s'.%s There is: %s."
              .formatted(
                  type,
                  Spelling.suggestion(type, providers.keySet()),
                  String.join(", ", providers.keySet())));
    }
    return provider;
  }
}
