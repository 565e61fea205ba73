package dev.upsertkafka.sql.internal.plan;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.upsertkafka.io.internal.flow.Topology;
import dev.upsertkafka.io.internal.runtime.Expansion;
import dev.upsertkafka.io.internal.table.TableSpec;
import dev.upsertkafka.sql.internal.calcite.SessionSettings;
import dev.upsertkafka.sql.internal.calcite.SqlTypes;
import dev.upsertkafka.sql.internal.calcite.TableDefinition;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.beam.sdk.values.PBegin;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.rel.RelNode;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Plans the queries of one job. Each is checked as it is added, and whatever cannot run is refused
 * with an {@link IllegalArgumentException} that names it. The graph is built only when it is asked
 * for, since a table that several queries use is read once, with the columns of them all.
 */
public final class JobPlanner {
  private static final Logger LOG = LoggerFactory.getLogger(JobPlanner.class);

  private final SessionSettings settings;
  private final Connectors connectors;
  private final Map<TableSpec, Insertion> insertions = new LinkedHashMap<>();
  private final List<QueryResult> results = new ArrayList<>();
  private @Nullable Site site;

  public JobPlanner(SessionSettings settings, Connectors connectors) {
    this.settings = settings;
    this.connectors = connectors;
  }

  /** Adds a query whose columns are the sink's writable ones. */
  public void insert(TableDefinition sink, RelNode query) {
    Insertion insertion = insertions.get(sink.spec());
    if (insertion == null) {
      insertion = new Insertion(sink.spec(), connectors.output(sink), settings.stateTtl());
    }
    insertion.add(translate(query), settings);
    insertions.put(sink.spec(), insertion);
  }

  /** Adds a query whose changes the caller takes, by an exit from {@link #topology}. */
  @CanIgnoreReturnValue
  public QueryResult query(RelNode query) {
    PlanNode root = translate(query);
    Blueprint blueprint = root.prune(Demand.ofResult(root, false), settings);
    QueryResult result = new QueryResult(blueprint, SqlTypes.fields(query.getRowType()), this);
    results.add(result);
    return result;
  }

  /** Whether every source ends, and so the job. */
  public boolean isBounded() {
    return blueprints().stream().allMatch(Blueprint::isBounded);
  }

  /** The plan, with each node's change kinds, key and state. */
  public String explain() {
    StringBuilder text = new StringBuilder();
    insertions.values().forEach(insertion -> insertion.explain(text));
    results.forEach(result -> result.blueprint.explain("", text.append("Select\n")));
    return text.toString();
  }

  /** The job's graph, to which exits may be added. After this call, nothing more can be planned. */
  @CanIgnoreReturnValue
  public Topology topology() {
    return site().topology;
  }

  /** The late rows of each event-time operator in {@link #topology}. */
  public List<LateRows> lateRows() {
    return List.copyOf(site().lateRows);
  }

  /** Applies the job's transforms. Call it within a composite, which makes their names unique. */
  @CanIgnoreReturnValue
  public Expansion expand(PBegin begin) {
    insertions.values().forEach(insertion -> insertion.warning().ifPresent(LOG::warn));
    Expansion expansion = Expansion.of(topology(), begin);
    for (Insertion insertion : insertions.values()) {
      insertion.output.finish(expansion, insertion.queries.stream().allMatch(Blueprint::isBounded));
    }
    return expansion;
  }

  private PlanNode translate(RelNode query) {
    if (site != null) {
      throw new IllegalStateException(
          "The job's graph has been built, so it takes no more queries.");
    }
    return new Translator(settings, connectors).translate(query);
  }

  private List<Blueprint> blueprints() {
    List<Blueprint> all = new ArrayList<>();
    insertions.values().forEach(insertion -> all.addAll(insertion.queries));
    results.forEach(result -> all.add(result.blueprint));
    return all;
  }

  private Site site() {
    if (site == null) {
      Site fresh = new Site(new Topology(settings.options().get(SessionSettings.SHARDS)));
      blueprints().forEach(blueprint -> blueprint.announce(fresh, Set.of()));
      insertions.values().forEach(insertion -> insertion.build(fresh));
      results.forEach(result -> result.build(fresh));
      site = fresh;
    }
    return site;
  }
}
