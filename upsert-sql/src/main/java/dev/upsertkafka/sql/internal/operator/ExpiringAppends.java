package dev.upsertkafka.sql.internal.operator;

import dev.upsertkafka.io.internal.flow.Entry;
import dev.upsertkafka.io.internal.flow.Operator;
import dev.upsertkafka.io.internal.keyed.LatestPerKey;
import dev.upsertkafka.io.internal.state.Store;
import java.util.List;
import java.util.function.Consumer;

/**
 * The last appended row of each key, kept only while a rival may still come. A row of a window
 * loses only to those of later windows, so it is kept until every window before it has been
 * emitted.
 *
 * @param windowed whether every row is a {@link Timetable#dueRow} of a closed window
 * @param ttlMillis otherwise, how long a key that does not change is kept
 */
public record ExpiringAppends(LatestPerKey latest, boolean windowed, long ttlMillis)
    implements Operator {

  @Override
  public void apply(List<Entry> batch, Context context) {
    Store store = context.store();
    Consumer<byte[]> forget = key -> LatestPerKey.forget(store, key);
    if (windowed) {
      Deadlines deadlines = new Deadlines(store);
      batch.forEach(entry -> deadlines.extend(entry.key(), entry.time() + 1));
      latest.apply(batch, context);
      if (!context.continued()) {
        deadlines.drain(context.progress(0).watermark(), forget);
      }
    } else {
      Expiry expiry = new Expiry(ttlMillis, context, forget);
      batch.forEach(entry -> expiry.touch(entry.key()));
      latest.apply(batch, context);
    }
  }

  @Override
  public boolean needsProgress() {
    return windowed;
  }

  @Override
  public boolean takesParts() {
    return true;
  }
}
