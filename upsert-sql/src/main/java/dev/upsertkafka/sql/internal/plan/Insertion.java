package dev.upsertkafka.sql.internal.plan;

import static java.util.stream.Collectors.joining;

import dev.upsertkafka.io.internal.flow.Input;
import dev.upsertkafka.io.internal.flow.Stream;
import dev.upsertkafka.io.internal.keyed.Claims;
import dev.upsertkafka.io.internal.table.Column;
import dev.upsertkafka.io.internal.table.TableSpec;
import dev.upsertkafka.io.internal.write.TableSink;
import dev.upsertkafka.sql.internal.calcite.SessionSettings;
import dev.upsertkafka.sql.internal.operator.ExpiringAppends;
import dev.upsertkafka.sql.internal.operator.ExpiringClaims;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rex.RexNode;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.util.ImmutableBitSet;

/** All that a job writes to one table. It is one write, so that one stage owns each key. */
final class Insertion {
  final TableOutput output;
  final List<Blueprint> queries = new ArrayList<>();
  private final TableSpec table;
  private final Duration ttl;

  Insertion(TableSpec table, TableOutput output, Duration ttl) {
    this.ttl = ttl;
    this.table = table;
    this.output = output;
  }

  void add(PlanNode rows, SessionSettings settings) {
    List<Column> columns = table.writableColumns();
    ImmutableBitSet key = ImmutableBitSet.of(output.keyColumns());
    PlanNode root =
        EmptyRow.withoutNulls(
            rows, key.union(Columns.where(columns.size(), i -> !columns.get(i).type().nullable())));
    boolean contested = !key.isEmpty() && !root.traits.isUnique(key);
    Blueprint query = root.prune(Demand.ofResult(root, contested), settings);
    if (!query.node().traits.isAppendOnly() && !output.acceptsUpdates()) {
      throw new IllegalArgumentException(
          "The table '"
              + table.name()
              + "' is append-only, and the query updates or deletes its rows, because of the step '"
              + origin(query).summary().replaceFirst("\\(.*", "")
              + "' that EXPLAIN shows. Write it to an 'upsert-kafka' table with a PRIMARY KEY and the default"
              + " 'update-mode' = 'upsert'.");
    }
    queries.add(query);
  }

  void build(Site site) {
    Stream all = Stream.union(queries.stream().map(query -> query.build(site)).toList());
    TableSink.Shape shape = shape();
    if (repairs()) {
      output.writeAndRepair(site.topology, all, shape);
      return;
    }
    boolean windowed = isWindowed();
    if (shape == TableSink.Shape.APPEND && (windowed || !ttl.isZero())) {
      output.writeAppends(
          site.topology, all, latest -> new ExpiringAppends(latest, windowed, ttl.toMillis()));
      return;
    }
    int[] identity = output.identityColumns();
    boolean claimed = shape == TableSink.Shape.OTHER_KEY || shape == TableSink.Shape.SPLIT_UPDATES;
    if (claimed && !ttl.isZero() && identity.length > 0) {
      Claims claims =
          new Claims(
              all.codec(), shape == TableSink.Shape.OTHER_KEY ? 0 : TableSink.HOLD_DELETES_MILLIS);
      all =
          site.topology.stage(
              "Write " + table.name() + " claims",
              new ExpiringClaims(claims, ttl.toMillis()),
              all.types(),
              Input.keyed(all, identity).withEchoes());
      shape = TableSink.Shape.SAME_KEY;
    }
    output.write(site.topology, all, shape);
  }

  void explain(StringBuilder text) {
    List<Column> columns = table.writableColumns();
    String key =
        Arrays.stream(output.keyColumns())
            .mapToObj(i -> columns.get(i).name())
            .collect(joining(", "));
    String state =
        switch (shape()) {
          case APPEND ->
              key.isEmpty()
                  ? "none"
                  : "[the last row of each key"
                      + (isWindowed() ? ", until its window has closed]" : "]");
          case SAME_KEY -> repairs() ? "[the live rows of each key]" : "none";
          case OTHER_KEY, SPLIT_UPDATES -> "[the live rows of each key]";
        };
    text.append("Insert into ").append(table.name());
    text.append(key.isEmpty() ? "  key=none" : "  key=[" + key + "]");
    text.append(" state=").append(state).append(repairs() ? " repair=on\n" : "\n");
    queries.forEach(query -> query.explain("", text));
    warning().ifPresent(warning -> text.append("Warning: ").append(warning).append('\n'));
  }

