package dev.upsertkafka.sql.internal.operator;

import static java.util.Objects.requireNonNull;

import dev.upsertkafka.io.internal.flow.Delta;
import dev.upsertkafka.io.internal.flow.Entry;
import dev.upsertkafka.io.internal.flow.Operator;
import dev.upsertkafka.io.internal.flow.Position;
import dev.upsertkafka.io.internal.flow.Progress;
import dev.upsertkafka.io.internal.row.ByteWriter;
import dev.upsertkafka.io.internal.row.RowCodec;
import dev.upsertkafka.io.internal.state.Store;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Joins each left row with the version of the table that was valid at the row's time. A row waits
 * until the table's watermark has passed it. The left side's watermark says when old versions can
 * go, and moves time on while the table is idle.
 */
public final class EventTimeJoin implements Operator {
  private static final long serialVersionUID = 1L;

  // The tags 0 and 6 are those of the versions.
  private static final int AGEING = 1;
  private static final int SETTLED = 2;
  private static final int HORIZON = 3;
  private static final int WAITING = 4;
  private static final int ARRIVALS = 7;

  private final Enrichment enrichment;
  private final int timeColumn;
  private final RowCodec versionCodec;
  private final boolean appendOnly;
  private final long historyMillis;
  private transient Matching.@Nullable Matcher opened;

  /**
   * Makes a join whose right input is a {@link Versioning}'s output.
   *
   * @param appendOnly whether the versions are the rows of a deduplication, which ties as it does
   * @param historyMillis how far behind the watermark versions are kept
   */
  public EventTimeJoin(
      Enrichment enrichment,
      int timeColumn,
      RowCodec versionCodec,
      boolean appendOnly,
      long historyMillis) {
    this.enrichment = enrichment;
    this.timeColumn = timeColumn;
    this.versionCodec = versionCodec;
    this.appendOnly = appendOnly;
    this.historyMillis = historyMillis;
  }

  @Override
  public void apply(List<Entry> batch, Context context) {
    if (opened == null) {
      opened = enrichment.matching().open();
    }
    batch.forEach(entry -> new Versions(context.store(), entry.key()).prefetch());
    new Run(opened, context).apply(batch);
  }

  @Override
  public boolean needsProgress() {
    return true;
  }

  @Override
  public Progress outputProgress(Progress inputs, Context context) {
    long settled = new Mark(context.store(), SETTLED).get();
    long watermark = Math.min(settled, context.progress(0).watermark());
    return watermark == Long.MAX_VALUE
        ? Progress.FINISHED
        : new Progress(watermark, false, inputs.loaded());
  }

  private final class Run {
    private final Matching.Matcher matcher;
    private final Context context;
    private final Store store;
    private final Timetable ageing;

    /** Every version before this time has arrived. */
    private final Mark settled;

    /** Before this time, only the last version of each key is kept. */
    private final Mark horizon;

    Run(Matching.Matcher matcher, Context context) {
      this.matcher = matcher;
      this.context = context;
      this.store = context.store();
      this.ageing = new Timetable(store, AGEING);
      this.settled = new Mark(store, SETTLED);
      this.horizon = new Mark(store, HORIZON);
    }

    void apply(List<Entry> batch) {
      Progress left = context.progress(0);
      Progress right = context.progress(1);
      for (Entry entry : batch) {
        if (entry.input() == 1) {
          addVersion(entry);
        }
      }
      settled.raiseTo(right.watermark());
      if (right.idle() && right.loaded()) {
        settled.raiseTo(left.watermark());
      }
      Waiting waiting = new Waiting(store, WAITING);
      waiting.release(settled.get(), this::join);
      for (Entry entry : batch) {
        if (entry.input() == 0) {
          admit(entry, waiting);
        }
      }

      long needed = left.idle() && !right.finished() ? Long.MAX_VALUE : left.watermark();
      long passed = Math.min(needed, settled.get());
      if (passed > Long.MIN_VALUE + historyMillis) {
        horizon.raiseTo(passed - historyMillis);
        ageing.drain(horizon.get() - 1, (time, key) -> dropHistory(key));
      }
    }

    private void admit(Entry entry, Waiting waiting) {
      byte[] row = entry.after() != null ? entry.after() : requireNonNull(entry.before());
      Object value = matcher.codec(0).decode(row)[timeColumn];
      RowTime.checkPresent(value, entry.position(), "a temporal join");
      long time = value == null ? Long.MIN_VALUE : Windows.millis(value);
      if (time < settled.get()) {
        join(entry);
      } else {
        waiting.add(time, entry);
      }
    }

    private void join(Entry entry) {
      enrichment.join(entry, matcher, this::find, context);
    }

    private @Nullable List<@Nullable Object[]> find(byte[] key, @Nullable Object[] row) {
      Object value = row[timeColumn];
      if (value == null) {
        return List.of();
      }
      long time = Windows.millis(value);
      Versions.Version version = new Versions(store, key).at(time);
      if (version == null) {
        return time < horizon.get() ? null : List.of();
      }
      @Nullable Object[] found = rowOf(version.row());
      return found == null ? List.of() : Collections.singletonList(found);
    }

    private void addVersion(Entry entry) {
      Versions versions = new Versions(store, entry.key());
      byte[] row = entry.after();
      long time = entry.time();
      boolean repeat = row != null && isPassed(time) && isKnown(versions.at(time), time, row);
      if (row == null) {
        time = versions.delete(time, message(entry));
      } else if (appendOnly) {
        ByteWriter rank = Ties.write(entry.position(), true, new ByteWriter()).writeRaw(row);
        versions.addRanked(time, rank.toByteArray(), row);
      } else {
        versions.add(time, message(entry), row);
      }
      ageing.add(time, entry.key());
      if (isPassed(time) && !repeat) {
        @Nullable Object[] late =
            versionCodec.decode(row != null ? row : requireNonNull(entry.before()));
        Lateness.VERSIONS.report(
            new Delta(null, late, time, entry.position(), null, false), context);
      }
    }

    private boolean isPassed(long time) {
      return time < settled.get() && settled.get() != Long.MAX_VALUE;
    }

    private static boolean isKnown(Versions.@Nullable Version known, long time, byte[] row) {
      return known != null && known.time() == time && Arrays.equals(known.row(), row);
    }

    /** A change that no message made is ordered by its arrival, which is its key's order. */
    private Position message(Entry entry) {
      Position position = entry.position();
      if (position != null && position.isMessage()) {
        return position;
      }
      Mark arrivals = new Mark(store, ARRIVALS);
      arrivals.raiseTo(arrivals.get() + 1);
      return new Position("", 0, arrivals.get(), 0);
    }

    private void dropHistory(byte[] key) {
      new Versions(store, key).dropBefore(horizon.get(), version -> rowOf(version) != null);
    }

    private @Nullable Object @Nullable [] rowOf(byte[] version) {
      if (version.length == 0) {
        return null;
      }
      @Nullable Object[] values = versionCodec.decode(version);
      int width = enrichment.matching().right().size();
      return Objects.equals(values[width], true) ? Arrays.copyOf(values, width) : null;
    }
  }
}
