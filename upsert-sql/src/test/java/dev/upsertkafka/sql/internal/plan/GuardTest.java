package dev.upsertkafka.sql.internal.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GuardTest {
  private static final String TABLES =
      """
      CREATE TABLE clicks (id INT, target STRING, arrived AS PROCTIME(), PRIMARY KEY (id) NOT ENFORCED);
      CREATE TABLE pages (num INT, title STRING, PRIMARY KEY (num) NOT ENFORCED);
      CREATE VIEW parsed AS SELECT id, target, CAST(target AS INT) AS num FROM clicks;
      """;
  private static final String NUMERIC = "REGEXP(c.target, '^[0-9]+$')";

  private static List<String> rows(String query) {
    Simulation job = Simulation.start(TABLES + query.replace("NUMERIC", NUMERIC));
    if (query.contains("pages")) {
      job.table("pages").add(11, "Tides").add(12, "Knots").watermark(0);
    }
    job.table("clicks").add(1, "11").add(2, "home").add(3, "").add(4, "12");
    job.settle().table("clicks").add(3, "12").add(4, "away");
    return job.settle().rows();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "clicks c JOIN pages p ON CAST(c.target AS INT) = p.num WHERE NUMERIC",
        "pages p JOIN clicks c ON NUMERIC AND CAST(c.target AS INT) = p.num",
        "clicks c, pages p WHERE NUMERIC AND CAST(c.target AS INT) = p.num",
        "clicks c LEFT JOIN pages p ON CAST(c.target AS INT) = p.num WHERE NUMERIC",
        "pages p LEFT JOIN clicks c ON NUMERIC AND CAST(c.target AS INT) = p.num",
        "parsed c JOIN pages p ON c.num = p.num WHERE NUMERIC",
        "parsed c JOIN pages q ON c.num = q.num JOIN pages p ON p.title = q.title WHERE NUMERIC",
        "clicks c JOIN pages p ON CAST(c.target AS INT) BETWEEN p.num AND p.num WHERE NUMERIC",
        "clicks c JOIN pages FOR SYSTEM_TIME AS OF c.arrived p ON CAST(c.target AS INT) = p.num WHERE NUMERIC"
      })
  void aJoinKeyDoesNotFailOnARowThatAConditionRemoves(String from) {
    assertThat(rows("SELECT c.id, p.title FROM " + from)).containsExactly("1,Tides", "3,Knots");
  }

  @ParameterizedTest
  @ValueSource(strings = {"NUMERIC", "c.target IN ('11', '12')"})
  void anOuterJoinKeepsTheRowWhoseKeyItsOwnConditionGuards(String guard) {
    assertThat(
            rows(
                "SELECT c.id, p.title FROM clicks c LEFT JOIN pages p ON "
                    + guard
                    + " AND CAST(c.target AS INT) = p.num"))
        .containsExactly("1,Tides", "2,null", "3,Knots", "4,null");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT c.id FROM clicks c JOIN pages p ON CAST(c.target AS INT) = p.num WHERE c.target LIKE '_%'",
        "SELECT id FROM parsed WHERE num > 11 AND target LIKE '_%'",
        "SELECT c.num FROM parsed c LEFT JOIN pages p ON NUMERIC AND c.num = p.num",
        "SELECT SUM(num) FILTER (WHERE NUMERIC), MAX(num) FROM parsed c"
      })
  void aRowThatNoGuardRemovesStillFails(String query) {
    assertThatThrownBy(() -> rows(query)).hasMessageContaining("CAST(target AS");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SUM(CAST(target AS INT)) FILTER (WHERE NUMERIC) FROM clicks c",
        "SUM(DISTINCT num) FILTER (WHERE NUMERIC) FROM parsed c",
        "SUM(num) FILTER (WHERE target = '11') + MAX(num) FILTER (WHERE target = '12') FROM parsed c",
        "total FROM (SELECT SUM(num) FILTER (WHERE NUMERIC) AS total, MAX(num) FROM parsed c)"
      })
  void aFilterComesBeforeItsArgument(String query) {
    assertThat(rows("SELECT " + query)).containsExactly("23");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "clicks c WHERE CAST(target AS INT) > 11 AND NUMERIC",
        "parsed c WHERE num > 11 AND NUMERIC",
        "(SELECT * FROM parsed WHERE num > 11) c WHERE NUMERIC"
      })
  void aConditionIsGuardedByThoseAfterIt(String from) {
    assertThat(rows("SELECT c.id FROM " + from)).containsExactly("3");
  }
}
