package dev.upsertkafka.sql.internal.operator;

import dev.upsertkafka.io.internal.flow.Operator;
import dev.upsertkafka.io.internal.state.DueQueue;
import java.util.function.Consumer;

/**
 * Finds the keys that have not changed for the state's time to live, during one batch. With no time
 * to live it does nothing, and keeps nothing.
 */
public final class Expiry {
  /** Keys that expire soon after one another share a wake-up. */
  private static final long WAKE_SLACK_MILLIS = 1000;

  private final long ttlMillis;
  private final Operator.Context context;
  private final Deadlines deadlines;

  /** Starts a batch, and hands over the keys that have expired before it. */
  public Expiry(long ttlMillis, Operator.Context context, Consumer<byte[]> expire) {
    this.ttlMillis = ttlMillis;
    this.context = context;
    this.deadlines = new Deadlines(context.store());
    if (ttlMillis > 0) {
      wakeFor(deadlines.drain(context.now(), expire));
    }
  }

  boolean isOn() {
    return ttlMillis > 0;
  }

  /** Notes that a key has changed. */
  public void touch(byte[] key) {
    if (ttlMillis > 0) {
      long deadline = DueQueue.after(context.now(), ttlMillis);
      if (deadlines.extend(key, deadline)) {
        wakeFor(deadline);
      }
    }
  }

  private void wakeFor(long deadline) {
    if (deadline != DueQueue.NEVER) {
      context.wakeAt(deadline + WAKE_SLACK_MILLIS);
    }
  }
}
