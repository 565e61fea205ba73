package dev.upsertkafka.cli.runner;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import org.apache.flink.util.TimeUtils;

/**
 * What a script's SET statements mean for the runner.
 *
 * @param options Beam's pipeline options, by name
 * @param flinkSettings those that Beam has no option for, which Flink in this process takes as they
 *     are
 * @param ignored keys about the runner that have no effect here
 */
public record JobSettings(
    Map<String, String> options, Map<String, String> flinkSettings, List<String> ignored) {

  private record Mapping(String option, UnaryOperator<String> convert) {
    static Mapping to(String option) {
      return new Mapping(option, String::strip);
    }
  }

  private static final Map<String, Mapping> MAPPINGS =
      Map.ofEntries(
          Map.entry("parallelism.default", Mapping.to("parallelism")),
          Map.entry("pipeline.max-parallelism", Mapping.to("maxParallelism")),
          Map.entry("state.backend", Mapping.to("stateBackend")),
          Map.entry("state.backend.type", Mapping.to("stateBackend")),
          Map.entry(
              "execution.checkpointing.mode",
              new Mapping("checkpointingMode", mode -> mode.toUpperCase(Locale.ROOT))),
          Map.entry(
              "execution.checkpointing.interval",
              new Mapping("checkpointingInterval", JobSettings::interval)),
          Map.entry(
              "execution.checkpointing.timeout",
              new Mapping("checkpointTimeoutMillis", JobSettings::millis)),
          Map.entry(
              "execution.checkpointing.min-pause",
              new Mapping("minPauseBetweenCheckpoints", JobSettings::millis)));

  private static final List<String> PASSED_ON =
      List.of("restart-strategy", "state.backend.rocksdb.", "execution.buffer-timeout");

  private static final List<String> ABOUT_THE_RUNNER =
      List.of("execution.", "state.", "taskmanager.", "jobmanager.", "rest.");

  /**
   * Sorts a job's settings. Keys that are not about the runner are the SQL library's business.
   *
   * @throws IllegalArgumentException if a value cannot be used
   */
  public static JobSettings of(Map<String, String> settings) {
    Map<String, String> options = new HashMap<>();
    Map<String, String> flinkSettings = new HashMap<>();
    List<String> ignored = new ArrayList<>();
    new TreeMap<>(settings)
        .forEach(
            (key, value) -> {
              Mapping mapping = MAPPINGS.get(key);
              if (mapping != null) {
                options.put(mapping.option(), convert(key, value, mapping));
              } else if (PASSED_ON.stream().anyMatch(key::startsWith)) {
                flinkSettings.put(key, value);
              } else if (ABOUT_THE_RUNNER.stream().anyMatch(key::startsWith)) {
                ignored.add(key);
              }
            });
    return new JobSettings(Map.copyOf(options), Map.copyOf(flinkSettings), List.copyOf(ignored));
  }

  private static String convert(String key, String value, Mapping mapping) {
    try {
      String converted = mapping.convert().apply(value);
      RunnerOptions.check(mapping.option(), converted);
      return converted;
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "Cannot SET '" + key + "' = '" + value + "': " + e.getMessage(), e);
    }
  }

  /** Flink turns checkpoints off with 0 or the longest interval, and Beam with -1. */
  private static String interval(String duration) {
    String millis = millis(duration);
    return millis.equals("0") || millis.equals(String.valueOf(Long.MAX_VALUE)) ? "-1" : millis;
  }

  private static String millis(String duration) {
    try {
      return String.valueOf(TimeUtils.parseDuration(duration).toMillis());
    } catch (IllegalArgumentException | ArithmeticException e) {
      throw new IllegalArgumentException("It must be a duration, such as '500 ms' or '10 s'.", e);
    }
  }
}
