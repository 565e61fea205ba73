package dev.upsertkafka.io.option;

import java.time.Duration;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Parses option values as Flink spells them. */
final class OptionValues {
  private static final Pattern DURATION = Pattern.compile("(\\d+)\\s*(\\p{L}*)");
  private static final Duration LONGEST = Duration.ofMillis(Long.MAX_VALUE);

  private OptionValues() {}

  static boolean flag(String text) {
    return switch (text.strip().toLowerCase(Locale.ROOT)) {
      case "true" -> true;
      case "false" -> false;
      default -> throw new IllegalArgumentException();
    };
  }

  static int integer(String text, int least) {
    int value = Integer.parseInt(text.strip());
    if (value < least) {
      throw new IllegalArgumentException();
    }
    return value;
  }

  static List<String> list(String text) {
    List<String> items =
        Arrays.stream(text.split(";", -1)).map(String::strip).filter(s -> !s.isEmpty()).toList();
    if (items.isEmpty()) {
      throw new IllegalArgumentException();
    }
    return items;
  }

  /** Nothing outlasts the longest duration, so cutting to it lets every reader use milliseconds. */
  static Duration duration(String text) {
    Duration exact = exactDuration(text);
    return exact.compareTo(LONGEST) > 0 ? LONGEST : exact;
  }

  private static Duration exactDuration(String text) {
    Matcher matcher = DURATION.matcher(text.strip().toLowerCase(Locale.ROOT));
    if (!matcher.matches()) {
      return isoDuration(text.strip());
    }
    ChronoUnit unit =
        switch (matcher.group(2)) {
          case "ns", "nano", "nanos", "nanosecond", "nanoseconds" -> ChronoUnit.NANOS;
          case "µs", "micro", "micros", "microsecond", "microseconds" -> ChronoUnit.MICROS;
          case "", "ms", "milli", "millis", "millisecond", "milliseconds" -> ChronoUnit.MILLIS;
          case "s", "sec", "secs", "second", "seconds" -> ChronoUnit.SECONDS;
          case "m", "min", "mins", "minute", "minutes" -> ChronoUnit.MINUTES;
          case "h", "hour", "hours" -> ChronoUnit.HOURS;
          case "d", "day", "days" -> ChronoUnit.DAYS;
          default -> throw new IllegalArgumentException();
        };
    return Duration.of(Long.parseLong(matcher.group(1)), unit);
  }

  private static Duration isoDuration(String text) {
    try {
      Duration duration = Duration.parse(text);
      if (duration.isNegative()) {
        throw new IllegalArgumentException();
      }
      return duration;
    } catch (DateTimeParseException e) {
      throw new IllegalArgumentException(e);
    }
  }
}
