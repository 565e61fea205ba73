package dev.upsertkafka.io.internal.keyed;

import dev.upsertkafka.io.internal.flow.Delta;
import dev.upsertkafka.io.internal.flow.Entry;
import dev.upsertkafka.io.internal.flow.Operator;
import dev.upsertkafka.io.internal.flow.Position;
import dev.upsertkafka.io.internal.flow.Stream;
import dev.upsertkafka.io.internal.format.value.Placeholder;
import dev.upsertkafka.io.internal.keyed.KeyHistory.Message;
import dev.upsertkafka.io.internal.row.ByteWriter;
import dev.upsertkafka.io.internal.row.Bytes;
import dev.upsertkafka.io.internal.row.RowCodec;
import dev.upsertkafka.io.internal.state.DueQueue;
import dev.upsertkafka.io.internal.state.Store;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Turns upserts and tombstones into a changelog. An entry with no {@code after} is a tombstone.
 *
 * <p>Within a partition the highest offset wins. Among each partition's last messages the later
 * timestamp wins, then the higher partition, then the later topic name.
 *
 * @param forSink whether the rows are those of an append-only query. Then each one is written, even
 *     if it is equal to the last, and a key in many partitions is nothing unusual.
 * @param racing whether rows with one position, such as a window's, may come by several ways. Their
 *     order of arrival then means nothing, and the highest bytes win.
 * @param versionColumn a column whose higher value outranks all else between two rows, or -1
 * @param placeholder the text that stands for a column's previous value
 */
