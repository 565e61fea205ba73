package dev.upsertkafka.io.internal.flow;

import org.jspecify.annotations.Nullable;

/** A stream that goes into a stage, and how it is spread over the shards. */
public record Input(Stream stream, int @Nullable [] key, boolean takesEchoes) {

  /** Rows that agree in these columns meet in one shard. With no columns, all rows do. */
  public static Input keyed(Stream stream, int... columns) {
    return new Input(stream, columns, false);
  }

  /** Each sender's rows stay together, and their entries have an empty key. */
  public static Input unkeyed(Stream stream) {
    return new Input(stream, null, false);
  }

  /** The same input, for a stage that also receives echoes. */
  public Input withEchoes() {
    return new Input(stream, key, true);
  }
}
