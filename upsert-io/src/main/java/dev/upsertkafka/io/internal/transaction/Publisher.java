package dev.upsertkafka.io.internal.transaction;

import dev.upsertkafka.io.internal.client.CheckedProducer;
import dev.upsertkafka.io.internal.client.KafkaFailure;
import dev.upsertkafka.io.internal.client.TopicAdmin;
import dev.upsertkafka.io.internal.table.CheckedTable;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Publishes one writer's backlog, and skips what the broker's receipt says is published. Each
 * transaction is cut short well before its timeout.
 */
final class Publisher {
  private static final Logger LOG = LoggerFactory.getLogger(Publisher.class);

  /** Ample time to end a transaction, and as much work as a crash should undo. */
  private static final long MINUTE_MILLIS = 60_000;

  private final CheckedTable table;
  private final Session session;
  private final ExactlyOnce.Messages messages;
  private final boolean bounded;
  private final LongSupplier clock;
  private long written;

  /**
   * Makes one for a call of the writer.
   *
   * @param bounded whether every attempt of the job reads the same input to its end
   */
  Publisher(
      CheckedTable table,
      Session session,
      ExactlyOnce.Messages messages,
      boolean bounded,
      LongSupplier clock) {
    this.table = table;
    this.session = session;
    this.messages = messages;
    this.bounded = bounded;
    this.clock = clock;
  }

  /** How many messages it has committed. */
  long written() {
    return written;
  }

  /** Takes over the id for a job that has no state, and returns the receipt to start from. */
  Receipt begin(Receipt first, int writer) {
    Receipt found = session.committed();
    if (found != null && found.lineage().equals(first.lineage())) {
      // The same run, restarted before its first checkpoint.
      if (found.equals(first) || (bounded && (found.last() || found.closing(0).equals(first)))) {
        return found;
      }
      throw ahead();
    }
    if (found != null && found.isUnfinished()) {
      LOG.warn(
          "An earlier job wrote to table '{}' as '{}', and did not come to its end. This job has"
              + " none of its state and writes all rows, so the topic may get some of them again.",
          table.name(),
          session.id());
    }
    if (found != null && writer == 0 && found.writers() > first.writers()) {
      String prefix = session.id().substring(0, session.id().length() - 1);
      try (TopicAdmin admin = new TopicAdmin(table)) {
        admin.fence(
            IntStream.range(first.writers(), found.writers()).mapToObj(i -> prefix + i).toList());
      }
    }
    session.commit(producer -> first);
    return first;
  }

  /** Publishes the batches up to one, which a checkpoint holds. With none, renews the receipt. */
  void publish(Backlog backlog, long upTo, long now) {
    despiteFencing(backlog, now, () -> inOrder(backlog, upTo, false, usualMillis(), now));
  }

  /**
   * Publishes the rest, which need not be checkpointed. The last receipt tells a replay that this
   * writer has nothing left to do.
   *
   * <p>A replay may make other batches, so a receipt for some of these would mean nothing to it. It
   * has the same keys, though. What is too much for one transaction is therefore cut by key. Only
   * where that fails is it cut in order, as late as can be; a replay then refuses to go on.
   */
  void finish(Backlog backlog, long now) {
    despiteFencing(
        backlog,
        now,
        () -> {
          if (bounded && table.keyFormat() != null) {
            byKey(backlog, now);
          }
          inOrder(backlog, backlog.lastBatch(), true, longestMillis(), now);
        });
  }

  /** Brings the backlog up to the broker's receipt, or fails if that is not one of its own. */
  void reconcile(Backlog backlog, long now) {
    Receipt found = session.committed();
    if (found == null) {
      throw new KafkaFailure(
          table,
          ("The broker has lost the progress of '%s', so it is unknown which rows were written."
                  + " That happens when the topic or the group is deleted, or the job is down for"
                  + " longer than offsets.retention.minutes. Start the job without its state.")
              .formatted(session.id()));
    } else if (!found.lineage().equals(backlog.published().lineage())) {
      throw new KafkaFailure(
          table,
          ("Another job has taken over the transactional id '%s'. Give each sink a"
                  + " 'sink.transactional-id-prefix' of its own.")
              .formatted(session.id()));
    } else if ((!bounded && (found.last() || found.closed() > 0))
        || !(found.last() || backlog.contains(found))) {
      throw ahead();
    } else if (!found.equals(backlog.published())) {
      backlog.settle(found, now);
    }
  }

  /**
   * A paused writer that woke up, or a timeout, may take the id. The receipt says who wrote what.
   */
  private void despiteFencing(Backlog backlog, long now, Runnable work) {
    Receipt failedAfter = null;
    while (true) {
      try {
        reconcile(backlog, now);
        work.run();
        return;
      } catch (KafkaFailure failure) {
        if (!failure.isFencing() || backlog.published().equals(failedAfter)) {
          throw failure;
        }
        failedAfter = backlog.published();
      }
    }
  }

