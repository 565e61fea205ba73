package dev.upsertkafka.io.internal.beam;

import static dev.upsertkafka.io.internal.keyed.ConnectorMetrics.NAMESPACE;

import dev.upsertkafka.io.internal.flow.Delta;
import dev.upsertkafka.io.internal.flow.Entry;
import dev.upsertkafka.io.internal.flow.Operator;
import dev.upsertkafka.io.internal.row.ByteReader;
import dev.upsertkafka.io.internal.row.ByteWriter;
import dev.upsertkafka.io.internal.row.RowCodec;
import dev.upsertkafka.io.internal.state.DueQueue;
import dev.upsertkafka.io.internal.state.Store;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.beam.sdk.metrics.Counter;
import org.apache.beam.sdk.metrics.Metrics;
import org.jspecify.annotations.Nullable;

/**
 * Turns claims, which come in any order and any number of times, into a changelog with at most one
 * row for each key. Each {@code before} is the {@code after} that was emitted last.
 *
 * @param retention for how many milliseconds a delete still beats the older claims that follow it
 * @param keyed whether the key is the table's own, rather than the claims' source row
 */
record Arbiter(RowCodec codec, long retention, boolean keyed) implements Operator {
  private static final int DELETES = 4;
  private static final int PROVISIONAL = 5;

  /** How long a {@code -U} waits for its {@code +U}. Any wait gives the same table in the end. */
  static final long PATIENCE_MILLIS = 2000;

  private static final Counter STALE = Metrics.counter(NAMESPACE, "staleChanges");
  private static final Counter TIED = Metrics.counter(NAMESPACE, "tiedChanges");

  @Override
  public void apply(List<Entry> batch, Context context) {
    Store store = context.store();
    List<Claim> claims = new ArrayList<>(batch.size());
    List<byte[]> provisional = new ArrayList<>();
    for (Entry entry : batch) {
      Claim claim = Claim.of(entry);
      if (claim.provisional) {
        provisional.add(claim.pack());
      } else {
        claims.add(claim);
      }
    }
    DueQueue waiting = new DueQueue(store, PROVISIONAL);
    waiting.add(context.now() + PATIENCE_MILLIS, provisional);
    long until = context.ended() ? Long.MAX_VALUE : context.now();
    context.wakeAt(waiting.drain(until, due -> claims.add(Claim.unpack(due))));
    claims.forEach(claim -> store.prefetch(Contest.address(claim.key)));
    claims.sort(Arbiter::inTurn);

    long expires = DueQueue.after(context.now(), retention);
    List<byte[]> deletes = new ArrayList<>();
    for (Claim claim : claims) {
      if (decide(claim, expires, context) && claim.deletes) {
        deletes.add(new ByteWriter().writeBytes(claim.key).writeRaw(claim.identity).toByteArray());
      }
    }
    DueQueue queue = new DueQueue(store, DELETES);
    queue.add(expires, deletes);
    context.wakeAt(
        queue.drain(
            context.now(),
            due -> {
              ByteReader in = new ByteReader(due);
              new Contest(store, in.readBytes()).expire(in.readRest(), context.now());
            }));
  }

  /** Earlier claims go first, to keep history, but of those at one sequence the winner does. */
  private static int inTurn(Claim one, Claim other) {
    int order = Arrays.compareUnsigned(one.order, other.order);
    return order != 0 ? order : other.compareTo(one);
  }

  private boolean decide(Claim claim, long expires, Context context) {
    Contest contest = new Contest(context.store(), claim.key);
    noteTie(claim, contest.held(claim.identity));
    byte[] before = contest.row();
    if (!contest.offer(claim, expires)) {
      STALE.inc(claim.provisional ? 0 : 1);
      return false;
    }
    byte[] after = contest.row();
    if (!Arrays.equals(before, after)) {
      context.emit(Delta.of(decode(before), decode(after), claim.time));
    } else {
      // The topic may differ all the same: it can hold a row from before this job, or from an
      // attempt that crashed after it saw the claims in another order.
      @Nullable Object[] row = codec.decode(after == null ? claim.row : after);
      context.emit(new Delta(row, after == null ? null : row, claim.time, null, null, true));
    }
    return true;
  }

  private void noteTie(Claim claim, @Nullable Claim held) {
    if (held == null
        || claim.deletes
        || claim.compareMoment(held) != 0
        || claim.isAnonymous() != held.isAnonymous()
        || Arrays.equals(claim.row, held.row)) {
      return;
    }
    if (!keyed) {
      throw new IllegalArgumentException(
          "One change was made into several rows, which a table without a key cannot tell apart."
              + " Declare the table's primary key.");
    }
    TIED.inc();
  }

  private @Nullable Object @Nullable [] decode(byte @Nullable [] row) {
    return row == null ? null : codec.decode(row);
  }
}
