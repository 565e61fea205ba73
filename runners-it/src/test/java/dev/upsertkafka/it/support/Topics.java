package dev.upsertkafka.it.support;

import dev.upsertkafka.cli.broker.TopicCreation;
import dev.upsertkafka.cli.broker.TopicReader;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/**
 * One test's topics on the shared broker, under a fresh prefix, deleted on close. Apart from {@link
 * #create} and {@link #name}, methods take a topic's full name.
 */
public final class Topics implements AutoCloseable {
  private final String prefix = "t" + UUID.randomUUID().toString().substring(0, 8) + "-";
  private final List<String> created = new ArrayList<>();
  private final TopicReader reader = new TopicReader(bootstrapServers());
  private final Producer<byte[], byte[]> producer = producer(Map.of());
  private @Nullable Producer<byte[], byte[]> transactional;

  public String bootstrapServers() {
    return SharedBroker.bootstrapServers();
  }

  public String prefix() {
    return prefix;
  }

  /** The full name of a topic. */
  public String name(String shortName) {
    return prefix + shortName;
  }

  /** Replaces <code>${bootstrap}</code> and <code>${prefix}</code> in a script. */
  public String fillIn(String script) {
    return script.replace("${bootstrap}", bootstrapServers()).replace("${prefix}", prefix);
  }

  /** Creates a topic and returns its full name. */
  public String create(String shortName, int partitions) {
    return create(shortName, partitions, Map.of());
  }

  /** Creates a topic with settings such as {@code cleanup.policy}, and returns its full name. */
  public String create(String shortName, int partitions, Map<String, String> settings) {
    String topic = name(shortName);
    TopicCreation.create(SharedBroker.admin(), topic, partitions, settings);
    created.add(topic);
    return topic;
  }

  /** Changes one of a topic's settings. */
  public void set(String topic, String key, String value) {
    ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
    AlterConfigOp change = new AlterConfigOp(new ConfigEntry(key, value), AlterConfigOp.OpType.SET);
    await(SharedBroker.admin().incrementalAlterConfigs(Map.of(resource, List.of(change))).all());
  }

  /** Sends messages in order, and waits until the broker has them. */
  public void send(String topic, Message... messages) {
    send(topic, List.of(messages));
  }

  /** Sends messages in order, and waits until the broker has them. */
  public void send(String topic, List<Message> messages) {
    sendWith(producer, topic, messages);
  }

  /** Sends messages in a transaction of their own, and commits it. */
  public void sendCommitted(String topic, Message... messages) {
    sendUncommitted(topic, messages).run();
  }

  /** Sends messages in a transaction of their own, and returns what commits it. */
  public Runnable sendUncommitted(String topic, Message... messages) {
    Producer<byte[], byte[]> open = sendInTransaction(topic, messages);
    return () -> {
      open.commitTransaction();
      awaitSettled(topic);
    };
  }

  /** Sends messages in a transaction of their own, and aborts it. */
  public void sendAborted(String topic, Message... messages) {
    sendInTransaction(topic, messages).abortTransaction();
    awaitSettled(topic);
  }

  /** Every message committed so far, partition by partition, each in its order. */
  public List<Message> read(String topic) {
    List<Message> messages = new ArrayList<>();
    reader.read(topic, read -> messages.add(Message.from(read)));
    messages.sort(Comparator.comparing(Message::partition));
    return messages;
  }

  /** The same as texts: {@code 7 -> red}, or {@code 7 -> <null>} for a tombstone. */
  public List<String> history(String topic) {
    return read(topic).stream().map(Message::toString).toList();
  }

  /** The last value of each key, as texts, without the keys whose last value is a tombstone. */
  public Map<String, String> table(String topic) {
    Map<String, String> table = new LinkedHashMap<>();
    for (Message message : read(topic)) {
      table.compute(message.keyText(), (key, earlier) -> message.valueText());
    }
    return table;
  }

  /**
   * Waits until no transaction is open in a topic. A commit returns before its markers are written,
   * and until then a reader does not see its messages.
   */
  public void awaitSettled(String topic) {
    Patience.await()
        .alias("the end of the transactions in " + topic)
        .until(() -> !hasOpenTransaction(topic));
  }

  private boolean hasOpenTransaction(String topic) throws ExecutionException, InterruptedException {
    List<TopicPartition> partitions =
        producer.partitionsFor(topic).stream()
            .map(info -> new TopicPartition(topic, info.partition()))
            .toList();
    return SharedBroker.admin().describeProducers(partitions).all().get().values().stream()
        .flatMap(partition -> partition.activeProducers().stream())
        .anyMatch(writer -> writer.currentTransactionStartOffset().isPresent());
  }

  @Override
  public void close() {
    reader.close();
    producer.close();
    if (transactional != null) {
      transactional.close();
    }
    await(SharedBroker.admin().deleteTopics(created).all());
  }

  private Producer<byte[], byte[]> sendInTransaction(String topic, Message... messages) {
    if (transactional == null) {
      transactional = producer(Map.of("transactional.id", prefix + "test-input"));
      transactional.initTransactions();
    }
    transactional.beginTransaction();
    sendWith(transactional, topic, List.of(messages));
    return transactional;
  }

  private static void sendWith(
      Producer<byte[], byte[]> producer, String topic, List<Message> messages) {
    List<Future<RecordMetadata>> sends = new ArrayList<>();
    for (Message message : messages) {
      sends.add(producer.send(message.toRecord(topic)));
    }
    sends.forEach(Topics::await);
  }

  private static Producer<byte[], byte[]> producer(Map<String, String> more) {
    Map<String, Object> settings = new HashMap<>(more);
    settings.put("bootstrap.servers", SharedBroker.bootstrapServers());
    settings.put("retry.backoff.ms", "10");
    settings.put("enable.metrics.push", "false");
    return new KafkaProducer<>(settings, new ByteArraySerializer(), new ByteArraySerializer());
  }

  private static void await(Future<?> future) {
    try {
      future.get();
    } catch (ExecutionException e) {
      throw new IllegalStateException(e.getCause());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException(e);
    }
  }
}
