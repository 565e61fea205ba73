package dev.upsertkafka.io.internal.read;

import dev.upsertkafka.io.internal.client.KafkaFailure;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Polls one split's partitions, and keeps track of where each stands. */
final class Poller implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Poller.class);
  private static final Duration WAIT_WITH_BACKLOG = Duration.ofMillis(100);

  /** Short, since a runner may poll several readers in turn on one thread. */
  private static final Duration WAIT_CAUGHT_UP = Duration.ofMillis(10);

  private static final long HEARTBEAT_MILLIS = 2000;

  /** A consumer retries a lost broker for ever in silence, so after this long we ask. */
  private static final long SILENCE_MILLIS = 20_000;

  private final Split split;
  private final Scan scan;
  private final Function<Map<String, String>, Consumer<byte[], byte[]>> connector;
  private final LongSupplier clock;
  private final long discoveryMillis;
  private final List<Cursor> cursors;
  private @Nullable Consumer<byte[], byte[]> consumer;
  private @Nullable Consumer<byte[], byte[]> uncommitted;
  private final Goals goals;
  private long number;
  private long pending = 1;
  private long emittedAt;
  private long heardAt;
  private long discoveredAt;
  private boolean mustDiscover = true;

  /** At first long ago, so that a partition that was idle at the checkpoint is looked at. */
  private long askedAt = Long.MIN_VALUE / 2;

  Poller(
      Split split,
      ReaderMark from,
      Function<Map<String, String>, Consumer<byte[], byte[]>> connector,
      LongSupplier clock) {
    this.split = split;
    this.scan = split.scan();
    this.connector = connector;
    this.clock = clock;
    this.discoveryMillis = scan.discoveryMillis();
    this.goals = new Goals(split, () -> connector.apply(Map.of()));
    this.cursors = new ArrayList<>(goals.restore(from.cursors()));
    this.number = from.polls();
    this.heardAt = clock.getAsLong();
    this.emittedAt = heardAt - HEARTBEAT_MILLIS;
  }

  /** The next poll, or null if there is nothing to tell yet. */
  @Nullable Poll poll() {
    if (finished()) {
      return null;
    }
    try {
      return poll(consumer());
    } catch (KafkaException e) {
      throw KafkaFailure.of(scan.table(), scan.action(), e);
    }
  }

  /** Whether the last poll has been returned. */
  boolean finished() {
    return scan.isBounded() && number > 0 && cursors.stream().allMatch(Cursor::finished);
  }

  ReaderMark mark() {
    return new ReaderMark(number, List.copyOf(cursors), null);
  }

  long pending() {
    return pending;
  }

  /** Commits offsets to the group. Nothing of ours depends on them, so a failure only warns. */
  void commit(List<Cursor> checkpointed, boolean wait) {
    Map<TopicPartition, OffsetAndMetadata> offsets = new HashMap<>();
    checkpointed.stream()
        .filter(cursor -> cursor.next() != Cursor.EARLIEST && cursor.stop() > 0)
        .forEach(cursor -> offsets.put(cursor.partition(), new OffsetAndMetadata(cursor.next())));
    try {
      if (wait) {
        consumer().commitSync(offsets, Duration.ofSeconds(10));
      } else {
        consumer().commitAsync(offsets, (committed, failure) -> warnOfCommit(failure));
      }
    } catch (KafkaException e) {
      warnOfCommit(e);
    }
  }

  @Override
  public void close() {
    goals.close();
    if (consumer != null) {
      consumer.close(Duration.ofSeconds(1));
      consumer = null;
    }
    if (uncommitted != null) {
      uncommitted.close(Duration.ZERO);
      uncommitted = null;
    }
  }

  private @Nullable Poll poll(Consumer<byte[], byte[]> consumer) {
    List<Poll.Status> before = statuses();
    discover(consumer);
    boolean mustAsk = mustAskBroker(clock.getAsLong());
    ConsumerRecords<byte[], byte[]> records = fetch(consumer);
    long now = clock.getAsLong();
    List<List<ConsumerRecord<byte[], byte[]>>> messages = new ArrayList<>();
    pending = 0;
    for (int i = 0; i < cursors.size(); i++) {
      messages.add(advance(i, consumer, records, now));
    }
    cursors.replaceAll(cursor -> cursor.inDoubt() ? goals.review(cursor, consumer, now) : cursor);
    if (!records.isEmpty() && !mustAsk) {
      heardAt = now;
    }
    if (mustAsk) {
      checkQuietPartitions(now);
    }
    // A runner may replace the reader after any poll, and a check would then start again.
    boolean beats = now - emittedAt >= HEARTBEAT_MILLIS && !goals.isChecking();
    if (number > 0 && records.isEmpty() && statuses().equals(before) && !beats) {
      return null;
    }
    List<Poll.Part> parts = new ArrayList<>();
    long activeAt = cursors.isEmpty() ? now : Long.MIN_VALUE;
    for (int i = 0; i < cursors.size(); i++) {
      Cursor cursor = cursors.get(i);
      TopicPartition partition = cursor.partition();
      parts.add(
          new Poll.Part(
              partition.topic(), partition.partition(), cursor.status(), messages.get(i)));
      activeAt = Math.max(activeAt, cursor.activeAt());
    }
    emittedAt = now;
    return new Poll(
        scan.identity(),
        split.index(),
        split.count(),
        number++,
        parts,
        now,
        pending,
        now - activeAt);
  }

  private ConsumerRecords<byte[], byte[]> fetch(Consumer<byte[], byte[]> consumer) {
    if (!partitions().isEmpty()) {
      return consumer.poll(pending > 0 ? WAIT_WITH_BACKLOG : WAIT_CAUGHT_UP);
    }
    LockSupport.parkNanos(WAIT_CAUGHT_UP.toNanos());
    return ConsumerRecords.empty();
  }

  /** Moves a cursor by the consumer's position, which also passes transaction markers. */
  private List<ConsumerRecord<byte[], byte[]>> advance(
      int index, Consumer<byte[], byte[]> consumer, ConsumerRecords<byte[], byte[]> all, long now) {
    Cursor cursor = cursors.get(index);
    if (cursor.finished()) {
      return List.of();
    }
    List<ConsumerRecord<byte[], byte[]>> messages = all.records(cursor.partition());
    Long position = new OffsetLookup(scan, consumer).position(cursor.partition());
    if (position == null) {
      mustDiscover = true;
      position =
          messages.isEmpty() ? cursor.next() : messages.get(messages.size() - 1).offset() + 1;
    }
    long lag =
        Math.max(consumer.currentLag(cursor.partition()).orElse(0), cursor.loadedAt() - position);
    pending += Math.max(0, Math.min(lag, cursor.stop() - position));
    if (position >= cursor.stop()) {
      consumer.pause(List.of(cursor.partition()));
      messages = messages.stream().filter(message -> message.offset() < cursor.stop()).toList();
    }
    cursors.set(
        index, cursor.movedTo(position, messages.size(), !messages.isEmpty() || lag > 0, now));
    return messages;
  }

  /**
   * Asks the broker before a partition is called idle. The consumer's own idea of its lag is as old
   * as its last fetch, which under back pressure can be long ago, and it leaves out the rows of an
   * open transaction.
   */
  private void checkQuietPartitions(long now) {
    if (uncommitted == null) {
      uncommitted = connector.apply(Scan.UNCOMMITTED);
    }
    Map<TopicPartition, Long> ends = new OffsetLookup(scan, uncommitted).ends(partitions());
    if (ends == null) {
      mustDiscover = true;
      return;
    }
    heardAt = now;
    askedAt = now;
    for (int i = 0; i < cursors.size(); i++) {
      Cursor cursor = cursors.get(i);
      Long end = ends.get(cursor.partition());
      if (end != null && cursor.next() < end) {
        cursors.set(i, cursor.movedTo(cursor.next(), 0, true, now));
      } else if (isQuiet(cursor, now)) {
        cursors.set(i, cursor.idle());
      }
    }
  }

  private boolean mustAskBroker(long now) {
    // No fetch shows that an idle partition has rows which await their commit.
    boolean mayHaveWoken =
        statuses().contains(Poll.Status.IDLE)
            && now - askedAt >= Math.min(scan.idleMillis(), HEARTBEAT_MILLIS);
    return !partitions().isEmpty()
        && (now - heardAt >= SILENCE_MILLIS
            || mayHaveWoken
            || cursors.stream().anyMatch(cursor -> isQuiet(cursor, now)));
  }

  private boolean isQuiet(Cursor cursor, long now) {
    return cursor.status() == Poll.Status.ACTIVE
        && scan.idleMillis() > 0
        && now - cursor.activeAt() >= scan.idleMillis();
  }

  private void discover(Consumer<byte[], byte[]> consumer) {
    long now = clock.getAsLong();
    if (discoveryMillis == 0 || (!mustDiscover && now - discoveredAt < discoveryMillis)) {
      return;
    }
    discoveredAt = now;
    mustDiscover = false;
    List<TopicPartition> existing = ScanPlanner.partitions(scan.table(), consumer);
    List<TopicPartition> assigned = partitions();
    if (scan.table().topics().pattern() != null) {
      cursors.replaceAll(cursor -> retireIfGone(cursor, existing.contains(cursor.partition())));
    }
    List<Cursor> found =
        existing.stream()
            .filter(partition -> !assigned.contains(partition) && split.adopts(partition))
            .map(partition -> Cursor.starting(partition, Cursor.EARLIEST, 0, Cursor.NO_STOP, now))
            .toList();
    cursors.addAll(found);
    if (!partitions().equals(assigned)) {
      assign(consumer, found);
    }
  }

  private Cursor retireIfGone(Cursor cursor, boolean exists) {
    String topic = cursor.partition().topic();
    if (exists && cursor.finished()) {
      throw new KafkaFailure(
          scan.table(),
          "Topic '"
              + topic
              + "' was deleted and made anew, so its offsets no longer compare."
              + " Start the job without its state.");
    } else if (exists || cursor.finished()) {
      return cursor;
    }
    LOG.warn(
        "Table '{}': partition {} has been deleted. The rows read from it stay.",
        scan.table().name(),
        cursor.partition());
    return cursor.retired();
  }

  private Consumer<byte[], byte[]> consumer() {
    if (consumer == null) {
      consumer = connector.apply(Map.of());
      assign(consumer, cursors);
    }
    return consumer;
  }

  private void assign(Consumer<byte[], byte[]> consumer, List<Cursor> added) {
    consumer.assign(partitions());
    for (Cursor cursor : added) {
      if (cursor.finished()) {
        continue;
      }
      if (cursor.next() == Cursor.EARLIEST) {
        consumer.seekToBeginning(List.of(cursor.partition()));
      } else {
        consumer.seek(cursor.partition(), cursor.next());
      }
      if (cursor.next() >= cursor.stop()) {
        consumer.pause(List.of(cursor.partition()));
      }
    }
  }

  private List<TopicPartition> partitions() {
    return cursors.stream().filter(c -> !c.finished()).map(Cursor::partition).toList();
  }

  private List<Poll.Status> statuses() {
    return cursors.stream().map(Cursor::status).toList();
  }

  private void warnOfCommit(@Nullable Exception failure) {
    if (failure != null) {
      LOG.warn(
          "Table '{}': cannot commit offsets to the group: {}",
          scan.table().name(),
          failure.getMessage());
    }
  }
}
