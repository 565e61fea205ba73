package dev.upsertkafka.io.internal.repair;

import dev.upsertkafka.io.internal.flow.Resident;
import dev.upsertkafka.io.internal.write.MemoryTopic;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.MockConsumer;
import org.apache.kafka.clients.consumer.OffsetAndTimestamp;
import org.apache.kafka.clients.consumer.OffsetResetStrategy;
import org.apache.kafka.common.PartitionInfo;
import org.apache.kafka.common.TopicPartition;

/** Lets a {@link Repair} read a {@link MemoryTopic} back. */
public final class MemoryConsumer extends MockConsumer<byte[], byte[]> {
  private final MemoryTopic topic;
  private final TopicPartition partition;

  @SuppressWarnings("deprecation") // Clients before Kafka 4 have no other constructor.
  private MemoryConsumer(MemoryTopic topic) {
    super(OffsetResetStrategy.EARLIEST);
    this.topic = topic;
    this.partition = new TopicPartition(topic.table().topics().names().get(0), 0);
    updatePartitions(
        partition.topic(), List.of(new PartitionInfo(partition.topic(), 0, null, null, null)));
  }

  /** Starts a repair as its worker does, with this consumer in the place of a broker's. */
  public static void settle(Repair repair, Resident.Place place, MemoryTopic topic) {
    repair.settle(place, new SinkLog(topic.table(), new MemoryConsumer(topic)));
  }

  @Override
  public synchronized Map<TopicPartition, Long> endOffsets(Collection<TopicPartition> asked) {
    return Map.of(partition, (long) topic.messages().size());
  }

  /** Every message was written after the job was built. */
  @Override
  public synchronized Map<TopicPartition, OffsetAndTimestamp> offsetsForTimes(
      Map<TopicPartition, Long> times) {
    return Map.of(partition, new OffsetAndTimestamp(0, times.get(partition)));
  }

  @Override
  public synchronized ConsumerRecords<byte[], byte[]> poll(Duration timeout) {
    topic.messages().stream().skip(position(partition)).forEach(this::addRecord);
    return super.poll(timeout);
  }
}
