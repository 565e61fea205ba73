package dev.upsertkafka.sql.internal.plan;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What reaches a sink whose key is not simply the source's. */
class SinkTest {
  private static final String TABLES =
      """
      CREATE TABLE t (id INT, g STRING, n INT, PRIMARY KEY (id) NOT ENFORCED);
      CREATE TABLE cdc (g STRING);
      CREATE TABLE o (k STRING, v STRING, PRIMARY KEY (k) NOT ENFORCED);
      """;

  @Test
  void manyRowsCanClaimOneKeyWithoutSlowingIt() {
    Simulation job = Simulation.start(TABLES + "INSERT INTO o SELECT g, CAST(id AS STRING) FROM t");
    IntStream.range(0, 50_000).forEach(id -> job.table("t").add(id, "a"));
    String winner = job.settle().topic().get(0).substring("a,".length());
    long before = job.network().stateAccesses();
    job.table("t").delete(Integer.valueOf(winner));
    assertThat(job.settle().topic()).hasSize(1).doesNotContain("a," + winner);
    assertThat(job.network().stateAccesses() - before).isLessThan(100);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT CAST(id AS STRING), UUID() FROM t",
        "SELECT UUID(), g FROM t",
        "SELECT g, CAST(n AS STRING) FROM t WHERE RAND() < 0.5",
        "SELECT CAST(RAND_INTEGER(3) AS STRING) AS r, MAX(g) FROM t GROUP BY id",
        "SELECT x.g, y.u FROM t x JOIN (SELECT n, UUID() AS u FROM t) y ON x.n = y.n AND RAND() < 0.7"
      })
  void aRandomColumnNeverMakesADeleteMiss(String query) {
    Simulation job = Simulation.start(TABLES + "INSERT INTO o " + query);
    IntStream.range(0, 200).forEach(i -> job.table("t").add(i % 50, "g" + i % 7, i % 11));
    assertThat(job.settle().topic()).isNotEmpty();
    IntStream.range(0, 50).forEach(id -> job.table("t").delete(id));
    assertThat(job.settle().topic()).isEmpty();
    assertThat(job.network().stateEntries("Remember") + job.network().stateEntries("Write"))
        .isZero();
  }

  @Test
  void equalRowsEachKeepTheirOwnRandomValue() {
    Simulation job = Simulation.start(TABLES + "SELECT UUID() FROM cdc WHERE g = 'a'");
    job.table("cdc").delete("a");
    assertThat(job.settle().rows()).isEmpty();
    job.table("cdc").add("a").add("a").add("a").add("a");
    List<String> three = job.settle().rows();
    assertThat(three).hasSize(3).doesNotHaveDuplicates();
    job.table("cdc").delete("a").delete("a");
    assertThat(job.settle().rows()).hasSize(1).isSubsetOf(three);
  }

  @Test
  void theLastOfSeveralValuesForAKeyStays() {
    Simulation job =
        Simulation.start(
            TABLES
                + "INSERT INTO o VALUES ('a', 'z'), ('b', 'z'), ('a', LOWER('Y'));"
                + "INSERT INTO o (k) VALUES ('b');");
    assertThat(job.settle().topic()).containsExactly("a,y", "b,null");
  }

  @Test
  void appendedRowsThatShareAKeyDoNotDependOnArrival() {
    String log = "CREATE TABLE log (g STRING, ts TIMESTAMP(3), WATERMARK FOR ts AS ts);";
    for (int seed = 0; seed < 5; seed++) {
      Simulation windows =
          Simulation.plan(
              TABLES
                  + log
                  + "INSERT INTO o SELECT 'last', MAX(g) FROM log GROUP BY TUMBLE(ts, INTERVAL '1' SECOND)");
      Simulation pairs =
          Simulation.plan(
              TABLES
                  + log
                  + "INSERT INTO o SELECT 'last', a.g FROM log a JOIN log b ON a.ts = b.ts");
      for (Simulation job : List.of(windows, pairs)) {
        job.start(new Random(seed));
        IntStream.range(0, 10).forEach(second -> job.table("log").add("g" + second, second));
        assertThat(job.end().topic()).as("seed %d", seed).containsExactly("last,g9");
      }
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "INSERT INTO o SELECT g, 'a' FROM log UNION ALL SELECT g, 'b' FROM log",
        "INSERT INTO o SELECT g, 'b' FROM log; INSERT INTO o SELECT g, 'a' FROM log"
      })
  void rowsThatOneMessageGivesByTwoWaysDoNotDependOnArrival(String inserts) {
    for (int seed = 0; seed < 10; seed++) {
      Simulation job =
          Simulation.plan(TABLES + "CREATE TABLE log (g STRING);" + inserts)
              .start(new Random(seed));
      job.table("log").add("x").add("y").add("x");
      assertThat(job.end().topic()).as("seed %d", seed).containsExactly("x,b", "y,b");
    }
  }

  @Test
  void severalInsertsShareOneWrite() {
    Simulation job =
        Simulation.start(
            TABLES
                + "INSERT INTO o SELECT g, 'few' FROM t GROUP BY g HAVING COUNT(*) < 2;"
                + "INSERT INTO o SELECT g, 'many' FROM t GROUP BY g HAVING COUNT(*) >= 2;");
    job.table("t").add(1, "a");
    job.settle().table("t").add(2, "a");
    assertThat(job.settle().topic()).containsExactly("a,many");
    job.table("t").delete(1);
    assertThat(job.settle().topic()).containsExactly("a,few");
  }

  @ParameterizedTest
  @CsvSource({"window_start, 50", "window_end, 50", "window_time, 50", "page, 1"})
  void closedWindowsLeaveNothingInTheSink(String key, int rows) {
    Simulation job =
        Simulation.start(
            """
            CREATE TABLE hits (page STRING, ts TIMESTAMP(3), WATERMARK FOR ts AS ts);
            CREATE TABLE counts (k STRING, began TIMESTAMP(3), PRIMARY KEY (k) NOT ENFORCED);
            INSERT INTO counts SELECT CAST(%s AS STRING), window_start
            FROM TUMBLE(TABLE hits, DESCRIPTOR(ts), INTERVAL '10' SECOND)
            GROUP BY page, window_start, window_end, window_time"""
                .formatted(key));
    for (int second = 0; second < 500; second += 10) {
      job.table("hits").add("a", second).watermark(second - second % 100);
      job.network().deliver(20);
    }
    job.table("hits").watermark(500);
    assertThat(job.settle().topic()).hasSize(rows).anyMatch(row -> row.endsWith(",490"));
    assertThat(job.network().stateEntries("Write"))
        .as("each shard's list of topics")
        .isLessThanOrEqualTo(3);
  }

  @ParameterizedTest
  @ValueSource(strings = {"id", "id + RAND_INTEGER(1)"})
  void aMessageThatRepeatsItsRowIsStillTheLatest(String value) {
    Simulation job =
        Simulation.start(
            """
            CREATE TABLE vans (id INT, depot STRING, PRIMARY KEY (id) NOT ENFORCED);
            CREATE TABLE last (depot STRING, id INT, PRIMARY KEY (depot) NOT ENFORCED);
            INSERT INTO last SELECT depot, %s FROM vans"""
                .formatted(value));
    job.table("vans").in(0, 1).add(1, "mill").in(0, 2).add(2, "mill").in(0, 3).add(1, "mill");
    assertThat(job.settle().topic()).containsExactly("mill,1");
  }

  @Test
  void theGroupsOfOneWindowThatShareAKeyGoByTheirBytes() {
    for (int seed = 0; seed < 10; seed++) {
      Simulation job =
          Simulation.plan(
                  TABLES
                      + """
                      CREATE TABLE hits (page STRING, ts TIMESTAMP(3), WATERMARK FOR ts AS ts);
                      INSERT INTO o SELECT 'any', page FROM hits
                      GROUP BY page, TUMBLE(ts, INTERVAL '10' SECOND)""")
              .start(new Random(seed));
      job.table("hits").add("z", 1).add("b", 11).add("e", 12).add("a", 13).add("c", 14);
      assertThat(job.end().topic()).as("seed %d", seed).containsExactly("any,e");
    }
  }

  @Test
  void aShardThatLosesItsFirstStateIsRepairedByAWorkerThatGoesOn() {
    for (int seed = 0; seed < 40; seed++) {
      Simulation job =
          Simulation.plan(TABLES + "INSERT INTO o SELECT MAX(g), 'x' FROM t GROUP BY id")
              .start(new Random(seed));
      Runnable crash = job.checkpoint();
      job.table("t").in(0, 0).add(1, "a");
      job.settle().table("t").in(0, 0).add(1, "b");
      crash.run();
      job.settle().network().pass(Duration.ofSeconds(10));
      assertThat(job.sinkTopic().compacted())
          .as("seed %d", seed)
          .containsExactly(new Object[] {"b", "x"});
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT id, UUID() FROM t",
        "SELECT id FROM (SELECT id, ROW_NUMBER() OVER (PARTITION BY g ORDER BY PROCTIME() DESC) AS place FROM t) WHERE place = 1",
        "SELECT id, place FROM (SELECT id, ROW_NUMBER() OVER (PARTITION BY g ORDER BY PROCTIME() DESC) AS place FROM t) WHERE place < 3"
      })
  void aRepeatIsNoChangeToTheQueryBesideOneThatCountsIt(String query) {
    Simulation job =
        Simulation.start(TABLES + "INSERT INTO o SELECT g, CAST(id AS STRING) FROM t;" + query);
    job.table("t").in(0, 1).add(1, "a").in(0, 2).add(1, "a").in(0, 3).add(1, "a");
    assertThat(job.settle().changes("result")).hasSize(1);
  }
}
