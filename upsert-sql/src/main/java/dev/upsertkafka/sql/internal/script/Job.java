package dev.upsertkafka.sql.internal.script;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.transforms.PTransform;
import org.apache.beam.sdk.values.PBegin;
import org.apache.beam.sdk.values.PDone;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** INSERTs that run in one pipeline: one graph for each set of settings among them. */
public final class Job {
  private static final Logger LOG = LoggerFactory.getLogger(Job.class);

  private final String tables;
  private final Map<String, String> settings;
  private final List<Graph> graphs;
  private final List<Writer> writers;
  private final List<String> warnings = new ArrayList<>();

  /** Refuses writers that cannot run together. */
  Job(List<Batch> batches, List<Graph> graphs, List<Writer> writers) {
    this.tables =
        batches.stream()
            .flatMap(batch -> batch.writes().stream())
            .map(write -> write.sink().spec().name())
            .distinct()
            .collect(joining(", "));
    this.settings = batches.get(batches.size() - 1).settings().options().asMap();
    this.graphs = graphs;
    this.writers = writers;
    for (int i = 0; i < writers.size(); i++) {
      for (Writer earlier : writers.subList(0, i)) {
        writers.get(i).checkBeside(earlier);
        writers.get(i).warningBeside(earlier).ifPresent(warnings::add);
      }
    }
  }

  public String name() {
    return settings.getOrDefault("pipeline.name", "insert into " + tables);
  }

  public boolean isBounded() {
    return graphs.stream().allMatch(Graph::isBounded);
  }

  public Map<String, String> settings() {
    return settings;
  }

  public String explain() {
    return graphs.stream().map(Graph::explain).collect(joining())
        + warnings.stream().map(warning -> "Warning: " + warning + "\n").collect(joining());
  }

  /** Whether starting one of the two jobs would make the other fail. */
  public boolean sharesTransactionalIdsWith(Job other) {
    return writers.stream().anyMatch(own -> other.writers.stream().anyMatch(own::sharesIdsWith));
  }

  /** Runners find state by the names of steps, so these leave out what a SET can change. */
  public void applyTo(Pipeline pipeline) {
    warnings.forEach(LOG::warn);
    for (int i = 0; i < graphs.size(); i++) {
      Graph graph = graphs.get(i);
      pipeline.apply(
          "Insert into " + tables + (i == 0 ? "" : " " + (i + 1)),
          PTransform.compose(
              (PBegin begin) -> {
                graph.expand(begin);
                return PDone.in(pipeline);
              }));
    }
  }
}
