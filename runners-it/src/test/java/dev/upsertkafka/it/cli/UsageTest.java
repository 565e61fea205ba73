package dev.upsertkafka.it.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Mistakes that end the command before it contacts a broker. */
class UsageTest {
  private static final String SCRIPT =
      Scripts.usersPerRegion(Scripts.BOUNDED)
          .replace("${prefix}", "")
          .replace("${bootstrap}", "127.0.0.1:9");

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          --paralelism=2 | Unknown option --paralelism. Did you mean 'parallelism'?
          --parallelism=many | 'many' is not a value for --parallelism.
          --parallelism=0 | '0' is not a value for --parallelism. It must be 1 or more.
          --runner=Spark | 'Spark' is not a value for --runner. The runners are FlinkRunner and DirectRunner.
          --checkpointingMode=AT_LEAST_ONCE | 'AT_LEAST_ONCE' is not a value for --checkpointingMode. It must be EXACTLY_ONCE, or a resumed job would count some changes twice.
          --jobName=again | --jobName is given twice.
          other.sql | Unexpected argument 'other.sql'. Pipeline options are written --name=value.
          """)
  void aWrongArgumentIsNamedAndNoOther(String argument, String message) throws IOException {
    assertThat(Outcome.of("run", file(SCRIPT), "--jobName=private", argument))
        .isEqualTo(new Outcome(2, "", "Error: " + message + "\n"));
  }

  @Test
  void aMissingCommandOrFileIsWrongUsage() throws IOException {
    assertWrongUsage(Outcome.of(), "Usage: upsert");
    assertWrongUsage(Outcome.of("rnu"), "'rnu'");
    assertWrongUsage(Outcome.of("run"), "FILE");
    assertWrongUsage(Outcome.of("run", folder.resolve("none.sql")), "There is no file");
    assertWrongUsage(Outcome.of("run", folder), "Cannot read");
    Path latin1 = Files.write(folder.resolve("latin1.sql"), new byte[] {'-', '-', (byte) 0xE9});
    assertWrongUsage(Outcome.of("run", latin1), "not UTF-8");
  }

  @Test
  void aCheckpointDirectoryThatCannotServeIsWrongUsage() throws IOException {
    Path script = file(SCRIPT);
    assertWrongUsage(
        Outcome.of("run", script, "--runner=DirectRunner", "--checkpoint-dir", folder),
        "--checkpoint-dir needs the Flink runner");
    assertWrongUsage(Outcome.of("run", script, "--checkpoint-dir", script), "is not a directory");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "run job.sql --var registry URL",
        "run job.sql --parallelism=URL",
        "run job.sql --output URL",
        "inspect --bootstrap-servers 127.0.0.1:9 --schema-registry URL t",
        "inspect --bootstrap-servers 127.0.0.1:9 --registry=URL t",
        "inspect --bootstrap-servers 127.0.0.1:9 --last --schema-registry=URL t",
        "inspetc --schema-registry URL"
      })
  void aWrongArgumentDoesNotShowItsPassword(String line) {
    String url = "http://me:hunter2/ #hunter2@127.0.0.1:9";
    Outcome outcome =
        Outcome.of(Stream.of(line.split(" ")).map(word -> word.replace("URL", url)).toArray());

    assertWrongUsage(outcome, "Error: ");
    assertThat(outcome.err()).doesNotContain("hunter2");
  }

  @Test
  @EnabledOnOs(value = OS.LINUX, disabledReason = "Elsewhere Java ignores the locale's charset.")
  void aValueThatIsNotAsciiArrivesWholeOrIsRefused() throws IOException {
    file("EXPLAIN SELECT '${town}';");
    String arguments = "run job.sql --var \"town=$(printf 'Orl\\303\\251ans')\"";

    try (CommandProcess plain = CommandProcess.inLocale("C", folder, arguments);
        CommandProcess unknown = CommandProcess.inLocale("xx_XX", folder, arguments)) {
      assertThat(plain.awaitEnd().out()).contains("Orléans");
      assertThat(unknown.awaitEnd().err()).contains("${town} has characters that the locale");
    }
  }

  @Test
  void helpGoesToStandardOutput() {
    Outcome help = Outcome.of("run", "--help");

    assertThat(help.status()).isZero();
    assertThat(help.out()).contains("--checkpoint-dir", "--verbose", "--runner=DirectRunner");
    assertThat(help.err()).isEmpty();
  }

  @Test
  void aFaultInALaterStatementFailsBeforeAnyJobStarts() throws IOException {
    Outcome outcome =
        Outcome.of("run", file(SCRIPT + "INSERT INTO regions SELECT town, 1 FROM users;"));

    assertThat(outcome.status()).isEqualTo(1);
    assertThat(outcome.err())
        .startsWith("Error: ")
        .contains("town")
        .doesNotContain("127.0.0.1", "Exception", "started");
  }

  @Test
  void anUnreadableSettingIsTheScriptsFault() throws IOException {
    assertThat(Outcome.of("run", file("SET 'execution.checkpointing.interval' = 'soon';" + SCRIPT)))
        .isEqualTo(
            new Outcome(
                1,
                "",
                "Error: Cannot SET 'execution.checkpointing.interval' = 'soon':"
                    + " It must be a duration, such as '500 ms' or '10 s'.\n"));
  }

  private Path file(String script) throws IOException {
    return Files.writeString(folder.resolve("job.sql"), script);
  }

  private static void assertWrongUsage(Outcome outcome, String words) {
    assertThat(outcome.status()).as(outcome.err()).isEqualTo(2);
    assertThat(outcome.err()).startsWith("Error: ").contains(words);
    assertThat(outcome.out()).isEmpty();
  }
}
