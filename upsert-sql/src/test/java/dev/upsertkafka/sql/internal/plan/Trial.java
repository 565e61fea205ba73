package dev.upsertkafka.sql.internal.plan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.upsertkafka.io.internal.flow.Delta;
import dev.upsertkafka.sql.internal.plan.Relation.Trait;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;

/** One random job: its script, its input and its crashes, and the checks of what it gives. */
final class Trial {
  /** Longer than the time to live, and than a source remembers a deleted key. */
  private static final Duration AGES = Duration.ofDays(60);

  /** Longer than a restored sink waits before it repairs its topic. */
  private static final Duration REPAIR_PERIOD = Duration.ofSeconds(6);

  /** What a trial can turn out to cover. */
  enum Coverage {
    ROWS,
    CRASH,
    REPAIR,
    KEYS_IN_REACH,
    DELETE_ALL,
    EXPIRY,
    REVIVAL
  }

  private final Set<Coverage> covered = EnumSet.noneOf(Coverage.class);
  private final Dice dice;
  private final RandomTypes types;
  private final RandomQuery query;
  private final Relation relation;
  private final boolean expires;

  /** The columns of the job's SELECT, if it has one. */
  private final String select;

  /** The table of its INSERT, if it has one. */
  private final RandomSink sink;

  private final String script;
  private Simulation job;
  private RandomInput input;

  Trial(int seed) {
    dice = new Dice(seed);
    types = RandomTypes.draw(dice);
    query = new RandomQuery(dice, types);
    relation = query.draw(1 + dice.nextInt(3));
    expires = dice.oneIn(4);
    select = dice.nextBoolean() ? null : dice.pick("a, b, c, s, m, ts", "a, c", "s, b", "c", "m");
    sink =
        select != null && dice.nextBoolean() ? null : RandomSink.draw(dice, query, relation, types);
    Duration forEver = Duration.ofDays(30);
    Duration history = query.time.leftRowsChange ? forEver : RandomInput.DELAY;
    script =
        set("table.local-time-zone", types.zone())
            + set("upsert.shards", dice.pick(1, 2, 3, 3, 5))
            + set("table.exec.mini-batch.enabled", !dice.oneIn(4))
            + set("table.exec.state.ttl", expires ? "1 d" : "0 d")
            + set("upsert.temporal-join.history", history.toMinutes() + " min")
            + RandomInput.definitions(types, query.time.windowsChange ? forEver : RandomInput.DELAY)
            + String.join("", query.steps.views)
            + (select == null ? "" : "SELECT " + select + " FROM " + relation.sql() + ";\n")
            + (sink == null ? "" : sink.script());
  }

  Set<Coverage> run() throws SQLException {
    job = Simulation.plan(script).start(dice);
    // A plan that says it may not converge after a crash gets none.
    boolean crashes = dice.nextBoolean() && !job.planner.explain().contains("Warning:");
    // A time to live takes an early retraction, or an absent group, for one that it has forgotten.
    input = new RandomInput(dice, types, job, !expires, !(expires && crashes));
    feed(crashes);
    if (dice.oneIn(5)) {
      job.settle().end();
      checkResults();
      return covered;
    }
    closeWindows();
    checkResults();
    if (expires && dice.nextBoolean()) {
      checkExpiry();
    } else {
      checkStateGoesWithTheRows();
    }
    return covered;
  }

  /** The script and the messages so far. */
  @Override
  public String toString() {
    StringBuilder text = new StringBuilder(script);
    if (input != null) {
      for (TableModel table : input.tables.values()) {
        for (TableModel.Message message : table.log) {
          text.append(message.position()).append(" at ").append(message.position().timestamp());
          text.append(message.delete() ? ": -" : ": +");
          text.append(RandomTypes.text(message.row())).append('\n');
        }
      }
    }
    return text.toString();
  }

  private void feed(boolean crashes) {
    boolean loaded = !query.time.looksUp && dice.nextBoolean();
    eachTable(table -> table.followMessages(loaded));
    Runnable crash = job.checkpoint();
    for (int left = 10 + dice.nextInt(50); left > 0; left--) {
      input.change();
      if (dice.nextBoolean()) {
        work();
      }
      if (crashes && dice.oneIn(15)) {
        crash = job.checkpoint();
      } else if (crashes && dice.oneIn(25)) {
        crash.run();
      }
    }
    if (crashes) {
      if (dice.nextBoolean()) {
        job.settle();
      }
      crash.run();
      for (int left = dice.nextInt(20); left > 0; left--) {
        work();
      }
      covered.add(job.planner.explain().contains("repair=on") ? Coverage.REPAIR : Coverage.CRASH);
    }
  }

  private void work() {
    job.table(dice.pick(input.tables.keySet().toArray(String[]::new))).sendSome(dice);
    job.network().deliver(dice.nextInt(25));
    if (dice.oneIn(10)) {
      job.network().pass(Duration.ofMillis(dice.nextLong(REPAIR_PERIOD.toMillis())));
    }
  }

