package dev.upsertkafka.cli.result;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import dev.upsertkafka.io.format.DataType;
import dev.upsertkafka.sql.internal.script.RowLayout;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Spells values in each {@link OutputFormat}. */
record Cells(RowLayout layout, OutputFormat format) {
  /**
   * Where a formula could start. A spreadsheet that splits at semicolons or tabs does not see a
   * field's quotes, so its cells also start within a text. Some take full-width signs too.
   */
  private static final Pattern FORMULA =
      Pattern.compile(
          "\\A(?=[\\t\\r])|(?<![^;\\t\\r\\n])(?=[\\p{Zs}\"]*+[-=+@\\uFF0D\\uFF1D\\uFF0B\\uFF20])");

  /** As CAST does, but so that bytes survive and NULL differs from the text. */
  String shown(@Nullable Object value, DataType type) {
    if (value == null) {
      return "<NULL>";
    }
    return switch (type.kind()) {
      case VARBINARY -> "x'" + HexFormat.of().formatHex((byte[]) value) + "'";
      case ARRAY, MAP, MULTISET, ROW -> json(value, type);
      default -> layout.text(value, type);
    };
  }

  /** NULL is nothing, and the empty text is two quotes. */
  String csv(@Nullable Object value, DataType type) {
    if (value == null) {
      return "";
    }
    boolean isNumber = value instanceof Number number && Double.isFinite(number.doubleValue());
    return isNumber ? plain(value, type) : csvText(plain(value, type));
  }

  String json(@Nullable Object value, DataType type) {
    if (value == null) {
      return "null";
    }
    return switch (type.kind()) {
      case BOOLEAN, TINYINT, SMALLINT, INT, BIGINT, DECIMAL -> plain(value, type);
      case FLOAT, DOUBLE ->
          Double.isFinite(((Number) value).doubleValue())
              ? plain(value, type)
              : jsonString(plain(value, type));
      case VARCHAR, VARBINARY, DATE, TIME, TIMESTAMP, TIMESTAMP_LTZ ->
          jsonString(plain(value, type));
      case ARRAY -> {
        StringJoiner array = new StringJoiner(",", "[", "]");
        ((List<?>) value).forEach(element -> array.add(json(element, type.element())));
        yield array.toString();
      }
      case MAP, MULTISET -> {
        StringJoiner object = new StringJoiner(",", "{", "}");
        for (Map.Entry<?, ?> entry : ((Map<?, ?>) value).entrySet()) {
          String key = entry.getKey() == null ? "null" : plain(entry.getKey(), type.element());
          object.add(jsonString(key) + ":" + json(entry.getValue(), type.value()));
        }
        yield object.toString();
      }
      case ROW -> {
        StringJoiner object = new StringJoiner(",", "{", "}");
        for (int i = 0; i < type.fields().size(); i++) {
          DataType.Field field = type.fields().get(i);
          object.add(jsonString(field.name()) + ":" + json(((Object[]) value)[i], field.type()));
        }
        yield object.toString();
      }
    };
  }

  String csvText(String text) {
    return csvField(
        format == OutputFormat.SPREADSHEET ? FORMULA.matcher(text).replaceAll("'") : text);
  }

  private static String csvField(String text) {
    boolean bare = !text.isEmpty() && text.chars().noneMatch(c -> ",\"\r\n".indexOf(c) >= 0);
    return bare ? text : '"' + text.replace("\"", "\"\"") + '"';
  }

  private static String jsonString(String text) {
    StringBuilder quoted = new StringBuilder("\"");
    JsonStringEncoder.getInstance().quoteAsString(text, quoted);
    return quoted.append('"').toString();
  }

  private String plain(Object value, DataType type) {
    return switch (type.kind()) {
      case BOOLEAN -> value.toString();
      case TIMESTAMP, TIMESTAMP_LTZ ->
          format == OutputFormat.JSON_ISO ? layout.isoText(value, type) : layout.text(value, type);
      case VARBINARY -> Base64.getEncoder().encodeToString((byte[]) value);
      case ARRAY, MAP, MULTISET, ROW -> json(value, type);
      default -> layout.text(value, type);
    };
  }
}
