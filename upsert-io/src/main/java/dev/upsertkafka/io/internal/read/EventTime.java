package dev.upsertkafka.io.internal.read;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** Takes event time from a row's columns, rather than from its message's timestamp. */
public interface EventTime extends Serializable {

  /** The time of a row that has all of the table's columns, in epoch milliseconds. */
  @Nullable Long of(@Nullable Object[] row);

  /**
   * The time of a tombstone's row, which has only the key and the metadata. If this gives null, the
   * message's timestamp serves.
   */
  default @Nullable Long ofTombstone(@Nullable Object[] row) {
    return of(row);
  }

  /** A message's timestamp by the clock of the rows' times, which may be a local one. */
  default long ofMessage(long timestamp) {
    return timestamp;
  }

  /** Whether a row with no time is a bad message. If not, its message's timestamp serves. */
  default boolean isRequired() {
    return true;
  }

  /** How far a partition's watermark stays behind its latest event. */
  long delayMillis();

  /** False if only the delay counts, and the time is the message's timestamp after all. */
  default boolean isInColumns() {
    return true;
  }
}
