package dev.upsertkafka.sql.internal.operator;

import static java.util.Objects.requireNonNull;

import dev.upsertkafka.io.internal.flow.Delta;
import dev.upsertkafka.io.internal.flow.Entry;
import dev.upsertkafka.io.internal.flow.Operator;
import dev.upsertkafka.io.internal.flow.Progress;
import dev.upsertkafka.io.internal.row.ByteReader;
import dev.upsertkafka.io.internal.row.ByteWriter;
import dev.upsertkafka.io.internal.row.Bytes;
import dev.upsertkafka.io.internal.state.Store;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Emits the row of each key that has the earliest event time, once the watermark has passed it. A
 * row that is earlier still, and comes after that, is late.
 *
 * @param ttlMillis how long a key is kept after its row was emitted; 0 is for ever
 */
public record EarliestPerKey(Ranking ranking, int timeColumn, long ttlMillis) implements Operator {
  private static final int EARLIEST = 0;
  private static final int CANDIDATES = 1;
  private static final int PASSED = 2;

  @Override
  public void apply(List<Entry> batch, Context context) {
    Store store = context.store();
    Expiry expiry =
        new Expiry(ttlMillis, context, key -> store.remove(Bytes.tagged(EARLIEST, key)));
    Timetable candidates = new Timetable(store, CANDIDATES);
    batch.forEach(entry -> store.prefetch(Bytes.tagged(EARLIEST, entry.key())));
    batch.forEach(entry -> take(entry, candidates, context));

    Mark passed = new Mark(store, PASSED);
    passed.raiseTo(context.progress(0).watermark());
    if (passed.get() == Long.MIN_VALUE) {
      return;
    }
    candidates.drain(
        passed.get() - 1,
        (time, key) -> {
          Earliest earliest = Earliest.load(store, key);
          if (earliest != null && earliest.isWaiting() && earliest.time == time) {
            context.emit(Timetable.dueRow(ranking.row(earliest.ranked, 1), time));
            new Earliest(time, new byte[0]).save(store, key);
            expiry.touch(key);
          }
        });
  }

  @Override
  public boolean needsProgress() {
    return true;
  }

  @Override
  public Progress outputProgress(Progress inputs, Context context) {
    return new Mark(context.store(), PASSED).asProgress(inputs);
  }

  private void take(Entry entry, Timetable candidates, Context context) {
    Delta delta = entry.decode(ranking.codec());
    Object value = requireNonNull(delta.after())[timeColumn];
    RowTime.checkPresent(value, entry.position(), "a deduplication");
    long time = value == null ? entry.time() : Windows.millis(value);
    Earliest old = Earliest.load(context.store(), entry.key());
    if (old != null && !old.isWaiting()) {
      if (time < old.time) {
        Lateness.ROWS.report(delta, context);
      }
      return;
    }
    byte[] ranked = ranking.rank(requireNonNull(entry.after()), entry.position());
    if (old == null || Arrays.compareUnsigned(ranked, old.ranked) < 0) {
      new Earliest(time, ranked).save(context.store(), entry.key());
      candidates.add(time, entry.key());
    }
  }

  /** A key's earliest row, of which only the time is kept once it has been emitted. */
  private static final class Earliest {
    final long time;
    final byte[] ranked;

    Earliest(long time, byte[] ranked) {
      this.time = time;
      this.ranked = ranked;
    }

    static @Nullable Earliest load(Store store, byte[] key) {
      byte[] stored = store.get(Bytes.tagged(EARLIEST, key));
      if (stored == null) {
        return null;
      }
      ByteReader in = new ByteReader(stored);
      return new Earliest(in.readSigned(), in.readRest());
    }

    boolean isWaiting() {
      return ranked.length > 0;
    }

    void save(Store store, byte[] key) {
      store.put(
          Bytes.tagged(EARLIEST, key),
          new ByteWriter().writeSigned(time).writeRaw(ranked).toByteArray());
    }
  }
}
