package dev.upsertkafka.it.cli;

import static dev.upsertkafka.it.cli.Scripts.user;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.upsertkafka.cli.Upsert;
import dev.upsertkafka.it.support.Message;
import dev.upsertkafka.it.support.Patience;
import dev.upsertkafka.it.support.Topics;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.beam.sdk.extensions.sql.BeamSqlUdf;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** SELECT in a script. */
class SelectTest {
  private static final String USERS = "id INT PRIMARY KEY NOT ENFORCED, region STRING";
  private static final String BOUNDED_USERS = Scripts.upsertTable("users", USERS, Scripts.BOUNDED);

  @TempDir Path folder;
  @AutoClose private final Topics topics = new Topics();
  private final String users = topics.create("users", 3);

  /** Fails the first time that it is called. */
  public static final class Flaky implements BeamSqlUdf {
    static final AtomicBoolean FAILED = new AtomicBoolean();

    public static String eval(String text) {
      if (!FAILED.getAndSet(true)) {
        throw new IllegalStateException("Not this time");
      }
      return text;
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"DirectRunner", "FlinkRunner"})
  void aChangelogCanBeAppliedInTheOrderThatItIsPrinted(String runner) throws IOException {
    long seed = new Random().nextLong();
    Random random = new Random(seed);
    Map<String, String> regions = new TreeMap<>();
    List<Message> messages = new ArrayList<>();
    for (int i = 0; i < 500; i++) {
      int id = random.nextInt(20);
      String region = random.nextInt(5) == 0 ? null : "r" + random.nextInt(4);
      messages.add(region == null ? Message.tombstone("" + id) : user(id, region));
      regions.compute("" + id, (key, earlier) -> region);
    }
    topics.send(users, messages);
    // The join moves a user to another shard whenever the region changes.
    String query =
        "SET execution.result-mode=changelog; SELECT id, users.region FROM users"
            + " LEFT JOIN (SELECT DISTINCT region FROM users) AS r ON users.region = r.region;";

    Outcome outcome =
        Outcome.of("run", script(BOUNDED_USERS + query), "--output=csv", "--runner=" + runner);

    assertThat(outcome.status()).as(outcome.err()).isZero();
    assertThat(outcome.out()).startsWith("op,id,region\n");
    Map<String, String> applied = new TreeMap<>();
    for (String line : outcome.out().lines().skip(1).toList()) {
      String[] fields = line.split(",", -1);
      if (line.startsWith("+")) {
        assertThat(applied.put(fields[1], fields[2])).as("seed %d: %s", seed, line).isNull();
      } else {
        assertThat(applied.remove(fields[1])).as("seed %d: %s", seed, line).isEqualTo(fields[2]);
      }
    }
    assertThat(applied).as("seed %d", seed).isEqualTo(regions);
  }

  @Test
  void theFormsForSpreadsheetsAndWithZonesHaveNames() throws IOException {
    Path script = script("SELECT '=é' AS a; SELECT TO_TIMESTAMP_LTZ(0, 3) AS b;");

    assertThat(Outcome.of("run", script, "--output=spreadsheet", "--runner=DirectRunner").out())
        .isEqualTo("\uFEFFa\n'=é\nb\n1970-01-01 00:00:00.000\n");
    assertThat(Outcome.of("run", script, "--output=json-iso", "--runner=DirectRunner").out())
        .isEqualTo("{\"a\":\"=é\"}\n{\"b\":\"1970-01-01T00:00:00.000Z\"}\n");
  }

  @Test
  void queriesSeeEarlierInsertsAndOnlyRowsReachStandardOutput() throws IOException {
    topics.send(users, user(1, "north"), user(2, "north"), user(3, "south"), user(1, "east"));
    Path script =
        script(
            BOUNDED_USERS
                + """
                INSERT INTO users VALUES (4, 'south'), (5, U&'a"\\000a\\001b');
                SHOW TABLES; EXPLAIN TABLE users;
                SELECT region FROM users GROUP BY region ORDER BY COUNT(*) DESC, region LIMIT 3;
                """);

    Outcome outcome =
        Outcome.of("run", script, "--output", "json", "--checkpoint-dir", folder.resolve("state"));

    assertThat(outcome.status()).as(outcome.err()).isZero();
    assertThat(outcome.out())
        .isEqualTo(
            """
            {"region":"south"}
            {"region":"a\\"\\n\\u001B"}
            {"region":"east"}
            """);
    assertThat(outcome.err()).contains("| users ", "Scan users").endsWith("3 rows.\n");
  }

  @Test
  void aQueryThatFailsIsNotRestartedAndShowsNoTable() throws IOException {
    topics.send(users, user(1, "north"));
    Path script =
        script(
            BOUNDED_USERS
                + "SET 'restart-strategy.type' = 'fixed-delay';"
                + ("CREATE FUNCTION flaky AS '" + Flaky.class.getName() + "';")
                + "SELECT id, flaky(region) FROM users;");

    Outcome outcome = Outcome.of("run", script, "--numberOfExecutionRetries=3");

    assertThat(outcome.status()).isEqualTo(1);
    assertThat(outcome.out()).isEmpty();
    assertThat(outcome.err()).contains("Not this time");
  }

  @Test
  void anEndlessQueryEndsWhenNobodyReadsItsRows() throws IOException {
    topics.send(users, user(1, "north"));
    Path script = script(Scripts.upsertTable("users", USERS, "") + "TABLE users;");
    OutputStream closedPipe = OutputStream.nullOutputStream();
    closedPipe.close();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    CompletableFuture<Void> giveUp =
        new CompletableFuture<Void>()
            .completeOnTimeout(null, Patience.LIMIT.toSeconds(), TimeUnit.SECONDS);

    int status =
        Upsert.execute(
            new String[] {"run", script.toString(), "--output=json", "--runner=DirectRunner"},
            new PrintStream(closedPipe, true, UTF_8),
            new PrintStream(err, true, UTF_8),
            giveUp);

    assertThat(giveUp).isNotDone();
    assertThat(status).as(err.toString(UTF_8)).isEqualTo(1);
    assertThat(err.toString(UTF_8)).contains("Cannot write to standard output");
  }

  @Test
  void aRemoteRunnerIsRefusedBeforeAnythingStarts() throws IOException {
    Path script = script(BOUNDED_USERS + "INSERT INTO users VALUES (1, 'a'); TABLE users;");

    Outcome outcome = Outcome.of("run", script, "--flinkMaster=" + topics.bootstrapServers());

    assertThat(outcome.status()).isEqualTo(1);
    assertThat(outcome.err()).startsWith("Error: SELECT needs a runner in this process");
  }

  private Path script(String text) throws IOException {
    return Files.writeString(folder.resolve("job.sql"), topics.fillIn(text));
  }
}
