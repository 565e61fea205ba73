package dev.upsertkafka.io.internal.keyed;

import dev.upsertkafka.io.internal.flow.Position;
import dev.upsertkafka.io.internal.row.ByteReader;
import dev.upsertkafka.io.internal.row.ByteWriter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The state of one key: its last message in each partition where it appears, nearly always one. */
final class KeyHistory {
  private static final Comparator<Message> BY_PARTITION =
      Comparator.comparingInt((Message message) -> message.position().partition())
          .thenComparing(message -> message.position().topic());

  /**
   * A row, or with none a tombstone.
   *
   * @param entered the position of the first of the equal rows that end in this one, which is the
   *     position that the row is known by downstream
   */
  record Message(Position position, Position entered, byte @Nullable [] row) {}

  /** In partition order, and so of equal timestamps the last wins. */
  final List<Message> messages = new ArrayList<>(1);

  /** When the key lost its row, by the wall clock; 0 while it has one. Tombstones store it. */
  long deletedAt;

  KeyHistory(byte @Nullable [] state, TopicNumbers topics) {
    if (state == null) {
      return;
    }
    ByteReader in = new ByteReader(state);
    while (in.hasMore()) {
      Position position = topics.read(in);
      int header = in.readCount();
      Position entered = (header & 1) == 0 ? position : topics.read(in);
      messages.add(new Message(position, entered, header < 2 ? null : in.readRaw(header / 2 - 1)));
      if (header < 2) {
        deletedAt = in.readUnsigned();
      }
    }
  }

  /** The last message in the partition of this position. */
  @Nullable Message lastIn(Position position) {
    for (Message message : messages) {
      if (message.position().isInPartitionOf(position)) {
        return message;
      }
    }
    return null;
  }

  void replace(@Nullable Message old, Message message) {
    if (old != null) {
      messages.set(messages.indexOf(old), message);
    } else {
      messages.add(message);
      messages.sort(BY_PARTITION);
    }
  }

  byte[] encode(ByteWriter out, TopicNumbers topics) {
    out.clear();
    for (Message message : messages) {
      byte[] row = message.row();
      boolean repeated = !message.entered().equals(message.position());
      topics.write(message.position(), out);
      out.writeUnsigned(2L * (row == null ? 0 : row.length + 1) + (repeated ? 1 : 0));
      if (repeated) {
        topics.write(message.entered(), out);
      }
      if (row != null) {
        out.writeRaw(row);
      } else {
        out.writeUnsigned(deletedAt);
      }
    }
    return out.toByteArray();
  }
}
