package dev.upsertkafka.sql.internal.plan;

import dev.upsertkafka.io.format.Format;
import dev.upsertkafka.io.internal.flow.Edge;
import dev.upsertkafka.io.internal.flow.Feed;
import dev.upsertkafka.io.internal.flow.Outlet;
import dev.upsertkafka.io.internal.read.Poll;
import dev.upsertkafka.io.internal.read.PollDecoder;
import dev.upsertkafka.io.internal.row.RowCodec;
import dev.upsertkafka.io.internal.table.FormatChoice;
import dev.upsertkafka.io.internal.table.MessageLayout;
import dev.upsertkafka.io.internal.table.SourceSpec;
import dev.upsertkafka.io.internal.table.TableSpec;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.record.TimestampType;

/** Writes rows as the messages of one partition, and has the real source decode them. */
final class TopicReader implements FedPartition.Reader {
  private final String topic;
  private final int partition;
  private final MessageLayout layout;
  private final Format.Encoder keys;
  private final Format.Encoder values;
  private final PollDecoder decoder;

  TopicReader(TableSpec table, int partition, Feed feed, List<Edge> edges) {
    this.topic = table.name();
    this.partition = partition;
    this.layout = SourceSpec.of(table).layout();
    FormatChoice key = layout.table().keyFormat();
    this.keys = key == null ? null : key.format().encoder(layout.keyContext());
    this.values = layout.table().valueFormat().format().encoder(layout.valueContext(any -> true));
    this.decoder = new PollDecoder(feed, edges);
  }

  @Override
  public void read(FedPartition.Batch batch, Outlet outlet) {
    Poll.Status status = batch.loaded() ? Poll.Status.ACTIVE : Poll.Status.LOADING;
    decoder.decode(
        new Poll.Part(
            topic, partition, status, batch.messages().stream().map(this::encode).toList()),
        FedTable.PARTITIONS,
        batch.number(),
        batch.backlog(),
        outlet);
  }

  private ConsumerRecord<byte[], byte[]> encode(FedPartition.Message message) {
    Headers headers = new RecordHeaders();
    Object[] key = RowCodec.select(message.row(), layout.key());
    Object[] value = RowCodec.select(message.row(), layout.value());
    return new ConsumerRecord<>(
        topic,
        partition,
        message.offset(),
        message.timestamp(),
        TimestampType.CREATE_TIME,
        ConsumerRecord.NULL_SIZE,
        ConsumerRecord.NULL_SIZE,
        keys == null ? null : keys.encode(key, topic, headers),
        message.delete() ? null : values.encode(value, topic, headers),
        headers,
        Optional.empty());
  }
}
