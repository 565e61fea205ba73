package dev.upsertkafka.sql.internal.script;

import dev.upsertkafka.io.format.DataType;
import dev.upsertkafka.io.internal.row.RowCodec;
import dev.upsertkafka.sql.internal.function.TextCasts;
import dev.upsertkafka.sql.internal.operator.SortKey;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a {@link ShownQuery}. Each has a value for each column, of the classes that {@link
 * DataType} names, and then any values that only its ORDER BY uses.
 */
public final class RowLayout {
  private final List<DataType.Field> columns;
  private final RowCodec codec;
  private final SortKey order;
  private final ZoneId zone;

  RowLayout(List<DataType.Field> fields, int shown, SortKey order, ZoneId zone) {
    this.columns = List.copyOf(fields.subList(0, shown));
    this.codec = new RowCodec(columns.stream().map(DataType.Field::type).toList());
    this.order = order;
    this.zone = zone;
  }

  public List<DataType.Field> columns() {
    return columns;
  }

  /** Bytes that are equal for equal rows, and whose unsigned order is the one to show rows in. */
  public byte[] pack(@Nullable Object[] row) {
    return SortKey.withPayload(order.of(row), encode(row));
  }

  /** The columns of a packed row. */
  public @Nullable Object[] unpack(byte[] packed) {
    return codec.decode(SortKey.payload(packed));
  }

  /** Whether two rows agree in all columns. */
  public boolean lookAlike(@Nullable Object[] one, @Nullable Object[] other) {
    return Arrays.equals(encode(one), encode(other));
  }

  /** A value as CAST spells it, in the session's time zone. */
  public String text(Object value, DataType type) {
    return TextCasts.format(value, type, zone);
  }

  /** A timestamp in ISO 8601. An instant has the offset of the session's time zone. */
  public String isoText(Object timestamp, DataType type) {
    String local = text(timestamp, type).replace(' ', 'T');
    return timestamp instanceof Instant instant
        ? local + zone.getRules().getOffset(instant).getId()
        : local;
  }

  private byte[] encode(@Nullable Object[] row) {
    return codec.encode(Arrays.copyOf(row, columns.size()));
  }
}
