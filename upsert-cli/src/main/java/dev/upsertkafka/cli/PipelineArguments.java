package dev.upsertkafka.cli;

import dev.upsertkafka.cli.runner.RunnerOptions;
import dev.upsertkafka.cli.terminal.UsageException;
import dev.upsertkafka.io.internal.text.UrlCredentials;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The {@code --name=value} arguments that every command hands to Beam. */
final class PipelineArguments {
  static final String HELP =
      "%nAny other --name=value is a Beam pipeline option, such as --runner=DirectRunner or"
          + " --parallelism=2. The default is the Flink runner, in this process.";

  private static final Pattern OPTION = Pattern.compile("--([^=]+)(?:=(.*))?", Pattern.DOTALL);

  private PipelineArguments() {}

  /** The options by name. Each is tried on its own, so that an error quotes no other. */
  static Map<String, String> check(List<String> arguments) {
    Map<String, String> options = new LinkedHashMap<>();
    for (String argument : arguments) {
      Matcher option = OPTION.matcher(argument);
      if (!option.matches()) {
        throw new UsageException(
            "Unexpected argument '"
                + UrlCredentials.hide(argument)
                + "'. Pipeline options are written --name=value.");
      }
      String name = option.group(1);
      if (options.put(name, option.group(2) == null ? "true" : option.group(2)) != null) {
        throw new UsageException("--" + name + " is given twice.");
      }
    }
    options.forEach(RunnerOptions::check);
    return options;
  }
}
