package dev.upsertkafka.sql.internal.function;

import dev.upsertkafka.io.format.DataType;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.beam.vendor.calcite.v1_40_0.com.jayway.jsonpath.Configuration;
import org.apache.beam.vendor.calcite.v1_40_0.com.jayway.jsonpath.JsonPath;
import org.apache.beam.vendor.calcite.v1_40_0.com.jayway.jsonpath.JsonPathException;
import org.apache.beam.vendor.calcite.v1_40_0.com.jayway.jsonpath.Option;
import org.apache.beam.vendor.calcite.v1_40_0.com.jayway.jsonpath.spi.json.JacksonJsonProvider;
import org.apache.beam.vendor.calcite.v1_40_0.com.jayway.jsonpath.spi.mapper.JacksonMappingProvider;
import org.jspecify.annotations.Nullable;

/**
 * Functions that read JSON by a path. Text that is not JSON, or a path that finds nothing, is an
 * error of the kind that ON ERROR handles, or, after the word {@code lax}, empty.
 */
public final class JsonPaths {
  private JsonPaths() {}

  /** A class of its own, so that only queries that read JSON pay for loading the parser. */
  private record Query(JsonPath path, boolean lax) {
    private static final Configuration CONFIGURATION =
        Configuration.builder()
            .jsonProvider(new JacksonJsonProvider())
            .mappingProvider(new JacksonMappingProvider())
            .build();

    private static final Configuration LENIENT =
        CONFIGURATION.addOptions(Option.SUPPRESS_EXCEPTIONS);
    private static final Pattern MODE = Pattern.compile("(?i)\\s*(?:(lax|strict)\\s+)?");

    static Query parse(String text) {
      Matcher mode = MODE.matcher(text);
      boolean lax = mode.lookingAt() && "lax".equalsIgnoreCase(mode.group(1));
      try {
        return new Query(JsonPath.compile(text.substring(mode.end()).strip()), lax);
      } catch (JsonPathException | IllegalArgumentException e) {
        throw new IllegalArgumentException(TextCasts.quote(text) + " is not a JSON path", e);
      }
    }

    /** What the path finds. A lax path with a wildcard finds a list, even if it is empty. */
    @Nullable Object read(String json) {
      return read(json, lax ? LENIENT : CONFIGURATION);
    }

    boolean finds(String json) {
      return read(json, CONFIGURATION) != null;
    }

    /** Only a lax path gives null. */
    private @Nullable Object read(String json, Configuration configuration) {
      Object found;
      try {
        Object document = JsonText.read(json);
        found = document == null ? null : path.<Object>read(document, configuration);
      } catch (JsonPathException e) {
        found = null;
      } catch (IllegalArgumentException e) {
        if (!lax) {
          throw e;
        }
        found = null;
      }
      if (found == null && !lax) {
        throw new IllegalArgumentException("The path finds nothing in " + TextCasts.quote(json));
      }
      return found;
    }
  }

  @Sql("$JSON_EXISTS")
  public static @Nullable Boolean exists(
      CallSite site, String json, String path, String... onError) {
    Query query = site.remember(path, Query.class, Query::parse);
    try {
      return query.finds(json);
    } catch (IllegalArgumentException e) {
      return switch (onError.length == 0 ? "FALSE" : onError[0]) {
        case "TRUE" -> Boolean.TRUE;
        case "FALSE" -> Boolean.FALSE;
        case "UNKNOWN" -> null;
        default -> throw e;
      };
    }
  }

  /**
   * A scalar, cast to the type after RETURNING.
   *
   * @param clauses for each clause NULL, ERROR, or DEFAULT and its value; then EMPTY or ERROR
   */
  @Sql(value = "$JSON_VALUE", takesNulls = true)
  public static @Nullable Object value(
      CallSite site, @Nullable String json, @Nullable String path, @Nullable Object... clauses) {
    if (json == null || path == null) {
      return null;
    }
    Query query = site.remember(path, Query.class, Query::parse);
    IllegalArgumentException failure;
    String event = "ERROR";
    try {
      Object found = query.read(json);
      if (found != null && !isNested(found)) {
        return TextCasts.parse(found.toString(), site.resultType(), site.zone());
      }
      event = query.lax() ? "EMPTY" : "ERROR";
      failure =
          new IllegalArgumentException("The path finds no scalar in " + TextCasts.quote(json));
    } catch (IllegalArgumentException e) {
      failure = e;
    }
    int next = 0;
    while (next < clauses.length) {
      Object action = clauses[next++];
      int fallback = "DEFAULT".equals(action) ? next++ : -1;
      if (event.equals(clauses[next++])) {
        if ("ERROR".equals(action)) {
          throw failure;
        }
        Object value = fallback < 0 ? null : clauses[fallback];
        return value == null
            ? null
            : Casts.convert(value, site.operandType(2 + fallback), site.resultType(), site.zone());
      }
    }
    return null;
  }

  /** An object or an array, as text or, after RETURNING ARRAY, as its elements. */
  @Sql("$JSON_QUERY")
  public static @Nullable Object query(
      CallSite site, String json, String path, String wrapper, String onEmpty, String onError) {
    Query query = site.remember(path, Query.class, Query::parse);
    Object found;
    try {
      found = query.read(json);
    } catch (IllegalArgumentException e) {
      return fallback(site, onError, json);
    }
    boolean wrap =
        wrapper.equals("WITH_UNCONDITIONAL_ARRAY")
            || (wrapper.equals("WITH_CONDITIONAL_ARRAY") && !(found instanceof List<?>));
    if (found != null && (wrap || isNested(found))) {
      return result(site, wrap ? List.of(found) : found);
    }
    return fallback(site, query.lax() ? onEmpty : onError, json);
  }

  private static @Nullable Object fallback(CallSite site, String action, String json) {
    return switch (action) {
      case "NULL" -> null;
      case "EMPTY_ARRAY" -> result(site, List.of());
      case "EMPTY_OBJECT" -> result(site, Map.of());
      default ->
          throw new IllegalArgumentException(
              "The path finds no object or array in " + TextCasts.quote(json));
    };
  }

  private static @Nullable Object result(CallSite site, Object found) {
    if (site.resultType().kind() != DataType.Kind.ARRAY) {
      return JsonText.write(found);
    }
    if (!(found instanceof List<?> array)) {
      return null;
    }
    List<@Nullable Object> elements = new ArrayList<>();
    for (Object element : array) {
      if (element == null) {
        elements.add(null);
      } else {
        String text = isNested(element) ? JsonText.write(element) : element.toString();
        elements.add(TextCasts.parse(text, site.resultType().element(), site.zone()));
      }
    }
    return elements;
  }

  private static boolean isNested(Object value) {
    return value instanceof List<?> || value instanceof Map<?, ?>;
  }
}
