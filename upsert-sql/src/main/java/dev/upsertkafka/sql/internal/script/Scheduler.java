package dev.upsertkafka.sql.internal.script;

import dev.upsertkafka.io.Change;
import dev.upsertkafka.io.internal.table.TableSpec;
import dev.upsertkafka.sql.internal.beam.AllConnectors;
import dev.upsertkafka.sql.internal.calcite.SessionSettings;
import dev.upsertkafka.sql.internal.calcite.SourceScan;
import dev.upsertkafka.sql.internal.calcite.TableDefinition;
import dev.upsertkafka.sql.internal.plan.JobPlanner;
import dev.upsertkafka.sql.internal.script.Batch.Write;
import dev.upsertkafka.sql.internal.syntax.Places;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.Row;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.RelNode;
import org.jspecify.annotations.Nullable;

/** Plans a script's INSERTs, and groups them into jobs. */
record Scheduler(
    AllConnectors connectors, @Nullable BiConsumer<String, PCollection<Change<Row>>> lateRows) {

  /** A job for each bounded statement, in order, and then one for all the others. */
  List<Job> inTurn(List<Batch> batches) {
    List<Job> jobs = new ArrayList<>();
    List<Batch> endless = new ArrayList<>();
    for (Batch batch : batches) {
      JobPlanner planner = plan(List.of(batch));
      if (planner.isBounded()) {
        jobs.add(job(List.of(batch), List.of(finish(planner, batch))));
      } else {
        endless.add(batch);
      }
    }
    if (!endless.isEmpty()) {
      jobs.add(together(endless));
    }
    return jobs;
  }

  /** One job for all the statements, of which there must be some. */
  Job together(List<Batch> batches) {
    Map<List<?>, List<Batch>> bySettings = new LinkedHashMap<>();
    for (Batch batch : batches) {
      bySettings.computeIfAbsent(effectiveSettings(batch), absent -> new ArrayList<>()).add(batch);
    }
    return job(
        batches,
        bySettings.values().stream().map(alike -> finish(plan(alike), alike.get(0))).toList());
  }

  /** Refuses statements that give another result together than in turn. */
  void checkIndependent(List<Batch> batches) {
    List<TableSpec> written = new ArrayList<>();
    for (Batch batch : batches) {
      for (Write write : batch.writes()) {
        for (TableDefinition source : sources(write.rows()).toList()) {
          if (written.stream().anyMatch(sink -> sameData(sink, source.spec()))
              && Places.at(write.place(), () -> connectors.under(batch.settings()).input(source))
                  .isBounded()) {
            throw write
                .place()
                .error(
                    "The bounded read of `"
                        + source.spec().name()
                        + "` would miss what an earlier statement writes, if both ran in one"
                        + " pipeline. Run the script's jobs() one after another.");
          }
        }
      }
      batch.writes().forEach(write -> written.add(write.sink().spec()));
    }
  }

  /** Plans statements that have the same effective settings. */
  JobPlanner plan(List<Batch> batches) {
    JobPlanner planner = planner(batches.get(0).settings());
    for (Batch batch : batches) {
      for (Write write : batch.writes()) {
        Places.run(write.place(), () -> planner.insert(write.sink(), write.rows()));
      }
    }
    return planner;
  }

  JobPlanner planner(SessionSettings settings) {
    return new JobPlanner(settings, connectors.under(settings));
  }

  private Job job(List<Batch> batches, List<Graph> graphs) {
    Map<List<?>, Writer> writers = new LinkedHashMap<>();
    for (Batch batch : batches) {
      for (Write write : batch.writes()) {
        TableSpec table = write.sink().spec();
        connectors
            .kafkaSink(table)
            .map(sink -> new Writer(write.place(), sink, batch.settings()))
            .ifPresent(
                writer -> writers.putIfAbsent(List.of(table, effectiveSettings(batch)), writer));
      }
    }
    return new Job(batches, graphs, List.copyOf(writers.values()));
  }

  private static List<?> effectiveSettings(Batch batch) {
    return SessionSettings.OPTIONS.stream().map(batch.settings().options()::find).toList();
  }

  private Graph finish(JobPlanner planner, Batch first) {
    return Places.at(first.writes().get(0).place(), () -> new Graph(planner, lateRows));
  }

  private static Stream<TableDefinition> sources(RelNode node) {
    return node instanceof SourceScan scan
        ? Stream.of(scan.definition())
        : node.getInputs().stream().flatMap(Scheduler::sources);
  }

  private static boolean sameData(TableSpec one, TableSpec other) {
    Map<String, String> these = one.options().asMap();
    Map<String, String> those = other.options().asMap();
    String topic = these.get("topic");
    String servers = "properties.bootstrap.servers";
    return these.equals(those)
        || (topic != null
            && topic.equals(those.get("topic"))
            && these.getOrDefault(servers, "").equals(those.get(servers)));
  }
}
