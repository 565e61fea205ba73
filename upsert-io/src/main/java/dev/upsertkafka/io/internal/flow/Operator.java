package dev.upsertkafka.io.internal.flow;

import dev.upsertkafka.io.internal.state.Store;
import java.io.Serializable;
import java.util.List;

/**
 * Work that keeps state, on one shard of the keys at a time. Everything that must last goes into
 * the store: one object serves many shards, though on one thread.
 *
 * <p>Entries from one sender (a Kafka partition, or a shard upstream) arrive once each and in
 * order, on every runner. Senders interleave in any way, and the final result may not depend on it.
 */
public interface Operator extends Serializable {

  /**
   * Takes a batch of entries. The batch is empty when only time has moved: on a change of progress,
   * at a wake-up, and at the end of input.
   */
  void apply(List<Entry> batch, Context context);

  /**
   * Whether the operator reads {@link Context#progress}. If so, every one of its shards is called
   * from the start, even one that gets no entries.
   */
  default boolean needsProgress() {
    return false;
  }

  /**
   * Whether a large batch may come in several calls, which keeps it in the processor's cache. Time
   * has moved, and input has ended, only in the call that is not {@link Context#continued}.
   */
  default boolean takesParts() {
    return false;
  }

  /**
   * The progress of the output, after a batch. An operator that holds rows back must not let it
   * pass them.
   */
  default Progress outputProgress(Progress inputs, Context context) {
    return inputs;
  }

  /** What an operator can see and do during one batch. */
  interface Context {
    Store store();

    /** Emits to the main output. */
    default void emit(Delta delta) {
      emit(0, delta);
    }

    void emit(int port, Delta delta);

    /** An input's progress, this batch included. Its watermark never goes back. */
    Progress progress(int input);

    /** Whether all input has ended, so that this is the last call. */
    boolean ended();

    /** Whether more of this batch follows in another call. */
    default boolean continued() {
      return false;
    }

    /** Whether the job's state began with format 1, so that it must keep that format's keys. */
    default boolean beganInFormat1() {
      return false;
    }

    /** The wall clock, in epoch milliseconds. */
    long now();

    /**
     * Asks for a call at a time of the wall clock; {@link Long#MAX_VALUE} asks for none. The
     * earliest request holds, and each call must ask anew.
     */
    void wakeAt(long time);
  }
}
