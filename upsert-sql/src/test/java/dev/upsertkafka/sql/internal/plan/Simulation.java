package dev.upsertkafka.sql.internal.plan;

import static java.util.stream.Collectors.joining;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.upsertkafka.io.internal.flow.Delta;
import dev.upsertkafka.io.internal.flow.Edge;
import dev.upsertkafka.io.internal.flow.Frame;
import dev.upsertkafka.io.internal.flow.Node;
import dev.upsertkafka.io.internal.flow.Outbox;
import dev.upsertkafka.io.internal.flow.Progress;
import dev.upsertkafka.io.internal.flow.Stream;
import dev.upsertkafka.io.internal.flow.Target;
import dev.upsertkafka.io.internal.flow.Topology;
import dev.upsertkafka.io.internal.runtime.CollectionFeed;
import dev.upsertkafka.io.internal.table.TableSpec;
import dev.upsertkafka.io.internal.write.MemoryTopic;
import dev.upsertkafka.io.option.Options;
import dev.upsertkafka.sql.internal.calcite.MapCatalog;
import dev.upsertkafka.sql.internal.calcite.QueryAnalyzer;
import dev.upsertkafka.sql.internal.calcite.SessionSettings;
import dev.upsertkafka.sql.internal.calcite.TableDefinition;
import dev.upsertkafka.sql.internal.calcite.ViewDefinition;
import dev.upsertkafka.sql.internal.ddl.ScriptParser;
import dev.upsertkafka.sql.internal.ddl.Statement;
import dev.upsertkafka.sql.internal.syntax.ScriptSource;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.VoidCoder;
import org.apache.beam.sdk.transforms.windowing.PaneInfo;
import org.apache.beam.sdk.util.SerializableUtils;

/**
 * Plans a script and runs it on a {@link Network}. Its sources are {@link FedTable}s. Its sinks are
 * the real ones up to the producer, which a {@link MemoryTopic} replaces, so tables need no
 * options.
 */
final class Simulation {
  final JobPlanner planner;
  private final MapCatalog catalog;
  private final Map<String, FedTable> tables = new HashMap<>();
  private final Map<String, List<Delta>> outputs = new HashMap<>();
  private final IdentityHashMap<Target, List<Delta>> outputsByTarget = new IdentityHashMap<>();
  private final List<QueryResult> results = new ArrayList<>();
  private final IdentityHashMap<Target, MemoryTopic> topics = new IdentityHashMap<>();
  private Network network;

  /** Plans CREATE TABLE, CREATE VIEW, SET, INSERT and SELECT statements, as one job. */
  Simulation(String script, MapCatalog catalog) {
    this.catalog = catalog;
    List<Statement> statements = ScriptParser.parse(ScriptSource.of(script));
    SessionSettings settings = SessionSettings.of(Map.of("upsert.shards", "3"));
    for (Statement statement : statements) {
      if (statement instanceof Statement.SetValue set) {
        settings = settings.with(set.key(), set.value());
      }
    }
    planner = new JobPlanner(settings, new Tables(Connectors.kafka(settings)));
    QueryAnalyzer analyzer = new QueryAnalyzer(catalog);
    statements.forEach(statement -> take(statement, analyzer));
  }

  static Simulation plan(String script) {
    return new Simulation(script, new MapCatalog());
  }

  static Simulation start(String script) {
    return plan(script).start(new Random(1));
  }

  @CanIgnoreReturnValue
  Simulation start(Random random) {
    Topology topology = planner.topology();
    topology.nodes().stream()
        .flatMap(node -> node.edges().stream())
        .map(Edge::target)
        .filter(target -> !(target instanceof Target.Route))
        .forEach(end -> listen(end instanceof Target.Destination ? "sink" : "exit", end));
    results.forEach(result -> tap("result", result.stream()));
    planner.lateRows().forEach(late -> tap(late.name(), late.stream()));
    network = new Network(topology, random, this::deliver, topics::get);
    for (Node node : topology.nodes()) {
      List<Edge> edges = SerializableUtils.clone(new ArrayList<>(node.edges()));
      for (FedTable table : tables.values()) {
        if (node.feed() != null && node.feed().equals(table.feed())) {
          table.connect(edges, network.outlet(edges));
        }
      }
      if (node.feed() instanceof CollectionFeed<?> values) {
        Outbox outbox = network.outbox(edges);
        values.converter().convert(null, 0, PaneInfo.NO_FIRING, delta -> outbox.emit(0, delta));
        outbox.endNumberedBatch(new Frame.Origin(0, 1, List.of(Progress.FINISHED), false), 0);
      }
    }
    return this;
  }

  QueryResult result() {
    return results.get(0);
  }

  Network network() {
    return network;
  }

  FedTable table(String name) {
    return tables.get(name);
  }

  /** Sends what the tables have been given, and waits for its effects. */
  @CanIgnoreReturnValue
  Simulation settle() {
    tables.values().forEach(FedTable::send);
    network.settle();
    return this;
  }

  @CanIgnoreReturnValue
  Simulation end() {
    tables.values().forEach(table -> table.reach(Progress.FINISHED));
    network.end();
    return this;
  }

