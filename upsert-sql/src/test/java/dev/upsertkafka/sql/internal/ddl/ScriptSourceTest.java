package dev.upsertkafka.sql.internal.ddl;

import static dev.upsertkafka.sql.internal.ddl.Scripts.parse;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.upsertkafka.sql.internal.syntax.ScriptSource;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ScriptSourceTest {
  private static final String SCRIPT = "-- Größe\nSELECT 'é\n😀';\nSELECT 2";

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void readsAMarkedFileWithAnyLineEnding(String charset) throws IOException {
    for (String ending : List.of("\n", "\r\n", "\r")) {
      byte[] bytes = ("\uFEFF" + SCRIPT.replace("\n", ending)).getBytes(Charset.forName(charset));

      assertThat(parse(ScriptSource.decode("job.sql", bytes))).isEqualTo(parse(SCRIPT));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void readsAnUnmarkedFile(String charset) throws IOException {
    byte[] bytes = SCRIPT.getBytes(Charset.forName(charset));

    assertThat(parse(ScriptSource.decode("job.sql", bytes))).isEqualTo(parse(SCRIPT));
  }

  @Test
  void refusesALegacyCodePage() {
    byte[] bytes = "SELECT 1;\nSELECT 'café';".getBytes(ISO_8859_1);

    assertThatThrownBy(() -> ScriptSource.decode("job.sql", bytes))
        .hasMessageStartingWith("Line 2, column 12: The byte 0xE9 is not UTF-8");
  }

  @Test
  void aBadByteInAPasswordDoesNotShowIt() {
    byte[] bytes = "SET a = 'http://me:hunter2é@host';".getBytes(ISO_8859_1);

    assertThatThrownBy(() -> ScriptSource.decode("job.sql", bytes))
        .hasMessageContaining("'http://***@host'");
  }

  @Test
  void anErrorShowsItsLineAndColumn() {
    assertThatThrownBy(() -> parse("CREATE TABLE t (\r\n\ta INT\r\n\tb INT -- \u001b[2J\r\n)"))
        .hasMessage(
            """
            Line 3, column 2: Expected ',' or ')', but found 'b'.
               b INT -- ?[2J
               ^\
            """);
  }

  @Test
  void aMissingQuoteIsReportedOnItsOwnLine() {
    assertThatThrownBy(() -> parse("CREATE TABLE t WITH (\n'a' = 'b,\n'c' = 'd',\n'e' = 'f')"))
        .hasMessageStartingWith("Line 2, column 7: The quote ' is never closed.");
  }

  @Test
  void aScriptThatIsCutAnywhereIsValidOrFailsAtAPlace() {
    String script =
        """
        SET a.b=c; CREATE TEMPORARY TABLE IF NOT EXISTS t (a ROW<b DECIMAL(3, 1)> ARRAY METADATA
        FROM 'k', c AS f(a[1]), CONSTRAINT k PRIMARY KEY (`a`) NOT ENFORCED) WITH ('k' = U&'\\0041')
        LIKE u (EXCLUDING ALL); /* x */ CREATE EXTERNAL TABLE e (a INT) TYPE x TBLPROPERTIES '{}';
        EXPLAIN STATEMENT SET BEGIN INSERT INTO t (a) TABLE u /*+ OPTIONS('a' = 'b') */; END;
        """;
    assertThat(parse(script)).hasSize(4);

    for (int i = 0; i < script.length(); i++) {
      for (String part : List.of(script.substring(0, i), script.substring(i))) {
        Throwable fault = catchThrowable(() -> parse(part));
        if (fault != null) {
          assertThat(fault).as(part).hasMessageStartingWith("Line ");
        }
      }
    }
  }

  /** Every script that is one character short of a valid one. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "CREATE TABLE t (a INT) WITH ('properties.ssl.key.password' = 'hunter2', 'x' = 'y');",
        "CREATE TABLE t (a INT) WITH ('properties.sasl.jaas.config' = 'M required\n"
            + "  username=''u'' password=''hunter2'';'\n);",
        "CREATE TABLE t (a INT) WITH ('value.avro-confluent.url' = 'https://me:hunter2@host');",
        "CREATE TABLE t (a INT) WITH ('url' = 'https://me:hunter2/ ?#hunter2@host', 'x' = 'y');",
        "CREATE TABLE t (a INT) WITH ('url' = 'me:hunter2/hunter2@host', 'x' = 'y');",
        "CREATE EXTERNAL TABLE t (a INT) TYPE x TBLPROPERTIES '{\"bearer-auth.token\": \"hunter2\"}'",
        "SELECT * FROM t /*+ OPTIONS('basic-auth.user-info' = 'me:hunter2') */ WHERE a = 'b'"
      })
  void noSyntaxErrorShowsASecret(String script) {
    List<String> messages = new ArrayList<>();
    for (int i = 0; i < script.length(); i++) {
      if ("'\"(),= ".indexOf(script.charAt(i)) >= 0) {
        String broken = script.substring(0, i) + script.substring(i + 1);
        Throwable fault = catchThrowable(() -> parse(broken));
        if (fault != null) {
          messages.add(fault.getMessage());
        }
      }
    }

    assertThat(messages).isNotEmpty().noneMatch(message -> message.contains("hunter2"));
  }
}