  /** Says so if the topic may not converge after a crash. */
  Optional<String> warning() {
    if (!output.keepsAbandonedWrites()
        || repairs()
        || queries.stream().allMatch(query -> replaysEveryKey(query) && !filtersResults(query))) {
      return Optional.empty();
    }
    return Optional.of(
        "After a crash, table '"
            + table.name()
            + "' can keep a row that the restarted job never makes again, and so never deletes. Set "
            + (canRepair() ? "'sink.repair' = 'always' or " : "")
            + "'sink.delivery-guarantee' = 'exactly-once' to rule that out.");
  }

  /** Whether every row is emitted as its window closes. */
  private boolean isWindowed() {
    return queries.stream().allMatch(query -> query.node().comesAsWindowsClose());
  }

  /**
   * A plan that only {@link #filtersResults} has no repair unasked: the stored state of such a job
   * has no place for one, and its user may lack the right to read the topic.
   */
  private boolean repairs() {
    return canRepair()
        && queries.stream()
            .anyMatch(
                query ->
                    output.alwaysRepairs()
                        ? !query.node().traits.isAppendOnly()
                        : !replaysEveryKey(query));
  }

  /** A repair would delete the rows that state with a time to live has forgotten. */
  private boolean canRepair() {
    return output.keepsAbandonedWrites() && output.canRepair() && ttl.isZero();
  }

  private TableSink.Shape shape() {
    Traits first = queries.get(0).node().traits;
    Changes changes =
        queries.stream()
            .map(query -> query.node().traits.changes())
            .reduce(first.changes(), Changes::or);
    if (changes == Changes.APPEND_ONLY) {
      if (queries.size() == 1
          && output.acceptsUpdates()
          && output.keyColumns().length > 0
          && first.isUnique(ImmutableBitSet.of(output.keyColumns()))) {
        return TableSink.Shape.SAME_KEY;
      }
      return queries.stream().allMatch(this::ranksItsRows)
          ? TableSink.Shape.APPEND
          : TableSink.Shape.OTHER_KEY;
    } else if (queries.size() == 1
        && first.ownedKeys().stream().anyMatch(ImmutableBitSet.of(output.keyColumns())::contains)) {
      return TableSink.Shape.SAME_KEY;
    }
    return changes == Changes.WHOLE_UPDATES
        ? TableSink.Shape.OTHER_KEY
        : TableSink.Shape.SPLIT_UPDATES;
  }

  /** Whether it is clear, without regard to arrival, which of a key's appended rows is the last. */
  private boolean ranksItsRows(Blueprint query) {
    ImmutableBitSet key = ImmutableBitSet.of(output.keyColumns());
    return key.isEmpty()
        || !output.acceptsUpdates()
        || query.node().traits.isUnique(key)
        || query.operators().stream()
            .map(Blueprint::node)
            .noneMatch(
                node ->
                    node instanceof JoinNode
                        || (node instanceof AggregateNode aggregate && !aggregate.isWindowed()));
  }

  /**
   * Whether a replay writes every key that an attempt which crashed can have written. That holds if
   * the key follows from the group of the only operator, which writes each group that it is given.
   */
  private boolean replaysEveryKey(Blueprint query) {
    List<Blueprint> operators = query.operators();
    if (operators.isEmpty() || query.node().traits.isAppendOnly()) {
      return true;
    }
    CalcNode top = CalcNode.over(query.node());
    boolean grouped =
        top.input instanceof AggregateNode
            || (top.input instanceof RankNode rank && rank.input.traits.isAppendOnly());
    List<RexNode> key = Arrays.stream(output.keyColumns()).mapToObj(top.projections::get).toList();
    return operators.size() == 1
        && grouped
        && top.input.traits.keys().get(0).contains(Columns.readBy(key));
  }

  /**
   * Whether a condition reads more of the last operator's rows than their key, as in HAVING. A
   * replay may then skip the row that passed it and was written, and give only rows that it
   * removes.
   */
  private static boolean filtersResults(Blueprint query) {
    CalcNode top = CalcNode.over(query.node());
    return !query.operators().isEmpty()
        && !top.traits.isAppendOnly()
        && !top.input.traits.keys().get(0).contains(Columns.readBy(top.conditions));
  }

  /** The first node that makes updates. */
  private static Blueprint origin(Blueprint updating) {
    return updating.inputs().stream()
        .filter(input -> !input.node().traits.isAppendOnly())
        .findFirst()
        .map(Insertion::origin)
        .orElse(updating);
  }
}
