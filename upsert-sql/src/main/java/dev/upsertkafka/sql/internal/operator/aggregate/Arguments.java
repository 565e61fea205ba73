package dev.upsertkafka.sql.internal.operator.aggregate;

import static java.util.Objects.requireNonNull;

import dev.upsertkafka.io.internal.row.ByteWriter;
import dev.upsertkafka.io.internal.row.MapOrder;
import dev.upsertkafka.io.internal.row.RowCodec;
import dev.upsertkafka.sql.internal.operator.SortKey;
import java.io.Serializable;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Takes a call's arguments from rows, and turns them into the bytes by which values are counted.
 */
final class Arguments implements Serializable {
  private static final long serialVersionUID = 1L;

  private final Call call;
  private final int[] columns;
  private final RowCodec codec;
  private final boolean sorted;
  private final MapOrder order;

  Arguments(Call call, boolean sorted) {
    this.call = call;
    this.columns = call.arguments().stream().mapToInt(Integer::intValue).toArray();
    this.codec = new RowCodec(call.argumentTypes());
    this.sorted = sorted;
    this.order = MapOrder.ofAll(call.argumentTypes());
  }

  /** Whether the call takes this row. */
  boolean counts(@Nullable Object[] row) {
    if (call.filter() >= 0 && !Objects.equals(row[call.filter()], true)) {
      return false;
    }
    for (int column : columns) {
      if (row[column] == null && call.skipsNulls()) {
        return false;
      }
    }
    return true;
  }

  /** What an accumulator gets. Only COUNT has no argument or several, and it ignores them. */
  Object value(@Nullable Object[] row) {
    return columns.length == 1 ? requireNonNull(row[columns[0]]) : row;
  }

  /** Whether the values are kept in order, rather than only told apart. */
  boolean isSorted() {
    return sorted;
  }

  byte[] encode(@Nullable Object[] row, ByteWriter scratch) {
    codec.write(RowCodec.select(row, columns), scratch.clear());
    byte[] bytes = scratch.toByteArray();
    return sorted ? SortKey.withPayload(call.order().of(row), bytes) : bytes;
  }

  /** A value's bytes with its maps sorted, if the call tells values apart. */
  byte[] identify(byte[] value) {
    if (!order.matters() || !(call.distinct() || call.kind() == Call.Kind.COLLECT)) {
      return value;
    }
    byte[] bytes = codec.encode(order.sort(decode(value)));
    return sorted ? SortKey.withOtherPayload(value, bytes) : bytes;
  }

  @Nullable Object[] decode(byte[] value) {
    return codec.decode(sorted ? SortKey.payload(value) : value);
  }
}
