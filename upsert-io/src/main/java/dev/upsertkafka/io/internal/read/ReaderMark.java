package dev.upsertkafka.io.internal.read;

import dev.upsertkafka.io.internal.row.ByteReader;
import dev.upsertkafka.io.internal.row.ByteWriter;
import dev.upsertkafka.io.internal.runtime.PackedCoder;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.apache.beam.sdk.io.UnboundedSource;
import org.jspecify.annotations.Nullable;

/**
 * A reader's checkpoint.
 *
 * @param polls how many polls it has emitted
 * @param committer takes the cursors once the checkpoint is durable; it is not stored
 */
record ReaderMark(long polls, List<Cursor> cursors, @Nullable Consumer<List<Cursor>> committer)
    implements UnboundedSource.CheckpointMark {

  static ReaderMark first(Split split) {
    return new ReaderMark(0, split.firstCursors(), null);
  }

  @Override
  public void finalizeCheckpoint() {
    if (committer != null) {
      committer.accept(cursors);
    }
  }

  static final class MarkCoder extends PackedCoder<ReaderMark> {
    private static final long serialVersionUID = 1L;
    private static final int FORMAT_VERSION = 1;

    /** A flag in the version's byte: each cursor is followed by its {@link Stretch}, if any. */
    private static final int STRETCHES = 0x40;

    @Override
    protected byte[] pack(ReaderMark mark) {
      boolean stretches = mark.cursors.stream().anyMatch(cursor -> cursor.stretch() != null);
      ByteWriter out = new ByteWriter().writeByte(FORMAT_VERSION | (stretches ? STRETCHES : 0));
      out.writeUnsigned(mark.polls);
      mark.cursors.forEach(cursor -> cursor.write(out, stretches));
      return out.toByteArray();
    }

    @Override
    protected ReaderMark unpack(byte[] bytes) {
      ByteReader in = new ByteReader(bytes);
      int version = in.readByte();
      if ((version & ~STRETCHES) != FORMAT_VERSION) {
        throw new IllegalStateException("A reader's checkpoint is from a later release.");
      }
      long polls = in.readUnsigned();
      List<Cursor> cursors = new ArrayList<>();
      while (in.hasMore()) {
        cursors.add(Cursor.read(in, (version & STRETCHES) != 0));
      }
      return new ReaderMark(polls, cursors, null);
    }
  }
}
