package dev.upsertkafka.io.internal.repair;

import static dev.upsertkafka.io.internal.table.ConnectorOptions.REPAIR;

import dev.upsertkafka.io.internal.client.KafkaFailure;
import dev.upsertkafka.io.internal.table.CheckedTable;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndTimestamp;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.jspecify.annotations.Nullable;

/** Reads back a sink's topics. A topic that is yet to be created is empty. */
final class SinkLog implements AutoCloseable {
  private static final Duration GLANCE = Duration.ofSeconds(1);
  private static final Duration POLL = Duration.ofMillis(100);

  /** A consumer retries a lost broker for ever in silence. */
  private static final int EMPTY_POLLS = 600;

  private final CheckedTable table;
  private @Nullable Consumer<byte[], byte[]> consumer;

  /** With no consumer, it connects to the table's brokers when it first reads. */
  SinkLog(CheckedTable table, @Nullable Consumer<byte[], byte[]> consumer) {
    this.table = table;
    this.consumer = consumer;
  }

  /** The end offsets, or null if the broker does not give them at once. */
  @Nullable Map<TopicPartition, Long> glanceAtEnds() {
    return use(
        client -> {
          try {
            return client.endOffsets(partitions(client, GLANCE), GLANCE);
          } catch (TimeoutException e) {
            return null;
          }
        });
  }

  /** For each partition, an offset below which all messages are older than the time. */
  Map<TopicPartition, Long> offsetsAt(long time) {
    return use(
        client -> {
          Map<TopicPartition, Long> offsets = new HashMap<>(ends(client));
          Map<TopicPartition, Long> times = new HashMap<>();
          offsets.keySet().forEach(partition -> times.put(partition, time));
          Map<TopicPartition, OffsetAndTimestamp> found = client.offsetsForTimes(times);
          offsets.replaceAll(
              (partition, end) -> {
                OffsetAndTimestamp first = found.get(partition);
                return first == null ? end : Math.min(end, first.offset());
              });
          return offsets;
        });
  }

  /** Reads to the end, and returns where that was. A partition with no offset is read whole. */
  Map<TopicPartition, Long> read(
      Map<TopicPartition, Long> from,
      java.util.function.Consumer<ConsumerRecord<byte[], byte[]>> each) {
    return use(
        client -> {
          Map<TopicPartition, Long> ends = ends(client);
          Map<TopicPartition, Long> unread = new HashMap<>(ends);
          unread
              .entrySet()
              .removeIf(end -> end.getValue().equals(from.getOrDefault(end.getKey(), 0L)));
          client.assign(unread.keySet());
          unread.keySet().forEach(at -> client.seek(at, from.getOrDefault(at, 0L)));
          for (int empty = 0; !unread.isEmpty(); ) {
            ConsumerRecords<byte[], byte[]> records = client.poll(POLL);
            records.forEach(each);
            empty = records.isEmpty() ? empty + 1 : 0;
            if (empty > EMPTY_POLLS) {
              throw new TimeoutException("No messages came from " + unread.keySet() + ".");
            }
            unread.entrySet().removeIf(end -> client.position(end.getKey()) >= end.getValue());
          }
          client.unsubscribe();
          return ends;
        });
  }

  @Override
  public void close() {
    if (consumer != null) {
      consumer.close(Duration.ZERO);
    }
  }

  private Map<TopicPartition, Long> ends(Consumer<byte[], byte[]> client) {
    return client.endOffsets(partitions(client, null));
  }

  private List<TopicPartition> partitions(
      Consumer<byte[], byte[]> client, @Nullable Duration patience) {
    return table.topics().names().stream()
        .map(t -> patience == null ? client.partitionsFor(t) : client.partitionsFor(t, patience))
        .flatMap(List::stream)
        .map(partition -> new TopicPartition(partition.topic(), partition.partition()))
        .toList();
  }

  private <T extends @Nullable Object> T use(Function<Consumer<byte[], byte[]>, T> action) {
    try {
      if (consumer == null) {
        consumer =
            new KafkaConsumer<>(
                settings(), new ByteArrayDeserializer(), new ByteArrayDeserializer());
      }
      return action.apply(Objects.requireNonNull(consumer));
    } catch (KafkaException e) {
      throw KafkaFailure.of(
          table, "read back topic '%s' (for '%s')".formatted(table.topics(), REPAIR.key()), e);
    }
  }

  private Map<String, Object> settings() {
    Map<String, Object> settings = table.clients().consumer();
    settings.keySet().removeAll(List.of("group.id", "group.instance.id", "interceptor.classes"));
    // Another producer's open transaction must not hide what comes after it.
    settings.put("isolation.level", "read_uncommitted");
    settings.put("allow.auto.create.topics", "false");
    // What has expired needs no repair, and a topic that was made anew is read whole.
    settings.put("auto.offset.reset", "earliest");
    settings.put("fetch.max.wait.ms", "5");
    return settings;
  }
}
