package dev.upsertkafka.io.internal.keyed;

import dev.upsertkafka.io.internal.flow.Delta;
import dev.upsertkafka.io.internal.flow.Entry;
import dev.upsertkafka.io.internal.flow.Operator;
import dev.upsertkafka.io.internal.flow.Position;
import dev.upsertkafka.io.internal.row.ByteReader;
import dev.upsertkafka.io.internal.row.ByteWriter;
import dev.upsertkafka.io.internal.row.MapOrder;
import dev.upsertkafka.io.internal.row.RowCodec;
import dev.upsertkafka.io.internal.state.DueQueue;
import dev.upsertkafka.io.internal.state.SortedIndex;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Checks a changelog that has no key against the rows that it has added so far, so that each
 * retraction names exactly a row that was emitted, metadata and all.
 *
 * <p>A log that starts in the middle retracts rows that it never added. Counting those as negative
 * would swallow a later insert, so they are dropped. One is kept for a while, though, since its
 * insert may still come from another partition.
 *
 * @param physical the columns that identify a row: all but the metadata
 */
public record RowBag(RowCodec codec, int[] physical, long retentionMillis) implements Operator {
  private static final int LIVE = 1;
  private static final int UNMATCHED = 2;
  private static final int TOPICS = 3;
  private static final int EXPIRY = 4;

  @Override
  public void apply(List<Entry> batch, Context context) {
    Batch run = new Batch(context);
    batch.forEach(entry -> run.take(entry.decode(codec)));
    DueQueue expiry = new DueQueue(context.store(), EXPIRY);
    expiry.add(DueQueue.after(context.now(), retentionMillis), run.unmatched);
    context.wakeAt(
        expiry.drain(
            context.now(),
            item -> {
              ByteReader in = new ByteReader(item);
              new SortedIndex(context.store(), UNMATCHED, in.readBytes()).remove(in.readRest());
            }));
  }

  private final class Batch {
    private final Context context;
    private final TopicNumbers topics;
    private final RowCodec identityCodec = codec.select(physical);
    private final MapOrder order = MapOrder.ofAll(identityCodec.types());
    final List<byte[]> unmatched = new ArrayList<>();

    Batch(Context context) {
      this.context = context;
      this.topics = new TopicNumbers(context.store(), TOPICS);
    }

    void take(Delta delta) {
      Position position = Objects.requireNonNull(delta.position());
      @Nullable Object[] before = null;
      Position replaced = null;
      if (delta.before() != null) {
        SortedIndex live = index(LIVE, delta.before());
        SortedIndex.Item oldest = live.ceiling(null);
        if (oldest == null) {
          keepUnmatched(delta.before(), position);
        } else {
          live.add(oldest.key(), -1);
          ByteReader in = new ByteReader(oldest.key());
          replaced = readPosition(in);
          before = codec.read(in);
        }
      }
      @Nullable Object[] after = delta.after();
      if (after != null && cancelsUnmatched(after, position)) {
        after = null;
      } else if (after != null) {
        ByteWriter item = ranked(position);
        codec.write(after, item);
        index(LIVE, after).add(item.toByteArray(), 1);
      }
      if (before != null || after != null) {
        ConnectorMetrics.STATE_ROWS.inc((after == null ? 0 : 1) - (before == null ? 0 : 1));
        context.emit(new Delta(before, after, delta.time(), position, replaced, false));
      }
      if (delta.before() != null && before == null) {
        context.emit(new Delta(delta.before(), after, delta.time(), null, null, true));
      }
    }

    private void keepUnmatched(@Nullable Object[] row, Position position) {
      ConnectorMetrics.UNMATCHED.inc();
      byte[] item = ranked(position).toByteArray();
      index(UNMATCHED, row).add(item, 1);
      unmatched.add(new ByteWriter().writeBytes(identity(row)).writeRaw(item).toByteArray());
    }

    /** Whether a later message in another partition has already retracted this row. */
    private boolean cancelsUnmatched(@Nullable Object[] row, Position position) {
      SortedIndex waiting = index(UNMATCHED, row);
      List<byte[]> found = new ArrayList<>();
      waiting.ascend(
          new ByteWriter().writeFixed(position.timestamp() ^ Long.MIN_VALUE, 8).toByteArray(),
          (item, count) -> {
            Position other = readPosition(new ByteReader(item));
            if (!other.isInPartitionOf(position)) {
              found.add(item);
            }
            return found.isEmpty();
          });
      found.forEach(item -> waiting.add(item, -1));
      ConnectorMetrics.UNMATCHED.dec(found.size());
      return !found.isEmpty();
    }

    private ByteWriter ranked(Position position) {
      ByteWriter out = new ByteWriter().writeFixed(position.timestamp() ^ Long.MIN_VALUE, 8);
      topics.write(position, out);
      return out;
    }

    private Position readPosition(ByteReader in) {
      in.skip(8);
      return topics.read(in);
    }

    private SortedIndex index(int tag, @Nullable Object[] row) {
      return new SortedIndex(context.store(), tag, identity(row));
    }

    private byte[] identity(@Nullable Object[] row) {
      @Nullable Object[] values = RowCodec.select(row, physical);
      return identityCodec.encode(context.beganInFormat1() ? values : order.sort(values));
    }
  }
}
