package dev.upsertkafka.cli.script;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class VariablesTest {
  private final Variables variables =
      new Variables(
          List.of("a=1=$2\\", "odd=it's `${a}`", "empty="),
          Map.of("a", "hidden", "b", "exact", "B", "hidden", "MY_DB_HOST", "exported"));

  @Test
  void takesTheCommandLineAndThenTheEnvironment() {
    assertThat(variables.fill("${a} ${b} ${my-db.host}${empty} $${a} $a ${ }"))
        .isEqualTo("1=$2\\ exact exported ${a} $a ${ }");
  }

  @Test
  void aValueStaysWithinItsQuotesAndCommentsAreLeftAlone() {
    assertThat(
            variables.fillSql("f", "'x''${odd}' `${odd}` ${b} -- it's ${no}\n/* ${no} */ '--${b}'"))
        .isEqualTo("'x''it''s `${a}`' `it's ``${a}``` exact -- it's ${no}\n/* ${no} */ '--exact'");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "// the member's town\n",
        "// a ` and ${no}\n",
        "// /*\n",
        "-- it's\n",
        "/* it's *///it's\n",
        "/***/",
        "JSON_OBJECT('a'://it's\n 1),",
        "SET a = hdfs://b; SET c =",
        "\"it's\"",
        "\"--\"",
        "E'it\\'s'",
        "e'\\\\'",
        "DATE'\\'",
        "TABLE t /*+ OPTIONS('a' = '*/', 'b' = ",
        "N",
        "_UTF8",
        "U&",
        "E"
      })
  void aTextIsWhereTheParserFindsOne(String before) {
    assertThat(variables.fillSql("f", before + "'${odd}' /* it's */ ${b} */"))
        .isEqualTo(before + "'it''s `${a}`' /* it's */ exact */");
  }

  @Test
  void aBackslashInAValueCannotEndATextWithEscapes() {
    Variables odd = new Variables(List.of("a=\\t\\' OR '\\"), Map.of());

    assertThat(odd.fillSql("f", "E'${a}' '${a}'"))
        .isEqualTo("E'\\t\\' OR ''\\\\' '\\t\\'' OR ''\\'");
  }

  @Test
  void aValueOutsideQuotesCountsAsSqlForWhatFollows() {
    Variables sql = new Variables(List.of("off=--", "open='", "town=L'Aquila"), Map.of());

    assertThat(sql.fillSql("f", "${off} it's ${no}\n${open}${town}'"))
        .isEqualTo("-- it's ${no}\n'L''Aquila'");
  }

  @Test
  void theTextThatCheckpointDirectoriesKnowStaysAsItIs() {
    assertThat(variables.identity("f", "// ${b} ${no}\n-- ${b}\n'${odd}'"))
        .isEqualTo("// exact ${no}\n-- ${b}\n'it''s `${a}`'");
  }

  @Test
  void namesAMissingVariableAndItsLine() {
    assertThatThrownBy(() -> variables.fillSql("job.sql", "SELECT\n\n'${db.name}'"))
        .hasMessage(
            "job.sql, line 3: ${db.name} has no value. Give --var db.name=..., or set DB_NAME in"
                + " the environment.");
  }

  @Test
  void refusesABadAssignmentWithoutShowingIt() {
    assertThatThrownBy(() -> new Variables(List.of("s3cret"), Map.of()))
        .hasMessageStartingWith("--var takes name=value")
        .hasMessageNotContaining("s3cret");
    assertThatThrownBy(() -> new Variables(List.of("a=1", "a=2"), Map.of()))
        .hasMessage("--var a is given twice.");
  }
}
