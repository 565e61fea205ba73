package dev.upsertkafka.sql.internal.operator;

import dev.upsertkafka.io.internal.flow.Delta;
import dev.upsertkafka.io.internal.flow.Entry;
import dev.upsertkafka.io.internal.flow.Operator;
import dev.upsertkafka.io.internal.row.Bytes;
import dev.upsertkafka.io.internal.state.Store;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;

/**
 * Keeps the first rows of each partition up to date. Numbered rows change place by place.
 *
 * @param ttlMillis how long a partition that does not change is kept; 0 is for ever
 */
public record TopN(Ranking ranking, long ttlMillis) implements Operator {

  @Override
  public void apply(List<Entry> batch, Context context) {
    Store store = context.store();
    Expiry expiry = new Expiry(ttlMillis, context, key -> new Podium(ranking, store, key).clear());
    List<Podium> podiums = new ArrayList<>(batch.size());
    for (Entry entry : batch) {
      Podium podium = new Podium(ranking, store, entry.key());
      podium.prefetch();
      podiums.add(podium);
    }
    for (int i = 0; i < batch.size(); i++) {
      Entry entry = batch.get(i);
      Podium podium = podiums.get(i);
      expiry.touch(entry.key());
      Map<Bytes, Integer> moves = podium.apply(entry);
      if (expiry.isOn()) {
        // They are for rows that have expired, and would cancel new ones.
        podium.forgiveRetractions();
      }
      if (ranking.numbered() && !moves.isEmpty()) {
        emitPlaces(podium.leaders(), moves, entry.time(), context);
      } else {
        emitMoves(moves, entry.time(), context);
      }
    }
  }

  private void emitMoves(Map<Bytes, Integer> moves, long time, Context context) {
    if (moves.size() == 2 && moves.keySet().stream().map(this::identity).distinct().count() == 1) {
      return;
    }
    Pairing changes = new Pairing();
    moves.forEach(
        (row, net) -> {
          if (net < 0) {
            changes.remove(ranking.row(row.array(), 0));
          } else {
            changes.add(ranking.row(row.array(), 0));
          }
        });
    changes.emit(time, context);
  }

  private void emitPlaces(List<Bytes> now, Map<Bytes, Integer> moves, long time, Context context) {
    List<Bytes> old = new ArrayList<>(now);
    moves.forEach(
        (row, net) -> {
          int found = Collections.binarySearch(old, row);
          if (net > 0) {
            old.remove(found);
          } else {
            old.add(found < 0 ? -found - 1 : found, row);
          }
        });
    for (int i = 0; i < old.size() || i < now.size(); i++) {
      Bytes before = i < old.size() ? old.get(i) : null;
      Bytes after = i < now.size() ? now.get(i) : null;
      if (before == null || after == null || !identity(before).equals(identity(after))) {
        context.emit(
            Delta.of(
                before == null ? null : ranking.row(before.array(), i + 1),
                after == null ? null : ranking.row(after.array(), i + 1),
                time));
      }
    }
  }

  /** A row that has only been repeated by a later message is still the same. */
  private Bytes identity(Bytes ranked) {
    return ranking.byMessage() ? Bytes.wrap(SortKey.payload(ranked.array())) : ranked;
  }
}
