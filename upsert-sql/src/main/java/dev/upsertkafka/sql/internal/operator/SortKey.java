package dev.upsertkafka.sql.internal.operator;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.upsertkafka.io.format.DataType;
import dev.upsertkafka.io.internal.row.ByteReader;
import dev.upsertkafka.io.internal.row.ByteWriter;
import java.io.Serializable;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Encodes some columns of a row so that unsigned bytes order as SQL orders the values. No key is
 * the start of another, so anything may follow one. Text orders by its UTF-8 bytes, as in Flink.
 */
public record SortKey(List<Part> parts) implements Serializable {

  /** One column of an ORDER BY. */
  public record Part(int column, DataType type, boolean descending, boolean nullsFirst)
      implements Serializable {}

  /** Whether values of the type have an order. */
  public static boolean orders(DataType type) {
    return switch (type.kind()) {
      case ARRAY, MAP, MULTISET, ROW -> false;
      default -> true;
    };
  }

  /** Ends a key with bytes that {@link #payload} gives back, and that break its ties. */
  public static byte[] withPayload(ByteWriter key, byte[] payload) {
    return key.writeRaw(payload).writeFixed(payload.length, Integer.BYTES).toByteArray();
  }

  /** The same key, with other bytes for {@link #payload}. */
  public static byte[] withOtherPayload(byte[] key, byte[] payload) {
    byte[] start = Arrays.copyOf(key, key.length - Integer.BYTES - payload(key).length);
    return withPayload(new ByteWriter().writeRaw(start), payload);
  }

  public static byte[] payload(byte[] key) {
    int end = key.length - Integer.BYTES;
    ByteReader in = new ByteReader(key);
    in.skip(end);
    return Arrays.copyOfRange(key, end - (int) in.readFixed(Integer.BYTES), end);
  }

  /** Writes a number, such as a time, in eight bytes that keep its order. */
  @CanIgnoreReturnValue
  static ByteWriter writeLong(long value, ByteWriter out) {
    return out.writeFixed(value ^ Long.MIN_VALUE, Long.BYTES);
  }

  static long readLong(ByteReader in) {
    return in.readFixed(Long.BYTES) ^ Long.MIN_VALUE;
  }

  /** Starts a key with the row's values. */
  public ByteWriter of(@Nullable Object[] row) {
    ByteWriter out = new ByteWriter();
    for (Part part : parts) {
      Object value = row[part.column()];
      if (value == null) {
        out.writeByte(part.nullsFirst() ? 0 : 2);
      } else {
        write(part.type(), value, part.descending() ? -1 : 0, out.writeByte(1));
      }
    }
    return out;
  }

  /** Writes a value with every bit exclusive-ored with {@code flip}. */
  static void write(DataType type, Object value, long flip, ByteWriter out) {
    switch (type.kind()) {
      case BOOLEAN -> out.writeFixed(((Boolean) value ? 1 : 0) ^ flip, 1);
      case TINYINT, SMALLINT, INT ->
          out.writeFixed(((Number) value).longValue() ^ Integer.MIN_VALUE ^ flip, Integer.BYTES);
      case BIGINT -> writeLong((Long) value ^ flip, out);
      case FLOAT, DOUBLE -> {
        long bits = Double.doubleToLongBits(((Number) value).doubleValue());
        writeLong((bits < 0 ? bits ^ Long.MAX_VALUE : bits) ^ flip, out);
      }
      case DECIMAL -> {
        // Thirty-eight digits fit 128 bits.
        BigInteger unscaled = ((BigDecimal) value).setScale(type.scale()).unscaledValue();
        writeLong(unscaled.shiftRight(Long.SIZE).longValue() ^ flip, out);
        out.writeFixed(unscaled.longValue() ^ flip, Long.BYTES);
      }
      case VARCHAR -> writeBytes(((String) value).getBytes(UTF_8), flip, out);
      case VARBINARY -> writeBytes((byte[]) value, flip, out);
      case DATE -> writeLong(((LocalDate) value).toEpochDay() ^ flip, out);
      case TIME -> writeLong(((LocalTime) value).toNanoOfDay() ^ flip, out);
      case TIMESTAMP -> writeInstant(((LocalDateTime) value).toInstant(ZoneOffset.UTC), flip, out);
      case TIMESTAMP_LTZ -> writeInstant((Instant) value, flip, out);
      case ARRAY, MAP, MULTISET, ROW -> throw new IllegalArgumentException(type + " has no order.");
    }
  }

  private static void writeInstant(Instant instant, long flip, ByteWriter out) {
    writeLong(instant.getEpochSecond() ^ flip, out);
    out.writeFixed(instant.getNano() ^ flip, Integer.BYTES);
  }

  /** A zero is escaped, so that two zeros can mark the end and sort before anything longer. */
  private static void writeBytes(byte[] bytes, long flip, ByteWriter out) {
    for (byte next : bytes) {
      out.writeFixed(next ^ flip, 1);
      if (next == 0) {
        out.writeFixed(1 ^ flip, 1);
      }
    }
    out.writeFixed(flip, 2);
  }
}
