package dev.upsertkafka.sql.internal.plan;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RankTest {
  private static final String TABLES =
      """
      CREATE TABLE scores (player STRING, points INT, PRIMARY KEY (player) NOT ENFORCED);
      CREATE TABLE pings (van STRING, stop STRING, ts TIMESTAMP(3), arrived AS PROCTIME(), WATERMARK FOR ts AS ts);
      CREATE TABLE places (player STRING, place BIGINT, PRIMARY KEY (player) NOT ENFORCED);
      """;
  private static final String PODIUM =
      "SELECT player, n FROM (SELECT *, ROW_NUMBER() OVER (ORDER BY points DESC) AS n FROM scores) WHERE n <= 2";

  private static String lastPings(String time) {
    return "CREATE VIEW last_pings AS SELECT * FROM (SELECT *, ROW_NUMBER() OVER (PARTITION BY van ORDER BY %s DESC) AS n FROM pings) WHERE n = 1;"
        .formatted(time);
  }

  private static Simulation deduplicate(String order) {
    Simulation job =
        Simulation.start(
            TABLES
                + "SELECT stop FROM (SELECT *, ROW_NUMBER() OVER (PARTITION BY van ORDER BY %s) AS n FROM pings) WHERE n = 1"
                    .formatted(order));
    job.table("pings").add("v", "m", 20).add("v", "z", 10).add("v", "b", 30).add("v", "a", 10);
    job.table("pings").add("v", "c", 30).add("v", "k", 20);
    return job.settle();
  }

  @Test
  void tiesInEventTimeGoByOffset() {
    assertThat(deduplicate("ts DESC").changes("result")).containsExactly("+m", "m > b", "b > c");
    assertThat(deduplicate("ts").end().changes("result")).containsExactly("+z");
  }

  @Test
  void processingTimeGoesByOffset() {
    assertThat(deduplicate("arrived").changes("result")).containsExactly("+m");
    assertThat(deduplicate("arrived DESC").rows()).containsExactly("k");
  }

  @Test
  void theEarliestRowWaitsForTheWatermarkAndAnEarlierOneIsThenLate() {
    Simulation job = deduplicate("ts");
    job.table("pings").watermark(10);
    assertThat(job.settle().rows()).isEmpty();
    job.table("pings").watermark(11);
    job.settle().table("pings").add("v", "early", 5).add("v", "later", 50);
    assertThat(job.end().changes("result")).containsExactly("+z");
    assertThat(job.changes("Rank")).containsExactly("+v,early,5");
  }

  @Test
  void processingTimeOverAChangingTableGoesByItsMessages() {
    Simulation job =
        Simulation.start(
            TABLES
                + "SELECT player FROM (SELECT *, ROW_NUMBER() OVER (ORDER BY PROCTIME() DESC) AS n FROM scores) WHERE n = 1");
    job.table("scores").add("a", 1).add("e", 1).add("c", 1);
    assertThat(job.settle().rows()).containsExactly("c");
    job.table("scores").delete("c");
    assertThat(job.settle().rows()).containsExactly("e");
    job.table("scores").delete("e").delete("a");
    assertThat(job.settle().network().stateEntries("Rank")).isZero();
  }

  @ParameterizedTest
  @ValueSource(strings = {"ts", "arrived"})
  void theLastRowsCanBeWindowed(String time) {
    Simulation job =
        Simulation.start(
            TABLES
                + lastPings(time)
                + "SELECT stop, COUNT(*) FROM last_pings GROUP BY stop, TUMBLE(ts, INTERVAL '1' MINUTE)");
    job.table("pings").add("v", "a", 10).add("w", "a", 15).add("v", "b", 20).watermark(59);
    assertThat(job.settle().rows()).isEmpty();
    job.table("pings").watermark(60);
    assertThat(job.settle().changes("result")).containsExactlyInAnyOrder("+a,1", "+b,1");
  }

  @ParameterizedTest
  @ValueSource(strings = {"ts", "arrived"})
  void theLastRowsCanBeJoinedAsOfTheirTime(String time) {
    Simulation job =
        Simulation.start(
            TABLES
                + lastPings(time)
                + "CREATE TABLE stops (id STRING, zone_id INT, ts TIMESTAMP(3), WATERMARK FOR ts AS ts, PRIMARY KEY (id) NOT ENFORCED);"
                + "SELECT van, zone_id FROM last_pings p JOIN stops FOR SYSTEM_TIME AS OF p.%s s ON p.stop = s.id"
                    .formatted(time));
    job.table("stops").add("a", 1, 0).add("b", 2, 0).watermark(100);
    job.table("pings").add("v", "a", 10).watermark(11);
    assertThat(job.settle().rows()).containsExactly("v,1");
    job.table("pings").add("v", "b", 20).watermark(21);
    assertThat(job.settle().rows()).containsExactly("v,2");
  }

  @Test
  void placesChangeAsUpdates() {
    Simulation job = Simulation.start(TABLES + PODIUM);
    job.table("scores").add("a", 3).add("b", 2).add("c", 1);
    job.settle().deltas("result").clear();
    job.table("scores").delete("a");
    job.settle().table("scores").delete("c");
    assertThat(job.settle().changes("result")).containsExactly("a,1 > b,1", "b,2 > c,2", "-c,2");
  }

  @Test
  void aRowThatOnlyChangesPlaceGetsNoTombstone() {
    Simulation job = Simulation.start(TABLES + "INSERT INTO places " + PODIUM);
    job.table("scores").add("a", 1);
    job.settle().table("scores").add("b", 2);
    assertThat(job.settle().changes("sink")).containsExactlyInAnyOrder("+a,1", "+b,1", "a,1 > a,2");
  }

  @Test
  void theWorkForAChangeDoesNotGrowWithTheLimit() {
    Simulation job =
        Simulation.start(TABLES + "SELECT player FROM scores ORDER BY points LIMIT 10000");
    IntStream.range(0, 20_000).forEach(id -> job.table("scores").add("p" + id, id));
    long before = job.settle().network().stateAccesses();
    job.deltas("result").clear();
    job.table("scores").delete("p5");
    assertThat(job.settle().changes("result")).containsExactly("p5 > p10000");
    assertThat(job.network().stateAccesses() - before).isLessThan(100);
  }

  @ParameterizedTest
  @ValueSource(strings = {"id", "id, miles", "id, seen", "id, UUID()", "id, lot"})
  void theLastMessageOfAKeyedTableWinsWhateverIsSelected(String columns) {
    for (int miles : List.of(10, 20)) {
      Simulation job =
          Simulation.start(
              """
              CREATE TABLE vans (id INT, depot STRING, miles INT, seen AS PROCTIME(), lot AS RAND(), PRIMARY KEY (id) NOT ENFORCED);
              SELECT %s FROM (SELECT *, ROW_NUMBER() OVER (PARTITION BY depot ORDER BY seen DESC) AS n FROM vans) WHERE n = 1"""
                  .formatted(columns));
      job.table("vans").in(0, 1).add(1, "mill", 10).in(0, 3).add(1, "mill", miles);
      job.settle().table("vans").in(1, 2).add(2, "mill", 10);
      assertThat(job.settle().rows()).singleElement().asString().matches("1(,.*)?");
      job.table("vans").in(0, 4).delete(1);
      assertThat(job.settle().rows()).singleElement().asString().matches("2(,.*)?");
    }
  }
}
