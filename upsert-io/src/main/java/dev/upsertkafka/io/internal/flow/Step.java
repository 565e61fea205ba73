package dev.upsertkafka.io.internal.flow;

import java.io.Serializable;

/** Work that needs no state, such as a projection or the folding of a batch before a shuffle. */
public interface Step extends Serializable {

  /** Starts the step on one thread. */
  Receiver open(Receiver next);

  /** Takes the deltas of one batch after another. */
  interface Receiver {
    void accept(Delta delta);

    /** Starts a batch in a shard whose job began with format 1. */
    default void startInFormat1() {}

    /**
     * Ends a batch: passes on whatever was held back, and keeps nothing. The engine calls this on
     * each step in order, so a step does not call it on the next.
     */
    default void flush() {}
  }
}
