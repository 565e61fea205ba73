package dev.upsertkafka.sql.internal.plan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.upsertkafka.io.internal.row.Bytes;
import dev.upsertkafka.sql.internal.beam.Results;
import java.io.Closeable;
import java.io.IOException;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeSet;
import org.apache.beam.sdk.metrics.Counter;
import org.apache.beam.sdk.metrics.MetricsContainer;
import org.apache.beam.sdk.metrics.MetricsEnvironment;
import org.junit.jupiter.api.Test;

class WindowTest {
  private static final String TABLES =
      """
      CREATE TABLE hits (page STRING, ts TIMESTAMP(3), n INT, arrived AS PROCTIME(), WATERMARK FOR ts AS ts);
      CREATE TABLE zoned (millis BIGINT, ts AS TO_TIMESTAMP_LTZ(millis, 3), WATERMARK FOR ts AS ts);
      CREATE TABLE visits (id INT, ts TIMESTAMP(3), WATERMARK FOR ts AS ts, PRIMARY KEY (id) NOT ENFORCED);
      CREATE VIEW tens AS SELECT page, window_start, window_end, window_time, COUNT(*) AS total
        FROM TUMBLE(TABLE hits, DESCRIPTOR(ts), INTERVAL '10' SECOND)
        GROUP BY page, window_start, window_end, window_time;
      """;

  @Test
  void aWindowIsEmittedOnceAndLaterRowsAreSetAside() {
    Simulation job = Simulation.start(TABLES + "SELECT page, window_start, total FROM tens");
    job.table("hits").add("a", -1).add("a", 0).add("a", 9).add("a", 10).watermark(9);
    assertThat(job.settle().rows()).containsExactly("a,-10,1");
    job.table("hits").add("a", 3).watermark(10);
    job.settle().table("hits").add("a", 4);
    assertThat(job.end().changes("result")).containsExactly("+a,-10,1", "+a,0,3", "+a,10,1");
    assertThat(job.changes("Window aggregate")).singleElement().asString().startsWith("+a,0,10");
  }

  @Test
  void lateRowsAreCounted() throws IOException {
    Simulation job = Simulation.start(TABLES + "SELECT * FROM tens");
    job.table("hits").watermark(10);
    job.settle().table("hits").add("a", 4).add("a", 9).add("a", 10).send();
    List<String> increments = new ArrayList<>();
    MetricsContainer container =
        proxy(
            MetricsContainer.class,
            (self, lookUp, name) ->
                proxy(
                    Counter.class,
                    (counter, increment, amount) -> {
                      increments.add(name[0].toString());
                      return null;
                    }));
    try (Closeable scope = MetricsEnvironment.scopedMetricsContainer(container)) {
      job.network().settle();
    }
    assertThat(increments).containsExactly("upsert-kafka:lateRows", "upsert-kafka:lateRows");
  }

  private static <T> T proxy(Class<T> type, InvocationHandler handler) {
    return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
  }

  @Test
  void hoppingWindowsEqualARecomputationAndLeaveNoState() {
    for (int seed = 0; seed < 20; seed++) {
      Random random = new Random(seed);
      Simulation job =
          Simulation.plan(
                  TABLES
                      + """
                      SELECT HOP_START(ts, INTERVAL '4' SECOND, INTERVAL '12' SECOND), COUNT(DISTINCT n), MAX(n)
                      FROM hits GROUP BY HOP(ts, INTERVAL '4' SECOND, INTERVAL '12' SECOND)""")
              .start(random);
      job.table("hits").watermark(-100);
      int atRest = job.settle().network().stateEntries("Window");
      Map<Integer, TreeSet<Integer>> windows = new HashMap<>();
      for (int now = 0; now < 80; now++) {
        int time = now + random.nextInt(9);
        int value = random.nextInt(20);
        job.table("hits").add("p" + value, time, value).watermark(now);
        job.network().deliver(random.nextInt(8));
        for (int start = time - time % 4; start > time - 12; start -= 4) {
          windows.computeIfAbsent(start, absent -> new TreeSet<>()).add(value);
        }
      }
      job.table("hits").watermark(200);
      List<String> expected = new ArrayList<>();
      windows.forEach(
          (start, values) -> expected.add(start + "," + values.size() + "," + values.last()));
      assertThat(job.settle().rows())
          .as("seed %d", seed)
          .containsExactlyInAnyOrderElementsOf(expected);
      assertThat(job.network().stateEntries("Window")).isEqualTo(atRest);
    }
  }

