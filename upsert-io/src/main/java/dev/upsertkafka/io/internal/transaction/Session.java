package dev.upsertkafka.io.internal.transaction;

import static dev.upsertkafka.io.internal.table.ConnectorOptions.TRANSACTIONAL_ID_PREFIX;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.upsertkafka.io.internal.client.CheckedProducer;
import dev.upsertkafka.io.internal.table.CheckedTable;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * One writer's hold on its transactional id, which is also the name of the group that keeps its
 * receipt. It is shared within a JVM, since a runner may move a shard between DoFn instances, and
 * two producers with one id fence each other. Losing it costs only time.
 */
final class Session {
  private static final Map<String, Session> SHARED = new HashMap<>();

  /** Kafka's own timeout of a transaction. */
  private static final long DEFAULT_MILLIS = 60_000;

  private final CheckedTable table;
  private final Map<String, Object> settings;
  private final String sharedAs;
  private final String id;
  private int users;
  private @Nullable CheckedProducer producer;
  private @Nullable Receipt committed;
  private volatile @Nullable Receipt checkpointed;

  private Session(CheckedTable table, Map<String, Object> settings, String sharedAs, int writer) {
    this.table = table;
    this.settings = new HashMap<>(settings);
    this.sharedAs = sharedAs;
    this.id = table.options().get(TRANSACTIONAL_ID_PREFIX) + "-" + writer;
    this.settings.put("transactional.id", id);
  }

  static Session acquire(CheckedTable table, Map<String, Object> settings, String run, int writer) {
    synchronized (SHARED) {
      Session session =
          SHARED.computeIfAbsent(
              run + " " + writer, key -> new Session(table, settings, key, writer));
      session.users++;
      return session;
    }
  }

  void release() {
    synchronized (SHARED) {
      if (--users > 0) {
        return;
      }
      SHARED.remove(sharedAs);
    }
    disconnect();
  }

  String id() {
    return id;
  }

  /** The newest batch that a checkpoint is known to hold. */
  @Nullable Receipt checkpointed() {
    return checkpointed;
  }

  void onCheckpoint(Receipt newest) {
    checkpointed = newest;
  }

  /**
   * The receipt that the broker has. The first call fences earlier producers and aborts what they
   * left open. From then on nobody can change the receipt without fencing this producer.
   */
  synchronized @Nullable Receipt committed() {
    if (producer == null) {
      CheckedProducer fresh = new CheckedProducer(table, settings);
      try {
        fresh.initTransactions();
        committed = ReceiptReader.read(table, id, receiptPartition());
        producer = fresh;
      } finally {
        if (producer == null) {
          fresh.close();
        }
      }
    }
    return committed;
  }

  /**
   * Commits what is sent together with the receipt that the sending returns, and returns that. For
   * null it gives the transaction up. After that or a failure, {@link #committed} must be asked.
   */
  @CanIgnoreReturnValue
  synchronized @Nullable Receipt commit(Function<CheckedProducer, @Nullable Receipt> sends) {
    CheckedProducer current = Objects.requireNonNull(producer);
    boolean done = false;
    try {
      current.beginTransaction();
      Receipt receipt = sends.apply(current);
      if (receipt != null) {
        OffsetAndMetadata offset = new OffsetAndMetadata(0, receipt.encode());
        current.commitTransaction(id, Map.of(receiptPartition(), offset));
        committed = receipt;
        done = true;
      }
      return receipt;
    } finally {
      if (!done) {
        disconnect();
      }
    }
  }

  long timeoutMillis() {
    return millis(ProducerConfig.TRANSACTION_TIMEOUT_CONFIG);
  }

  /** The shortest of the timeouts that a slow broker can make a transaction run into. */
  long shortestWaitMillis() {
    long delivery = millis(ProducerConfig.DELIVERY_TIMEOUT_MS_CONFIG);
    return Math.min(
        timeoutMillis(), Math.min(delivery, millis(ProducerConfig.MAX_BLOCK_MS_CONFIG)));
  }

  /** A timeout that is not set, or that a config provider gives, is taken to be the usual one. */
  private long millis(String key) {
    String value = String.valueOf(settings.get(key)).strip();
    return value.matches("\\d{1,10}") ? Long.parseLong(value) : DEFAULT_MILLIS;
  }

  private synchronized void disconnect() {
    if (producer != null) {
      producer.close();
      producer = null;
    }
  }

  /** The receipt belongs to the sink's first topic, and is deleted with it. */
  private TopicPartition receiptPartition() {
    return new TopicPartition(table.topics().names().get(0), 0);
  }
}
