package dev.upsertkafka.io.internal.flow;

import dev.upsertkafka.io.internal.row.RowCodec;
import java.io.Serializable;
import org.apache.beam.sdk.coders.Coder;
import org.jspecify.annotations.Nullable;

/** Where the deltas of an {@link Edge} end up. */
public sealed interface Target extends Serializable {

  /**
   * A shuffle to a stage.
   *
   * @param channel which of the stage's incoming edges this is
   * @param key the columns that pick the shard; null keeps each sender's rows together instead
   */
  record Route(
      String stage,
      int channel,
      int shards,
      RowCodec codec,
      int @Nullable [] key,
      boolean takesEchoes)
      implements Target {}

  /** A system outside the pipeline. */
  non-sealed interface Destination extends Target {
    Writer open();

    /** Writes on one thread. */
    interface Writer extends AutoCloseable {
      void write(Delta delta, int shard);

      /** Returns once all that was written is durable, with the number of messages since last. */
      long flush();

      @Override
      void close();
    }
  }

  /** A {@code PCollection} for user code. Elements take their delta's event time. */
  non-sealed interface Exit<T> extends Target {
    Coder<T> coder();

    /**
     * Makes the element for a delta.
     *
     * @param sequence rises with each delta that one shard emits
     */
    T convert(Delta delta, long sequence);
  }
}
