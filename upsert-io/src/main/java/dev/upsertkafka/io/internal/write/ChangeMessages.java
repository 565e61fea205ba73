package dev.upsertkafka.io.internal.write;

import static dev.upsertkafka.io.internal.table.ConnectorOptions.IGNORE_RETRACTION;

import dev.upsertkafka.io.internal.flow.Delta;
import dev.upsertkafka.io.internal.row.ByteWriter;
import dev.upsertkafka.io.internal.row.RowCodec;
import dev.upsertkafka.io.internal.table.SinkSpec;
import java.util.function.Consumer;
import java.util.function.ToIntFunction;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/** Decides which messages a change becomes, and their partitions. */
final class ChangeMessages {
  private final MessageEncoder encoder;
  private final SinkSpec.Partitioning partitioning;
  private final ToIntFunction<String> partitionCount;
  private final boolean upsert;
  private final boolean retractsUpdates;
  private final boolean retractsAtAll;
  private final int[] key;
  private final RowCodec keyCodec;
  private final ByteWriter beforeKey = new ByteWriter();
  private final ByteWriter afterKey = new ByteWriter();
  private long turn;

  ChangeMessages(SinkSpec spec, ToIntFunction<String> partitionCount) {
    this.encoder = new MessageEncoder(spec);
    this.partitioning = spec.partitioning();
    this.partitionCount = partitionCount;
    this.upsert = spec.table().isUpsert();
    this.retractsUpdates = spec.retractsUpdates();
    this.retractsAtAll = !spec.options().get(IGNORE_RETRACTION);
    this.key = spec.keyColumns();
    this.keyCodec = new RowCodec(spec.layout().types()).select(key);
  }

  void encode(Delta delta, int shard, Consumer<ProducerRecord<byte[], byte[]>> out) {
    if (delta.echo() && !upsert) {
      // A log of changes has no current row to put right.
      return;
    }
    @Nullable Object[] before = delta.before();
    @Nullable Object[] after = delta.after();
    if (before != null
        && retractsAtAll
        && (after == null || retractsUpdates || !isSameMessageKey(before, after))) {
      out.accept(message(before, true, shard));
    }
    if (after != null) {
      out.accept(message(after, false, shard));
    }
  }

  private boolean isSameMessageKey(@Nullable Object[] before, @Nullable Object[] after) {
    keyCodec.write(RowCodec.select(before, key), beforeKey.clear());
    keyCodec.write(RowCodec.select(after, key), afterKey.clear());
    return beforeKey.matches(afterKey) && encoder.topic(before).equals(encoder.topic(after));
  }

  private ProducerRecord<byte[], byte[]> message(
      @Nullable Object[] row, boolean retraction, int shard) {
    String topic = encoder.topic(row);
    Integer partition =
        switch (partitioning) {
          case DEFAULT, CUSTOM -> null;
          case FIXED -> shard % partitionCount.applyAsInt(topic);
          case ROUND_ROBIN -> (int) (turn++ % partitionCount.applyAsInt(topic));
        };
    return encoder.encode(row, retraction, topic, partition);
  }
}
