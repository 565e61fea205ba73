package dev.upsertkafka.sql.internal.plan;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StateTtlTest {
  private static final Duration MOST_OF_TTL = Duration.ofMinutes(40);
  private static final String TABLES =
      """
      SET 'table.exec.state.ttl' = '1 h';
      CREATE TABLE log (g STRING, n INT, arrived AS PROCTIME());
      CREATE TABLE t (id INT, g STRING, PRIMARY KEY (id) NOT ENFORCED);
      CREATE TABLE o (k STRING, n BIGINT, PRIMARY KEY (k) NOT ENFORCED);
      """;

  @ParameterizedTest
  @ValueSource(strings = {"g", "LOWER(g)"})
  void aGroupThatStoodStillStartsAgainAndItsRowStaysUntilThen(String key) {
    Simulation job =
        Simulation.start(
            TABLES + "INSERT INTO o SELECT " + key + ", COUNT(DISTINCT n) FROM log GROUP BY g");
    job.table("log").add("busy", 1).add("quiet", 1).add("quiet", 2);
    job.settle().network().pass(MOST_OF_TTL);
    job.table("log").add("busy", 2);
    job.settle().network().pass(MOST_OF_TTL);
    assertThat(job.topic()).containsExactly("busy,2", "quiet,2");
    job.table("log").add("busy", 3).add("quiet", 1);
    assertThat(job.settle().topic()).containsExactly("busy,3", "quiet,1");
    job.network().pass(Duration.ofHours(2));
    assertThat(job.network().stateEntries("")).isZero();
  }

  @Test
  void theRetractionOfAnExpiredRowDoesNotCancelANewOne() {
    Simulation job =
        Simulation.start(TABLES + "INSERT INTO o SELECT g, COUNT(*) FROM t GROUP BY g");
    job.table("t").add(1, "a");
    job.settle().network().pass(Duration.ofHours(2));
    job.table("t").delete(1);
    job.settle().table("t").add(2, "a").add(3, "a");
    assertThat(job.settle().topic()).containsExactly("a,2");
  }

  @Test
  void aJoinForgetsRowByRowAndStillDeletes() {
    Simulation job =
        Simulation.start(
            TABLES
                + "INSERT INTO o SELECT CAST(t.id AS STRING), log.n FROM t LEFT JOIN log ON t.g = log.g");
    job.table("t").add(1, "a");
    job.settle().network().pass(MOST_OF_TTL);
    job.table("t").add(2, "a");
    job.settle().network().pass(MOST_OF_TTL);
    job.table("log").add("a", 5);
    assertThat(job.settle().topic()).containsExactly("1,null", "2,5");
    job.table("t").delete(1);
    assertThat(job.settle().topic()).containsExactly("2,5");
    job.network().pass(Duration.ofHours(2));
    assertThat(job.network().stateEntries("Join") + job.network().stateEntries("Write")).isZero();
  }

  @ParameterizedTest
  @ValueSource(strings = {"arrived", "arrived DESC", "n"})
  void aRankForgetsItsPartition(String order) {
    Simulation job =
        Simulation.start(
            TABLES
                + "SELECT n FROM (SELECT *, ROW_NUMBER() OVER (PARTITION BY g ORDER BY %s) AS place FROM log) WHERE place = 1"
                    .formatted(order));
    job.table("log").add("a", 1);
    job.settle().network().pass(Duration.ofHours(2));
    assertThat(job.network().stagesWithRows()).isEmpty();
    job.table("log").add("a", 2);
    assertThat(job.settle().changes("result")).containsExactly("+1", "+2");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aForgottenGroupStartsAgainFromTheRowThatIsUpdated(boolean folded) {
    Simulation job = Simulation.start(stock(folded));
    job.table("stock").add(1, "a", 1).add(2, "a", 20).add(3, "a", 300);
    job.settle().network().pass(Duration.ofHours(2));
    job.table("stock").add(2, "a", 50);
    assertThat(job.settle().topic()).containsExactly("a,1,50,50");
    job.table("stock").add(3, "a", 7);
    assertThat(job.settle().topic()).containsExactly("a,1,7,7");
    job.table("stock").add(4, "a", 2);
    assertThat(job.settle().topic()).containsExactly("a,2,9,7");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void theDeleteOfAForgottenRowLeavesItsGroupAsItWasWritten(boolean folded) {
    Simulation job = Simulation.start(stock(folded));
    job.table("stock").add(1, "a", 1).add(2, "a", 20);
    job.settle().network().pass(Duration.ofHours(2));
    job.table("stock").delete(1);
    assertThat(job.settle().topic()).containsExactly("a,2,21,20");
  }

  @Test
  void aGroupThatIsRememberedStaysExactWhenItPassesThroughEmpty() {
    Simulation job = Simulation.start(stock(true));
    job.table("stock").add(1, "a", 5);
    job.settle().table("stock").add(1, "a", 9).delete(1).add(1, "a", 3).add(2, "a", 4);
    assertThat(job.settle().topic()).containsExactly("a,2,7,4");
    job.table("stock").delete(1).delete(2);
    assertThat(job.settle().topic()).isEmpty();
  }

  private static String stock(boolean folded) {
    return TABLES
        + """
        SET 'table.exec.mini-batch.enabled' = '%s';
        CREATE TABLE stock (id INT, g STRING, n INT, PRIMARY KEY (id) NOT ENFORCED);
        CREATE TABLE sums (g STRING, c BIGINT, s INT, m INT, PRIMARY KEY (g) NOT ENFORCED);
        INSERT INTO sums SELECT g, COUNT(*), SUM(n), MAX(n) FROM stock GROUP BY g"""
            .formatted(folded);
  }

  @Test
  void theCopyOfALogIntoATableForgetsItsKeys() {
    Simulation job = Simulation.start(TABLES + "INSERT INTO o SELECT g, n FROM log");
    job.table("log").in(0, 20).add("a", 1);
    job.settle().network().pass(MOST_OF_TTL);
    job.table("log").in(1, 10).add("a", 2);
    assertThat(job.settle().topic()).containsExactly("a,1");
    IntStream.range(0, 100).forEach(key -> job.table("log").add("k" + key, key));
    job.settle().network().pass(Duration.ofHours(2));
    assertThat(job.network().stateEntries("")).as("each shard's name of the topic").isEqualTo(3);
    assertThat(job.topic()).hasSize(101);
  }

  @Test
  void theLongestTimeToLiveIsForEver() {
    Simulation job =
        Simulation.start(
            TABLES
                + "SET 'table.exec.state.ttl' = '"
                + Long.MAX_VALUE
                + " ms'; INSERT INTO o SELECT g, COUNT(*) FROM log GROUP BY g");
    job.table("log").add("a", 1);
    job.settle().network().pass(Duration.ofDays(36_500));
    job.table("log").add("a", 1);
    assertThat(job.settle().topic()).containsExactly("a,2");
  }

  @Test
  void keepLastGoesByTheMessagesAndNotByTheirArrival() {
    Simulation job =
        Simulation.start(
            TABLES
                + "SELECT n FROM (SELECT *, ROW_NUMBER() OVER (PARTITION BY g ORDER BY arrived DESC) AS place FROM log) WHERE place = 1");
    job.table("log").in(0, 20).add("a", 1);
    job.settle().table("log").in(1, 10).add("a", 2);
    assertThat(job.settle().rows()).containsExactly("1");
  }
}
