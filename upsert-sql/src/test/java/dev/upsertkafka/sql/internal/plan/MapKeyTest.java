package dev.upsertkafka.sql.internal.plan;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MapKeyTest {
  private static final String TABLES =
      """
      CREATE TABLE t (id INT, m MAP<STRING, INT>, PRIMARY KEY (id) NOT ENFORCED);
      CREATE TABLE log (id INT, m MAP<STRING, INT>);
      """;

  private static Map<String, Integer> map(String... keys) {
    Map<String, Integer> map = new LinkedHashMap<>();
    Arrays.stream(keys).forEach(key -> map.put(key, key.length()));
    return map;
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT COUNT(*) FROM (SELECT m, MIN(id) FROM %s GROUP BY m)",
        "SELECT COUNT(*) FROM (SELECT DISTINCT ARRAY[ROW(1, m)] FROM %s)",
        "SELECT COUNT(DISTINCT m) FROM %s",
        "SELECT CARDINALITY(COLLECT(DISTINCT ROW(1, m))) FROM %s",
        "SELECT COUNT(*) / 2 FROM %1$s a JOIN %1$s b ON a.m = b.m",
        "SELECT COUNT(*) FROM (SELECT ROW_NUMBER() OVER (PARTITION BY m ORDER BY id) AS n FROM %s) WHERE n = 1"
      })
  void equalMapsAreOneKey(String query) {
    for (String table : List.of("t", "log")) {
      Simulation job = Simulation.start(TABLES + query.formatted(table));
      job.table(table).add(1, map("b", "aa")).add(2, map("aa", "b")).add(3, map("b"));
      assertThat(job.end().rows()).as(table).containsExactly("2");
    }
  }

  @Test
  void aTableAndItsCopyHaveOneKeyForEqualMaps() {
    Simulation job =
        Simulation.start(
            """
            CREATE TABLE t (m MAP<STRING, INT>, n INT, PRIMARY KEY (m) NOT ENFORCED);
            CREATE TABLE o (m MAP<STRING, INT>, n INT, PRIMARY KEY (m) NOT ENFORCED);
            INSERT INTO o SELECT * FROM t""");
    job.table("t").add(map("b", "aa"), 1).add(map("aa", "b"), 2).delete(map("b", "aa"));
    assertThat(job.settle().changes("sink"))
        .containsExactly("+{aa=2, b=1},1", "{aa=2, b=1},1 > {aa=2, b=1},2", "-{aa=2, b=1},2");
  }

  @Test
  void aMapThatIsNoKeyKeepsItsOrder() {
    Simulation job = Simulation.start(TABLES + "SELECT m FROM t");
    job.table("t").add(1, map("b", "aa"));
    assertThat(job.settle().rows()).containsExactly("{b=1, aa=2}");
  }
}
