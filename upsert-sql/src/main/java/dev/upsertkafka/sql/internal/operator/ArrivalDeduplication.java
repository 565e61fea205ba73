package dev.upsertkafka.sql.internal.operator;

import static java.util.Objects.requireNonNull;

import dev.upsertkafka.io.internal.flow.Delta;
import dev.upsertkafka.io.internal.flow.Entry;
import dev.upsertkafka.io.internal.flow.Operator;
import dev.upsertkafka.io.internal.row.Bytes;
import dev.upsertkafka.io.internal.row.RowCodec;
import dev.upsertkafka.io.internal.state.Store;
import java.util.List;

/**
 * Keeps the first or the last row that arrives for each key. A partition's rows arrive in the order
 * of their offsets.
 *
 * @param keepsLast only for a job that began with format 1, since partitions race
 * @param ttlMillis how long a key is kept after the row that it holds; 0 is for ever
 */
public record ArrivalDeduplication(RowCodec codec, boolean keepsLast, long ttlMillis)
    implements Operator {
  private static final int ROWS = 0;

  @Override
  public void apply(List<Entry> batch, Context context) {
    Store store = context.store();
    Expiry expiry = new Expiry(ttlMillis, context, key -> store.remove(Bytes.tagged(ROWS, key)));
    batch.forEach(entry -> store.prefetch(Bytes.tagged(ROWS, entry.key())));
    for (Entry entry : batch) {
      Bytes address = Bytes.tagged(ROWS, entry.key());
      byte[] old = store.get(address);
      byte[] row = requireNonNull(entry.after());
      if (keepsLast) {
        store.put(address, row);
        context.emit(
            Delta.of(old == null ? null : codec.decode(old), codec.decode(row), entry.time()));
      } else if (old == null) {
        store.put(address, new byte[1]);
        context.emit(entry.decode(codec));
      } else {
        continue;
      }
      expiry.touch(entry.key());
    }
  }
}
