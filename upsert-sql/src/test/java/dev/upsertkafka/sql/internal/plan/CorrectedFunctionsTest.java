package dev.upsertkafka.sql.internal.plan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.upsertkafka.sql.internal.operator.Format1Warning;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CorrectedFunctionsTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "JSON_QUERY(s, '$.a')",
        "JSON_OBJECT('a' VALUE id)",
        "JSON_ARRAY(id)",
        "JSON_STRING(id)",
        "SPLIT(s, ',')",
        "STR_TO_MAP(s)",
        "TO_TIMESTAMP_LTZ(s)"
      })
  void aJobOfFormat1IsWarnedOnlyIfTheValueCanBeRetracted(String call) {
    assertThat(warnings(", PRIMARY KEY (id) NOT ENFORCED", call))
        .singleElement()
        .asString()
        .contains("in which " + call.substring(0, call.indexOf('(')) + " gave");
    assertThat(warnings("", call)).isEmpty();
  }

  private static List<String> warnings(String key, String call) {
    return Simulation.start(
            "CREATE TABLE t (id INT, s STRING%s); SELECT %s IS NULL, %2$s FROM t"
                .formatted(key, call))
        .planner
        .topology()
        .nodes()
        .stream()
        .flatMap(node -> node.edges().stream())
        .flatMap(edge -> edge.steps().stream())
        .filter(Format1Warning.class::isInstance)
        .map(step -> ((Format1Warning) step).text())
        .toList();
  }
}
