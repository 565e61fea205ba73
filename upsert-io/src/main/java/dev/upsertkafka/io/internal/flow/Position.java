package dev.upsertkafka.io.internal.flow;

import java.util.Comparator;

/** The message that a row came from. It ranks rows that claim one key. */
public record Position(String topic, int partition, long offset, long timestamp) {

  /** Orders messages of different partitions: by timestamp, then partition, then topic. */
  public static final Comparator<Position> AMONG_PARTITIONS =
      Comparator.comparingLong(Position::timestamp)
          .thenComparingInt(Position::partition)
          .thenComparing(Position::topic);

  public boolean isInPartitionOf(Position other) {
    return partition == other.partition && topic.equals(other.topic);
  }

  /** Whether this is a real message's. Rows from elsewhere borrow a position only for its rank. */
  public boolean isMessage() {
    return !topic.isEmpty() && partition >= 0;
  }

  @Override
  public String toString() {
    return "topic '" + topic + "', partition " + partition + ", offset " + offset;
  }
}
