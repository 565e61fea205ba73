package dev.upsertkafka.cli.shell;

import static org.assertj.core.api.Assertions.assertThat;

import dev.upsertkafka.sql.internal.script.ClientInput;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HistoryFileTest {
  @TempDir Path folder;

  @Test
  void anEntryComesBackAsItWasTyped() throws IOException {
    HistoryFile history = new HistoryFile(folder.resolve("history"));
    String statement = "SELECT '\\n', '\\\\n',\n  'é';";

    history.add(ClientInput.of(statement));
    history.add(ClientInput.of("QUIT"));

    assertThat(history.load()).containsExactly(statement, "QUIT");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "CREATE TABLE t (a INT) WITH ('properties.ssl.key.password' =\n 'hunter2');",
        "CREATE TABLE t (a INT) WITH ('properties.ssl.key.password' = 'a;\nhunter2');",
        "CREATE TABLE t (a INT) WITH ('properties.ssl.key.password' = 'a'') AS hunter2');",
        "CREATE TABLE t (a INT) WITH ('properties.ssl.key.password' 'hunter2');",
        "TABLE t /*+ OPTIONS('properties.sasl.jaas.config' = 'M required p=\"hunter2\";') */;",
        "CREATE TABLE t (a INT) WITH ('avro-confluent.url' = 'http://me:hunter2@host');",
        "CREATE TABLE t (a INT) WITH ('avro-confluent.basic-auth.user-info' = 'me:hunter2');",
        "CREATE EXTERNAL TABLE t (a INT) TYPE x TBLPROPERTIES '{\"password\": \"hunter2\"}';",
        "CREATE TABLE t (a INT) WITH ('ssl.key.password' = -- mine;\n 'hunter2');",
        "CREATE TABLE t (a INT) WITH ('ssl.key.password' /* x;\n */ = 'hunter2');",
        "CREATE TABLE t (a INT) WITH ('ssl.key.password' = 'a;\nhunter2' // it's mine\n);",
        "CREATE TABLE t (a INT) WITH ('ssl.key.password' = U&'a;\nhunter2');",
        "CREATE TABLE t (a INT) WITH ('avro-confluent.url' = 'me:hunter2@host:8081');",
        "CREATE TABLE t (a INT) WITH ('avro-confluent.url' = 'http:/me:hunter2@host');",
        "CREATE TABLE t (a INT) WITH ('url' = 'jdbc:oracle:thin:me/hunter2@host:1521/db');",
        "CREATE TABLE t (a INT) WITH ('url' = 'jdbc:sqlserver://host;uid=me;pwd=hunter2');",
        "CREATE TABLE t (a INT) WITH ('url' = 'jdbc:mysql://host/db?user=me&password=hunter2');",
        "CREATE EXTERNAL TABLE t (a INT) TYPE x LOCATION 'mongodb://me:a/hunter2@host/db';",
        "SET env.secret=hunter2; -- password: hunter2"
      })
  void noSecretIsWritten(String statement) throws IOException {
    HistoryFile history = new HistoryFile(folder.resolve("history"));

    history.add(ClientInput.of(statement));

    assertThat(history.path()).content().contains("***").doesNotContain("hunter2");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"/", "@", "#", "?", ":", " ", "%", ",", ";", "\"", "''", "'');", "\n", "://", "é"})
  void aPasswordInAUrlMayHoldAnything(String odd) throws IOException {
    HistoryFile history = new HistoryFile(folder.resolve("history"));
    String statement = "CREATE TABLE t WITH ('a.url' = 'https://%s@host/x', 'b' = 'c@d');";

    history.add(ClientInput.of(statement.formatted("me:hunter2" + odd + "hunter2")));

    assertThat(history.path()).content().doesNotContain("hunter2");
    assertThat(history.load()).containsExactly(statement.formatted("***"));
  }

  @Test
  void anAddressWithNoPasswordIsKept() throws IOException {
    HistoryFile history = new HistoryFile(folder.resolve("history"));
    String statement = "SELECT 'http://host:80/a', 'me@host' FROM t WHERE url = 'a' OR b = 'c@d';";

    history.add(ClientInput.of(statement));

    assertThat(history.load()).containsExactly(statement);
  }

  @Test
  void aSecretThatIsInTheFileIsTakenOut() throws IOException {
    Path file = Files.writeString(folder.resolve("history"), "SET a = 'http://me:a/b@host';\n");

    assertThat(new HistoryFile(file).load()).containsExactly("SET a = 'http://***@host';");
    assertThat(file).hasContent("SET a = 'http://***@host';");
  }

  @Test
  void aLongFileKeepsItsLatestEntries() throws IOException {
    Path file = folder.resolve("history");
    Files.write(file, IntStream.range(0, 2500).mapToObj(n -> "SELECT " + n + ";").toList());

    assertThat(new HistoryFile(file).load()).startsWith("SELECT 1500;").endsWith("SELECT 2499;");
    assertThat(Files.readAllLines(file)).hasSize(HistoryFile.ENTRIES);
  }
}
