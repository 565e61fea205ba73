package dev.upsertkafka.io.internal.client;

import dev.upsertkafka.io.internal.table.CheckedTable;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.clients.consumer.ConsumerGroupMetadata;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.Callback;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/** A producer on which a send that fails in the background makes every later call fail. */
public final class CheckedProducer implements AutoCloseable {
  private final CheckedTable table;
  private final Producer<byte[], byte[]> producer;
  private final AtomicReference<@Nullable KafkaFailure> failure = new AtomicReference<>();
  private String topic = "";
  private Callback callback = callbackFor("");

  public CheckedProducer(CheckedTable table, Map<String, Object> settings) {
    this.table = table;
    try {
      producer =
          new KafkaProducer<>(settings, new ByteArraySerializer(), new ByteArraySerializer());
    } catch (KafkaException e) {
      throw KafkaFailure.of(table, "connect to Kafka", e);
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The callback has the outcome.
  public void send(ProducerRecord<byte[], byte[]> message) {
    if (!message.topic().equals(topic)) {
      topic = message.topic();
      callback = callbackFor(topic);
    }
    try {
      producer.send(message, callback);
    } catch (KafkaException e) {
      fail(topic, e);
    }
    check();
  }

  /** Returns once the broker has acknowledged everything sent so far. */
  public void flush() {
    producer.flush();
    check();
  }

  /** Fences the producers that had this transactional id, and aborts what they left open. */
  public void initTransactions() {
    try {
      producer.initTransactions();
    } catch (KafkaException e) {
      throw KafkaFailure.of(table, "start transactions", e);
    }
  }

  public void beginTransaction() {
    try {
      producer.beginTransaction();
    } catch (KafkaException e) {
      throw KafkaFailure.of(table, "begin a transaction", e);
    }
  }

  /**
   * Commits the sends and a group's offsets, or neither. A failure leaves the producer unusable.
   */
  public void commitTransaction(String group, Map<TopicPartition, OffsetAndMetadata> offsets) {
    try {
      // A producer that learns of its fencing during the next call would sit out its timeout.
      flush();
      producer.sendOffsetsToTransaction(offsets, new ConsumerGroupMetadata(group));
      producer.commitTransaction();
    } catch (KafkaException e) {
      check();
      throw KafkaFailure.of(table, "commit a transaction", e);
    }
  }

  public int partitionsOf(String topic) {
    try {
      return producer.partitionsFor(topic).size();
    } catch (KafkaException e) {
      throw KafkaFailure.of(table, "look up topic '" + topic + "'", e);
    }
  }

  /** Drops what was not flushed: its bundle has failed, and will be run again. */
  @Override
  public void close() {
    producer.close(Duration.ZERO);
  }

  private Callback callbackFor(String topic) {
    return (metadata, exception) -> {
      if (exception != null) {
        fail(topic, exception);
      }
    };
  }

  private void fail(String topic, Exception cause) {
    if (failure.get() == null) {
      failure.compareAndSet(null, KafkaFailure.of(table, "write to topic '" + topic + "'", cause));
    }
  }

  private void check() {
    KafkaFailure first = failure.get();
    if (first != null) {
      throw first;
    }
  }
}
