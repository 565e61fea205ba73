package dev.upsertkafka.io.internal.flow;

import dev.upsertkafka.io.internal.row.ByteReader;
import dev.upsertkafka.io.internal.row.ByteWriter;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The entries of one frame, as bytes. Times and positions are written as differences from the entry
 * before, so that they cost a few bytes each.
 */
final class EntryBuffer {
  private static final int BEFORE = 1;
  private static final int AFTER = 2;
  private static final int POSITION = 4;
  private static final int REPLACED = 8;
  private static final int ECHO = 16;

  /** Tells a shard that had no state yet that its job began with format 1. */
  static final int FROM_FIRST = 32;

  static final int ONLY_FIRST = 64;
  static final int ONLY_CURRENT = 128;

  private static final Position NOWHERE = new Position("", 0, 0, 0);

  private final ByteWriter out = new ByteWriter();
  private long lastTime;
  private Position last = NOWHERE;
  private long earliest = Long.MAX_VALUE;

  /** Adds an entry, with the flags that say which {@link Vintage} it is from or for. */
  void add(
      ByteWriter key,
      @Nullable ByteWriter before,
      @Nullable ByteWriter after,
      Delta delta,
      int vintage) {
    Position position = delta.position();
    Position replaced = before == null ? null : delta.replaced();
    out.writeByte(
        vintage
            | (before == null ? 0 : BEFORE)
            | (after == null ? 0 : AFTER)
            | (position == null ? 0 : POSITION)
            | (replaced == null ? 0 : REPLACED)
            | (delta.echo() ? ECHO : 0));
    out.writeBytes(key);
    if (before != null) {
      out.writeBytes(before);
    }
    if (after != null) {
      out.writeBytes(after);
    }
    out.writeSigned(delta.time() - lastTime);
    lastTime = delta.time();
    earliest = Math.min(earliest, lastTime);
    if (position != null) {
      write(position);
    }
    if (replaced != null) {
      write(replaced);
    }
  }

  boolean isEmpty() {
    return out.size() == 0;
  }

  /** The earliest event time among the entries. */
  long earliest() {
    return earliest;
  }

  /** Returns the bytes, and starts anew. */
  byte[] take() {
    byte[] bytes = out.toByteArray();
    out.clear();
    lastTime = 0;
    last = NOWHERE;
    earliest = Long.MAX_VALUE;
    return bytes;
  }

  /** Whether the entries come from a shard whose job began with format 1. */
  static boolean isFromFirst(byte[] bytes) {
    return bytes.length > 0 && (bytes[0] & FROM_FIRST) != 0;
  }

  static void read(byte[] bytes, int input, Vintage vintage, List<Entry> into) {
    int foreign = vintage == Vintage.FIRST ? ONLY_CURRENT : ONLY_FIRST;
    ByteReader in = new ByteReader(bytes);
    long time = 0;
    Position last = NOWHERE;
    while (in.hasMore()) {
      int flags = in.readByte();
      byte[] key = in.readBytes();
      byte[] before = (flags & BEFORE) == 0 ? null : in.readBytes();
      byte[] after = (flags & AFTER) == 0 ? null : in.readBytes();
      time += in.readSigned();
      Position position = null;
      Position replaced = null;
      if ((flags & POSITION) != 0) {
        position = read(in, last);
        last = position;
      }
      if ((flags & REPLACED) != 0) {
        replaced = read(in, last);
        last = replaced;
      }
      if ((flags & foreign) == 0) {
        boolean echo = (flags & ECHO) != 0;
        into.add(new Entry(input, key, before, after, time, position, replaced, echo));
      }
    }
  }

  private static Position read(ByteReader in, Position last) {
    long partition = in.readUnsigned();
    return new Position(
        (partition & 1) == 0 ? last.topic() : in.readString(),
        (int) (partition >> 1),
        last.offset() + in.readSigned(),
        last.timestamp() + in.readSigned());
  }

  private void write(Position position) {
    boolean newTopic = !position.topic().equals(last.topic());
    out.writeUnsigned(2L * position.partition() + (newTopic ? 1 : 0));
    if (newTopic) {
      out.writeString(position.topic());
    }
    out.writeSigned(position.offset() - last.offset());
    out.writeSigned(position.timestamp() - last.timestamp());
    last = position;
  }
}