  /**
   * Takes a checkpoint, and returns the crash that goes back to it. The sinks' topics keep what was
   * written in between, and the other outputs do not.
   */
  Runnable checkpoint() {
    List<Runnable> saved = new ArrayList<>(List.of(network.checkpoint()));
    tables.values().forEach(table -> saved.add(table.checkpoint()));
    outputs.forEach(
        (name, deltas) -> {
          int size = deltas.size();
          if (!name.equals("sink")) {
            saved.add(() -> deltas.subList(size, deltas.size()).clear());
          }
        });
    return () -> saved.forEach(Runnable::run);
  }

  /** The topic of the job's only sink. */
  MemoryTopic sinkTopic() {
    return List.copyOf(topics.values()).get(0);
  }

  /** The rows of the SELECT's result. A row that is retracted too often has a minus before it. */
  List<String> rows() {
    Map<String, Integer> counts = new TreeMap<>();
    for (Delta delta : outputs.get("result")) {
      Optional.ofNullable(delta.before())
          .ifPresent(row -> counts.merge(text(row), -1, Integer::sum));
      Optional.ofNullable(delta.after()).ifPresent(row -> counts.merge(text(row), 1, Integer::sum));
    }
    List<String> rows = new ArrayList<>();
    counts.forEach(
        (row, count) ->
            rows.addAll(Collections.nCopies(Math.abs(count), count < 0 ? "-" + row : row)));
    return rows;
  }

  /**
   * The changes of the "result", of the "sink", of an "exit", or of an operator's late rows, in
   * their order.
   */
  List<Delta> deltas(String output) {
    return outputs.get(output);
  }

  /** Those changes as "+row", "-row" or "row > row", with "echo " before an echo. */
  List<String> changes(String output) {
    return outputs.get(output).stream()
        .map(delta -> (delta.echo() ? "echo " : "") + text(delta))
        .toList();
  }

  /** What a compacted topic would hold, if the sink's key is its first column. */
  List<String> topic() {
    Map<Object, String> rows = new HashMap<>();
    for (Delta delta : outputs.get("sink")) {
      Optional.ofNullable(delta.before()).ifPresent(row -> rows.remove(row[0]));
      Optional.ofNullable(delta.after()).ifPresent(row -> rows.put(row[0], text(row)));
    }
    return rows.values().stream().sorted().toList();
  }

  /** The values between commas, with times as seconds. */
  static String text(Object[] row) {
    return Arrays.stream(row)
        .map(
            value ->
                value instanceof LocalDateTime time ? time.toEpochSecond(ZoneOffset.UTC) : value)
        .map(String::valueOf)
        .collect(joining(","));
  }

  private static String text(Delta delta) {
    if (delta.before() == null || delta.after() == null) {
      return delta.before() == null ? "+" + text(delta.after()) : "-" + text(delta.before());
    }
    return text(delta.before()) + " > " + text(delta.after());
  }

  private void take(Statement statement, QueryAnalyzer analyzer) {
    if (statement instanceof Statement.CreateTable create) {
      catalog.with(create.draft().define());
    } else if (statement instanceof Statement.CreateView view) {
      catalog.with(new ViewDefinition(view.name(), view.columns(), view.query().text()));
    } else if (statement instanceof Statement.Select select) {
      results.add(planner.query(analyzer.query(select.query().text())));
    } else if (statement instanceof Statement.Inserts inserts) {
      for (Statement.Insert insert : inserts.inserts()) {
        TableDefinition sink = catalog.table(insert.table()).orElseThrow();
        planner.insert(sink, analyzer.insert(sink, insert.columns(), insert.query().text()));
      }
    }
  }

  private void tap(String name, Stream stream) {
    listen(name, planner.topology().exit("Tap " + name, stream, new Tap()).target());
  }

  private void deliver(Target target, Delta delta) {
    MemoryTopic topic = topics.get(target);
    outputsByTarget.get(target).add(topic == null ? delta : topic.write(delta));
  }

  private void listen(String name, Target target) {
    if (target instanceof Target.Destination destination) {
      topics.put(target, new MemoryTopic(destination));
    }
    outputsByTarget.put(target, outputs.computeIfAbsent(name, absent -> new ArrayList<>()));
  }

  private static final class Tap implements Target.Exit<Void> {
    private static final long serialVersionUID = 1L;

    @Override
    public Coder<Void> coder() {
      return VoidCoder.of();
    }

    @Override
    public Void convert(Delta delta, long sequence) {
      return null;
    }
  }

  private final class Tables implements Connectors {
    private final Connectors kafka;

    Tables(Connectors kafka) {
      this.kafka = kafka;
    }

    @Override
    public TableInput input(TableDefinition table) {
      TableDefinition topic = onTopic(table);
      return tables.computeIfAbsent(
          table.spec().name(), name -> new FedTable(topic.spec(), kafka.input(topic)));
    }

    @Override
    public TableOutput output(TableDefinition table) {
      return kafka.output(onTopic(table));
    }

    private static TableDefinition onTopic(TableDefinition table) {
      TableSpec spec = table.spec();
      Map<String, String> options = new HashMap<>(spec.options().asMap());
      options.put("connector", spec.primaryKey().isEmpty() ? "kafka" : "upsert-kafka");
      options.put("topic", spec.name());
      options.put("properties.bootstrap.servers", "localhost:1");
      options.put("value.format", "json");
      if (!spec.primaryKey().isEmpty()) {
        options.put("key.format", "json");
      }
      return TableDefinition.of(
          new TableSpec(spec.name(), spec.columns(), spec.primaryKey(), Options.of(options)));
    }
  }
}
