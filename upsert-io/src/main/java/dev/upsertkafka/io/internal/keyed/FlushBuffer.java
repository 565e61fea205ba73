package dev.upsertkafka.io.internal.keyed;

import dev.upsertkafka.io.internal.flow.Delta;
import dev.upsertkafka.io.internal.flow.Entry;
import dev.upsertkafka.io.internal.flow.Operator;
import dev.upsertkafka.io.internal.row.ByteReader;
import dev.upsertkafka.io.internal.row.ByteWriter;
import dev.upsertkafka.io.internal.row.Bytes;
import dev.upsertkafka.io.internal.row.RowCodec;
import dev.upsertkafka.io.internal.state.DueQueue;
import dev.upsertkafka.io.internal.state.SortedIndex;
import java.util.List;

/**
 * Keeps the last change of each key until there are enough keys, the oldest has waited long enough,
 * or the input ends. It is all in state, so a checkpoint need not flush it.
 */
public record FlushBuffer(RowCodec codec, int maxRows, long intervalMillis) implements Operator {
  private static final int CHANGES = 1;
  private static final Bytes SUMMARY = Bytes.tagged(2);

  @Override
  public void apply(List<Entry> batch, Context context) {
    SortedIndex changes = new SortedIndex(context.store(), CHANGES, new byte[0]);
    byte[] summary = context.store().get(SUMMARY);
    ByteReader in = new ByteReader(summary == null ? new byte[2] : summary);
    int rows = in.readCount();
    long due = in.readUnsigned();
    for (Entry entry : batch) {
      if (rows == 0) {
        due = DueQueue.after(context.now(), intervalMillis);
      }
      rows += changes.get(entry.key()) == null ? 1 : 0;
      changes.put(entry.key(), encode(entry));
      if (rows >= maxRows) {
        flush(changes, context);
        rows = 0;
      }
    }
    if (rows == 0 || context.ended() || due <= context.now()) {
      flush(changes, context);
      context.store().remove(SUMMARY);
    } else {
      ByteWriter out = new ByteWriter().writeUnsigned(rows).writeUnsigned(due);
      context.store().put(SUMMARY, out.toByteArray());
      context.wakeAt(due);
    }
  }

  private static byte[] encode(Entry entry) {
    ByteWriter out = new ByteWriter().writeSigned(entry.time());
    out.writeBoolean(entry.before() != null).writeBoolean(entry.after() != null);
    if (entry.before() != null) {
      out.writeRaw(entry.before());
    }
    if (entry.after() != null) {
      out.writeRaw(entry.after());
    }
    return out.toByteArray();
  }

  private void flush(SortedIndex changes, Context context) {
    changes.ascend(
        null,
        (key, change) -> {
          ByteReader in = new ByteReader(change);
          long time = in.readSigned();
          boolean before = in.readBoolean();
          boolean after = in.readBoolean();
          context.emit(
              Delta.of(before ? codec.read(in) : null, after ? codec.read(in) : null, time));
          return true;
        });
    changes.clear();
  }
}
