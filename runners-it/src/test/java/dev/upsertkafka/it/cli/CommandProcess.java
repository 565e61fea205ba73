package dev.upsertkafka.it.cli;

import dev.upsertkafka.cli.Upsert;
import dev.upsertkafka.it.support.Patience;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.awaitility.core.ThrowingRunnable;

/** The command in a process of its own, killed on close if it still runs. */
public final class CommandProcess implements AutoCloseable {
  private final Path out;
  private final Path err;
  private final Process process;

  private CommandProcess(Path folder, ProcessBuilder builder, Object... arguments)
      throws IOException {
    out = Files.createTempFile(folder, "out", ".txt");
    err = Files.createTempFile(folder, "err", ".txt");
    for (Object argument : arguments) {
      builder.command().add(argument.toString());
    }
    builder.directory(folder.toFile()).redirectOutput(out.toFile()).redirectError(err.toFile());
    process = builder.start();
  }

  /** Starts the main class on the tests' class path, working in {@code folder}. */
  static CommandProcess start(Path folder, Object... arguments) throws IOException {
    return startWith(List.of(), folder, arguments);
  }

  /** The same, with options for the JVM. */
  public static CommandProcess startWith(List<String> jvm, Path folder, Object... arguments)
      throws IOException {
    ProcessBuilder builder = java(folder, Upsert.class);
    builder.command().addAll(builder.command().indexOf("-cp"), jvm);
    return new CommandProcess(folder, builder, arguments);
  }

  /** The same, with a text as standard input. */
  static CommandProcess feed(String input, Path folder, Object... arguments) throws IOException {
    Path file = Files.writeString(Files.createTempFile(folder, "in", ".sql"), input);
    return new CommandProcess(
        folder, java(folder, Upsert.class).redirectInput(file.toFile()), arguments);
  }

  /** The command line of a main class on the tests' class path. */
  static ProcessBuilder java(Path folder, Class<?> main) throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", temporaryFiles(folder)));
    command.addAll(List.of("-cp", absoluteClassPath(), main.getName()));
    return new ProcessBuilder(command);
  }

  /** Starts the launcher script, working in {@code folder}. */
  static CommandProcess launch(Path launcher, Path folder, Object... arguments) throws IOException {
    ProcessBuilder builder = new ProcessBuilder(launcher.toString());
    builder.environment().put("UPSERT_JAVA_OPTS", temporaryFiles(folder));
    return new CommandProcess(folder, builder, arguments);
  }

  /** Starts the archive's launcher in a locale. A shell expands the arguments, to make any byte. */
  static CommandProcess inLocale(String locale, Path folder, String arguments) throws IOException {
    Path launcher = Path.of("../upsert-cli/src/main/archive/upsert").toAbsolutePath();
    ProcessBuilder builder = new ProcessBuilder("sh", "-c", "exec sh \"$0\" " + arguments);
    builder.environment().put("LC_ALL", locale);
    builder.environment().put("UPSERT_CLASS_PATH", absoluteClassPath());
    builder.environment().put("UPSERT_JAVA_OPTS", temporaryFiles(folder));
    return new CommandProcess(folder, builder, launcher);
  }

  /** Where a process that works in {@code folder} keeps its temporary files. */
  static Path temporaryDirectory(Path folder) {
    return folder.resolve("tmp");
  }

  /** Waits until an assertion holds, and fails at once if the process ends first. */
  public void await(ThrowingRunnable assertion) {
    Patience.await()
        .failFast(
            () -> {
              if (!process.isAlive()) {
                throw new AssertionError("The command has ended: " + awaitEnd());
              }
            })
        .untilAsserted(assertion);
  }

  public String err() throws IOException {
    return Files.readString(err);
  }

  public Outcome awaitEnd() throws IOException {
    Patience.await().alias("the end of the command").until(() -> !process.isAlive());
    return new Outcome(process.exitValue(), Files.readString(out), err());
  }

  /** Sends SIGTERM. It has Ctrl-C's handler, and a build in the background does not ignore it. */
  public Outcome stop() throws IOException {
    process.destroy();
    return awaitEnd();
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }

  private static String temporaryFiles(Path folder) throws IOException {
    return "-Djava.io.tmpdir=" + Files.createDirectories(temporaryDirectory(folder));
  }

  private static String absoluteClassPath() {
    List<String> entries = new ArrayList<>();
    for (String entry : System.getProperty("java.class.path").split(":", -1)) {
      entries.add(Path.of(entry).toAbsolutePath().toString());
    }
    return String.join(":", entries);
  }
}
