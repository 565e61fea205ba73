package dev.upsertkafka.cli.runner;

import dev.upsertkafka.cli.terminal.UsageException;
import dev.upsertkafka.io.internal.text.UrlCredentials;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.beam.runners.direct.DirectRunner;
import org.apache.beam.runners.flink.FlinkPipelineOptions;
import org.apache.beam.runners.flink.FlinkRunner;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.options.PipelineOptionsFactory;

/** Pipeline options that suit this library's jobs, under whatever the user chose. */
public final class RunnerOptions {
  private static final Map<String, String> FLINK =
      Map.ofEntries(
          Map.entry("runner", "FlinkRunner"),
          Map.entry("streaming", "true"),
          // More than a few seldom pays in one process, and each costs consumers and buffers.
          Map.entry(
              "parallelism",
              String.valueOf(Math.min(4, Runtime.getRuntime().availableProcessors()))),
          Map.entry("checkpointingInterval", "10000"),
          Map.entry("finishBundleBeforeCheckpointing", "true"),
          // With checkpoints on, the default keeps a job alive after its input has ended.
          Map.entry("shutdownSourcesAfterIdleMs", "0"),
          // Every element is an immutable frame.
          Map.entry("objectReuse", "true"),
          Map.entry("fasterCopy", "true"),
          // A watermark waits for the open bundle at each step.
          Map.entry("maxBundleTimeMills", "200"),
          Map.entry("autoWatermarkInterval", "50"));

  private static final Map<String, String> DIRECT =
      Map.of(
          "enforceImmutability", "false",
          "enforceEncodability", "false");

  private RunnerOptions() {}

  /**
   * The defaults of the chosen runner, which is Flink unless {@code chosen} names another, with
   * {@code chosen} on top.
   *
   * @throws IllegalArgumentException if Beam does not know a name or cannot read a value
   */
  public static PipelineOptions with(Map<String, String> chosen) {
    Class<?> runner =
        chosen.containsKey("runner")
            ? parse(Map.of("runner", chosen.get("runner"))).getRunner()
            : FlinkRunner.class;
    Map<String, String> all = new LinkedHashMap<>();
    if (runner.equals(FlinkRunner.class)) {
      all.putAll(FLINK);
    } else if (runner.equals(DirectRunner.class)) {
      all.putAll(DIRECT);
      if (chosen.containsKey("parallelism")) {
        all.put("targetParallelism", chosen.get("parallelism"));
      }
    }
    all.putAll(chosen);
    // A run that blocks could not be stopped; the caller waits instead.
    all.put("blockOnRun", "false");
    return parse(all);
  }

  /**
   * Checks one option of the command line.
   *
   * @throws UsageException if it is unknown, unreadable, or would make results wrong
   */
  public static void check(String name, String value) {
    try {
      PipelineOptions options = parse(Map.of(name, value));
      checkRange(name, options.as(FlinkPipelineOptions.class));
    } catch (IllegalArgumentException e) {
      String shown = UrlCredentials.hide(value);
      String message = explain(name, shown, String.valueOf(e.getMessage()).replace(value, shown));
      throw shown.equals(value) ? new UsageException(message, e) : new UsageException(message);
    }
  }

  private static void checkRange(String name, FlinkPipelineOptions options) {
    if (name.equals("parallelism") && options.getParallelism() < 1) {
      throw new IllegalArgumentException("It must be 1 or more.");
    }
    if (options.getCheckpointingInterval() != -1 && options.getCheckpointingInterval() < 10) {
      throw new IllegalArgumentException("It must be 10 or more milliseconds, or -1 for none.");
    }
    String backend = options.getStateBackend();
    if (backend != null && !backend.matches("(?i)hashmap|filesystem|rocksdb")) {
      throw new IllegalArgumentException("It must be hashmap or rocksdb.");
    }
    if (!options.getCheckpointingMode().equals(FlinkPipelineOptions.EXACTLY_ONCE)) {
      throw new IllegalArgumentException(
          "It must be EXACTLY_ONCE, or a resumed job would count some changes twice.");
    }
  }

  /** Beam's own messages speak of Java interfaces, properties and JSON. */
  private static String explain(String name, String value, String complaint) {
    if (complaint.contains("missing a property named")) {
      int hint = complaint.indexOf("Did you mean");
      return "Unknown option --" + name + "." + (hint < 0 ? "" : " " + complaint.substring(hint));
    }
    String wrong = "'" + value + "' is not a value for --" + name + ".";
    if (name.equals("runner")) {
      return wrong + " The runners are FlinkRunner and DirectRunner.";
    }
    return complaint.contains("JSON") || complaint.contains("deserialize")
        ? wrong
        : wrong + " " + complaint;
  }

  private static PipelineOptions parse(Map<String, String> options) {
    return PipelineOptionsFactory.fromArgs(
            options.entrySet().stream()
                .map(option -> "--" + option.getKey() + "=" + option.getValue())
                .toArray(String[]::new))
        .create();
  }
}
