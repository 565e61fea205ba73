package dev.upsertkafka.io.internal.tables;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.upsertkafka.io.internal.flow.Delta;
import dev.upsertkafka.io.internal.flow.Entry;
import dev.upsertkafka.io.internal.flow.Operator;
import dev.upsertkafka.io.internal.row.ByteReader;
import dev.upsertkafka.io.internal.row.ByteWriter;
import dev.upsertkafka.io.internal.row.Bytes;
import dev.upsertkafka.io.internal.row.RowCodec;
import dev.upsertkafka.io.internal.state.DueQueue;
import dev.upsertkafka.io.internal.state.SortedIndex;
import dev.upsertkafka.io.internal.state.Store;
import dev.upsertkafka.io.tables.TableChange;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Lets through each change that has the highest sequence yet for its key, as a row of key, value,
 * topic and headers. Each bucket of a topic has an index of its keys, for a truncation to walk.
 *
 * <p>A truncated row keeps its own sequence rather than the truncation's, so that another table's
 * change to the key fares the same whether it arrives before the truncation or after.
 */
record HighestSequence(long retentionMillis) implements Operator {
  private static final int KEYS = 1;
  private static final int TABLES = 2;
  private static final int TABLE_COUNT = 3;
  private static final int EXPIRY = 4;

  /** In the place of a table's number, for a key that has no row. */
  private static final long NOBODY = 0;

  private static final RowCodec CODEC = new RowCodec(Bucketing.TYPES);

  @Override
  public void apply(List<Entry> batch, Context context) {
    Batch work = new Batch(context);
    for (Entry entry : batch) {
      work.take(CODEC.decode(requireNonNull(entry.after())), entry.time());
    }
    DueQueue expiry = new DueQueue(context.store(), EXPIRY);
    expiry.add(DueQueue.after(context.now(), retentionMillis), work.deleted);
    context.wakeAt(expiry.drain(context.now(), work::forget));
  }

  /** A table within one bucket. Its number is the shard's own, and stands for it in the index. */
  private static final class Part {
    final String topic;
    final Map<String, byte[]> headers = new LinkedHashMap<>();
    final Bytes address;
    final byte[] owner;
    final SortedIndex keys;
    final long number;
    long truncatedAt = Long.MIN_VALUE;

    Part(Store store, int bucket, TableChange.Table table) {
      topic = table.topic();
      table.headers().forEach((name, text) -> headers.put(name, text.getBytes(UTF_8)));
      ByteWriter path = new ByteWriter().writeUnsigned(bucket).writeString(topic);
      owner = path.toByteArray();
      keys = new SortedIndex(store, KEYS, owner);
      address = Bytes.tagged(TABLES, path.writeString(table.name()).toByteArray());
      byte[] stored = store.get(address);
      if (stored == null) {
        byte[] count = store.get(Bytes.tagged(TABLE_COUNT));
        number = (count == null ? NOBODY : new ByteReader(count).readUnsigned()) + 1;
        store.put(Bytes.tagged(TABLE_COUNT), new ByteWriter().writeUnsigned(number).toByteArray());
        store.put(address, pair(truncatedAt, number));
      } else {
        truncatedAt = sequenceOf(stored);
        number = tableOf(stored);
      }
    }
  }

  private record PartName(int bucket, Bytes table) {}

  private static final class Batch {
    private final Context context;
    private final Map<PartName, Part> parts = new HashMap<>();
    private final Map<Bytes, Long> truncations = new HashMap<>();
    private final List<byte[]> deleted = new ArrayList<>();

    Batch(Context context) {
      this.context = context;
    }

    void take(@Nullable Object[] row, long time) {
      Part part =
          parts.computeIfAbsent(
              new PartName(
                  (Integer) requireNonNull(row[Bucketing.BUCKET]),
                  Bytes.wrap((byte[]) requireNonNull(row[Bucketing.TABLE]))),
              name ->
                  new Part(context.store(), name.bucket(), Bucketing.decode(name.table().array())));
      // One table under two sets of headers is two parts, which must agree.
      long truncatedAt = truncations.getOrDefault(part.address, part.truncatedAt);
      long sequence = (Long) requireNonNull(row[Bucketing.SEQUENCE]);
      byte[] key = (byte[]) row[Bucketing.KEY];
      if (key == null) {
        if (sequence > truncatedAt) {
          truncate(part, sequence, time);
        }
        return;
      }
      byte[] known = part.keys.get(key);
      if (known == null || sequence > sequenceOf(known)) {
        decide(
            part,
            key,
            sequence < truncatedAt ? null : (byte[]) row[Bucketing.VALUE],
            sequence,
            time);
      }
    }

    private void truncate(Part part, long sequence, long time) {
      truncations.put(part.address, sequence);
      context.store().put(part.address, pair(sequence, part.number));
      List<SortedIndex.Item> older = new ArrayList<>();
      part.keys.ascend(
          null,
          (key, known) -> {
            if (tableOf(known) == part.number && sequenceOf(known) < sequence) {
              older.add(new SortedIndex.Item(key, known));
            }
            return true;
          });
      older.forEach(item -> decide(part, item.key(), null, sequenceOf(item.value()), time));
    }

    private void decide(Part part, byte[] key, byte @Nullable [] value, long sequence, long time) {
      part.keys.put(key, pair(sequence, value == null ? NOBODY : part.number));
      @Nullable Object[] message = {key, value, part.topic, part.headers};
      if (value == null) {
        ByteWriter note = new ByteWriter().writeBytes(part.owner).writeBytes(key);
        deleted.add(note.writeSigned(sequence).toByteArray());
        context.emit(Delta.of(message, null, time));
      } else {
        context.emit(Delta.of(null, message, time));
      }
    }

    /** Drops a deleted key, unless it has changed since. */
    void forget(byte[] note) {
      ByteReader in = new ByteReader(note);
      SortedIndex keys = new SortedIndex(context.store(), KEYS, in.readBytes());
      byte[] key = in.readBytes();
      byte[] known = keys.get(key);
      if (known != null && tableOf(known) == NOBODY && sequenceOf(known) == in.readSigned()) {
        keys.remove(key);
      }
    }
  }

  private static byte[] pair(long sequence, long table) {
    return new ByteWriter(20).writeSigned(sequence).writeUnsigned(table).toByteArray();
  }

  private static long sequenceOf(byte[] pair) {
    return new ByteReader(pair).readSigned();
  }

  private static long tableOf(byte[] pair) {
    ByteReader in = new ByteReader(pair);
    in.readSigned();
    return in.readUnsigned();
  }
}
