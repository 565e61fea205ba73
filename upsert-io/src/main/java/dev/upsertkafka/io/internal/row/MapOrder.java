package dev.upsertkafka.io.internal.row;

import dev.upsertkafka.io.format.DataType;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Sorts the entries of the maps in some columns, at any depth, so that equal maps have equal bytes.
 */
public final class MapOrder implements Serializable {
  private static final long serialVersionUID = 1L;

  private final DataType[] types;
  private final int[] columns;

  /** Takes the types of all the row's columns. */
  public MapOrder(List<DataType> types, int... columns) {
    this.types = types.toArray(DataType[]::new);
    this.columns = Arrays.stream(columns).filter(column -> hasMap(types.get(column))).toArray();
  }

  /** The order of the maps in all columns. */
  public static MapOrder ofAll(List<DataType> types) {
    return new MapOrder(types, IntStream.range(0, types.size()).toArray());
  }

  /** Whether any of the columns can hold a map. */
  public boolean matters() {
    return columns.length > 0;
  }

  public @Nullable Object[] sort(@Nullable Object[] row) {
    @Nullable Object[] sorted = matters() ? row.clone() : row;
    for (int column : columns) {
      sorted[column] = sort(types[column], row[column]);
    }
    return sorted;
  }

  private static @Nullable Object sort(DataType type, @Nullable Object value) {
    if (value == null) {
      return null;
    }
    return switch (type.kind()) {
      case ARRAY -> ((List<?>) value).stream().map(each -> sort(type.element(), each)).toList();
      case ROW -> {
        @Nullable Object[] fields = new Object[type.fields().size()];
        for (int i = 0; i < fields.length; i++) {
          fields[i] = sort(type.fields().get(i).type(), ((Object[]) value)[i]);
        }
        yield fields;
      }
      case MAP, MULTISET -> {
        List<Pair> pairs = new ArrayList<>();
        ((Map<?, ?>) value)
            .forEach(
                (key, mapped) ->
                    pairs.add(new Pair(sort(type.element(), key), sort(type.value(), mapped))));
        pairs.sort((one, other) -> compare(type.element(), one.key(), other.key()));
        Map<@Nullable Object, @Nullable Object> map = new LinkedHashMap<>();
        pairs.forEach(pair -> map.put(pair.key(), pair.value()));
        yield map;
      }
      default -> value;
    };
  }

  private record Pair(@Nullable Object key, @Nullable Object value) {}

  /** Stored keys depend on this order, so it can never change. */
  @SuppressWarnings("unchecked") // Both are of one type.
  private static int compare(DataType type, @Nullable Object one, @Nullable Object other) {
    if (one instanceof Comparable<?> && other != null) {
      return ((Comparable<Object>) one).compareTo(other);
    }
    return Arrays.compareUnsigned(bytes(type, one), bytes(type, other));
  }

  private static byte[] bytes(DataType type, @Nullable Object value) {
    ByteWriter out = new ByteWriter();
    RowCodec.writeNullable(type, value, out);
    return out.toByteArray();
  }

  private static boolean hasMap(DataType type) {
    return type.kind() == DataType.Kind.MAP
        || type.kind() == DataType.Kind.MULTISET
        || type.fields().stream().anyMatch(field -> hasMap(field.type()));
  }
}
