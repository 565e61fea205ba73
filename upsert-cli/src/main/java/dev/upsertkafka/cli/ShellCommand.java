package dev.upsertkafka.cli;

import dev.upsertkafka.cli.script.ScriptFile;
import dev.upsertkafka.cli.shell.Playground;
import dev.upsertkafka.cli.shell.Shell;
import dev.upsertkafka.cli.terminal.Interrupts;
import dev.upsertkafka.cli.terminal.Screen;
import dev.upsertkafka.sql.internal.script.ClientInput;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.UnaryOperator;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Unmatched;

@Command(
    name = "shell",
    description = "Runs SQL statements as they are typed, and shows their results.",
    customSynopsis =
        "upsert shell [-i FILE] [--embedded-kafka] [--history FILE] [--verbose] [--name=value ...]",
    footer = PipelineArguments.HELP)
final class ShellCommand implements Callable<Integer> {
  @Option(
      names = {"-i", "--init"},
      paramLabel = "FILE",
      description = "Carry out the statements of FILE first. May be repeated.")
  private List<Path> initFiles = new ArrayList<>();

  @Option(
      names = "--embedded-kafka",
      description = "Start a broker to play with, for the tables that name no other.")
  private boolean embeddedKafka;

  @Option(
      names = "--history",
      paramLabel = "FILE",
      description = "Keep the history in FILE instead of ~/.upsert_history.")
  private Path history =
      Path.of(
          System.getenv().getOrDefault("HOME", System.getProperty("user.home")), ".upsert_history");

  @Mixin private VariableOptions given = new VariableOptions();

  @Unmatched private List<String> pipelineArguments = new ArrayList<>();

  private final PrintStream out;
  private final PrintStream err;
  private final CompletableFuture<Void> stop;
  private final BooleanSupplier verbose;

  ShellCommand(
      PrintStream out, PrintStream err, CompletableFuture<Void> stop, BooleanSupplier verbose) {
    this.out = out;
    this.err = err;
    this.stop = stop;
    this.verbose = verbose;
  }

  @Override
  public Integer call() throws IOException {
    Map<String, String> options = PipelineArguments.check(pipelineArguments);
    List<ClientInput> first =
        initFiles.stream()
            .map(file -> ScriptFile.read(file, given.variables()).statements())
            .toList();
    try (Screen screen = new Screen(out, err);
        Playground playground = embeddedKafka ? new Playground() : null) {
      UnaryOperator<Map<String, String>> adoptTable = table -> Map.of();
      if (playground != null) {
        adoptTable = playground::adopt;
        screen.note(
            "Kafka is at "
                + playground.address()
                + " until the shell ends. Tables that name no broker use it.");
      }
      boolean sound =
          new Shell(options, adoptTable, screen, verbose.getAsBoolean(), stop).run(first, history);
      return stop.isDone() ? Interrupts.EXIT_STATUS : sound ? ExitCode.OK : ExitCode.SOFTWARE;
    }
  }
}
