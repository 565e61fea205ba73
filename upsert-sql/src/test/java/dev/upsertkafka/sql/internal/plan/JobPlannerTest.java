package dev.upsertkafka.sql.internal.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.upsertkafka.io.internal.flow.Node;
import dev.upsertkafka.sql.internal.operator.RowTime;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JobPlannerTest {
  private static final String TABLES =
      """
      CREATE TABLE users (id INT, name STRING, region STRING, balance INT, tags ARRAY<STRING>, PRIMARY KEY (id) NOT ENFORCED);
      CREATE TABLE views (user_id INT, ts TIMESTAMP(3), plain TIMESTAMP(3), arrived AS PROCTIME(), WATERMARK FOR ts AS ts);
      CREATE TABLE versions (id INT, name STRING, ts TIMESTAMP(3), arrived AS PROCTIME(), WATERMARK FOR ts AS ts, PRIMARY KEY (id) NOT ENFORCED);
      CREATE TABLE zoned (id INT, ts TIMESTAMP_LTZ(3), WATERMARK FOR ts AS ts, PRIMARY KEY (id) NOT ENFORCED);
      CREATE TABLE regions (region STRING, total BIGINT, PRIMARY KEY (region) NOT ENFORCED);
      CREATE TABLE log (region STRING, total BIGINT);
      """;

  @Test
  void explainsEachNodesChangesKeyAndState() {
    String plan =
        Simulation.plan(
                TABLES
                    + """
                    INSERT INTO regions SELECT region, COUNT(DISTINCT id)
                    FROM views JOIN users ON user_id = id WHERE balance > 0 GROUP BY region""")
            .planner
            .explain();
    assertThat(plan)
        .isEqualTo(
            """
            Insert into regions  key=[region] state=[the live rows of each key] repair=on
            +- Calc(region, EXPR$1)  changes=[I,U,D] key=[region] state=none
               +- Aggregate(COUNT(DISTINCT id)) GROUP BY region  changes=[I,U,D] key=[region] state=[one entry for each group, and a count for each of its values]
                  +- Calc(region, id)  changes=[I,U,D] key=none state=none
                     +- Join(INNER) ON user_id = id  changes=[I,U,D] key=none state=[the rows of both sides, by join key]
                        +- Calc(user_id)  changes=[I] key=none state=none
                           +- Scan views(user_id)  changes=[I] key=none state=none
                        +- Calc(id, region) WHERE balance > 0  changes=[I,U,D] key=[id] state=none
                           +- Scan users(id, region, balance)  changes=[I,U,D] key=[id] state=[the last row of each key]
            """);
  }

  @Test
  void readsATableOnceWithOnlyTheColumnsThatTheJobUses() {
    Simulation job =
        Simulation.start(
            TABLES
                + "INSERT INTO regions SELECT region, COUNT(*) FROM (SELECT * FROM users) GROUP BY region;"
                + "SELECT b FROM (SELECT MAX(balance) AS b, MAX(name) AS unused FROM users)");
    assertThat(job.table("users").columnsRead()).containsExactly(2, 3);
  }

  @Test
  void aTableWrittenUnderItsOwnKeyNeedsNoFurtherStage() {
    assertThat(stages("INSERT INTO regions SELECT region, SUM(balance) FROM users GROUP BY region"))
        .containsExactly("Read users", "Read users changelog", "Aggregate");
    assertThat(stages("INSERT INTO regions SELECT region, balance FROM users"))
        .containsExactly("Read users", "Read users changelog", "Write regions");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          SELECT name, CAST(id AS BIGINT) FROM users                              | false | [1]
          SELECT name, id + 1 FROM users                                          | false | none
          SELECT COUNT(*) FROM views                                              | false | []
          SELECT DISTINCT user_id FROM views                                      | true  | [0]
          SELECT a.id FROM users a LEFT JOIN users b ON a.balance = b.id          | false | [0]
          SELECT a.id FROM users a RIGHT JOIN users b ON a.balance = b.id         | false | none
          SELECT a.id, b.id FROM users a JOIN users b ON a.name = b.name          | false | [0, 1]
          SELECT a.ts FROM views a JOIN views b ON a.user_id = b.user_id          | true  | none
          SELECT a.ts FROM views a LEFT JOIN views b ON a.user_id = b.user_id     | false | none
          SELECT id FROM users UNION ALL SELECT id FROM users                     | false | none
          """)
  void infersChangesAndKeys(String query, boolean appendOnly, String key) {
    QueryResult result = Simulation.plan(TABLES + query).result();
    assertThat(result.isAppendOnly()).isEqualTo(appendOnly);
    assertThat(result.uniqueKey().map(String::valueOf).orElse("none")).isEqualTo(key);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          INSERT INTO log SELECT 'all', COUNT(*) FROM views | 'log' is append-only, and the query updates or deletes its rows, because of the step 'Aggregate'
          SELECT id FROM users INTERSECT SELECT user_id FROM views | INTERSECT is not supported
          SELECT id FROM users EXCEPT SELECT user_id FROM views | EXCEPT is not supported
          SELECT * FROM UNNEST(ARRAY[1, 2]) | UNNEST
          SELECT id FROM users ORDER BY id | ORDER BY without LIMIT
          SELECT region FROM users GROUP BY ROLLUP (region) | ROLLUP
          SELECT FIRST_VALUE(name) FROM users | FIRST_VALUE
          SELECT LISTAGG(name) FROM users | LISTAGG with no order
          SELECT BIT_XOR(id) FROM users | BIT_XOR
          SELECT (SELECT name FROM users) FROM views | scalar subquery
          SELECT SUM(user_id) OVER (ORDER BY ts) FROM views | with OVER is not supported
          SELECT * FROM (SELECT RANK() OVER (ORDER BY id) AS n FROM users) WHERE n < 3 | RANK with OVER
          SELECT * FROM (SELECT ROW_NUMBER() OVER (ORDER BY id) AS n FROM users) WHERE n > 3 | upper bound
          SELECT id FROM users ORDER BY tags LIMIT 1 | cannot order values of the type ARRAY<STRING>
          SELECT 1 FROM users LEFT JOIN views ON id = user_id AND RAND() < 0.5 | must be deterministic
          SELECT COUNT(*) FROM views GROUP BY TUMBLE(plain, INTERVAL '1' DAY) | TUMBLE needs a time column, and 'plain' is none
          SELECT COUNT(*) FROM versions GROUP BY TUMBLE(arrived, INTERVAL '1' DAY) | processing time over a table that changes
          SELECT 1 FROM views v JOIN users FOR SYSTEM_TIME AS OF v.ts u ON user_id = id | needs a versioned table
          SELECT 1 FROM views v JOIN versions FOR SYSTEM_TIME AS OF v.plain u ON user_id = id | 'plain' is none
          SELECT 1 FROM views v JOIN versions FOR SYSTEM_TIME AS OF v.ts u ON user_id < id | the table's key (id)
          SELECT 1 FROM views v JOIN zoned FOR SYSTEM_TIME AS OF v.ts u ON user_id = id | event times of one type
          """)
  void refusesByName(String statement, String message) {
    assertThatThrownBy(() -> Simulation.plan(TABLES + statement))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          SELECT region, balance FROM users                                              | false
          SELECT COALESCE(region, '-'), COUNT(*) FROM users GROUP BY region              | false
          SELECT 'all', COUNT(*) FROM users                                              | false
          SELECT MAX(name), COUNT(*) FROM users GROUP BY region                          | true
          SELECT r, COUNT(*) FROM (SELECT MAX(name) r FROM users GROUP BY id) GROUP BY r | true
          SELECT UUID(), balance FROM users                                              | true
          """)
  void repairsOrWarnsWhereAReplayMayMissAKey(String query, boolean mayMiss) {
    String plan = Simulation.plan(TABLES + "INSERT INTO regions " + query).planner.explain();
    assertThat(plan.contains("repair=on")).isEqualTo(mayMiss);
    assertThat(plan).doesNotContain("Warning");

    String expiring =
        "SET 'table.exec.state.ttl' = '1 d';" + TABLES + "INSERT INTO regions " + query;
    plan = Simulation.plan(expiring).planner.explain();
    assertThat(plan.contains("Warning: After a crash, table 'regions'")).isEqualTo(mayMiss);
    assertThat(plan).doesNotContain("repair=on");
  }

  @Test
  void aTombstoneTakesNoTimeThatAnExpressionMadeUp() {
    RowTime time =
        Simulation.start(
                """
      CREATE TABLE t (id INT, millis BIGINT, ts AS TO_TIMESTAMP_LTZ(COALESCE(millis, 5), 3),
        WATERMARK FOR ts AS ts, PRIMARY KEY (id) NOT ENFORCED);
      SELECT id FROM t""")
            .table("t")
            .eventTime();
    assertThat(time.of(new Object[] {7, null})).isEqualTo(5);
    assertThat(time.ofTombstone(new Object[] {7, null})).isNull();
  }

  private static List<String> stages(String statement) {
    return Simulation.plan(TABLES + statement).planner.topology().nodes().stream()
        .map(Node::name)
        .toList();
  }
}
