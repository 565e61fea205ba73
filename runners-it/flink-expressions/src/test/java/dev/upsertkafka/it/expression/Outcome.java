package dev.upsertkafka.it.expression;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.lang.reflect.Array;
import java.math.BigDecimal;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.flink.types.Row;

/** What an engine made of a call, in a spelling that is the same for both engines. */
sealed interface Outcome {
  /** The query was refused, or the row failed. */
  record Failure(String message) implements Outcome {
    static Failure of(Throwable thrown) {
      Throwable root = thrown;
      while (root.getCause() != null) {
        root = root.getCause();
      }
      return new Failure(root.toString().lines().findFirst().orElse(""));
    }

    @Override
    public String toString() {
      return "error " + message;
    }
  }

  record Value(String text, String type) implements Outcome {
    /** Lengths, nullability and field names are left out of the type: they change no value. */
    static Value of(Object value, String type) {
      return new Value(
          spell(value),
          type.replace(" NOT NULL", "")
              .replaceAll("(VAR)?CHAR\\(\\d+\\)", "STRING")
              .replaceAll("(VAR)?BINARY\\(\\d+\\)", "BYTES")
              .replaceAll("TIMESTAMP(\\(\\d\\)) WITH LOCAL TIME ZONE", "TIMESTAMP_LTZ$1")
              .replaceAll("`[^`]*` ", ""));
    }

    @Override
    public String toString() {
      return text + " :: " + type;
    }
  }

  /** Any two failures agree. */
  default boolean agreesWith(Outcome other) {
    return equals(other) || (this instanceof Failure && other instanceof Failure);
  }

  private static String spell(Object value) {
    if (value == null) {
      return "NULL";
    } else if (value instanceof String text) {
      // As it would be written: half of a surrogate pair becomes a question mark.
      return new String(text.getBytes(UTF_8), UTF_8)
          .chars()
          .mapToObj(c -> Character.isISOControl(c) ? "\\%04X".formatted(c) : "" + (char) c)
          .collect(joining("", "'", "'"));
    } else if (value instanceof Boolean flag) {
      return flag ? "TRUE" : "FALSE";
    } else if (value instanceof BigDecimal decimal) {
      return decimal.toPlainString();
    } else if (value instanceof byte[] bytes) {
      return "X'" + HexFormat.of().withUpperCase().formatHex(bytes) + "'";
    } else if (value instanceof LocalTime time) {
      return DateTimeFormatter.ISO_LOCAL_TIME.format(time);
    } else if (value instanceof LocalDateTime time) {
      return time.toLocalDate() + " " + spell(time.toLocalTime());
    } else if (value instanceof List<?> list) {
      return spell(list.toArray());
    } else if (value instanceof Row row) {
      return spell(IntStream.range(0, row.getArity()).mapToObj(row::getField).toArray());
    } else if (value.getClass().isArray()) {
      return IntStream.range(0, Array.getLength(value))
          .mapToObj(i -> spell(Array.get(value, i)))
          .collect(joining(", ", "[", "]"));
    } else if (value instanceof Map<?, ?> map) {
      // Keys that are written alike are one key.
      return map.entrySet().stream()
          .map(entry -> spell(entry.getKey()) + "=" + spell(entry.getValue()))
          .distinct()
          .sorted()
          .collect(joining(", ", "{", "}"));
    }
    return value.toString();
  }
}
