package dev.upsertkafka.cli;

import dev.upsertkafka.cli.inspect.Access;
import dev.upsertkafka.cli.inspect.Inspection;
import dev.upsertkafka.cli.terminal.Interrupts;
import dev.upsertkafka.cli.terminal.UsageException;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "inspect",
    description = "Counts a topic's keys, and prints a CREATE TABLE for it.",
    customSynopsis = "upsert inspect --bootstrap-servers HOST:PORT [OPTION ...] TOPIC",
    sortOptions = false)
final class InspectCommand implements Callable<Integer> {
  /** A list, since picocli would quote further words, and they may be parts of a password. */
  @Parameters(
      arity = "1..*",
      paramLabel = "TOPIC",
      hideParamSyntax = true,
      description = "The topic.")
  private List<String> topics = new ArrayList<>();

  @Option(
      names = "--bootstrap-servers",
      required = true,
      paramLabel = "HOST:PORT",
      description = "The brokers, separated by commas.")
  private String servers = "";

  @Option(
      names = "--property",
      paramLabel = "KEY=VALUE",
      description = "A setting of Kafka's client, such as security.protocol=SSL.")
  private List<String> properties = new ArrayList<>();

  @Option(
      names = "--property-file",
      paramLabel = "FILE",
      description = "Such settings in a file, where other users cannot see them.")
  private @Nullable Path propertyFile;

  @Option(
      names = "--schema-registry",
      paramLabel = "URL",
      description = "The registry that has the schemas of Avro messages.")
  private @Nullable String registry;

  @Option(
      names = "--registry-option",
      paramLabel = "KEY=VALUE",
      description = "An option of the avro-confluent format, such as bearer-auth.token.")
  private List<String> registryOptions = new ArrayList<>();

  @Option(
      names = "--last",
      paramLabel = "N",
      description = "Read only the last N offsets of each partition.")
  private long last = Long.MAX_VALUE;

  private final PrintStream out;
  private final PrintStream err;
  private final CompletableFuture<Void> stop;

  InspectCommand(PrintStream out, PrintStream err, CompletableFuture<Void> stop) {
    this.out = out;
    this.err = err;
    this.stop = stop;
  }

  @Override
  public Integer call() {
    if (topics.size() > 1) {
      throw new UsageException("Give one topic, and put a value that has spaces in quotes.");
    }
    if (last < 1) {
      throw new UsageException("--last must be 1 or more, but is " + last + ".");
    }
    Map<String, String> client = new HashMap<>();
    if (propertyFile != null) {
      client.putAll(PropertyFile.read(propertyFile, warning -> err.println("Warning: " + warning)));
    }
    client.putAll(pairs("--property", properties));
    client.put("bootstrap.servers", servers);
    Map<String, String> avro = pairs("--registry-option", registryOptions);
    if (registry != null) {
      avro.put("url", registry);
    } else if (!avro.isEmpty()) {
      throw new UsageException("--registry-option needs --schema-registry.");
    }
    try {
      Inspection.of(new Access(topics.get(0), client, avro), last, err::println, stop::isDone)
          .forEach(out::println);
      return ExitCode.OK;
    } catch (CancellationException e) {
      return Interrupts.EXIT_STATUS;
    }
  }

  private static Map<String, String> pairs(String option, List<String> given) {
    Map<String, String> pairs = new HashMap<>();
    for (String pair : given) {
      if (!pair.matches("(?s)[\\w.\\[\\]-]+=.*")) {
        throw new UsageException("Each " + option + " must be written KEY=VALUE.");
      }
      int sign = pair.indexOf('=');
      pairs.put(pair.substring(0, sign), pair.substring(sign + 1));
    }
    return pairs;
  }
}
