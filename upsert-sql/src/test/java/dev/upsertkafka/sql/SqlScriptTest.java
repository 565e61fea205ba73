package dev.upsertkafka.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.upsertkafka.io.option.Option;
import dev.upsertkafka.sql.internal.calcite.SessionSettings;
import dev.upsertkafka.sql.internal.ddl.UpsertProperties;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.beam.sdk.Pipeline;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a script plans and refuses. No pipeline runs, and the broker does not exist. */
class SqlScriptTest {
  private static final String TABLES =
      """
      CREATE TABLE live (id INT PRIMARY KEY NOT ENFORCED, n INT) WITH (
        'connector' = 'upsert-kafka', 'topic' = 'live', 'key.format' = 'json',
        'value.format' = 'json', 'properties.bootstrap.servers' = 'localhost:1',
        'properties.ssl.key.password' = 'hunter2');
      CREATE TABLE past WITH ('topic' = 'past', 'scan.bounded.mode' = 'latest-offset') LIKE live;
      CREATE TABLE a WITH ('topic' = 'a') LIKE past;
      CREATE TABLE b WITH ('topic' = 'b') LIKE past;
      """;

  @Test
  void boundedStatementsRunInTurnAndTheOthersTogetherAtTheEnd() {
    List<SqlJob> jobs =
        script(
                """
                INSERT INTO a SELECT * FROM live;
                SET parallelism.default = 3;
                INSERT INTO a SELECT * FROM past;
                SET 'pipeline.name' = 'both';
                BEGIN STATEMENT SET; INSERT INTO a VALUES (1, 1); INSERT INTO b TABLE past; END;
                RESET 'pipeline.name';
                INSERT INTO b SELECT * FROM live;
                RESET;
                INSERT INTO b SELECT * FROM a;
                """)
            .jobs();

    assertThat(jobs)
        .extracting(SqlJob::name)
        .containsExactly("insert into a", "both", "insert into b", "insert into a, b");
    assertThat(jobs).extracting(SqlJob::isBounded).containsExactly(true, true, true, false);
    assertThat(jobs.get(0).settings()).isEqualTo(Map.of("parallelism.default", "3"));
    assertThat(jobs.get(2).settings()).isEmpty();
  }

  @Test
  void anInsertSeesTheTablesOfItsOwnMoment() {
    List<SqlJob> jobs =
        script(
                """
                CREATE TEMPORARY VIEW live AS SELECT * FROM past;
                CREATE TEMPORARY TABLE IF NOT EXISTS live (other INT);
                INSERT INTO a SELECT * FROM live;
                DROP TEMPORARY VIEW live;
                DROP VIEW IF EXISTS live;
                INSERT INTO b SELECT * FROM live;
                """)
            .jobs();

    assertThat(jobs).extracting(SqlJob::isBounded).containsExactly(true, false);
  }

  @Test
  void aHintChangesOneUseOfATable() {
    String hinted = "live /*+ OPTIONS('scan.bounded.mode' = 'latest-offset') */";

    List<SqlJob> jobs =
        script(
                """
                INSERT INTO a SELECT live.id, n FROM %s WHERE n > 0;
                CREATE VIEW v AS SELECT x.* FROM %s x;
                INSERT INTO a SELECT * FROM v;
                INSERT INTO b SELECT * FROM v UNION ALL SELECT * FROM live;
                """
                    .formatted(hinted, hinted))
            .jobs();

    assertThat(jobs).extracting(SqlJob::isBounded).containsExactly(true, true, false);
  }

