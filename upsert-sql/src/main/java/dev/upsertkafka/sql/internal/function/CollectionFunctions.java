package dev.upsertkafka.sql.internal.function;

import dev.upsertkafka.io.format.DataType;
import dev.upsertkafka.sql.internal.function.Sql.Typing;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Builds and reads arrays, maps and rows. No function changes its operands. */
public final class CollectionFunctions {
  private CollectionFunctions() {}

  @Sql(value = "$ARRAY", takesNulls = true)
  public static List<?> array(@Nullable Object... elements) {
    return Arrays.asList(elements);
  }

  @Sql(value = "$ROW", takesNulls = true)
  public static Object row(@Nullable Object... fields) {
    return fields;
  }

  /** A row that is NULL if any field is. */
  @Sql("$WHOLE_ROW")
  public static Object wholeRow(Object... fields) {
    return fields;
  }

  @Sql(value = "$MAP", takesNulls = true)
  public static Map<?, ?> map(@Nullable Object... keysAndValues) {
    Map<@Nullable Object, @Nullable Object> map = new LinkedHashMap<>();
    for (int i = 0; i < keysAndValues.length; i += 2) {
      map.put(storedKey(map, keysAndValues[i]), keysAndValues[i + 1]);
    }
    return map;
  }

  @Sql("$FIELD")
  public static @Nullable Object field(Object row, int index) {
    return ((Object[]) row)[index];
  }

  @Sql("$ITEM")
  public static @Nullable Object item(List<?> array, long index) {
    return index < 1 || index > array.size() ? null : array.get((int) index - 1);
  }

  @Sql("$ITEM")
  public static @Nullable Object item(Map<?, ?> map, Object key) {
    return map.get(storedKey(map, key));
  }

  @Sql("CARDINALITY")
  public static int cardinality(List<?> array) {
    return array.size();
  }

  @Sql("CARDINALITY")
  public static int cardinality(CallSite site, Map<?, ?> map) {
    if (site.operandType(0).kind() == DataType.Kind.MAP) {
      return map.size();
    }
    int total = 0;
    for (Object count : map.values()) {
      total += (Integer) count;
    }
    return total;
  }

  @Sql(value = "ELEMENT", typing = Typing.ELEMENT)
  public static @Nullable Object element(List<?> array) {
    if (array.size() > 1) {
      throw new IllegalArgumentException("The array has " + array.size() + " elements, not one");
    }
    return item(array, 1);
  }

  @Sql(value = "ARRAY_CONTAINS", typing = Typing.COMMON_ELEMENT, takesNulls = true)
  public static @Nullable Boolean contains(@Nullable List<?> array, @Nullable Object value) {
    return array == null ? null : indexOf(array, value) >= 0;
  }

  @Sql(value = "ARRAY_POSITION", typing = Typing.COMMON_ELEMENT)
  public static int position(List<?> array, Object value) {
    return indexOf(array, value) + 1;
  }

  @Sql(value = "ARRAY_APPEND", typing = Typing.COMMON_ELEMENT, takesNulls = true)
  public static @Nullable List<?> append(@Nullable List<?> array, @Nullable Object value) {
    return array == null ? null : concat(array, Collections.singletonList(value));
  }

  @Sql(value = "ARRAY_PREPEND", typing = Typing.COMMON_ELEMENT, takesNulls = true)
  public static @Nullable List<?> prepend(@Nullable List<?> array, @Nullable Object value) {
    return array == null ? null : concat(Collections.singletonList(value), array);
  }

  @Sql(value = "ARRAY_REMOVE", typing = Typing.COMMON_ELEMENT, takesNulls = true)
  public static @Nullable List<?> remove(@Nullable List<?> array, @Nullable Object value) {
    return array == null ? null : select(array, element -> !Comparisons.same(element, value));
  }

  @Sql(value = "ARRAY_CONCAT", repeats = true, typing = Typing.COMMON)
  public static List<?> concat(List<?> first, List<?>... rest) {
    List<Object> all = new ArrayList<>(first);
    for (List<?> array : rest) {
      all.addAll(array);
    }
    return all;
  }

  @Sql(value = "ARRAY_DISTINCT", typing = Typing.FIRST)
  public static List<?> distinct(List<?> array) {
    Set<@Nullable Object> seen = new HashSet<>();
    return select(array, element -> seen.add(Comparisons.key(element)));
  }

  @Sql(value = "ARRAY_UNION", typing = Typing.COMMON)
  public static List<?> union(List<?> a, List<?> b) {
    return distinct(concat(a, b));
  }

  @Sql(value = "ARRAY_EXCEPT", typing = Typing.COMMON)
  public static List<?> except(List<?> a, List<?> b) {
    return select(distinct(a), isIn(b).negate());
  }

  @Sql(value = "ARRAY_INTERSECT", typing = Typing.COMMON)
  public static List<?> intersect(List<?> a, List<?> b) {
    return select(distinct(a), isIn(b));
  }

  @Sql(value = "ARRAY_REVERSE", typing = Typing.FIRST)
  public static List<?> reverse(List<?> array) {
    List<?> reversed = new ArrayList<>(array);
    Collections.reverse(reversed);
    return reversed;
  }