public record LatestPerKey(
    RowCodec codec,
    boolean forSink,
    boolean racing,
    int versionColumn,
    @Nullable String placeholder,
    long retentionMillis,
    Set<Report> reports)
    implements Operator {
  /** The output of {@link Report#MESSAGES}. */
  public static final int MESSAGE_PORT = 1;

  /** The output of {@link Report#REPEATS}. */
  public static final int REPEAT_PORT = 2;

  private static final int KEYS = 1;
  private static final int TOPICS = 2;
  private static final int DELETED = 3;

  /** Rows that no message made are all in one partition, so the last to arrive wins. */
  private static final Position NO_POSITION = new Position("", 0, 0, 0);

  /** What may be emitted beside the changes of rows. */
  public enum Report {
    /**
     * The changes go to {@link #REPEAT_PORT} too, and there a row that equals the last is an update
     * that gives it the new position. Not so in a job of format 1, whose rows keep their first.
     */
    REPEATS,
    /** Each row and tombstone goes to {@link #MESSAGE_PORT}, whether or not it wins. */
    MESSAGES
  }

  /** Resolves an append-only stream, which has no tombstones. */
  public static LatestPerKey forSink(Stream stream) {
    return new LatestPerKey(stream.codec(), true, !stream.isFromOneFeed(), -1, null, 0, Set.of());
  }

  /** Resolves the messages of a table. */
  public static LatestPerKey forTable(
      RowCodec codec, int versionColumn, @Nullable String placeholder, long retentionMillis) {
    return new LatestPerKey(
        codec, false, false, versionColumn, placeholder, retentionMillis, Set.of());
  }

  public LatestPerKey with(Set<Report> wanted) {
    return new LatestPerKey(
        codec, forSink, racing, versionColumn, placeholder, retentionMillis, Set.copyOf(wanted));
  }

  /** Drops what is known of a key, and leaves the topic as it is. */
  public static void forget(Store store, byte[] key) {
    store.remove(Bytes.tagged(KEYS, key));
  }

  @Override
  public boolean takesParts() {
    return true;
  }

  @Override
  public void apply(List<Entry> batch, Context context) {
    Store store = context.store();
    Bytes[] keys = new Bytes[batch.size()];
    for (int i = 0; i < keys.length; i++) {
      keys[i] = Bytes.tagged(KEYS, batch.get(i).key());
      store.prefetch(keys[i]);
    }
    Batch run = new Batch(context);
    for (int i = 0; i < keys.length; i++) {
      run.take(keys[i], batch.get(i));
    }
    ConnectorMetrics.STATE_ROWS.inc(run.rowsAdded);

    DueQueue expiry = new DueQueue(store, DELETED);
    expiry.add(DueQueue.after(context.now(), retentionMillis), run.deleted);
    context.wakeAt(expiry.drain(context.now(), run::forgetIfDue));
  }

  private @Nullable Message winner(KeyHistory history) {
    Message best = null;
    for (Message message : history.messages) {
      int order = best == null ? 1 : compareVersions(message, best);
      if (order > 0
          || (order == 0
              && message.position().timestamp()
                  >= Objects.requireNonNull(best).position().timestamp())) {
        best = message;
      }
    }
    return best;
  }

  private boolean isOvertaken(Message message, Message last) {
    long ahead = message.position().offset() - last.position().offset();
    boolean tie = racing && ahead == 0 && !message.position().equals(NO_POSITION);
    return ahead < 0
        || (tie && Arrays.compareUnsigned(message.row(), last.row()) < 0)
        || compareVersions(message, last) < 0;
  }

  /** Zero unless both are rows with different versions. NULL is the lowest version. */
  @SuppressWarnings("unchecked") // The column was checked to be of a comparable type.
  private int compareVersions(Message a, Message b) {
    if (versionColumn < 0 || a.row() == null || b.row() == null) {
      return 0;
    }
    Object first = codec.decode(a.row())[versionColumn];
    Object second = codec.decode(b.row())[versionColumn];
    return first == null || second == null
        ? Boolean.compare(first != null, second != null)
        : ((Comparable<Object>) first).compareTo(second);
  }

  private byte @Nullable [] fillPlaceholders(byte @Nullable [] row, byte @Nullable [] previous) {
    if (placeholder == null || row == null || previous == null) {
      return row;
    }
    @Nullable Object[] values = codec.decode(row);
    @Nullable Object[] old = codec.decode(previous);
    boolean filled = false;
    for (int i = 0; i < values.length; i++) {
      if (Placeholder.is(values[i], placeholder)) {
        values[i] = old[i];
        filled = true;
      }
    }
    return filled ? codec.encode(values) : row;
  }

  private @Nullable Object @Nullable [] decode(byte @Nullable [] row) {
    return row == null ? null : codec.decode(row);
  }

  private final class Batch {
    private final Context context;
    private final TopicNumbers topics;
    private final ByteWriter scratch = new ByteWriter();
    private final boolean reportsRepeats = reports.contains(Report.REPEATS);
    private final boolean reportsMessages = reports.contains(Report.MESSAGES);
    final List<byte[]> deleted = new ArrayList<>();
    long rowsAdded;

    Batch(Context context) {
      this.context = context;
      this.topics = new TopicNumbers(context.store(), TOPICS);
    }

    void take(Bytes key, Entry entry) {
      KeyHistory history = new KeyHistory(context.store().get(key), topics);
      Message old = winner(history);
      byte[] oldRow = old == null ? null : old.row();
      Position position = Objects.requireNonNullElse(entry.position(), NO_POSITION);
      byte[] row = fillPlaceholders(entry.after(), oldRow);
      Message last = history.lastIn(position);
      boolean repeat = !forSink && row != null && last != null && Arrays.equals(row, last.row());
      Message message =
          new Message(position, repeat ? Objects.requireNonNull(last).entered() : position, row);
      if (last != null && isOvertaken(message, last)) {
        return;
      }
      history.replace(last, message);
      if (reportsMessages) {
        context.emit(
            MESSAGE_PORT,
            new Delta(decode(entry.before()), decode(row), entry.time(), position, null, false));
      }
      if (last == null && history.messages.size() == 2 && !forSink) {
        ConnectorMetrics.SPLIT_KEYS.inc();
      }

      Message now = Objects.requireNonNull(winner(history));
      Position replaced = old == null || oldRow == null ? null : old.entered();
      Delta change = null;
      if (!Arrays.equals(oldRow, now.row())
          || (oldRow != null && !now.entered().equals(replaced))
          || (forSink && now.equals(message))) {
        change =
            new Delta(
                decode(oldRow), decode(now.row()), entry.time(), now.entered(), replaced, false);
        context.emit(change);
        rowsAdded += (now.row() == null ? 0 : 1) - (oldRow == null ? 0 : 1);
      }
      if (reportsRepeats) {
        reportWithRepeats(change, oldRow == null ? null : old, now, entry.time());
      }
      if (!forSink && history.messages.size() > 1) {
        for (Message loser : mayHaveWon(history, message, last)) {
          if (loser.row() != null && !loser.equals(now) && !loser.equals(old)) {
            Delta echo =
                new Delta(decode(loser.row()), decode(now.row()), entry.time(), null, null, true);
            context.emit(echo);
            if (reportsRepeats) {
              context.emit(REPEAT_PORT, echo);
            }
          }
        }
      }

      if (now.row() != null) {
        history.deletedAt = 0;
      } else if (history.deletedAt == 0) {
        history.deletedAt = context.now();
        deleted.add(entry.key());
      }
      context.store().put(key, history.encode(scratch, topics));
    }

    /** Takes the change of the main output, if there was one, and the message of the old row. */
    private void reportWithRepeats(
        @Nullable Delta change, @Nullable Message old, Message now, long time) {
      if (context.beganInFormat1()) {
        if (change != null) {
          context.emit(REPEAT_PORT, change);
        }
      } else if (change != null || (old != null && !old.position().equals(now.position()))) {
        @Nullable Object[] after = change != null ? change.after() : decode(now.row());
        @Nullable Object[] before = change != null ? change.before() : after;
        Position replaced = old == null ? null : old.position();
        context.emit(REPEAT_PORT, new Delta(before, after, time, now.position(), replaced, false));
      }
    }

    /**
     * The messages that an attempt which crashed may have written, if it read the partitions in
     * another order: a new one, the one that it replaces, and any that an earlier timestamp
     * uncovers.
     */
    private static List<Message> mayHaveWon(
        KeyHistory history, Message message, @Nullable Message last) {
      if (last == null) {
        return List.of(message);
      }
      boolean wentBack = message.position().timestamp() < last.position().timestamp();
      List<Message> rivals = new ArrayList<>(wentBack ? history.messages : List.of(message));
      rivals.add(last);
      return rivals;
    }

    void forgetIfDue(byte[] rawKey) {
      Bytes key = Bytes.tagged(KEYS, rawKey);
      long deletedAt = new KeyHistory(context.store().get(key), topics).deletedAt;
      if (deletedAt != 0 && DueQueue.after(deletedAt, retentionMillis) <= context.now()) {
        context.store().remove(key);
      }
    }
  }
}
