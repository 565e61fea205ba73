package dev.upsertkafka.sql.internal.plan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.upsertkafka.io.internal.flow.Progress;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TemporalJoinTest {
  private static final String TABLES =
      """
      CREATE TABLE rates (id INT, rate STRING, ts TIMESTAMP(3), WATERMARK FOR ts AS ts, PRIMARY KEY (id) NOT ENFORCED);
      CREATE TABLE quotes (id INT, rate STRING, ts TIMESTAMP(3), WATERMARK FOR ts AS ts);
      CREATE TABLE facts (id BIGINT, ts TIMESTAMP(3), arrived AS PROCTIME(), WATERMARK FOR ts AS ts);
      CREATE TABLE orders (id INT, rate_id INT, ts TIMESTAMP(3), arrived AS PROCTIME(), WATERMARK FOR ts AS ts, PRIMARY KEY (id) NOT ENFORCED);
      CREATE VIEW good_rates AS SELECT * FROM rates WHERE rate <> 'bad';
      CREATE VIEW latest_quotes AS SELECT id, rate, ts FROM (
        SELECT *, ROW_NUMBER() OVER (PARTITION BY id ORDER BY ts DESC) AS n FROM quotes) WHERE n = 1;
      """;

  private static String join(String table, String time) {
    return TABLES
        + "SELECT f.ts, r.rate FROM facts f LEFT JOIN %s FOR SYSTEM_TIME AS OF f.%s AS r ON f.id = r.id"
            .formatted(table, time);
  }

  @Test
  void aDeleteAndAFilteredVersionCountFromTheirOwnTime() {
    Simulation job = Simulation.start(join("good_rates", "ts"));
    job.table("rates")
        .add(7, "a", 10)
        .deleteAt(30, 7)
        .add(7, "b", 50)
        .add(7, "bad", 80)
        .add(7, "bad", 60);
    IntStream.of(9, 10, 20, 30, 40, 50, 70).forEach(second -> job.table("facts").add(7, second));
    assertThat(job.end().rows())
        .containsExactlyInAnyOrder(
            "9,null", "10,a", "20,a", "30,null", "40,null", "50,b", "70,null");
  }

  @Test
  void aFactWaitsForTheTableEvenIfItsOwnSideIsIdleOrHasEnded() {
    for (Progress facts : List.of(new Progress(99_000, true, true), Progress.FINISHED)) {
      Simulation job = Simulation.start(join("rates", "ts"));
      job.table("facts").add(7, 20).reach(facts);
      job.table("rates").add(7, "a", 10).watermark(20);
      assertThat(job.settle().rows()).isEmpty();
      job.table("rates").add(7, "b", 20).watermark(21);
      assertThat(job.settle().rows()).containsExactly("20,b");
    }
  }

  @Test
  void aTableThatIsIdleOrHasEndedDoesNotStallTheFacts() {
    for (Progress rates : List.of(new Progress(10_000, true, true), Progress.FINISHED)) {
      Simulation job = Simulation.start(join("rates", "ts"));
      job.table("rates").add(7, "a", 10).reach(rates);
      job.table("facts").add(7, 20).watermark(21);
      assertThat(job.settle().rows()).containsExactly("20,a");
    }
  }

  @Test
  void historyIsKeptAsLongAsAskedAndWhatIsLaterIsReported() {
    for (int history : List.of(0, 25)) {
      Simulation job =
          Simulation.start(
              "SET 'upsert.temporal-join.history' = '" + history + " s';" + join("rates", "ts"));
      job.table("rates").add(7, "a", 10).add(7, "b", 30).watermark(40);
      job.table("facts").watermark(40);
      job.settle().table("facts").add(7, 20).add(7, 35);
      job.settle().table("rates").add(7, "c", 38);
      job.settle();
      assertThat(job.rows()).isEqualTo(history == 0 ? List.of("35,b") : List.of("20,a", "35,b"));
      assertThat(job.changes("Temporal join"))
          .isEqualTo(history == 0 ? List.of("+7,20") : List.of());
      assertThat(job.changes("Temporal join versions")).containsExactly("+c,true,7");
    }
  }

  @Test
  void stateFollowsTheLiveRows() {
    Simulation job = Simulation.start(join("rates", "ts"));
    job.table("facts").add(0, 1).watermark(1);
    job.settle().table("rates").watermark(2);
    int atRest = job.settle().network().stateEntries("Temporal join");
    IntStream.range(10, 500)
        .forEach(second -> job.table("rates").add(second % 7, "r" + second, second));
    IntStream.range(0, 7).forEach(id -> job.table("rates").deleteAt(600, id));
    job.table("rates").watermark(9000);
    job.table("facts").watermark(9000);
    assertThat(job.settle().network().stateEntries("Temporal join")).isEqualTo(atRest);
  }

  @Test
  void equalsALookupInTheWholeHistory() {
    for (int seed = 0; seed < 30; seed++) {
      Random random = new Random(seed);
      String table = seed % 2 == 0 ? "rates" : "quotes";
      Simulation job =
          Simulation.plan(
                  "SET 'upsert.temporal-join.history' = '0 s';"
                      + join(seed % 2 == 0 ? "rates" : "latest_quotes", "ts"))
              .start(random);
      List<TreeMap<Integer, String>> history =
          List.of(new TreeMap<>(), new TreeMap<>(), new TreeMap<>());
      List<int[]> facts = new ArrayList<>();
      for (int now = 0; now < 100; now++) {
        int id = random.nextInt(history.size());
        int time = now + random.nextInt(6);
        if (random.nextBoolean()) {
          job.table("facts").add(id, time).watermark(now);
          facts.add(new int[] {id, time});
        } else {
          job.table(table).add(id, "v" + now, time).watermark(now);
          history.get(id).put(time, "v" + now);
        }
        job.network().deliver(random.nextInt(20));
        if (random.nextInt(10) == 0) {
          job.settle();
        }
      }
      List<String> expected = new ArrayList<>();
      for (int[] fact : facts) {
        Map.Entry<Integer, String> version = history.get(fact[0]).floorEntry(fact[1]);
        expected.add(fact[1] + "," + (version == null ? null : version.getValue()));
      }
      assertThat(job.end().rows())
          .as("seed %d", seed)
          .containsExactlyInAnyOrderElementsOf(expected);
    }
  }

  @Test
  void inProcessingTimeFactsWaitUntilTheTableHasLoaded() {
    Simulation job = Simulation.start(join("rates", "arrived"));
    job.table("facts").add(7, 1);
    job.table("rates").add(7, "old", 0);
    assertThat(job.settle().rows()).isEmpty();
    job.table("rates").add(7, "a", 0).watermark(0);
    job.settle().table("rates").add(7, "b", 0);
    job.settle().table("facts").add(7, 2);
    job.settle().table("rates").delete(7);
    job.settle().table("facts").add(7, 3);
    assertThat(job.settle().changes("result")).containsExactly("+1,a", "+2,b", "+3,null");
  }

  @ParameterizedTest
  @ValueSource(strings = {"ts", "arrived"})
  void aRetractedFactTakesBackWhatItGave(String time) {
    Simulation job =
        Simulation.start(
            TABLES
                + "SET 'upsert.temporal-join.history' = '0 s';"
                + "SELECT o.id, r.rate FROM orders o JOIN rates FOR SYSTEM_TIME AS OF o.%s AS r ON o.rate_id = r.id"
                    .formatted(time));
    job.table("rates").add(7, "a", 10).watermark(25);
    job.table("orders").add(1, 7, 20).add(2, 7, 20).watermark(25);
    job.settle().table("rates").add(7, "b", 30).watermark(100);
    job.table("orders").watermark(50);
    job.settle().deltas("result").clear();
    job.table("orders").deleteAt(60, 1).add(2, 7, 60);
    assertThat(job.settle().changes("result")).containsExactlyInAnyOrder("-1,a", "2,a > 2,b");
  }

  @Test
  void aDeleteEndsOnlyTheRowsOfEarlierMessages() {
    for (int partition : List.of(0, 1)) {
      for (int again : List.of(5, 18)) {
        Simulation job =
            Simulation.start("SET 'upsert.temporal-join.history' = '0 s';" + join("rates", "ts"));
        job.table("rates").in(0, 10).add(7, "a", 10).in(0, 20).delete(7);
        job.table("rates").in(partition, 21).add(7, "b", again).watermark(16);
        job.table("facts").add(7, 15).watermark(16);
        job.settle().table("rates").watermark(40);
        job.table("facts").add(7, 25).watermark(40);
        job.settle().table("facts").add(7, 45);
        assertThat(job.end().rows()).containsExactly("15,a", "25,b", "45,b");
      }
    }
  }

  @Test
  void aDeleteIsNotBeforeTheRowThatItDeletes() {
    Simulation job = Simulation.start(join("rates", "ts"));
    job.table("rates").add(7, "a", 10).add(7, "b", 30).deleteAt(20, 7);
    job.table("facts").add(7, 25).add(7, 30);
    assertThat(job.end().rows()).containsExactly("25,a", "30,null");
  }

  @Test
  void aDeleteCountsInLocalTime() {
    Simulation job =
        Simulation.start("SET 'table.local-time-zone' = 'GMT+01:00';" + join("rates", "ts"));
    job.table("rates").add(7, "a", 10).deleteAt(20, 7);
    job.table("facts").add(7, 3619).add(7, 3620);
    assertThat(job.end().rows()).containsExactly("3619,a", "3620,null");
  }

  @Test
  void noVersionIsLostToAPartitionThatIsReadFirst() {
    Simulation job = Simulation.start(join("rates", "ts"));
    job.table("rates").in(1, 30).add(7, "c", 30).in(1, 40).delete(7);
    job.settle().table("rates").in(0, 10).add(7, "a", 10).in(0, 20).delete(7);
    job.table("rates").in(0, 29).add(7, "b", 30).in(0, 39).add(7, "d", 50);
    IntStream.of(15, 25, 35, 45, 55).forEach(second -> job.table("facts").add(7, second));
    assertThat(job.end().rows()).containsExactly("15,a", "25,null", "35,c", "45,null", "55,null");
  }

  @Test
  void aMessageThatRepeatsAVersionIsNotLate() {
    Simulation job = Simulation.start(join("rates", "ts"));
    job.table("rates").add(7, "a", 10).watermark(40);
    job.settle().table("rates").add(7, "a", 10);
    assertThat(job.settle().changes("Temporal join versions")).isEmpty();
  }

  @Test
  void aDeleteIsNotHiddenByAnotherPartitionsWithALaterTime() {
    Simulation job = Simulation.start(join("rates", "ts"));
    job.table("rates").in(1, 5).add(7, "a", 40).in(1, 6).delete(7);
    job.table("rates").in(0, 10).add(7, "b", 10).in(0, 20).delete(7);
    IntStream.of(15, 25, 45).forEach(second -> job.table("facts").add(7, second));
    assertThat(job.end().rows()).containsExactly("15,b", "25,null", "45,null");
  }

  @Test
  void aConditionThatIsNeverTrueMatchesNothing() {
    Simulation job = Simulation.start(join("rates", "ts") + " AND r.id IS NULL");
    job.table("rates").add(7, "a", 10);
    job.table("facts").add(7, 15);
    assertThat(job.end().rows()).containsExactly("15,null");
  }
}
