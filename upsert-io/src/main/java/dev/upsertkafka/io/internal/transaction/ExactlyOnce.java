package dev.upsertkafka.io.internal.transaction;

import dev.upsertkafka.io.internal.flow.Committer;
import dev.upsertkafka.io.internal.flow.Delta;
import dev.upsertkafka.io.internal.flow.Entry;
import dev.upsertkafka.io.internal.row.RowCodec;
import dev.upsertkafka.io.internal.table.SinkSpec;
import java.io.Serializable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/**
 * Keeps each shard's messages in state, and publishes them once a checkpoint holds them. It emits
 * the number of messages after each commit.
 *
 * <p>At the end of input it publishes the rest at once, since a runner may clear state before its
 * last checkpoint. That is safe because each key's final row does not depend on the attempt.
 */
public final class ExactlyOnce implements Committer {
  private static final long serialVersionUID = 1L;
  private static final long POLL_MILLIS = 200;

  /** A broker forgets a group's offsets after seven days without a commit, by default. */
  private static final long REFRESH_MILLIS = Duration.ofHours(6).toMillis();

  private final SinkSpec spec;
  private final RowCodec codec;
  private final int writers;
  private final Messages.Factory factory;
  private final Clock clock;
  private final String run = UUID.randomUUID().toString();
  private transient @Nullable Attached attached;

  /** The sink's messages, and the books on them. */
  public interface Messages extends AutoCloseable {
    Map<String, Object> producerSettings();

    void encode(Delta delta, int shard, Consumer<ProducerRecord<byte[], byte[]>> out);

    /** Notes a message that is about to be sent. */
    void sending(ProducerRecord<byte[], byte[]> message);

    /** Notes that all have been acknowledged, and returns how many there were. */
    long acknowledged(long sendMillis);

    /** Forgets the messages that have not been acknowledged. */
    void abandon();

    @Override
    void close();

    /** Makes one on a worker. */
    interface Factory extends Serializable {
      Messages open();
    }
  }

  /** Milliseconds from any origin, by which transactions are timed. */
  interface Clock extends LongSupplier, Serializable {}

  private record Attached(Host host, Messages messages, Map<Integer, Session> sessions) {}

  public ExactlyOnce(SinkSpec spec, RowCodec codec, int writers, Messages.Factory factory) {
    this(spec, codec, writers, factory, () -> System.nanoTime() / 1_000_000);
  }

  ExactlyOnce(SinkSpec spec, RowCodec codec, int writers, Messages.Factory factory, Clock clock) {
    this.spec = spec;
    this.codec = codec;
    this.writers = writers;
    this.factory = factory;
    this.clock = clock;
  }

  @Override
  public void attach(Host host) {
    attached = new Attached(host, factory.open(), new HashMap<>());
  }

  /** Every shard must start, to fence the writer before it and to join the job's lineage. */
  @Override
  public boolean needsProgress() {
    return true;
  }

  @Override
  public void apply(List<Entry> batch, Context context) {
    Attached at = Objects.requireNonNull(attached);
    int writer = at.host().shard();
    // A template launches one graph many times, under other names.
    String lineage = run + "/" + Integer.toHexString(at.host().jobName().hashCode());
    Session session =
        at.sessions()
            .computeIfAbsent(writer, w -> Session.acquire(spec.table(), settings(at), lineage, w));
    Publisher publisher =
        new Publisher(spec.table(), session, at.messages(), at.host().inputEnds(), clock);
    Backlog backlog = Backlog.load(context.store());
    if (backlog == null) {
      Receipt first = publisher.begin(Receipt.first(lineage, writers), writer);
      backlog = new Backlog(context.store(), first, context.now());
    }
    publisher.reconcile(backlog, context.now());
    if (!backlog.published().last()) {
      keep(batch, backlog, at);
      publish(publisher, session.checkpointed(), backlog, context);
      // This lets the rates fall while nothing is written.
      at.messages().acknowledged(0);
    }
    backlog.save();

    if (backlog.isEmpty()) {
      context.wakeAt(context.now() + REFRESH_MILLIS);
    } else {
      Receipt newest = backlog.receiptFor(backlog.lastBatch(), 0, false);
      at.host().afterCheckpoint(() -> session.onCheckpoint(newest));
      context.wakeAt(context.now() + POLL_MILLIS);
    }
  }

  @Override
  public void close() {
    if (attached != null) {
      attached.sessions().values().forEach(Session::release);
      attached.messages().close();
      attached = null;
    }
  }

  private static Map<String, Object> settings(Attached at) {
    Map<String, Object> settings = at.messages().producerSettings();
    if (at.host().inputEnds()) {
      // The last rows are best written in one transaction. A broker allows 15 minutes by default.
      settings.putIfAbsent("transaction.timeout.ms", 600_000);
    }
    return settings;
  }

  private void keep(List<Entry> batch, Backlog backlog, Attached at) {
    List<ProducerRecord<byte[], byte[]>> messages = new ArrayList<>();
    for (Entry entry : batch) {
      // No attempt's rows reach the topic twice, so there are none to put right.
      if (!entry.echo() || entry.after() == null) {
        at.messages().encode(entry.decode(codec), at.host().shard(), messages::add);
      }
    }
    if (!messages.isEmpty()) {
      backlog.add(messages);
    }
  }

  private static void publish(
      Publisher publisher, @Nullable Receipt safe, Backlog backlog, Context context) {
    long now = context.now();
    if (safe != null && safe.batch() > backlog.published().batch() && backlog.contains(safe)) {
      publisher.publish(backlog, safe.batch(), now);
    } else if (now - backlog.publishedAt() >= REFRESH_MILLIS) {
      publisher.publish(backlog, backlog.published().batch(), now);
    }
    if (context.ended()) {
      publisher.finish(backlog, now);
    }
    if (publisher.written() > 0) {
      context.emit(Delta.of(null, new Object[] {publisher.written()}, Long.MAX_VALUE));
    }
  }
}
