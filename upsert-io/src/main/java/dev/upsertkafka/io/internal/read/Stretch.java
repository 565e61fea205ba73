package dev.upsertkafka.io.internal.read;

import dev.upsertkafka.io.internal.row.ByteReader;
import dev.upsertkafka.io.internal.row.ByteWriter;
import java.io.Serializable;

/**
 * The offsets of a partition that have been read on the way to a goal: its stop, or the end of its
 * first load. An offset that had no message is a gap. It may have held a key's last message before
 * the goal, which compaction removed for one after the goal.
 *
 * @param from the first offset
 * @param messages how many of the offsets had a message
 * @param extensions how many more times the goal may move
 */
record Stretch(long from, long messages, int extensions) implements Serializable {

  /**
   * Compaction can overtake a reader again on the way to a new goal, though each stretch is shorter
   * than the last. With no limit, a topic that is written without pause could be read for ever.
   */
  private static final int EXTENSIONS = 3;

  static Stretch first(long from, boolean extensible) {
    return new Stretch(from, 0, extensible ? EXTENSIONS : 0);
  }

  /** The stretch that follows this one, when the goal has moved. */
  Stretch next(long start) {
    return new Stretch(start, 0, extensions - 1);
  }

  Stretch plus(int more) {
    return new Stretch(from, messages + more, extensions);
  }

  boolean hasGapsBefore(long offset) {
    return messages < offset - from;
  }

  void write(ByteWriter out) {
    out.writeUnsigned(from).writeUnsigned(messages).writeUnsigned(extensions);
  }

  static Stretch read(ByteReader in) {
    return new Stretch(in.readUnsigned(), in.readUnsigned(), in.readCount());
  }
}
