package dev.upsertkafka.sql.internal.function;

import dev.upsertkafka.sql.internal.function.Sql.Typing;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Orders and matches two values of one type, and chooses among values. */
public final class Comparisons {
  private Comparisons() {}

  /**
   * Text is ordered by code point and bytes as unsigned. Inside an array or a row, NULL comes
   * first.
   */
  @Sql("$COMPARE")
  public static int compare(@Nullable Object a, @Nullable Object b) {
    if (a == null || b == null) {
      return Boolean.compare(a != null, b != null);
    } else if (a instanceof String text) {
      return compareText(text, (String) b);
    } else if (a instanceof Comparable<?>) {
      @SuppressWarnings("unchecked") // The two values are of one class.
      Comparable<Object> comparable = (Comparable<Object>) a;
      return comparable.compareTo(b);
    } else if (a instanceof byte[] bytes) {
      return Arrays.compareUnsigned(bytes, (byte[]) b);
    } else if (a instanceof Object[] row) {
      return Arrays.compare(row, (Object[]) b, Comparisons::compare);
    } else if (a instanceof List<?> list) {
      return compare(list.toArray(), ((List<?>) b).toArray());
    }
    throw new IllegalArgumentException("Maps have no order");
  }

  /** Whether two values are the same, NULL being the same as NULL. */
  @Sql("$SAME")
  public static boolean same(@Nullable Object a, @Nullable Object b) {
    if (a instanceof String) {
      return a.equals(b);
    }
    return a instanceof BigDecimal ? compare(a, b) == 0 : Objects.equals(key(a), key(b));
  }

  /** Whether a value is among constants, which {@link #key} made and which may hold NULL. */
  @Sql("$IN")
  public static @Nullable Boolean in(Object value, Object constants) {
    Set<?> set = (Set<?>) constants;
    if (set.contains(key(value))) {
      return true;
    }
    return set.contains(null) ? null : false;
  }

  /**
   * A stand-in for a value whose {@code equals} and {@code hashCode} go by content. As with =, the
   * two zeros are equal, and NaN equals nothing.
   */
  static @Nullable Object key(@Nullable Object value) {
    if (value instanceof Double || value instanceof Float) {
      double number = ((Number) value).doubleValue();
      return Double.isNaN(number) ? new Object() : Double.valueOf(number + 0.0);
    } else if (value instanceof byte[] bytes) {
      return ByteBuffer.wrap(bytes);
    } else if (value instanceof Object[] row) {
      return key(Arrays.asList(row));
    } else if (value instanceof List<?> list) {
      List<@Nullable Object> keys = new ArrayList<>(list.size());
      list.forEach(element -> keys.add(key(element)));
      return keys;
    } else if (value instanceof Map<?, ?> map) {
      Map<@Nullable Object, @Nullable Object> keys = new HashMap<>();
      map.forEach((k, v) -> keys.put(key(k), key(v)));
      return keys;
    }
    return value;
  }

  @Sql(value = "GREATEST", typing = Typing.COMMON, repeats = true)
  public static Object greatest(Object first, Object... rest) {
    return extreme(first, rest, 1);
  }

  @Sql(value = "LEAST", typing = Typing.COMMON, repeats = true)
  public static Object least(Object first, Object... rest) {
    return extreme(first, rest, -1);
  }

  @Sql(value = "TYPEOF", takesNulls = true)
  public static String typeOf(CallSite site, @Nullable Object value) {
    return site.operandType(0).toString();
  }

  private static Object extreme(Object first, Object[] rest, int sign) {
    Object best = first;
    for (Object value : rest) {
      if (Integer.signum(compare(value, best)) == sign) {
        best = value;
      }
    }
    return best;
  }

  private static int compareText(String a, String b) {
    int shorter = Math.min(a.length(), b.length());
    for (int i = 0; i < shorter; i++) {
      if (a.charAt(i) != b.charAt(i)) {
        return Integer.compare(a.codePointAt(i), b.codePointAt(i));
      }
    }
    return Integer.compare(a.length(), b.length());
  }
}