  private void inOrder(Backlog backlog, long upTo, boolean last, long budgetMillis, long now) {
    if (backlog.published().last() || backlog.published().batch() > upTo) {
      return;
    }
    do {
      Pace pace = new Pace(budgetMillis, session.shortestWaitMillis(), clock);
      transact(
          backlog,
          pace,
          now,
          producer -> {
            Receipt cut = send(backlog, upTo, Receipt.ALL_KEYS, pace, producer);
            if (cut != null) {
              return cut;
            }
            return last || upTo > backlog.published().batch()
                ? backlog.receiptFor(upTo, 0, last)
                : backlog.published();
          });
    } while (backlog.published().batch() < upTo);
  }

  /** Publishes whole keys in the order of their hashes, until it is done or one key is too much. */
  private void byKey(Backlog backlog, long now) {
    long[] hashes = null;
    long allowance = 0;
    long below = Receipt.ALL_KEYS;
    while (!backlog.published().last()) {
      Pace pace = new Pace(usualMillis(), session.shortestWaitMillis(), clock);
      if (!closeKeys(backlog, below, pace, now)) {
        allowance = Math.max(1, pace.messages() * 3 / 4);
      } else if (backlog.published().last()) {
        return;
      } else if (pace.elapsedMillis() < usualMillis() / 2) {
        allowance += (allowance + 1) / 2;
      }
      long closed = backlog.published().closed();
      hashes = hashes == null ? hashes(backlog) : hashes;
      hashes = Arrays.stream(hashes).filter(hash -> hash >= closed).toArray();
      below = allowance < hashes.length ? hashes[(int) allowance] : Receipt.ALL_KEYS;
      if (hashes.length > 0 && below == hashes[0]) {
        return;
      }
    }
  }

  /** Publishes all that is left of the keys below a hash. Returns false if the time ran out. */
  private boolean closeKeys(Backlog backlog, long below, Pace pace, long now) {
    Receipt receipt =
        below == Receipt.ALL_KEYS
            ? backlog.receiptFor(backlog.lastBatch(), 0, true)
            : backlog.published().closing(below);
    transact(
        backlog,
        pace,
        now,
        producer ->
            send(backlog, backlog.lastBatch(), below, pace, producer) == null ? receipt : null);
    return backlog.published().equals(receipt);
  }

  /** The hash of each message that is yet to be published, in ascending order. */
  private static long[] hashes(Backlog backlog) {
    Receipt from = backlog.published();
    LongStream.Builder hashes = LongStream.builder();
    for (long batch = from.batch() + 1; batch <= backlog.lastBatch(); batch++) {
      backlog.messages(batch).stream()
          .skip(batch == from.batch() + 1 ? from.messages() : 0)
          .forEach(message -> hashes.add(Receipt.hash(message)));
    }
    return hashes.build().sorted().toArray();
  }

  /**
   * Sends the unpublished messages of the open keys below a hash, up to a batch. Returns null, or
   * if the time runs out, the receipt for the place that it came to.
   */
  private @Nullable Receipt send(
      Backlog backlog, long upTo, long below, Pace pace, CheckedProducer producer) {
    Receipt from = backlog.published();
    for (long batch = from.batch() + 1; batch <= upTo; batch++) {
      List<ProducerRecord<byte[], byte[]>> all = backlog.messages(batch);
      for (int i = batch == from.batch() + 1 ? from.messages() : 0; i < all.size(); i++) {
        ProducerRecord<byte[], byte[]> message = all.get(i);
        long hash = Receipt.hash(message);
        if (hash < from.closed() || hash >= below) {
          continue;
        } else if (!pace.hasTime()) {
          return backlog.receiptFor(batch - 1, i, false);
        }
        messages.sending(message);
        producer.send(message);
        pace.sent(message, producer::flush);
      }
    }
    return null;
  }

  /**
   * Commits what is sent with the receipt that the sending returns, or aborts it if that is null.
   */
  private void transact(
      Backlog backlog, Pace pace, long now, Function<CheckedProducer, @Nullable Receipt> sends) {
    try {
      Receipt receipt = session.commit(sends);
      if (receipt != null) {
        written += messages.acknowledged(pace.elapsedMillis());
        backlog.settle(receipt, now);
        return;
      }
    } finally {
      messages.abandon();
    }
    reconcile(backlog, now);
  }

  private long usualMillis() {
    return Math.min(session.timeoutMillis() / 3, MINUTE_MILLIS);
  }

  private long longestMillis() {
    return Math.max(session.timeoutMillis() / 3, session.timeoutMillis() - MINUTE_MILLIS);
  }

  private KafkaFailure ahead() {
    return new KafkaFailure(
        table,
        ("The topic holds rows that '%s' wrote after the state that this job started from, so going"
                + " on would repeat or miss rows. Resume from the newest checkpoint, or start"
                + " without state.")
            .formatted(session.id()));
  }
}