  private void closeWindows() {
    input.leap();
    long watermark = input.second() - Duration.ofDays(1).toSeconds();
    eachTable(table -> table.watermark(watermark));
    job.settle().network().pass(REPAIR_PERIOD);
    job.settle();
  }

  private void checkResults() throws SQLException {
    try (Oracle oracle = new Oracle(input.tables.values(), types, query.steps)) {
      List<Object[]> rows = oracle.rows("SELECT * FROM " + relation.table());
      if (!rows.isEmpty()) {
        covered.add(Coverage.ROWS);
      }
      if (select != null) {
        assertThat(selected())
            .as("the result")
            .containsExactlyInAnyOrderElementsOf(
                texts(oracle.rows("SELECT " + select + " FROM " + relation.table())));
      }
      if (sink != null) {
        assertThat(topic())
            .as("the topic")
            .containsExactlyInAnyOrderElementsOf(sink.expected(oracle));
        checkKeysAreInReach(oracle);
      }
    }
  }

  /** Any other key may be another writer's. */
  private void checkKeysAreInReach(Oracle oracle) throws SQLException {
    Relation.Reach reach = sink.rows().reach();
    if (reach != null && sink.columns().get(0).equals("a")) {
      assertThat(job.sinkTopic().keys().stream().map(key -> String.valueOf(key[0])))
          .as("the keys of all messages")
          .isSubsetOf(texts(oracle.rows("SELECT a FROM (" + reach.sql() + ")")));
      covered.add(Coverage.KEYS_IN_REACH);
    }
  }

  private void checkStateGoesWithTheRows() {
    input.deleteAll();
    job.settle();
    closeWindows();
    if (!relation.has(Trait.LASTING)) {
      assertThat(select == null ? List.of() : selected()).as("the result of no rows").isEmpty();
      assertThat(sink == null ? List.of() : topic()).as("the topic of no rows").isEmpty();
    }
    Set<String> keepers = new TreeSet<>(relation.keepers());
    boolean windowed = !relation.has(Trait.UNWINDOWED) && !relation.has(Trait.COMBINED);
    if (relation.has(Trait.LASTING) && !windowed) {
      keepers.add("Write");
    }
    if (!expires) {
      checkOnlyTheseHaveState(keepers, "Read");
    }
    job.network().jump(AGES);
    checkOnlyTheseHaveState(keepers);
    covered.add(Coverage.DELETE_ALL);
  }

  /** Forgetting retracts nothing, and what was forgotten starts again from the next row. */
  private void checkExpiry() throws SQLException {
    job.network().jump(AGES);
    checkResults();
    checkOnlyTheseHaveState(
        query.totals ? Set.of("Aggregate") : Set.of(), "Read", "Temporal join", "Remember results");
    covered.add(Coverage.EXPIRY);
    if (sink != null && !relation.has(Trait.REMEMBERS)) {
      TableModel alone = input.writeOne();
      job.settle();
      try (Oracle oracle = new Oracle(List.of(alone), types, query.steps)) {
        assertThat(topic()).as("the topic after expiry").containsAll(sink.expected(oracle));
      }
      covered.add(Coverage.REVIVAL);
    }
  }

  private void checkOnlyTheseHaveState(Set<String> kinds, String... more) {
    List<String> stages = new ArrayList<>(job.network().stagesWithRows());
    kinds.forEach(kind -> stages.removeIf(stage -> stage.startsWith(kind)));
    List.of(more).forEach(kind -> stages.removeIf(stage -> stage.startsWith(kind)));
    assertThat(stages).as("stages with state that should have gone").isEmpty();
  }

  /**
   * The SELECT's rows. Unless its input's retractions overtake, it takes back only what it gave.
   */
  private List<String> selected() {
    List<String> standing = new ArrayList<>();
    List<String> owed = new ArrayList<>();
    for (Delta delta : job.deltas("result")) {
      if (delta.before() != null) {
        assertThat(relation.has(Trait.CHANGES)).as("a retraction is allowed").isTrue();
        if (!standing.remove(RandomTypes.text(delta.before()))) {
          assertThat(input.tables).as("a retraction came before its row").containsKey("cdc");
          owed.add(RandomTypes.text(delta.before()));
        }
      }
      if (delta.after() != null && !owed.remove(RandomTypes.text(delta.after()))) {
        standing.add(RandomTypes.text(delta.after()));
      }
    }
    assertThat(owed).as("retractions of rows that never came").isEmpty();
    return standing;
  }

  private List<String> topic() {
    return texts(job.sinkTopic().compacted());
  }

  private void eachTable(Consumer<FedTable> action) {
    input.tables.keySet().forEach(name -> action.accept(job.table(name)));
  }

  private static List<String> texts(List<Object[]> rows) {
    return rows.stream().map(RandomTypes::text).toList();
  }

  private static String set(String key, Object value) {
    return "SET '" + key + "' = '" + value + "';\n";
  }
}
