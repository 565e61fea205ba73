package dev.upsertkafka.sql.internal.plan;

import dev.upsertkafka.io.internal.flow.Operator;
import dev.upsertkafka.io.internal.flow.Stream;
import dev.upsertkafka.io.internal.flow.Topology;
import dev.upsertkafka.io.internal.keyed.LatestPerKey;
import dev.upsertkafka.io.internal.read.EventTime;
import dev.upsertkafka.io.internal.read.TableSource;
import dev.upsertkafka.io.internal.table.ConnectorOptions;
import dev.upsertkafka.io.internal.table.SinkSpec;
import dev.upsertkafka.io.internal.table.SourceSpec;
import dev.upsertkafka.io.internal.write.TableSink;
import dev.upsertkafka.sql.internal.calcite.TableDefinition;
import dev.upsertkafka.sql.internal.ddl.Statement.Request;
import dev.upsertkafka.sql.internal.operator.RowTime;
import java.time.ZoneId;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads and writes tables through the Kafka connector. */
record KafkaConnectors(ZoneId zone) implements Connectors {

  @Override
  public TableInput input(TableDefinition table) {
    return new Source(SourceSpec.of(table.spec()).withTimeZone(zone));
  }

  @Override
  public TableOutput output(TableDefinition table) {
    return new Sink(SinkSpec.of(table.spec()).withTimeZone(zone));
  }

  private record Source(SourceSpec spec) implements TableInput {
    @Override
    public boolean isBounded() {
      return spec.isBounded();
    }

    @Override
    public boolean isAppendOnly() {
      return spec.isAppendOnly();
    }

    @Override
    public int[] keyColumns() {
      return spec.keyColumns();
    }

    @Override
    public boolean advancesInTime() {
      return true;
    }

    @Override
    public Changelog read(Topology topology, Request request) {
      TableSource source =
          TableSource.of(spec)
              .withColumns(request.columns())
              .withIdleTimeout(request.idleTimeout());
      if (request.eventTime() != null) {
        // Otherwise a row with no time goes on, and fails the job only where its time is needed.
        boolean setsAside =
            request.needs().contains(TableInput.Need.CHECKED_TIME)
                || (request.needs().contains(TableInput.Need.EVENT_TIME)
                    && spec.table().options().get(ConnectorOptions.BAD_MESSAGE_POLICY)
                        != ConnectorOptions.BadMessagePolicy.FAIL);
        source = source.withEventTime(new DeclaredTime(request.eventTime(), setsAside));
      }
      if (request.needs().contains(TableInput.Need.EVERY_CHANGE)) {
        source = source.withEveryChange();
      }
      boolean repeated =
          request.needs().contains(TableInput.Need.EVERY_MESSAGE) && keyColumns().length > 0;
      if (repeated) {
        source = source.withReport(LatestPerKey.Report.REPEATS);
      }
      boolean versioned =
          request.needs().contains(TableInput.Need.VERSIONS) && keyColumns().length > 0;
      if (versioned) {
        source = source.withReport(LatestPerKey.Report.MESSAGES);
      }
      Stream changes = source.changelog(topology);
      return new Changelog(
          changes,
          repeated ? changes.port(LatestPerKey.REPEAT_PORT, changes.types()) : changes,
          versioned ? changes.port(LatestPerKey.MESSAGE_PORT, changes.types()) : changes,
          source.outputColumns());
    }
  }

  private record DeclaredTime(RowTime time, boolean isRequired) implements EventTime {
    @Override
    public @Nullable Long of(@Nullable Object[] row) {
      return time.of(row);
    }

    @Override
    public @Nullable Long ofTombstone(@Nullable Object[] row) {
      return time.ofTombstone(row);
    }

    @Override
    public long ofMessage(long timestamp) {
      return time.ofInstant(timestamp);
    }

    @Override
    public long delayMillis() {
      return time.delayMillis();
    }
  }

  private record Sink(SinkSpec spec) implements TableOutput {
    @Override
    public boolean acceptsUpdates() {
      return spec.acceptsUpdates();
    }

    @Override
    public int[] keyColumns() {
      return spec.keyColumns();
    }

    @Override
    public int[] identityColumns() {
      return TableSink.identity(spec);
    }

    @Override
    public boolean keepsAbandonedWrites() {
      return spec.table().isUpsert()
          && spec.options().get(ConnectorOptions.DELIVERY_GUARANTEE)
              != ConnectorOptions.Guarantee.EXACTLY_ONCE;
    }

    @Override
    public boolean canRepair() {
      return TableSink.canRepair(spec);
    }

    @Override
    public boolean alwaysRepairs() {
      return spec.options().get(ConnectorOptions.REPAIR) == ConnectorOptions.RepairMode.ALWAYS;
    }

    @Override
    public void writeAndRepair(Topology topology, Stream stream, TableSink.Shape shape) {
      TableSink.writeAndRepair(topology, spec, stream, shape);
    }

    @Override
    public void writeAppends(
        Topology topology, Stream stream, Function<LatestPerKey, Operator> expiring) {
      TableSink.write(topology, spec, stream, TableSink.Shape.APPEND, expiring);
    }

    @Override
    public void write(Topology topology, Stream stream, TableSink.Shape shape) {
      TableSink.write(topology, spec, stream, shape);
    }
  }
}
