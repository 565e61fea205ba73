package dev.upsertkafka.sql.internal.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NullTimeTest {
  private static final String TABLES =
      """
      CREATE TABLE t (id INT, ts TIMESTAMP(3), WATERMARK FOR ts AS ts);
      CREATE TABLE r (id INT, v STRING, ts TIMESTAMP(3), WATERMARK FOR ts AS ts, PRIMARY KEY (id) NOT ENFORCED);
      CREATE VIEW dated AS SELECT * FROM t WHERE ts IS NOT NULL;
      CREATE VIEW dated_r AS SELECT * FROM r WHERE ts IS NOT NULL;
      """;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          SELECT COUNT(*) FROM t                                           | 2
          SELECT COUNT(*) FROM TUMBLE(TABLE t, DESCRIPTOR(ts), INTERVAL '1' DAY) WHERE ts IS NOT NULL | 1
          SELECT COUNT(*) FROM HOP(TABLE t, DESCRIPTOR(ts), INTERVAL '1' DAY, INTERVAL '2' DAY) WHERE MOD(id, 2) = 0 | 2
          SELECT t.id FROM t LEFT JOIN r FOR SYSTEM_TIME AS OF t.ts ON t.id = r.id WHERE t.ts IS NOT NULL | 2
          SELECT COUNT(*) FROM t JOIN r FOR SYSTEM_TIME AS OF t.ts ON t.id = r.id AND t.id > 1 | 0
          SELECT COUNT(*) FROM dated GROUP BY TUMBLE(ts, INTERVAL '1' DAY) | 1
          """)
  void aRowWithNoTimeFailsNothingThatNeedsNone(String query, String count) {
    Simulation job = Simulation.start(TABLES + query);
    job.table("t").add(1, null).add(2, 5);
    assertThat(job.end().rows()).containsExactly(count);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          t | a window        | COUNT(*) FROM t GROUP BY TUMBLE(ts, INTERVAL '1' DAY)
          t | a deduplication | id FROM (SELECT id, ROW_NUMBER() OVER (PARTITION BY id ORDER BY ts) AS n FROM t) WHERE n = 1
          t | a temporal join | v FROM t JOIN r FOR SYSTEM_TIME AS OF t.ts ON t.id = r.id
          r | a temporal join | v FROM t JOIN r FOR SYSTEM_TIME AS OF t.ts ON t.id = r.id
          """)
  void whatNeedsTheTimeNamesTheMessage(String table, String user, String query) {
    Simulation job = Simulation.start(TABLES + "SELECT " + query);
    assertThatThrownBy(
            () -> {
              job.table(table).in(1, 0).add(7);
              job.settle();
            })
        .hasMessageContaining("topic '" + table + "', partition 1, offset 0 is NULL")
        .hasMessageContaining(user + " needs one");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          SELECT COUNT(*) FROM s                                       | 2
          SELECT id FROM s ORDER BY ts LIMIT 1 | 2
          SELECT COUNT(*) FROM s GROUP BY TUMBLE(ts, INTERVAL '1' DAY) | 1
          """)
  void aTableThatSkipsBadMessagesSkipsItOnlyIfTheTimeIsNeeded(String query, String count) {
    Simulation job =
        Simulation.start(
            """
            CREATE TABLE s (id INT, ts TIMESTAMP(3), WATERMARK FOR ts AS ts)
            WITH ('scan.bad-message.policy' = 'skip');
            """
                + query);
    job.table("s").add(1, null).add(2, 5);
    assertThat(job.end().rows()).containsExactly(count);
  }

  @Test
  void aVersionWithNoTimeThatIsFilteredOutEndsTheLastAtItsMessagesTime() {
    Simulation job =
        Simulation.start(
            TABLES
                + "SELECT t.ts, v FROM t LEFT JOIN dated_r FOR SYSTEM_TIME AS OF t.ts r ON t.id = r.id");
    job.table("r").in(0, 10).add(7, "a", 10).in(0, 30).add(7, "b", null);
    job.table("t").add(7, 20).add(7, 40);
    assertThat(job.end().rows()).containsExactly("20,a", "40,null");
  }

  @Test
  void aViewWhoseStoredRowsHaveNoTimeHasItsSourceCheckIt() {
    Simulation job =
        Simulation.start(
            TABLES
                + """
                CREATE TABLE log (id INT, v STRING, ts TIMESTAMP(3), arrived AS PROCTIME(), WATERMARK FOR ts AS ts);
                CREATE VIEW once AS SELECT id, v, ts FROM (
                  SELECT *, ROW_NUMBER() OVER (PARTITION BY v ORDER BY arrived) AS n FROM log) WHERE n = 1;
                CREATE VIEW latest AS SELECT id, v, ts FROM (
                  SELECT *, ROW_NUMBER() OVER (PARTITION BY id ORDER BY ts DESC) AS n FROM once) WHERE n = 1;
                SELECT v FROM t JOIN latest FOR SYSTEM_TIME AS OF t.ts l ON t.id = l.id""");
    assertThat(job.planner.explain()).as("the columns of format 1").contains("Calc(id, v)");
    job.table("log").add(7, "a", null);
    assertThatThrownBy(job::settle).hasMessageContaining("event time is NULL");
  }
}
