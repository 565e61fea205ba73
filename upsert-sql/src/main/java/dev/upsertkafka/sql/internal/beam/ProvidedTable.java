package dev.upsertkafka.sql.internal.beam;

import static java.util.Objects.requireNonNull;

import dev.upsertkafka.io.format.DataType;
import dev.upsertkafka.io.internal.beam.CollectionInput;
import dev.upsertkafka.io.internal.beam.CollectionOutput;
import dev.upsertkafka.io.internal.beam.Mapping;
import dev.upsertkafka.io.internal.flow.Stream;
import dev.upsertkafka.io.internal.flow.Topology;
import dev.upsertkafka.io.internal.runtime.Expansion;
import dev.upsertkafka.io.internal.table.TableSpec;
import dev.upsertkafka.io.internal.text.UrlCredentials;
import dev.upsertkafka.io.internal.write.TableSink;
import dev.upsertkafka.sql.internal.ddl.ExternalTable;
import dev.upsertkafka.sql.internal.plan.TableInput;
import dev.upsertkafka.sql.internal.plan.TableOutput;
import java.util.List;
import java.util.Objects;
import org.apache.beam.sdk.coders.RowCoder;
import org.apache.beam.sdk.extensions.sql.meta.BeamSqlTable;
import org.apache.beam.sdk.extensions.sql.meta.Table;
import org.apache.beam.sdk.extensions.sql.meta.provider.TableProvider;
import org.apache.beam.sdk.transforms.PTransform;
import org.apache.beam.sdk.values.PBegin;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.PDone;
import org.apache.beam.sdk.values.Row;
import org.jspecify.annotations.Nullable;

/** A table of one of Beam SQL's providers, read and written as append-only. */
public record ProvidedTable(BeamSqlTable table) implements SuppliedTable {

  /** Asks a provider for the table that a script declares. */
  static ProvidedTable of(TableProvider provider, ExternalTable external, TableSpec spec) {
    Table.Builder table =
        Table.builder()
            .type(provider.getTableType())
            .name(spec.name())
            .schema(BeamSqlTypes.schema(UserCollections.physicalFields(spec)))
            .properties(external.properties());
    if (external.location() != null) {
      table.location(external.location());
    }
    try {
      return new ProvidedTable(provider.buildBeamSqlTable(table.build()));
    } catch (NoClassDefFoundError e) {
      throw new IllegalArgumentException(
          "Table `%s` needs Beam's connector for '%s' on the class path."
              .formatted(spec.name(), external.type()),
          e);
    } catch (RuntimeException e) {
      String complaint = Objects.requireNonNullElse(e.getMessage(), "");
      String shown = UrlCredentials.hide(complaint);
      throw new IllegalArgumentException(
          "Beam's provider of '%s' tables refuses `%s`%s"
              .formatted(external.type(), spec.name(), shown.isEmpty() ? "." : ": " + shown),
          shown.equals(complaint) ? e : null);
    }
  }

  @Override
  public List<DataType.Field> fields() {
    return BeamSqlTypes.fields(table.getSchema());
  }

  @Override
  public TableInput input(TableSpec spec) {
    Mapping<Row> mapping = mapping(spec);
    String name = "Read " + spec.name();
    PTransform<PBegin, PCollection<Row>> read = PTransform.compose(table::buildIOReader);
    return TableInput.ofCollection(
        table.isBounded() == PCollection.IsBounded.BOUNDED,
        true,
        new int[0],
        topology ->
            CollectionInput.of(topology, name).rows(begin -> begin.apply(name, read), mapping));
  }

  @Override
  public TableOutput output(TableSpec spec) {
    return new Appending("Write " + spec.name(), mapping(spec));
  }

  private Mapping<Row> mapping(TableSpec spec) {
    return UserCollections.mapping(RowCoder.of(table.getSchema()), spec);
  }

  private final class Appending implements TableOutput {
    private final String name;
    private final Mapping<Row> mapping;
    private @Nullable CollectionOutput<Row> exit;

    Appending(String name, Mapping<Row> mapping) {
      this.name = name;
      this.mapping = mapping;
    }

    @Override
    public boolean acceptsUpdates() {
      return false;
    }

    @Override
    public int[] keyColumns() {
      return new int[0];
    }

    @Override
    public void write(Topology topology, Stream stream, TableSink.Shape shape) {
      exit = CollectionOutput.rows(topology, name + " rows", stream, mapping);
    }

    @Override
    public void finish(Expansion expansion, boolean bounded) {
      Results.marked(requireNonNull(exit).get(expansion), bounded)
          .apply(
              name,
              PTransform.compose(
                  (PCollection<Row> rows) -> {
                    table.buildIOWriter(rows);
                    return PDone.in(rows.getPipeline());
                  }));
    }
  }
}
