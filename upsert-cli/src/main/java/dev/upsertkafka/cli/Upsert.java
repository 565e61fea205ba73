package dev.upsertkafka.cli;

import dev.upsertkafka.cli.terminal.EscapingStream;
import dev.upsertkafka.cli.terminal.FailureMessage;
import dev.upsertkafka.cli.terminal.Interrupts;
import dev.upsertkafka.cli.terminal.Logging;
import dev.upsertkafka.cli.terminal.UsageException;
import dev.upsertkafka.io.internal.text.UrlCredentials;
import java.io.BufferedWriter;
import java.io.OutputStreamWriter;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.CompletableFuture;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;

/** The {@code upsert} command. */
@Command(
    name = "upsert",
    description = "Runs SQL over Kafka topics as tables, on Apache Beam.",
    synopsisSubcommandLabel = "COMMAND")
public final class Upsert {
  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  @Option(
      names = "--verbose",
      scope = ScopeType.INHERIT,
      description = "Show stack traces, and the warnings of Beam, Flink and Kafka.")
  boolean verbose;

  private Upsert() {}

  public static void main(String[] arguments) {
    System.setOut(new EscapingStream(System.out));
    System.setErr(new EscapingStream(System.err));
    System.exit(execute(arguments, System.out, System.err, Interrupts.listen()));
  }

  /**
   * Runs a command line and returns its exit status.
   *
   * @param out takes results
   * @param err takes progress and failures
   * @param stop asks the command to stop cleanly when it completes
   */
  public static int execute(
      String[] arguments, PrintStream out, PrintStream err, CompletableFuture<Void> stop) {
    Upsert upsert = new Upsert();
    CommandLine commands =
        new CommandLine(upsert)
            .addSubcommand(new RunCommand(out, err, stop))
            .addSubcommand(new ShellCommand(out, err, stop, () -> upsert.verbose))
            .addSubcommand(new IngestCommand(out, err, stop))
            .addSubcommand(new InspectCommand(out, err, stop))
            .addSubcommand(new DemoCommand(out, stop))
            .setExpandAtFiles(false)
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setOut(
                new PrintWriter(
                    new BufferedWriter(new OutputStreamWriter(out, StandardCharsets.UTF_8))));
    return commands
        .setParameterExceptionHandler((e, given) -> wrongUsage(e, given, err))
        .setExecutionExceptionHandler((e, command, parsed) -> upsert.report(e, err))
        .setExecutionStrategy(
            parsed -> {
              Logging.configure(upsert.verbose);
              return new CommandLine.RunLast().execute(parsed);
            })
        .execute(arguments);
  }

  private static int wrongUsage(ParameterException mistake, String[] arguments, PrintStream err) {
    String message = String.valueOf(mistake.getMessage());
    for (String argument : arguments) {
      String value = argument.replaceFirst("^--[\\w-]+=", "");
      message = message.replace(value, UrlCredentials.hide(value));
    }
    err.println("Error: " + message);
    err.print(mistake.getCommandLine().getUsageMessage(CommandLine.Help.Ansi.OFF));
    return ExitCode.USAGE;
  }

  private int report(Exception failure, PrintStream err) {
    err.println(FailureMessage.report(failure, verbose));
    return failure instanceof UsageException ? ExitCode.USAGE : ExitCode.SOFTWARE;
  }
}
