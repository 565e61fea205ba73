package dev.upsertkafka.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.runners.TransformHierarchy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** INSERTs of one job that write to the same place. No pipeline runs. */
class WritersTest {
  private static final String TABLES =
      """
      CREATE TABLE live (id INT PRIMARY KEY NOT ENFORCED, n INT) WITH (
        'connector' = 'upsert-kafka', 'topic' = 'live', 'key.format' = 'json',
        'value.format' = 'json', 'properties.bootstrap.servers' = 'localhost:1');
      CREATE TABLE past WITH ('scan.bounded.mode' = 'latest-offset') LIKE live;
      CREATE TABLE plain WITH ('topic' = 'plain') LIKE live;
      CREATE TABLE once WITH ('topic' = 'once', 'sink.delivery-guarantee' = 'exactly-once',
        'sink.transactional-id-prefix' = 'p') LIKE live;
      CREATE TABLE twin WITH ('topic' = 'twin') LIKE once;
      """;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          SET table.exec.state.ttl = 1 h; INSERT INTO once | different values of 'table.exec.state.ttl'
          SET upsert.shards = 2; INSERT INTO once | different values of 'upsert.shards'
          INSERT INTO once /*+ OPTIONS('sink.parallelism' = '2') */ | different definitions or hints
          DROP TABLE once; CREATE TABLE once LIKE twin; INSERT INTO once | different definitions or hints
          INSERT INTO twin | `once` and `twin` are different tables
          INSERT INTO twin /*+ OPTIONS('properties.bootstrap.servers' = 'localhost:2, LOCALHOST:1') */ | different tables
          """)
  void twoWritersCannotShareTransactionalIds(String second, String cause) {
    SqlScript script = script("INSERT INTO once TABLE live;\n" + second + " TABLE live;");

    for (Runnable use : List.<Runnable>of(script::jobs, () -> script.applyTo(Pipeline.create()))) {
      assertThatThrownBy(use::run)
          .isInstanceOf(IllegalArgumentException.class)
          .hasMessageStartingWith("Line 10, ")
          .hasMessageContainingAll("line 9", cause, "'sink.transactional-id-prefix'");
    }
  }

  @Test
  void boundedWritersShareIdsOnlyInTurn() {
    String inserts = "INSERT INTO once TABLE past; INSERT INTO twin TABLE past;";

    assertThat(script(inserts + "INSERT INTO once TABLE live;").jobs()).hasSize(3);
    assertThatThrownBy(() -> script(inserts).applyTo(Pipeline.create()))
        .hasMessageContaining("'sink.transactional-id-prefix'");
    assertThatThrownBy(() -> script("BEGIN STATEMENT SET; " + inserts + " END;").jobs())
        .hasMessageContaining("'sink.transactional-id-prefix'");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "INSERT INTO once",
        "SET parallelism.default = 3; INSERT INTO once",
        "SET upsert.shards = 16; INSERT INTO once",
        "SET upsert.shards = 2; RESET; INSERT INTO once",
        "SET upsert.shards = 2; INSERT INTO plain",
        "INSERT INTO twin /*+ OPTIONS('sink.transactional-id-prefix' = 'q') */",
        "INSERT INTO twin /*+ OPTIONS('sink.delivery-guarantee' = 'at-least-once') */",
        "INSERT INTO once /*+ OPTIONS('properties.bootstrap.servers' = 'localhost:2') */"
      })
  void oneWriterOrWritersThatShareNothingNeedNoWord(String second) {
    List<SqlJob> jobs = script("INSERT INTO once TABLE live; " + second + " TABLE live;").jobs();

    assertThat(jobs).hasSize(1);
    assertThat(jobs.get(0).explain()).doesNotContain("two writers");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SET upsert.shards = 2; INSERT INTO plain",
        "INSERT INTO plain /*+ OPTIONS('sink.parallelism' = '2') */",
        "INSERT INTO once /*+ OPTIONS('topic' = 'plain') */"
      })
  void twoWritersOfOneTopicsKeysGetAWarning(String second) {
    SqlJob job = script("INSERT INTO plain TABLE live;\n" + second + " TABLE live;").jobs().get(0);

    assertThat(job.explain())
        .contains(
            "Warning: The INSERTs on line 9 and line 10 are two writers of the topic 'plain'");
  }

  @Test
  void twoWritersKeepTheNamesOfTheirState() {
    Pipeline pipeline = Pipeline.create();
    script(
            """
            INSERT INTO plain SELECT * FROM live WHERE id < 0;
            SET table.exec.state.ttl = 1 h;
            INSERT INTO plain SELECT * FROM live WHERE id >= 0;
            """)
        .applyTo(pipeline);

    List<String> names = new ArrayList<>();
    pipeline.traverseTopologically(
        new Pipeline.PipelineVisitor.Defaults() {
          @Override
          public CompositeBehavior enterCompositeTransform(TransformHierarchy.Node node) {
            names.add(node.getFullName());
            return CompositeBehavior.ENTER_TRANSFORM;
          }
        });
    assertThat(names).contains("Insert into plain", "Insert into plain 2");
  }

  private static SqlScript script(String statements) {
    return SqlScript.parse(TABLES + statements);
  }
}
