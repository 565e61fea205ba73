package dev.upsertkafka.io.internal.write;

import dev.upsertkafka.io.format.Format;
import dev.upsertkafka.io.internal.flow.Delta;
import dev.upsertkafka.io.internal.flow.Target;
import dev.upsertkafka.io.internal.repair.Signature;
import dev.upsertkafka.io.internal.row.ByteWriter;
import dev.upsertkafka.io.internal.row.Bytes;
import dev.upsertkafka.io.internal.table.CheckedTable;
import dev.upsertkafka.io.internal.table.MessageLayout;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.record.TimestampType;

/** A sink's topic of one partition, which holds the messages that the real sink would send. */
public final class MemoryTopic {
  private final MessageLayout layout;
  private final Signature signature;
  private final ChangeMessages encoder;
  private final List<ConsumerRecord<byte[], byte[]>> messages = new ArrayList<>();

  public MemoryTopic(Target.Destination destination) {
    KafkaDestination kafka = (KafkaDestination) destination;
    this.layout = kafka.spec().layout();
    this.signature = kafka.signature();
    this.encoder = new ChangeMessages(kafka.spec(), topic -> 1);
  }

  /** Appends the messages of a change, and returns it with only the table's columns. */
  public Delta write(Delta delta) {
    encoder.encode(
        delta,
        0,
        message -> {
          if (signature != null) {
            Object[] row = delta.after() != null ? delta.after() : delta.before();
            signature.sign(row, message.headers(), new ByteWriter());
          }
          append(message);
        });
    return delta.with(unsigned(delta.before()), unsigned(delta.after()));
  }

  public CheckedTable table() {
    return layout.table();
  }

  public List<ConsumerRecord<byte[], byte[]>> messages() {
    return messages;
  }

  /** The key of every message, tombstones included. */
  public List<Object[]> keys() {
    Format.Decoder keys = table().keyFormat().format().decoder(layout.keyContext());
    return messages.stream()
        .map(message -> keys.decode(message.key(), message.topic(), message.headers()))
        .toList();
  }

  /** The rows that are left when a broker compacts the topic, which it does by the keys' bytes. */
  public List<Object[]> compacted() {
    Format.Decoder rows = table().valueFormat().format().decoder(layout.valueContext(any -> true));
    Map<Bytes, ConsumerRecord<byte[], byte[]>> last = new LinkedHashMap<>();
    messages.forEach(message -> last.put(Bytes.wrap(message.key()), message));
    return last.values().stream()
        .filter(message -> message.value() != null)
        .map(message -> rows.decode(message.value(), message.topic(), message.headers()))
        .toList();
  }

  private void append(ProducerRecord<byte[], byte[]> message) {
    messages.add(
        new ConsumerRecord<>(
            message.topic(),
            0,
            messages.size(),
            message.timestamp() == null ? 0 : message.timestamp(),
            TimestampType.CREATE_TIME,
            ConsumerRecord.NULL_SIZE,
            ConsumerRecord.NULL_SIZE,
            message.key(),
            message.value(),
            message.headers(),
            Optional.empty()));
  }

  private Object[] unsigned(Object[] row) {
    return row == null ? null : Arrays.copyOf(row, layout.columns().size());
  }
}
