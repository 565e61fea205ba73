package dev.upsertkafka.io.internal.row;

import dev.upsertkafka.io.format.DataType;
import java.io.Serializable;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Encodes rows so that equal rows have equal bytes, whatever the types' nullability, length or time
 * precision, if their maps are in one order ({@link MapOrder}). Each group of eight columns is a
 * byte of null flags and then its other values. Bytes after the last column are ignored.
 */
public final class RowCodec implements Serializable {
  private static final long serialVersionUID = 1L;

  private final DataType[] types;

  public RowCodec(List<DataType> types) {
    this.types = types.toArray(DataType[]::new);
  }

  public List<DataType> types() {
    return List.of(types);
  }

  /** The codec of some of the columns, such as a key's. */
  public RowCodec select(int[] columns) {
    return new RowCodec(Arrays.stream(columns).mapToObj(column -> types[column]).toList());
  }

  /** The values of some of a row's columns. */
  public static @Nullable Object[] select(@Nullable Object[] row, int[] columns) {
    @Nullable Object[] selected = new Object[columns.length];
    for (int i = 0; i < columns.length; i++) {
      selected[i] = row[columns[i]];
    }
    return selected;
  }

  public byte[] encode(@Nullable Object[] row) {
    ByteWriter out = new ByteWriter();
    write(row, out);
    return out.toByteArray();
  }

  public @Nullable Object[] decode(byte[] bytes) {
    return read(new ByteReader(bytes));
  }

  public void write(@Nullable Object[] row, ByteWriter out) {
    for (int i = 0; i < types.length; i++) {
      if (i % 8 == 0) {
        out.writeByte(nullFlags(row, i));
      }
      Object value = row[i];
      if (value != null) {
        writeValue(types[i], value, out);
      }
    }
  }

  public @Nullable Object[] read(ByteReader in) {
    @Nullable Object[] row = new Object[types.length];
    int nulls = 0;
    for (int i = 0; i < types.length; i++) {
      nulls = i % 8 == 0 ? in.readByte() : nulls >> 1;
      if ((nulls & 1) == 0) {
        row[i] = readValue(types[i], in);
      }
    }
    return row;
  }

  /** A text that differs between codecs whose bytes mean different things. */
  public String layout() {
    return Arrays.stream(types).map(RowCodec::layout).toList().toString();
  }

  private static void writeValue(DataType type, Object value, ByteWriter out) {
    switch (type.kind()) {
      case BOOLEAN -> out.writeBoolean((Boolean) value);
      case TINYINT -> out.writeSigned((Byte) value);
      case SMALLINT -> out.writeSigned((Short) value);
      case INT -> out.writeSigned((Integer) value);
      case BIGINT -> out.writeSigned((Long) value);
      case FLOAT -> out.writeFixed(Float.floatToIntBits((Float) value), 4);
      case DOUBLE -> out.writeFixed(Double.doubleToLongBits((Double) value), 8);
      case DECIMAL ->
          out.writeBytes(((BigDecimal) value).setScale(type.scale()).unscaledValue().toByteArray());
      case VARCHAR -> out.writeString((String) value);
      case VARBINARY -> out.writeBytes((byte[]) value);
      case DATE -> out.writeSigned(((LocalDate) value).toEpochDay());
      case TIME -> out.writeUnsigned(((LocalTime) value).toNanoOfDay());
      case TIMESTAMP -> writeInstant(((LocalDateTime) value).toInstant(ZoneOffset.UTC), out);
      case TIMESTAMP_LTZ -> writeInstant((Instant) value, out);
      case ARRAY -> {
        List<?> elements = (List<?>) value;
        out.writeUnsigned(elements.size());
        elements.forEach(element -> writeNullable(type.element(), element, out));
      }
      case MAP, MULTISET -> {
        Map<?, ?> map = (Map<?, ?>) value;
        out.writeUnsigned(map.size());
        map.forEach(
            (key, mapped) -> {
              writeNullable(type.element(), key, out);
              writeNullable(type.value(), mapped, out);
            });
      }
      case ROW -> {
        for (int i = 0; i < type.fields().size(); i++) {
          writeNullable(type.fields().get(i).type(), ((Object[]) value)[i], out);
        }
      }
    }
  }

  private static Object readValue(DataType type, ByteReader in) {
    return switch (type.kind()) {
      case BOOLEAN -> in.readBoolean();
      case TINYINT -> (byte) in.readSigned();
      case SMALLINT -> (short) in.readSigned();
      case INT -> (int) in.readSigned();
      case BIGINT -> in.readSigned();
      case FLOAT -> Float.intBitsToFloat((int) in.readFixed(4));
      case DOUBLE -> Double.longBitsToDouble(in.readFixed(8));
      case DECIMAL -> new BigDecimal(new BigInteger(in.readBytes()), type.scale());
      case VARCHAR -> in.readString();
      case VARBINARY -> in.readBytes();
      case DATE -> LocalDate.ofEpochDay(in.readSigned());
      case TIME -> LocalTime.ofNanoOfDay(in.readUnsigned());
      case TIMESTAMP -> LocalDateTime.ofInstant(readInstant(in), ZoneOffset.UTC);
      case TIMESTAMP_LTZ -> readInstant(in);
      case ARRAY -> {
        List<@Nullable Object> elements = new ArrayList<>();
        for (int left = in.readCount(); left > 0; left--) {
          elements.add(readNullable(type.element(), in));
        }
        yield elements;
      }
      case MAP, MULTISET -> {
        Map<@Nullable Object, @Nullable Object> map = new LinkedHashMap<>();
        for (int left = in.readCount(); left > 0; left--) {
          map.put(readNullable(type.element(), in), readNullable(type.value(), in));
        }
        yield map;
      }
      case ROW -> {
        @Nullable Object[] row = new Object[type.fields().size()];
        for (int i = 0; i < row.length; i++) {
          row[i] = readNullable(type.fields().get(i).type(), in);
        }
        yield row;
      }
    };
  }

  public static void writeNullable(DataType type, @Nullable Object value, ByteWriter out) {
    out.writeBoolean(value != null);
    if (value != null) {
      writeValue(type, value, out);
    }
  }

  public static @Nullable Object readNullable(DataType type, ByteReader in) {
    return in.readBoolean() ? readValue(type, in) : null;
  }

  private int nullFlags(@Nullable Object[] row, int from) {
    int flags = 0;
    for (int i = Math.min(from + 8, types.length) - 1; i >= from; i--) {
      flags = (flags << 1) | (row[i] == null ? 1 : 0);
    }
    return flags;
  }

  private static void writeInstant(Instant instant, ByteWriter out) {
    out.writeSigned(instant.getEpochSecond()).writeUnsigned(instant.getNano());
  }

  private static Instant readInstant(ByteReader in) {
    return Instant.ofEpochSecond(in.readSigned(), in.readUnsigned());
  }

  private static String layout(DataType type) {
    List<String> parts = type.fields().stream().map(field -> layout(field.type())).toList();
    return type.kind() + ":" + type.scale() + parts;
  }
}
