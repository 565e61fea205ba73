package dev.upsertkafka.io.internal.write;

import dev.upsertkafka.io.internal.client.CheckedProducer;
import dev.upsertkafka.io.internal.flow.Delta;
import dev.upsertkafka.io.internal.keyed.ConnectorMetrics;
import dev.upsertkafka.io.internal.keyed.ConnectorMetrics.Meter;
import dev.upsertkafka.io.internal.table.ConnectorOptions;
import dev.upsertkafka.io.internal.table.SinkSpec;
import dev.upsertkafka.io.internal.transaction.ExactlyOnce;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/** What both guarantees do around a send: make the messages, prepare their topics, and count. */
final class Outgoing implements ExactlyOnce.Messages {
  private final SinkSpec spec;
  private final SinkTopics topics;
  private final ChangeMessages messages;
  private final Meter recordMeter;
  private final Meter byteMeter;
  private @Nullable CheckedProducer producer;
  private long records;
  private long bytes;

  Outgoing(SinkSpec spec) {
    this.spec = spec;
    topics = new SinkTopics(spec.table());
    messages = new ChangeMessages(spec, this::partitionsOf);
    long now = System.currentTimeMillis();
    recordMeter = new Meter(ConnectorMetrics.RECORDS_OUT, ConnectorMetrics.RECORDS_OUT_RATE, now);
    byteMeter = new Meter(ConnectorMetrics.BYTES_OUT, ConnectorMetrics.BYTES_OUT_RATE, now);
  }

  /** A producer with no transactions. */
  CheckedProducer producer() {
    if (producer == null) {
      producer = new CheckedProducer(spec.table(), producerSettings());
    }
    return producer;
  }

  @Override
  public Map<String, Object> producerSettings() {
    Map<String, Object> settings = spec.table().clients().producer();
    settings.putIfAbsent("batch.size", topics.batchBytes());
    if (spec.partitioning() == SinkSpec.Partitioning.CUSTOM) {
      settings.put("partitioner.class", spec.options().get(ConnectorOptions.PARTITIONER));
    }
    return settings;
  }

  @Override
  public void encode(Delta delta, int shard, Consumer<ProducerRecord<byte[], byte[]>> out) {
    messages.encode(delta, shard, out);
  }

  @Override
  public void sending(ProducerRecord<byte[], byte[]> message) {
    topics.use(message.topic());
    records++;
    bytes += message.key() == null ? 0 : message.key().length;
    bytes += message.value() == null ? 0 : message.value().length;
  }

  @Override
  public long acknowledged(long sendMillis) {
    long now = System.currentTimeMillis();
    long written = records;
    if (written > 0) {
      ConnectorMetrics.SEND_TIME.set(sendMillis);
    }
    recordMeter.add(records, now);
    byteMeter.add(bytes, now);
    abandon();
    return written;
  }

  @Override
  public void abandon() {
    records = 0;
    bytes = 0;
  }

  @Override
  public void close() {
    if (producer != null) {
      producer.close();
    }
  }

  private int partitionsOf(String topic) {
    topics.use(topic);
    return producer().partitionsOf(topic);
  }
}
