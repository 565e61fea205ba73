package dev.upsertkafka.cli.result;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.upsertkafka.cli.script.JobSetup;
import dev.upsertkafka.cli.terminal.EscapingStream;
import dev.upsertkafka.cli.terminal.Screen;
import dev.upsertkafka.sql.internal.script.ClientInput;
import dev.upsertkafka.sql.internal.script.Reply;
import java.io.ByteArrayOutputStream;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ResultViewTest {
  private static final String TABLES =
      """
      CREATE TABLE t (id INT PRIMARY KEY NOT ENFORCED, name STRING) WITH (
        'connector' = 'upsert-kafka', 'topic' = 't', 'properties.bootstrap.servers' = 'unused:1',
        'key.format' = 'json', 'value.format' = 'json');
      SET execution.result-mode = table;
      """;
  private static final String TYPES =
      """
      SET 'table.local-time-zone' = 'GMT+01:00';
      SELECT TRUE AS a, CAST(1 AS DECIMAL(5, 2)) AS b, 1e0 AS c, x'00' AS d,
        CAST(NULL AS TIMESTAMP_LTZ(3)) AS e, ARRAY['', NULL] AS f, MAP[1, x'00'] AS g,
        CAST(NULL AS ROW<x INT>) AS h, CAST(NULL AS STRING) AS i, '' AS `j,`;
      """;
  private static final Object[] TYPED = {
    true,
    new BigDecimal("300.00"),
    Double.NaN,
    new byte[] {-1},
    Instant.EPOCH,
    Arrays.asList("é", null),
    Map.of(1, new byte[] {0}),
    new Object[] {7},
    null,
    ""
  };

  private final ByteArrayOutputStream out = new ByteArrayOutputStream();

  @Test
  void aTableIsTheSameWhateverTheOrderOfItsChanges() {
    List<Object[][]> changes = new ArrayList<>();
    changes.add(new Object[][] {null, {"b"}});
    changes.add(new Object[][] {null, {"b"}});
    changes.add(new Object[][] {null, {"x"}});
    changes.add(new Object[][] {{"x"}, {"y"}});
    changes.add(new Object[][] {{"y"}, {"a"}});
    changes.add(new Object[][] {null, {"z"}});
    changes.add(new Object[][] {{"z"}, null});
    for (int seed = 0; seed < 20; seed++) {
      out.reset();
      ResultView view = view("SELECT name FROM t;", OutputFormat.CSV, 1);
      Collections.shuffle(changes, new Random(seed));
      changes.forEach(change -> view.accept(change[0], change[1]));

      assertThat(view.finish(true)).as("seed %d", seed).isEqualTo("3 rows");
      assertThat(printed()).as("seed %d", seed).isEqualTo("name\na\nb\nb\n");
    }
  }

  @Test
  void aRowBeyondTheLimitComesIntoViewWhenAnotherLeaves() {
    ResultView view =
        view(
            "SET execution.max-table-result-rows = 2; SELECT * FROM t ORDER BY id DESC;",
            OutputFormat.TABLE,
            100);
    view.accept(null, new Object[] {1, "one"});
    view.accept(null, new Object[] {9, "上海"});
    view.accept(null, new Object[] {10, "a\n\t\u001b"});
    view.accept(null, new Object[] {11, "gone"});
    view.accept(new Object[] {11, "gone"}, null);

    assertThat(view.finish(true)).isEqualTo("First 2 of 3 rows");
    assertThat(printed())
        .isEqualTo(
            """
            +----+-------------+
            | id | name        |
            +----+-------------+
            | 10 | a\\n\\t\\u001b |
            |  9 | 上海        |
            +----+-------------+
            """);
  }

  @Test
  void rowsThatAreOnlyAddedAreAllCountedThoughFewAreKept() {
    ResultView view = view("SELECT 1 AS n;", OutputFormat.TABLE, 2);
    List.of(5, 4, 5, 1, 3, 1).forEach(n -> view.accept(null, new Object[] {n}));

    assertThat(view.finish(true)).isEqualTo("First 2 of 6 rows");
    assertThat(printed()).endsWith("+---+\n| 1 |\n| 1 |\n+---+\n");
  }

  @Test
  void aTableThatIsNotWholeIsNotPrinted() {
    ResultView view = view("TABLE t;", OutputFormat.JSON, 100);
    view.accept(null, new Object[] {1, "one"});

    assertThat(view.finish(false)).isEqualTo("No result");
    assertThat(printed()).isEmpty();
  }

  @Test
  void aChangelogNamesItsKindApartFromTheColumnsAndSkipsWhatDoesNotShow() {
    ResultView view =
        view(
            "SET 'sql-client.execution.result-mode' = 'TABLEAU'; SELECT name AS op FROM t;",
            OutputFormat.JSON,
            100);
    view.accept(null, new Object[] {"a"});
    view.accept(new Object[] {"a"}, new Object[] {"a"});
    view.accept(new Object[] {"a"}, new Object[] {"b"});
    view.accept(new Object[] {"b"}, null);

    assertThat(view.finish(true)).isEqualTo("4 changes");
    assertThat(printed())
        .isEqualTo(
            """
            {"op0":"+I","op":"a"}
            {"op0":"-U","op":"a"}
            {"op0":"+U","op":"b"}
            {"op0":"-D","op":"b"}
            """);
  }

  @Test
  void aChangelogCannotBeSorted() {
    assertThatThrownBy(
            () ->
                view(
                    "RESET execution.result-mode; SELECT * FROM t ORDER BY name;",
                    OutputFormat.CSV,
                    100))
        .hasMessageStartingWith("A changelog cannot be sorted.");
  }

  @Test
  void eachFormatSpellsEveryKindOfValue() {
    for (OutputFormat format : OutputFormat.values()) {
      ResultView view = view(TYPES, format, 100);
      view.accept(null, TYPED);
      view.finish(true);
    }

    assertThat(printed())
        .contains(
            """
            | TRUE | 300.00 | NaN | x'ff' | 1970-01-01 01:00:00.000 | ["é",null] \
            | {"1":"AA=="} | {"x":7} | <NULL> |    |
            """,
            """
            {"a":true,"b":300.00,"c":"NaN","d":"/w==","e":"1970-01-01 01:00:00.000",\
            "f":["é",null],"g":{"1":"AA=="},"h":{"x":7},"i":null,"j,":""}
            """,
            """
            a,b,c,d,e,f,g,h,i,"j,"
            true,300.00,NaN,/w==,1970-01-01 01:00:00.000,"[""é"",null]",\
            "{""1"":""AA==""}","{""x"":7}",,""
            """);
  }

  @Test
  void csvThatGoesToNoTerminalKeepsEveryCharacter() {
    ResultView view = view("SELECT name FROM t;", OutputFormat.CSV, 100);
    view.accept(null, new Object[] {"a\r\n\u001b"});
    view.finish(true);

    assertThat(printed()).isEqualTo("name\n\"a\r\n\u001b\"\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"=1+1", "+1", "-1", "@SUM(1)", "\t=1", "\r=1", "  =1", "\uFF1D1"})
  void onlyTheSpreadsheetFormMakesAFormulaText(String formula) {
    for (OutputFormat format : List.of(OutputFormat.CSV, OutputFormat.SPREADSHEET)) {
      ResultView view = view("SELECT name AS `=a` FROM t;", format, 100);
      view.accept(null, new Object[] {formula});
      view.finish(true);
    }

    assertThat(printed().replace("\"", ""))
        .startsWith("=a\n" + formula + "\n'=a\n'")
        .doesNotContainPattern("(?s)'=a.*[\t\r\n]=");
  }

  @Test
  void aSpreadsheetKeepsNumbersAndHasNoFormulaWhereverItsCellsStart() {
    ResultView view =
        view(
            "RESET execution.result-mode; SELECT id, 1e0 AS d, x'00' AS b, name FROM t;",
            OutputFormat.SPREADSHEET,
            100);
    view.accept(null, new Object[] {-1, -2.5, null, "a-b=c"});
    view.accept(null, new Object[] {1, Double.NEGATIVE_INFINITY, new byte[] {-8}, "a;=1;\"@b"});
    view.finish(true);

    assertThat(printed())
        .isEqualTo(
            """
            op,id,d,b,name
            '+I,-1,-2.5,,a-b=c
            '+I,1,'-Infinity,'+A==,"a;'=1;'""@b"
            """);
  }

  @Test
  void isoJsonTellsApartTheHourThatComesTwiceAtAnyDepth() {
    ResultView view =
        view(
            """
            SET 'table.local-time-zone' = 'Europe/Oslo';
            SELECT CAST(NULL AS TIMESTAMP_LTZ(3)) AS a, CAST(NULL AS TIMESTAMP(0)) AS b,
              CAST(NULL AS ROW<x ARRAY<MAP<TIMESTAMP_LTZ(0), TIMESTAMP_LTZ(9)>>>) AS c;
            """,
            OutputFormat.JSON_ISO,
            100);
    Instant summer = Instant.parse("2025-10-26T00:30:00Z");
    Object[] nested = {List.of(Map.of(summer, summer.plusSeconds(3600).plusNanos(1)))};
    view.accept(null, new Object[] {summer, LocalDateTime.of(2025, 1, 2, 3, 4), nested});
    view.finish(true);

    assertThat(printed())
        .isEqualTo(
            """
            {"a":"2025-10-26T02:30:00.000+02:00","b":"2025-01-02T03:04:00","c":{"x":[\
            {"2025-10-26T02:30:00+02:00":"2025-10-26T02:30:00.000000001+01:00"}]}}
            """);
  }

  private ResultView view(String statements, OutputFormat format, int rowLimit) {
    List<Reply> replies =
        JobSetup.newSession(options -> Map.of()).plan(ClientInput.of(TABLES + statements));
    EscapingStream stream = new EscapingStream(out);
    return ResultView.of(
        ((Reply.Query) replies.get(0)).query(), format, rowLimit, new Screen(stream, stream));
  }

  private String printed() {
    return out.toString(UTF_8);
  }
}
