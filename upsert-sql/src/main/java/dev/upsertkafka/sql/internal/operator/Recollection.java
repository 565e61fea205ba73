package dev.upsertkafka.sql.internal.operator;

import static java.util.Objects.requireNonNull;

import dev.upsertkafka.io.internal.flow.Entry;
import dev.upsertkafka.io.internal.flow.Operator;
import dev.upsertkafka.io.internal.row.ByteReader;
import dev.upsertkafka.io.internal.row.ByteWriter;
import dev.upsertkafka.io.internal.row.Bytes;
import dev.upsertkafka.io.internal.row.RowCodec;
import dev.upsertkafka.io.internal.state.Store;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Remembers the rows that each input row gave, so that its retraction takes back exactly those,
 * even if computing them again would give others. Equal input rows form a stack.
 */
final class Recollection {
  private final Store store;
  private final int tag;
  private final RowCodec output;
  private final boolean positioned;

  /** Results can be {@code positioned} as their input rows only if no two of those are equal. */
  Recollection(Store store, int tag, RowCodec output, boolean positioned) {
    this.positioned = positioned;
    this.store = store;
    this.tag = tag;
    this.output = output;
  }

  void prefetch(Entry entry) {
    if (entry.before() != null) {
      store.prefetch(address(entry.before(), 0));
    }
    if (entry.after() != null) {
      store.prefetch(address(entry.after(), 0));
    }
  }

  /** Emits the changes to the output that an entry makes. */
  void apply(
      Entry entry, Function<byte[], List<@Nullable Object[]>> compute, Operator.Context context) {
    Pairing changes = new Pairing();
    if (entry.before() != null) {
      forget(entry.before()).forEach(changes::remove);
    }
    if (entry.after() != null) {
      remember(entry.after(), compute).forEach(changes::add);
    }
    if (positioned) {
      changes.emit(entry.time(), entry.position(), entry.replaced(), context);
    } else {
      changes.emit(entry.time(), context);
    }
  }

  private List<@Nullable Object[]> remember(
      byte[] row, Function<byte[], List<@Nullable Object[]>> compute) {
    ByteReader top = top(row);
    long count = top.readSigned();
    if (count < 0) {
      setTop(row, count + 1, new byte[0]);
      return List.of();
    }
    if (count > 0) {
      store.put(address(row, count), top.readRest());
    }
    List<@Nullable Object[]> results = compute.apply(row);
    ByteWriter bytes = new ByteWriter().writeUnsigned(results.size());
    results.forEach(result -> output.write(result, bytes));
    setTop(row, count + 1, bytes.toByteArray());
    return results;
  }

  private List<@Nullable Object[]> forget(byte[] row) {
    ByteReader top = top(row);
    long count = top.readSigned();
    List<@Nullable Object[]> results = new ArrayList<>();
    for (int left = count > 0 ? top.readCount() : 0; left > 0; left--) {
      results.add(output.read(top));
    }
    byte[] below = new byte[0];
    if (count > 1) {
      below = requireNonNull(store.get(address(row, count - 1)));
      store.remove(address(row, count - 1));
    }
    setTop(row, count - 1, below);
    return results;
  }

  /** The row's signed count, and then the results of its latest copy. */
  private ByteReader top(byte[] row) {
    byte[] bytes = store.get(address(row, 0));
    return new ByteReader(bytes == null ? new byte[1] : bytes);
  }

  private void setTop(byte[] row, long count, byte[] results) {
    if (count == 0) {
      store.remove(address(row, 0));
    } else {
      store.put(
          address(row, 0), new ByteWriter().writeSigned(count).writeRaw(results).toByteArray());
    }
  }

  private Bytes address(byte[] row, long depth) {
    return Bytes.wrap(
        new ByteWriter().writeByte(tag).writeUnsigned(depth).writeRaw(row).toByteArray());
  }
}