  /** Both ends are included, and a negative one counts from the array's end. */
  @Sql(value = "ARRAY_SLICE", typing = Typing.FIRST)
  public static List<?> slice(List<?> array, int first, int... last) {
    int size = array.size();
    int end = last.length == 0 ? size : last[0];
    int from = Math.max(1, position(first, size));
    int to = Math.min(size, position(end, size));
    return from > to ? List.of() : new ArrayList<>(array.subList(from - 1, to));
  }

  @Sql(value = "ARRAY_SORT", typing = Typing.FIRST)
  public static List<?> sort(List<?> array, boolean... ascending) {
    boolean up = ascending.length == 0 || ascending[0];
    return sort(array, up, up);
  }

  @Sql(value = "ARRAY_SORT", typing = Typing.FIRST)
  public static List<?> sort(List<?> array, boolean ascending, boolean nullsFirst) {
    Comparator<Object> order =
        ascending ? Comparisons::compare : (a, b) -> Comparisons.compare(b, a);
    List<?> sorted = new ArrayList<>(array);
    sorted.sort(nullsFirst ? Comparator.nullsFirst(order) : Comparator.nullsLast(order));
    return sorted;
  }

  @Sql(value = "ARRAY_MIN", typing = Typing.ELEMENT)
  public static @Nullable Object min(List<?> array) {
    List<?> values = select(array, Objects::nonNull);
    return values.isEmpty() ? null : Collections.min(values, Comparisons::compare);
  }

  @Sql(value = "ARRAY_MAX", typing = Typing.ELEMENT)
  public static @Nullable Object max(List<?> array) {
    return array.isEmpty() ? null : Collections.max(array, Comparisons::compare);
  }

  @Sql("ARRAY_JOIN")
  public static String join(CallSite site, List<?> array, String separator, String... forNull) {
    StringJoiner joined = new StringJoiner(separator);
    for (Object element : array) {
      if (element != null) {
        joined.add(TextCasts.format(element, site.operandType(0).element(), site.zone()));
      } else if (forNull.length > 0) {
        joined.add(forNull[0]);
      }
    }
    return joined.toString();
  }

  @Sql(value = "MAP_KEYS", typing = Typing.KEYS)
  public static List<?> keys(Map<?, ?> map) {
    return new ArrayList<>(map.keySet());
  }

  @Sql(value = "MAP_VALUES", typing = Typing.VALUES)
  public static List<?> values(Map<?, ?> map) {
    return new ArrayList<>(map.values());
  }

  @Sql(value = "MAP_ENTRIES", typing = Typing.ENTRIES)
  public static List<?> entries(Map<?, ?> map) {
    List<Object> entries = new ArrayList<>();
    map.forEach((key, value) -> entries.add(row(key, value)));
    return entries;
  }

  @Sql(value = "MAP_FROM_ARRAYS", typing = Typing.ZIPPED)
  public static Map<?, ?> fromArrays(List<?> keys, List<?> values) {
    if (keys.size() != values.size()) {
      throw new IllegalArgumentException(
          "There are " + keys.size() + " keys but " + values.size() + " values");
    }
    Map<@Nullable Object, @Nullable Object> map = new LinkedHashMap<>();
    for (int i = 0; i < keys.size(); i++) {
      map.put(storedKey(map, keys.get(i)), values.get(i));
    }
    return map;
  }

  @Sql(value = "MAP_UNION", repeats = true, typing = Typing.COMMON)
  public static Map<?, ?> mapUnion(Map<?, ?> first, Map<?, ?>... rest) {
    Map<@Nullable Object, @Nullable Object> all = new LinkedHashMap<>(first);
    for (Map<?, ?> map : rest) {
      map.forEach((key, value) -> all.put(storedKey(all, key), value));
    }
    return all;
  }

  /** As in Flink, 0 is the first element too, even if it was counted from the end. */
  private static int position(int given, int size) {
    int position = given < 0 ? size + given + 1 : given;
    return position == 0 ? 1 : position;
  }

  /** The object under which a map holds a key. Bytes and rows are equal only to themselves. */
  private static @Nullable Object storedKey(Map<?, ?> map, @Nullable Object key) {
    if (key instanceof byte[] || key instanceof Object[] || key instanceof List<?>) {
      for (Object stored : map.keySet()) {
        if (Comparisons.same(stored, key)) {
          return stored;
        }
      }
    }
    return key;
  }

  private static Predicate<Object> isIn(List<?> array) {
    Set<@Nullable Object> keys = new HashSet<>();
    array.forEach(element -> keys.add(Comparisons.key(element)));
    return element -> keys.contains(Comparisons.key(element));
  }

  private static int indexOf(List<?> array, @Nullable Object value) {
    for (int i = 0; i < array.size(); i++) {
      if (Comparisons.same(array.get(i), value)) {
        return i;
      }
    }
    return -1;
  }

  private static List<?> select(List<?> array, Predicate<Object> wanted) {
    List<Object> selected = new ArrayList<>();
    for (Object element : array) {
      if (wanted.test(element)) {
        selected.add(element);
      }
    }
    return selected;
  }
}
