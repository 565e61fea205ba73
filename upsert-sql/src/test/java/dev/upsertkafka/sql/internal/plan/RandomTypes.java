package dev.upsertkafka.sql.internal.plan;

import static java.util.stream.Collectors.joining;

import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The types that vary among trials: that of the composite column {@code m}, and of the event time
 * {@code ts}. In H2 the first is text, and the second milliseconds.
 *
 * @param local whether the time is a TIMESTAMP that holds the zone's local time, or an instant
 * @param clockChange when the zone's clocks change, if they do; the input's times lie around it
 */
record RandomTypes(
    Composite composite, boolean local, ZoneId zone, Instant clockChange, boolean nullTimes) {

  enum Composite {
    MAP("MAP<STRING, BIGINT>"),
    ROW("ROW<n BIGINT, t STRING>"),
    NESTED("ROW<n BIGINT, maps ARRAY<MAP<STRING, BIGINT>>>");

    final String sql;

    Composite(String sql) {
      this.sql = sql;
    }

    /** One of a few values. Equal maps come with their entries in any order. */
    Object draw(Dice dice) {
      Map<String, Long> map = new LinkedHashMap<>();
      for (String key : dice.shuffled(List.of("p", "q", "r").subList(0, 1 + dice.nextInt(3)))) {
        map.put(key, key.equals("p") ? dice.nextInt(2) : 5L);
      }
      return switch (this) {
        case MAP -> map;
        case ROW -> new Object[] {dice.nextLong(3), dice.pick("", "a")};
        case NESTED -> new Object[] {1L, List.of(map)};
      };
    }
  }

  static RandomTypes draw(Dice dice) {
    String[] place =
        dice.pick(
                "UTC 2025-06-01T00:00:00Z",
                "Asia/Kolkata 2025-06-01T00:00:00Z",
                "Europe/Berlin 2025-03-30T01:00:00Z",
                "Europe/Berlin 2025-10-26T01:00:00Z",
                "America/St_Johns 2025-11-02T04:30:00Z",
                "Australia/Lord_Howe 2025-04-05T15:00:00Z")
            .split(" ", -1);
    return new RandomTypes(
        dice.pick(Composite.values()),
        dice.nextBoolean(),
        ZoneId.of(place[0]),
        Instant.parse(place[1]),
        dice.nextBoolean());
  }

  String timeType() {
    return local ? "TIMESTAMP(3)" : "TIMESTAMP_LTZ(3)";
  }

  /** What the time column holds at an instant. */
  Object timeAt(long epochMillis) {
    Instant instant = Instant.ofEpochMilli(epochMillis);
    return local ? LocalDateTime.ofInstant(instant, zone) : instant;
  }

  /** A value as H2 holds it. Equal maps are equal texts. */
  static Object plain(Object value) {
    if (value instanceof LocalDateTime time) {
      return time.toInstant(ZoneOffset.UTC).toEpochMilli();
    } else if (value instanceof Instant time) {
      return time.toEpochMilli();
    } else if (value instanceof Map<?, ?> map) {
      return map.entrySet().stream().map(String::valueOf).sorted().collect(joining(" ", "{", "}"));
    } else if (value instanceof List<?> list) {
      return "[" + text(list.toArray()) + "]";
    }
    return value instanceof Object[] row ? "(" + text(row) + ")" : value;
  }

  static String text(Object[] row) {
    return Arrays.stream(row).map(RandomTypes::plain).map(String::valueOf).collect(joining(","));
  }
}
