package dev.upsertkafka.cli;

import dev.upsertkafka.cli.result.OutputFormat;
import dev.upsertkafka.cli.runner.JobStarter;
import dev.upsertkafka.cli.script.ScriptFile;
import dev.upsertkafka.cli.script.ScriptRun;
import dev.upsertkafka.cli.terminal.Interrupts;
import dev.upsertkafka.cli.terminal.Screen;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Unmatched;

@Command(
    name = "run",
    description = "Runs a SQL script.",
    customSynopsis =
        "upsert run FILE [--output FORMAT] [--checkpoint-dir DIR] [--verbose] [--name=value ...]",
    footer = PipelineArguments.HELP)
final class RunCommand implements Callable<Integer> {
  @Parameters(paramLabel = "FILE", description = "The script, in Flink's dialect.")
  private Path file = Path.of("");

  @Option(
      names = "--checkpoint-dir",
      paramLabel = "DIR",
      description = "Keep checkpoints in DIR, and resume from the newest one there.")
  private @Nullable Path checkpointDirectory;

  @Option(
      names = "--output",
      paramLabel = "FORMAT",
      description =
          "Print the rows of a SELECT as table (the default), json, json-iso (timestamps with"
              + " their offsets), csv or spreadsheet (csv with no formulas).")
  private OutputFormat format = OutputFormat.TABLE;

  @Mixin private VariableOptions given = new VariableOptions();

  @Unmatched private List<String> pipelineArguments = new ArrayList<>();

  private final PrintStream out;
  private final PrintStream err;
  private final CompletableFuture<Void> stop;

  RunCommand(PrintStream out, PrintStream err, CompletableFuture<Void> stop) {
    this.out = out;
    this.err = err;
    this.stop = stop;
  }

  @Override
  public Integer call() throws IOException {
    Map<String, String> options = PipelineArguments.check(pipelineArguments);
    ScriptFile script = ScriptFile.read(file, given.variables());
    try (Screen screen = new Screen(out, err);
        JobStarter starter = new JobStarter()) {
      ScriptRun run = new ScriptRun(starter, options, format, screen, stop);
      ScriptRun.Resumption resumption =
          checkpointDirectory == null
              ? null
              : new ScriptRun.Resumption(checkpointDirectory, script.identity());
      return run.run(script.statements(), resumption) ? ExitCode.OK : Interrupts.EXIT_STATUS;
    }
  }
}
