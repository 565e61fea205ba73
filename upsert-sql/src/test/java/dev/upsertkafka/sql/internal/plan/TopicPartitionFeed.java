package dev.upsertkafka.sql.internal.plan;

import dev.upsertkafka.io.format.Format;
import dev.upsertkafka.io.internal.flow.Edge;
import dev.upsertkafka.io.internal.flow.Feed;
import dev.upsertkafka.io.internal.flow.Frame;
import dev.upsertkafka.io.internal.flow.Outlet;
import dev.upsertkafka.io.internal.flow.Progress;
import dev.upsertkafka.io.internal.read.Poll;
import dev.upsertkafka.io.internal.read.PollDecoder;
import dev.upsertkafka.io.internal.row.RowCodec;
import dev.upsertkafka.io.internal.table.FormatChoice;
import dev.upsertkafka.io.internal.table.MessageLayout;
import dev.upsertkafka.io.internal.table.SourceSpec;
import dev.upsertkafka.io.internal.table.TableSpec;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.record.TimestampType;

/** Writes rows as the messages of one partition, and has the real source decode them. */
final class TopicPartitionFeed implements FedTable.Partition {
  private final String topic;
  private final int number;
  private final MessageLayout layout;
  private final Format.Encoder keys;
  private final Format.Encoder values;
  private final PollDecoder decoder;
  private final Outlet outlet;
  private final List<ConsumerRecord<byte[], byte[]>> unsent = new ArrayList<>();
  private long offset;
  private long polls;

  TopicPartitionFeed(TableSpec table, int number, Feed feed, List<Edge> edges, Outlet outlet) {
    this.topic = table.name();
    this.number = number;
    this.layout = SourceSpec.of(table).layout();
    FormatChoice key = layout.table().keyFormat();
    this.keys = key == null ? null : key.format().encoder(layout.keyContext());
    this.values = layout.table().valueFormat().format().encoder(layout.valueContext(any -> true));
    this.decoder = new PollDecoder(feed, edges);
    this.outlet = outlet;
  }

  @Override
  public void append(Object[] row, boolean delete, long timestamp) {
    Headers headers = new RecordHeaders();
    unsent.add(
        new ConsumerRecord<>(
            topic,
            number,
            offset++,
            timestamp,
            TimestampType.CREATE_TIME,
            ConsumerRecord.NULL_SIZE,
            ConsumerRecord.NULL_SIZE,
            keys == null ? null : keys.encode(RowCodec.select(row, layout.key()), topic, headers),
            delete ? null : values.encode(RowCodec.select(row, layout.value()), topic, headers),
            headers,
            Optional.empty()));
  }

  @Override
  public void send(Progress progress, boolean backlog) {
    Poll.Part part = new Poll.Part(topic, number, Poll.Status.ACTIVE, List.copyOf(unsent));
    unsent.clear();
    decoder.decode(
        part,
        FedTable.PARTITIONS,
        polls++,
        backlog,
        (edge, shard, frame, time) -> outlet.send(edge, shard, saying(progress, frame), time));
  }

  private static Frame saying(Progress progress, Frame frame) {
    Frame.Origin said = frame.origin();
    return said.progress().isEmpty()
        ? frame
        : new Frame(
            frame.channel(),
            new Frame.Origin(said.sender(), said.senders(), List.of(progress), said.backlog()),
            frame.sequence(),
            frame.entries());
  }
}
