package dev.upsertkafka.io.internal.flow;

import dev.upsertkafka.io.internal.row.ByteWriter;
import dev.upsertkafka.io.internal.row.MapOrder;
import dev.upsertkafka.io.internal.row.RowCodec;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Sorts the deltas of one route into a buffer for each shard. */
final class Shuffle implements Step.Receiver {
  private final Target.Route route;
  private final int[] keyColumns;
  private final RowCodec keyCodec;
  private final EntryBuffer[] buffers;
  private final ByteWriter beforeKey = new ByteWriter();
  private final ByteWriter afterKey = new ByteWriter();
  private final ByteWriter beforeRow = new ByteWriter();
  private final ByteWriter afterRow = new ByteWriter();
  private final MapOrder order;
  private int sender;
  private Vintage vintage = Vintage.NONE;

  Shuffle(Target.Route route) {
    this.route = route;
    this.keyColumns = route.key() == null ? new int[0] : route.key();
    this.keyCodec = route.codec().select(keyColumns);
    this.order = new MapOrder(route.codec().types(), keyColumns);
    this.buffers = new EntryBuffer[route.shards()];
    for (int shard = 0; shard < buffers.length; shard++) {
      buffers[shard] = new EntryBuffer();
    }
  }

  void startBatch(int sender, Vintage vintage) {
    this.vintage = vintage;
    this.sender = sender;
  }

  @Override
  public void accept(Delta delta) {
    if (delta.echo() && !route.takesEchoes()) {
      return;
    }
    if (vintage == Vintage.FIRST) {
      send(delta, EntryBuffer.FROM_FIRST);
    } else if (vintage == Vintage.NONE || !order.matters()) {
      send(delta, 0);
    } else {
      Delta sorted = delta.with(sort(delta.before()), sort(delta.after()));
      boolean both =
          vintage == Vintage.EITHER
              && !(isSameKey(delta.before(), sorted.before())
                  && isSameKey(delta.after(), sorted.after()));
      if (both) {
        send(delta, EntryBuffer.ONLY_FIRST);
      }
      send(sorted, both ? EntryBuffer.ONLY_CURRENT : 0);
    }
  }

  private @Nullable Object @Nullable [] sort(@Nullable Object @Nullable [] row) {
    return row == null ? null : order.sort(row);
  }

  private boolean isSameKey(
      @Nullable Object @Nullable [] one, @Nullable Object @Nullable [] other) {
    return one == null
        || other == null
        || Arrays.equals(
            keyCodec.encode(RowCodec.select(one, keyColumns)),
            keyCodec.encode(RowCodec.select(other, keyColumns)));
  }

  private void send(Delta delta, int flags) {
    ByteWriter before = encode(delta.before(), beforeKey, beforeRow);
    ByteWriter after = encode(delta.after(), afterKey, afterRow);
    if (before != null && after != null && beforeKey.matches(afterKey)) {
      bufferFor(afterKey).add(afterKey, before, after, delta, flags);
      return;
    }
    if (before != null) {
      bufferFor(beforeKey).add(beforeKey, before, null, delta, flags);
    }
    if (after != null) {
      bufferFor(afterKey).add(afterKey, null, after, delta, flags);
    }
  }

  EntryBuffer buffer(int shard) {
    return buffers[shard];
  }

  private EntryBuffer bufferFor(ByteWriter key) {
    return buffers[route.key() == null ? sender % buffers.length : key.shard(buffers.length)];
  }

  private @Nullable ByteWriter encode(
      @Nullable Object @Nullable [] row, ByteWriter key, ByteWriter bytes) {
    if (row == null) {
      return null;
    }
    keyCodec.write(RowCodec.select(row, keyColumns), key.clear());
    route.codec().write(row, bytes.clear());
    return bytes;
  }
}