  @Test
  void windowsCascadeAndCanBeRanked() {
    String cascade =
        """
        SELECT window_end, SUM(total) FROM TUMBLE(
          (SELECT window_time AS ts, total FROM tens), DESCRIPTOR(ts), INTERVAL '20' SECOND)
        GROUP BY window_start, window_end""";
    String best =
        """
        SELECT window_end, page, place FROM (SELECT *, ROW_NUMBER() OVER (
          PARTITION BY window_start, window_end ORDER BY total DESC) AS place FROM tens) WHERE place <= 2""";
    Simulation sums = Simulation.start(TABLES + cascade);
    Simulation ranks = Simulation.start(TABLES + best);
    for (Simulation job : List.of(sums, ranks)) {
      job.table("hits")
          .add("a", 1)
          .add("b", 2)
          .add("b", 3)
          .add("c", 4)
          .add("c", 5)
          .add("c", 6)
          .watermark(10);
      job.settle().table("hits").add("a", 19).add("a", 20).watermark(20);
      job.settle();
    }
    assertThat(sums.changes("result")).containsExactly("+20,7");
    assertThat(ranks.changes("result")).containsExactly("+10,c,1", "+10,b,2", "+20,a,1");
  }

  @Test
  void rowsThatMoveOrGoBeforeTheirWindowClosesAreRetracted() {
    Simulation job =
        Simulation.start(
            TABLES
                + "SELECT TUMBLE_START(ts, INTERVAL '10' SECOND), COUNT(*) FROM visits GROUP BY TUMBLE(ts, INTERVAL '10' SECOND)");
    job.table("visits").add(1, 1).add(2, 2).add(3, 25);
    job.settle().table("visits").add(1, 11).delete(3);
    assertThat(job.end().rows()).containsExactly("0,1", "10,1");
  }

  @Test
  void daysFollowTheSessionsZoneAcrossAChangeOfClocks() {
    Simulation job =
        Simulation.start(
            TABLES
                + """
                SET 'table.local-time-zone' = 'Europe/Oslo';
                SELECT CAST(window_start AS DATE), window_time, COUNT(*)
                FROM TUMBLE(TABLE zoned, DESCRIPTOR(ts), INTERVAL '1' DAY) GROUP BY window_start, window_end, window_time""");
    Instant end = Instant.parse("2024-10-27T23:00:00Z");
    job.table("zoned")
        .add(Instant.parse("2024-10-26T22:00:00Z").toEpochMilli())
        .add(end.toEpochMilli() - 1);
    job.table("zoned").add(end.toEpochMilli()).watermark(end.getEpochSecond() - 1);
    assertThat(job.settle().rows()).isEmpty();
    job.table("zoned").watermark(end.getEpochSecond());
    assertThat(job.settle().rows()).containsExactly("2024-10-27,2024-10-27T22:59:59.999Z,2");
  }

  /** The simulated clock is years ahead of PROCTIME(), so each row's own window has closed. */
  @Test
  void theClockClosesWindowsInProcessingTimeAndNoRowIsLate() {
    Simulation job =
        Simulation.start(
            TABLES
                + "SELECT page, COUNT(*) FROM hits GROUP BY page, TUMBLE(arrived, INTERVAL '1' DAY)");
    job.settle().table("hits").add("a", 0).add("a", 0);
    assertThat(job.settle().rows()).isEmpty();
    job.network().pass(Duration.ofDays(1));
    assertThat(job.changes("result")).containsExactly("+a,2");
  }

  @Test
  void aGroupWindowGivesAProcessingTimeToJoinAsOf() {
    Simulation job =
        Simulation.start(
            TABLES
                + """
                SELECT w.page, v.ts FROM (
                  SELECT page, COUNT(*) AS total, TUMBLE_PROCTIME(ts, INTERVAL '10' SECOND) AS closed
                  FROM hits GROUP BY page, TUMBLE(ts, INTERVAL '10' SECOND)) AS w
                JOIN visits FOR SYSTEM_TIME AS OF w.closed AS v ON w.total = v.id""");
    job.table("visits").add(2, 500);
    job.table("hits").add("a", 1).add("a", 2).add("b", 3);
    assertThat(job.end().rows()).containsExactly("a,500");
  }

  @Test
  void equalLateRowsAreHandedOverWithLabelsOfTheirOwn() {
    Simulation job =
        Simulation.plan(
            """
            CREATE TABLE taps (n INT, ts TIMESTAMP(3), WATERMARK FOR ts AS ts);
            SELECT SUM(n) FROM taps GROUP BY TUMBLE(ts, INTERVAL '10' SECOND)
            """);
    assertThat(Results.late(job.planner.topology(), job.planner.lateRows().get(0))).isNotNull();
    job.start(new Random(1)).table("taps").watermark(20);
    job.settle().table("taps").add(1, 5).add(1, 5);
    assertThat(job.settle().deltas("exit"))
        .extracting(late -> Bytes.wrap((byte[]) late.after()[late.after().length - 1]))
        .hasSize(2)
        .doesNotHaveDuplicates();
  }
}