  @Test
  void explainPlansWithoutAJobOrASecret() {
    SqlScript script =
        script(
            """
            EXPLAIN SELECT n, COUNT(*) FROM live GROUP BY n;
            EXPLAIN PLAN FOR INSERT INTO a SELECT * FROM past;
            """);

    assertThat(script.jobs()).isEmpty();
    assertThat(script.explanations()).hasSize(2).noneMatch(plan -> plan.contains("hunter2"));
    assertThat(script.explanations().get(0)).contains("Aggregate", "Scan live");
    assertThat(script.explanations().get(1)).contains("Insert into a", "Scan past");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          INSERT INTO lve SELECT 1, 2 | 13 | Did you mean 'live'?
          INSERT INTO a SELECT id, m FROM live | 26 | m
          INSERT INTO a /*+ OPTIONS('topik' = 'x') */ VALUES (1, 1) | 13 | 'topik'
          CREATE VIEW v AS TABLE a; INSERT INTO v TABLE b | 39 | is a view
          CREATE VIEW v AS TABLE a; EXPLAIN TABLE v /*+ OPTIONS('k'='v') */ | 41 | is a view
          CREATE VIEW v AS SELECT m FROM a | 25 | m
          CREATE TABLE c (x INT, y AS z + 1) | 29 | z
          CREATE TABLE a (x INT) | 1 | already exists
          CREATE TABLE c LIKE nothing | 21 | no table `nothing`
          DROP VIEW a | 1 | no view `a`
          CREATE TEMPORARY TABLE a (x INT); DROP TABLE a | 35 | DROP TEMPORARY
          CREATE FUNCTION f AS 'no.Such' | 1 | not on the class path
          CREATE FUNCTION f AS 'java.lang.String' | 1 | must be a BeamSqlUdf
          SELECT * FROM a | 1 | would go nowhere
          SET 'table.local-time-zone' = 'Mars/Olympus' | 1 | must be a time zone
          SET 'table.exec.state.tll' = '1 h' | 1 | Did you mean 'table.exec.state.ttl'?
          SET 'table.exec.emit.early-fire.enabled' = 'true' | 1 | is not supported
          SET 'table.exec.sink.not-null-enforcer' = 'DROP' | 1 | can only be 'ERROR'
          SET 'execution.savepoint.path' = '/a' | 1 | cannot be restored
          CREATE TABLE c (x INT) WITH ('connector' = 'kafak'); EXPLAIN TABLE c | 62 | 'kafka'?
          CREATE EXTERNAL TABLE c (x INT) TYPE text LOCATION 'f'; INSERT INTO c SELECT n FROM a | 69 | append-only
          """)
  void aFaultIsShownAtItsPlace(String statements, int column, String message) {
    assertThatThrownBy(() -> script(statements).jobs())
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageStartingWith("Line 8, column " + column + ": ")
        .satisfies(e -> assertThat(e.getMessage().lines().findFirst().get()).contains(message));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "EXPLAIN TABLE a /*+ OPTIONS('value.format' = 'avro-confluent',"
            + " 'value.avro-confluent.url' = 'http://me:hunter2/hunter2@host') */",
        "CREATE TABLE c WITH ('value.avro-confluent.url' = 'http://me:hunter2/x@host') LIKE no",
        "EXPLAIN TABLE a /*+ OPTIONS('sink.parallelism' = 'http://me:hunter2/x@host') */",
        "EXPLAIN TABLE a /*+ OPTIONS('value.format' = 'avro-confluent',"
            + " 'value.avro-confluent.url' = 'http://host',"
            + " 'value.avro-confluent.properties' = 'basic.auth.user.info:me:a,hunter2:b') */"
      })
  void noFaultShowsAPassword(String statement) {
    assertThatThrownBy(() -> script(statement).jobs())
        .hasMessageStartingWith("Line 8")
        .hasMessageNotContaining("hunter2");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          E'it\\'s; uuid' | 'it''s; uuid'
          U&'\\x!0041' UESCAPE '!' | '\\xA'
          'a'\u00a0IS NULL | 'a' IS NULL
          "'a' /*\n*/ 'b'" | 'ab'
          'a' /***/ IS NULL /* */ | 'a' IS NULL
          "'a' /* *///it's\n" | 'a'
          """)
  void aQuerysTextsAndCommentsEndWhereTheScriptsDo(String spelt, String plain) {
    String query = "EXPLAIN SELECT CAST(%s AS STRING) AS x FROM a;";

    assertThat(script(query.formatted(spelt)).explanations())
        .isEqualTo(script(query.formatted(plain)).explanations());
  }

  @Test
  void onePipelineCannotHoldStatementsThatMustRunInTurn() {
    SqlScript script = script("INSERT INTO a TABLE past; INSERT INTO b TABLE a;");

    assertThatThrownBy(() -> script.applyTo(Pipeline.create()))
        .hasMessageContaining("The bounded read of `a` would miss");
  }

  @Test
  void anExternalTablesWatermarkServesWindowsInEveryPipeline() {
    SqlJob job =
        script(
                """
                CREATE EXTERNAL TABLE e (id INT, ts TIMESTAMP) TYPE 'upsert-kafka'
                LOCATION 'localhost:1/e' TBLPROPERTIES '{"primary-key": "id", "key.format": "csv",
                  "value.format": "csv", "watermark": {"column": "ts", "delay": "150500 ms"}}';
                INSERT INTO a SELECT id, MAX(id) FROM e GROUP BY id, TUMBLE(ts, INTERVAL '1' HOUR);
                """)
            .jobs()
            .get(0);

    job.applyTo(Pipeline.create());
    job.applyTo(Pipeline.create());

    assertThat(job.explain()).contains("Scan e");
  }

  @Test
  void aFaultInAQueryIsShownInThatQuery() {
    assertThatThrownBy(() -> script("").query("SELECT id,\n  nope FROM a"))
        .hasMessageStartingWith("Line 2, column 3: ")
        .hasMessageContaining("nope FROM a");
  }

  @Test
  void theManualListsEverySettingAndItsFirstScriptIsValid() throws IOException {
    String scripts = Files.readString(Path.of("../docs/sql.md"));
    int start = scripts.indexOf("```sql") + "```sql".length();

    assertThat(scripts).contains(keys(SessionSettings.OPTIONS));
    assertThat(Files.readString(Path.of("../docs/beam-sql.md")))
        .contains(keys(UpsertProperties.OPTIONS));
    assertThat(SqlScript.parse(scripts.substring(start, scripts.indexOf("```", start))).jobs())
        .extracting(SqlJob::name)
        .containsExactly("insert into users_per_region");
  }

  private static List<String> keys(List<Option<?>> options) {
    return options.stream().map(option -> "`" + option.key().replace("*", "")).toList();
  }

  private static SqlScript script(String statements) {
    return SqlScript.parse(TABLES + statements);
  }
}
