package dev.upsertkafka.sql.internal.plan;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A job may write only the keys that its query can give: other keys may be another writer's. */
class EchoTest {
  private static final String TABLES =
      """
      CREATE TABLE t (id INT, g STRING, n INT, PRIMARY KEY (id) NOT ENFORCED);
      CREATE TABLE o (k STRING, n BIGINT, PRIMARY KEY (k) NOT ENFORCED);
      """;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "g = 'east'",
        "SUM(n) > 0 AND g LIKE 'e%'",
        "(g = 'east' AND SUM(n) > 0) OR (g = 'north' AND SUM(n) < 0)",
        "SUM(n) > CASE g WHEN 'east' THEN 1 END",
        "NOT (g = 'west' OR SUM(n) < 0)",
        "CASE WHEN g = 'east' THEN SUM(n) > 0 ELSE FALSE END"
      })
  void aGroupThatCameAndWentIsDeletedOnlyIfItsKeyCanPass(String having) {
    Simulation job =
        Simulation.start(
            TABLES + "INSERT INTO o SELECT g, SUM(n) FROM t GROUP BY g HAVING " + having);
    job.table("t").add(1, "west", 5).add(1, "east", 5).delete(1);
    assertThat(job.settle().changes("sink")).containsExactly("echo -east,null");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "(g = 'east' AND COUNT(*) > 0) IS TRUE",
        "COALESCE(g = 'east' AND SUM(n) > 0, FALSE)",
        "CASE WHEN COUNT(*) > 1 THEN g = 'east' ELSE g = 'north' END",
        "COUNT(*) >= CASE g WHEN 'east' THEN 1 END",
        "MAX(g) = 'east'",
        "COUNT(*) FILTER (WHERE g = 'east') > 0",
        "CASE WHEN g = 'east' THEN SUM(n) END IS NOT NULL"
      })
  void aConditionThatTiesValuesToTheKeyDeletesNoOtherKey(String having) {
    Simulation job =
        Simulation.start(
            TABLES + "INSERT INTO o SELECT g, SUM(n) FROM t GROUP BY g HAVING " + having);
    job.table("t").add(1, "west", 5).delete(1);
    assertThat(job.settle().changes("sink")).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"COUNT(*)", "COALESCE(SUM(n), 0)"})
  void aKeyIsNotMadeUpFromAnEmptyGroup(String key) {
    Simulation job =
        Simulation.start(
            TABLES + "INSERT INTO o SELECT CAST(" + key + " AS STRING), 1 FROM t GROUP BY g");
    job.table("t").add(1, "a", 5).delete(1);
    assertThat(job.settle().changes("sink")).isEmpty();
  }

  @Test
  void aRowThatLostToAnotherPartitionIsEchoedOnlyIfItPassesTheFilter() {
    Simulation job = Simulation.start(TABLES + "INSERT INTO o SELECT g, n FROM t WHERE n > 0");
    job.table("t").in(0, 20).add(1, "new", 0).in(0, 20).add(2, "new", 0);
    job.settle().table("t").in(1, 10).add(1, "theirs", -1).in(1, 10).add(2, "ours", 1);
    assertThat(job.settle().changes("sink")).containsExactly("echo -ours,1");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aGroupIsEchoedForARowThatLostToAnotherPartition(boolean folded) {
    Simulation job =
        Simulation.start(
            "SET 'table.exec.mini-batch.enabled' = '%s';".formatted(folded)
                + TABLES
                + "INSERT INTO o SELECT g, COUNT(*) FROM t GROUP BY g");
    Runnable crash = job.checkpoint();
    job.table("t").in(1, 10).add(1, "old", 0);
    job.settle().table("t").in(0, 20).add(1, "new", 0);
    crash.run();
    job.table("t").send(0);
    job.network().settle();
    assertThat(job.settle().topic()).containsExactly("new,1");
  }

  @ParameterizedTest
  @ValueSource(ints = {7, 30})
  void aRowThatWasUncoveredBeforeACrashIsEchoedWhenItIsReplaced(int second) {
    Simulation job = Simulation.start(TABLES + "INSERT INTO o SELECT g, n FROM t");
    job.table("t").in(0, 10).add(1, "first", 0).in(1, 5).add(1, "covered", 0);
    Runnable crash = job.settle().checkpoint();
    job.table("t").in(0, 1).add(1, "early", 0);
    assertThat(job.settle().topic()).containsExactly("covered,0");
    job.table("t").in(1, second).add(1, "last", 0);
    crash.run();
    job.table("t").send(1);
    job.network().settle();
    assertThat(job.settle().topic()).containsExactly("last,0");
  }

  @Test
  void aFilterOnAnAggregatesValuesWarnsUnlessItsSinkAlwaysRepairs() {
    String insert = "INSERT INTO o SELECT g, COUNT(*) FROM t GROUP BY g HAVING COUNT(*) < 2";
    assertThat(Simulation.plan(TABLES + insert).planner.explain())
        .contains("Warning: After a crash", "'sink.repair' = 'always'");

    Simulation job =
        Simulation.start(
            TABLES.replace("(k) NOT ENFORCED)", "(k) NOT ENFORCED) WITH ('sink.repair' = 'always')")
                + insert);
    assertThat(job.planner.explain()).doesNotContain("Warning");
    Runnable crash = job.settle().checkpoint();
    job.table("t").in(0, 0).add(1, "a", 0);
    assertThat(job.settle().topic()).containsExactly("a,1");
    job.table("t").in(0, 0).add(2, "a", 0).in(0, 0).add(3, "a", 0);
    crash.run();
    job.settle().network().pass(Duration.ofSeconds(10));
    assertThat(job.topic()).isEmpty();
  }
}
