package dev.upsertkafka.sql.internal.function;

import org.apache.beam.vendor.calcite.v1_40_0.com.fasterxml.jackson.core.JsonProcessingException;
import org.apache.beam.vendor.calcite.v1_40_0.com.fasterxml.jackson.databind.DeserializationFeature;
import org.apache.beam.vendor.calcite.v1_40_0.com.fasterxml.jackson.databind.ObjectMapper;
import org.apache.beam.vendor.calcite.v1_40_0.com.fasterxml.jackson.databind.SerializationFeature;
import org.jspecify.annotations.Nullable;

/**
 * Converts between JSON text and maps, lists and scalars, keeping every digit of a number. As in
 * Flink, text after the first value is not read, and keys are written in order.
 */
final class JsonText {
  private static final ObjectMapper MAPPER =
      new ObjectMapper()
          .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
          .enable(SerializationFeature.ORDER_MAP_ENTRIES_BY_KEYS);

  private JsonText() {}

  static @Nullable Object read(String json) {
    try {
      return MAPPER.readValue(json, Object.class);
    } catch (JsonProcessingException e) {
      throw new IllegalArgumentException(TextCasts.quote(json) + " is not JSON");
    }
  }

  /** The content of a JSON string that nothing follows, or else null. */
  static @Nullable String readString(String json) {
    try {
      Object value =
          MAPPER
              .readerFor(Object.class)
              .with(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
              .readValue(json);
      return value instanceof String text ? text : null;
    } catch (JsonProcessingException e) {
      return null;
    }
  }

  static String write(@Nullable Object value) {
    try {
      return MAPPER.writeValueAsString(value);
    } catch (JsonProcessingException e) {
      throw new IllegalArgumentException("Cannot write JSON: " + e.getOriginalMessage(), e);
    }
  }
}
