package dev.upsertkafka.it.cli;

import static dev.upsertkafka.it.cli.PseudoTerminal.CTRL_C;
import static dev.upsertkafka.it.cli.PseudoTerminal.PROMPT;
import static dev.upsertkafka.it.cli.Scripts.user;
import static org.assertj.core.api.Assertions.assertThat;

import dev.upsertkafka.it.support.Message;
import dev.upsertkafka.it.support.Topics;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Queries and jobs, as a user at a terminal meets them. */
class ShellTest {
  private static final String TABLES =
      Scripts.upsertTable("users", "id INT PRIMARY KEY NOT ENFORCED, region STRING", "")
          + Scripts.upsertTable(
              "regions", "region STRING PRIMARY KEY NOT ENFORCED, members BIGINT", "");

  @TempDir Path folder;
  @AutoClose private final Topics topics = new Topics();
  private final String users = topics.create("users", 1, Map.of("cleanup.policy", "compact"));
  private final String regions = topics.create("regions", 1);

  @Test
  void queriesFollowATopicWhileAnInsertRunsInTheBackground() throws IOException {
    topics.send(users, user(1, "north"), user(2, "south"), user(3, "\u001b]0;x\u0007"));
    Path init = Files.writeString(folder.resolve("init.sql"), topics.fillIn(TABLES));

    try (PseudoTerminal shell =
        new PseudoTerminal(folder, "shell", "-i", init, "--parallelism=1")) {
      assertThat(
              shell.ask("INSERT INTO regions SELECT region, COUNT(*) FROM users GROUP BY region;"))
          .contains("Job 1 (insert into regions) runs in the background.");

      shell.enter("SELECT * FROM users;");
      shell.awaitText("|  1 | north ", "|  2 | south ", "|  3 | \\u001b]0;x\\u0007 |", "3 rows");
      topics.send(users, user(1, "east"), Message.tombstone("3"));
      String table =
          """
          upsert> SELECT * FROM users;
          +----+--------+
          | id | region |
          +----+--------+
          |  1 | east   |
          |  2 | south  |
          +----+--------+
          2 rows""";
      shell.await(screen -> assertThat(screen).startsWith(table).contains("5 read, ", "/s, lag 0"));
      shell.type(CTRL_C);
      shell.await(screen -> assertThat(screen).isEqualTo(table + ", when stopped.\n" + PROMPT));

      shell.enter("SET execution.result-mode=changelog; SELECT * FROM users WHERE id <> 2;");
      shell.await(
          screen ->
              assertThat(screen.replaceAll(" +", " "))
                  .contains("| op | id | region |")
                  .containsSubsequence(
                      "| +I | 1 | north |", "| -U | 1 | north |", "| +U | 1 | east |")
                  .containsSubsequence("| +I | 3 | \\u001b]0;x", "| -D | 3 | \\u001b]0;x"));
      shell.type(CTRL_C);
      shell.awaitText("5 changes, when stopped.\n" + PROMPT);

      shell.await(
          screen ->
              assertThat(topics.table(regions))
                  .isEqualTo(Map.of("east", "east,1", "south", "south,1")));
      assertThat(shell.ask("SHOW JOBS;")).contains("| 1      | insert into regions | RUNNING |");
      assertThat(shell.ask("STOP JOB '1'; SHOW JOBS;")).contains(") stopped.", "| STOPPED |");
      assertThat(shell.ask("STOP JOB 7;")).contains("Error: There is no job '7'.");

      shell.ask("INSERT INTO regions SELECT region, CAST(id AS BIGINT) FROM users;");
      topics.send(users, Message.of("\u001b]0;x\u0007", "?"));
      shell.awaitText("Job 2 (insert into regions) failed.\nError: ");
      shell.await(screen -> assertThat(shell.received()).contains("offset 5"));
      assertThat(shell.ask("SHOW JOBS;")).contains("| FAILED  |");

      shell.enter("quit");
      assertThat(shell.awaitExit("")).isZero();
      assertThat(shell.received()).doesNotContain("\u001b]", "\u0007");
    }
    assertThat(CommandProcess.temporaryDirectory(folder)).isEmptyDirectory();
  }

  @Test
  void aJobCannotTakeTheTransactionalIdsOfOneThatRuns() throws IOException {
    String insert =
        """
        INSERT INTO regions /*+ OPTIONS('sink.delivery-guarantee' = 'exactly-once',
          'sink.transactional-id-prefix' = '${prefix}shell', 'sink.parallelism' = '1') */
        SELECT region, CAST(id AS BIGINT) FROM users;
        """;
    String statements = insert + "STOP JOB 1;" + insert + "SET upsert.shards = 2;" + insert;
    Path init =
        Files.writeString(folder.resolve("init.sql"), topics.fillIn(TABLES + statements + "QUIT;"));

    Outcome outcome = Outcome.of("shell", "-i", init, "--runner=DirectRunner");

    assertThat(outcome.status()).as(outcome.err()).isEqualTo(1);
    assertThat(outcome.err())
        .contains("Error: Job 2 (insert into regions) has the same 'sink.transactional-id-prefix'")
        .doesNotContain("Job 3");
  }

  @Test
  void runShowsProgressOnTheTerminalAndKeepsItOutOfTheData() throws IOException {
    topics.send(users, user(1, "north"), user(2, "north"));
    Path data = folder.resolve("data.csv");
    Path script =
        Files.writeString(
            folder.resolve("job.sql"),
            topics.fillIn(Scripts.usersPerRegion(Scripts.ENDLESS))
                + "SET execution.result-mode=table; SELECT * FROM users;");

    try (PseudoTerminal run =
        new PseudoTerminal(
            folder,
            command -> command.redirectOutput(data.toFile()),
            "run",
            script,
            "--output=csv",
            "--runner=DirectRunner")) {
      run.await(screen -> assertThat(screen).containsPattern("\n\\d+:\\d\\d  2 read, .*/s, lag 0"));
      run.await(screen -> assertThat(topics.table(regions)).containsEntry("north", "north,2"));
      run.type(CTRL_C);
      assertThat(run.awaitExit("stopped, with no checkpoint kept.")).isZero();
    }
    assertThat(Files.readString(data)).startsWith("id,region\n").doesNotContain("\u001b", "read");
  }
}
