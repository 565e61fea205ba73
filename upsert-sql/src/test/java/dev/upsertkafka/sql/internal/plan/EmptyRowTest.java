package dev.upsertkafka.sql.internal.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The row of an aggregate over no rows, which nobody sent. */
class EmptyRowTest {
  private static final String TABLES =
      """
      CREATE TABLE t (id INT, g STRING, n INT, PRIMARY KEY (id) NOT ENFORCED);
      CREATE TABLE u (id INT, g STRING, PRIMARY KEY (id) NOT ENFORCED);
      CREATE TABLE o (k STRING, n BIGINT, PRIMARY KEY (k) NOT ENFORCED);
      CREATE TABLE strict (k STRING, n BIGINT NOT NULL, PRIMARY KEY (k) NOT ENFORCED);
      """;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "o SELECT 'a', 100 * COUNT(*) FILTER (WHERE n > 0) / COUNT(*) FROM t",
        "o SELECT MAX(g), 100 * COUNT(*) FROM t",
        "strict SELECT 'a', SUM(n) FROM t",
        "o SELECT 'a', SUM(n) FROM t HAVING 5 / COUNT(*) > 1",
        "o SELECT g, id * 100 / (SELECT COUNT(*) FROM t) FROM u",
        "o SELECT (SELECT MAX(g) FROM t), 100 FROM u",
        "o SELECT g, CAST(JSON_VALUE(JSON_OBJECT('a' VALUE JSON(CAST(id AS STRING)), 'b' VALUE 100 / c), '$.b') AS INT) FROM u, (SELECT COUNT(*) AS c FROM t)",
        "o SELECT g, CASE WHEN c > 1 THEN CAST(g AS INT) ELSE 100 / c END FROM u, (SELECT COUNT(*) AS c FROM t)",
        "o SELECT g, 100 / total FROM u, (SELECT COUNT(*) AS total FROM t)",
        "o SELECT g, 100 FROM u JOIN (SELECT COUNT(*) + 0 AS total FROM t) ON id / total > 0"
      })
  void itIsLeftOutWhereItCannotBeWritten(String insert) {
    Simulation job = Simulation.start(TABLES + "INSERT INTO " + insert);
    if (job.table("u") != null) {
      job.table("u").add(1, "a").watermark(0);
    }
    job.table("t").watermark(0);
    assertThat(job.settle().topic()).isEmpty();
    job.table("t").add(1, "a", 100);
    assertThat(job.settle().topic()).containsExactly("a,100");
    job.table("t").delete(1);
    assertThat(job.settle().topic()).isEmpty();
  }

  @Test
  void itIsWrittenWhereItCanBe() {
    Simulation job =
        Simulation.start(TABLES + "INSERT INTO o SELECT COALESCE(MAX(g), '-'), COUNT(*) FROM t");
    job.table("t").watermark(0);
    assertThat(job.settle().topic()).containsExactly("-,0");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          SELECT 'a', 1 / SUM(n) FROM t                                                   | in the expression
          SELECT 'a', COUNT(*) / COUNT(g) FROM t                                          | in the expression
          SELECT 'a', CAST(COALESCE(g, 'x') AS INT) + (SELECT COUNT(*) FROM t WHERE n > 9) FROM t | Cannot cast
          SELECT 'a', n / COALESCE(m, 0) FROM t LEFT JOIN (SELECT MAX(id) m FROM t) ON n = m | Division by zero
          SELECT CAST(m AS STRING), n FROM t LEFT JOIN (SELECT MAX(id) m FROM t) ON n = m | got NULL
          SELECT 'a', COALESCE(m, 1 / n) FROM t, (SELECT MAX(id) m FROM t WHERE n > 9) | Division by zero
          SELECT 'a', CASE WHEN c > 0 THEN 1 / c ELSE 1 / n END FROM t, (SELECT COUNT(*) c FROM t WHERE n > 9) | Division by zero
          SELECT MAX(g), COUNT(*) FROM t                                                  | got NULL
          SELECT CAST(1 / n AS STRING), c FROM t, (SELECT COUNT(*) AS c FROM t WHERE n > 9) | in the expression
          """)
  void aRealRowStillFails(String query, String message) {
    Simulation job = Simulation.start(TABLES + "INSERT INTO o " + query);
    job.table("t").add(1, null, 0).watermark(0);
    assertThatThrownBy(job::settle).hasMessageContaining(message);
  }
}
