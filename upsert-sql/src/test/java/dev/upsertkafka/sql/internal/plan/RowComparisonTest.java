package dev.upsertkafka.sql.internal.plan;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A comparison of rows means the same wherever the planner moves it. */
class RowComparisonTest {
  private static final String TABLE = "CREATE TABLE t (id INT, a INT, b STRING, f FLOAT);";

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          SELECT p.id, q.id FROM t p JOIN t q ON (p.a, p.b) = (q.a, q.b)                       | 1,1
          SELECT p.id, q.id FROM t p, t q WHERE (q.a, q.b) = (p.a, p.b)                        | 1,1
          SELECT p.id, q.id FROM t p LEFT JOIN t q ON (p.a, p.b) = (q.a + 0.0, q.b)            | 1,1 2,null
          SELECT p.id, q.id FROM t p JOIN t q ON (p.a, q.b) = (q.a, p.b)                       | 1,1
          SELECT p.id, q.id FROM t p JOIN t q ON (p.a, p.b) IN ((q.a, q.b))                    | 1,1
          SELECT p.id, q.id FROM t p JOIN t q ON (p.a, (p.a, p.b)) = (q.a, (q.a, q.b))         | 1,1 2,2
          SELECT p.id, q.id FROM t p JOIN t q ON (p.a, p.b) IS NOT DISTINCT FROM (q.a, q.b)    | 1,1 2,2
          SELECT id FROM t WHERE (a, b) = (a, b)                                               | 1
          SELECT id FROM t WHERE (a, b) IN (SELECT a, b FROM t)                                | 1
          SELECT id FROM (SELECT id, (a, b) AS x, (a, b) AS y FROM t) WHERE x = y              | 1 2
          SELECT COUNT((a, b) = (a, b)) FROM t                                                 | 1
          SELECT (a, b) = (a, b), COUNT(*) FROM t GROUP BY (a, b) = (a, b)                     | true,1 null,1
          SELECT f IN (0.1, 7), COUNT(*) FROM t GROUP BY f IN (0.1, 7)                         | true,2
          SELECT f, COUNT(*) FROM t GROUP BY f HAVING f IN (0.1, 7) AND COUNT(*) IN (2, 3)     | 0.1,2
          """)
  void aNullFieldMatchesOnlyInsideAWholeValue(String query, String rows) {
    Simulation job = Simulation.start(TABLE + query);
    job.table("t").add(1, 5, "x", 0.1f);
    job.table("t").add(2, 5, null, 0.1f);

    assertThat(job.settle().rows()).containsExactlyInAnyOrder(rows.split(" "));
  }
}
