package dev.upsertkafka.sql.internal.function;

import dev.upsertkafka.io.format.DataType;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Functions that write JSON. An object's keys are sorted, as in Flink. */
public final class JsonBuilders {
  private JsonBuilders() {}

  @Sql("JSON_STRING")
  public static String toJson(CallSite site, Object value) {
    return JsonText.write(plain(value, site.operandType(0)));
  }

  /** Marks text as JSON, so that JSON_OBJECT and JSON_ARRAY do not quote it. */
  @Sql("JSON")
  public static @Nullable String json(String text) {
    return text.isBlank() ? null : JsonText.write(JsonText.read(text));
  }

  /** The values are JSON already. */
  @Sql(value = "$JSON_OBJECT", takesNulls = true)
  public static String object(String onNull, @Nullable String... keysAndValues) {
    Map<String, String> members = new TreeMap<>();
    for (int i = 0; i < keysAndValues.length; i += 2) {
      String key = keysAndValues[i];
      String value = keysAndValues[i + 1];
      if (key == null) {
        throw new IllegalArgumentException("The key of a JSON member is NULL");
      } else if (value != null || onNull.equals("NULL_ON_NULL")) {
        members.put(key, String.valueOf(value));
      }
    }
    StringJoiner json = new StringJoiner(",", "{", "}");
    members.forEach((key, value) -> json.add(JsonText.write(key) + ":" + value));
    return json.toString();
  }

  /** The values are JSON already. */
  @Sql(value = "$JSON_ARRAY", takesNulls = true)
  public static String array(String onNull, @Nullable String... values) {
    StringJoiner json = new StringJoiner(",", "[", "]");
    for (String value : values) {
      if (value != null || onNull.equals("NULL_ON_NULL")) {
        json.add(String.valueOf(value));
      }
    }
    return json.toString();
  }

  /** The result is ASCII, with its slashes escaped too. */
  @Sql("JSON_QUOTE")
  public static String quote(String text) {
    String json = JsonText.write(text);
    StringBuilder ascii = new StringBuilder();
    for (int i = 0; i < json.length(); i++) {
      char c = json.charAt(i);
      if (c > Byte.MAX_VALUE) {
        ascii.append("\\u").append(HexFormat.of().toHexDigits(c));
      } else {
        ascii.append(c == '/' ? "\\" : "").append(c);
      }
    }
    return ascii.toString();
  }

  /** Anything but a JSON string stays as it is. */
  @Sql("JSON_UNQUOTE")
  public static String unquote(String json) {
    String text = json.startsWith("\"") && json.endsWith("\"") ? JsonText.readString(json) : null;
    return text == null ? json : text;
  }

  private static @Nullable Object plain(@Nullable Object value, DataType type) {
    if (value == null) {
      return null;
    }
    return switch (type.kind()) {
      case BOOLEAN, TINYINT, SMALLINT, INT, BIGINT, DECIMAL, VARCHAR, VARBINARY -> value;
      case FLOAT, DOUBLE -> {
        // Flink spells these as decimals: 1.0E+10, and no negative zero.
        double number = ((Number) value).doubleValue();
        yield Double.isFinite(number) ? BigDecimal.valueOf(number) : value;
      }
      case DATE -> value.toString();
      case TIME -> DateTimeFormatter.ISO_LOCAL_TIME.format((LocalTime) value);
      case TIMESTAMP -> DateTimeFormatter.ISO_LOCAL_DATE_TIME.format((LocalDateTime) value);
      case TIMESTAMP_LTZ ->
          DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(((Instant) value).atOffset(ZoneOffset.UTC));
      case ARRAY -> {
        List<@Nullable Object> elements = new ArrayList<>();
        ((List<?>) value).forEach(element -> elements.add(plain(element, type.element())));
        yield elements;
      }
      case MAP, MULTISET -> {
        Map<String, @Nullable Object> members = new TreeMap<>();
        for (Map.Entry<?, ?> entry : ((Map<?, ?>) value).entrySet()) {
          String key = TextCasts.format(entry.getKey(), type.element(), ZoneOffset.UTC);
          members.put(key, plain(entry.getValue(), type.value()));
        }
        yield members;
      }
      case ROW -> {
        Map<String, @Nullable Object> members = new TreeMap<>();
        for (int i = 0; i < type.fields().size(); i++) {
          DataType.Field field = type.fields().get(i);
          members.put(field.name(), plain(((Object[]) value)[i], field.type()));
        }
        yield members;
      }
    };
  }
}
