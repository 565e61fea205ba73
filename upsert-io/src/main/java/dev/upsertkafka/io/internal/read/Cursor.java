package dev.upsertkafka.io.internal.read;

import dev.upsertkafka.io.internal.row.ByteReader;
import dev.upsertkafka.io.internal.row.ByteWriter;
import java.io.Serializable;
import java.util.Objects;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * Where the reading of one partition stands.
 *
 * @param next the next offset to read, or {@link #EARLIEST}
 * @param loadedAt the partition's end offset when the job first started
 * @param stop the first offset that is not read
 * @param activeAt when it last had a message or backlog, by the wall clock
 * @param stretch what has been read towards the {@link #goal}, for as long as compaction may move
 *     it
 */
record Cursor(
    TopicPartition partition,
    long next,
    long loadedAt,
    long stop,
    Poll.Status status,
    long activeAt,
    @Nullable Stretch stretch)
    implements Serializable {

  /** Whatever is the first offset when reading begins, since retention may move it until then. */
  static final long EARLIEST = -1;

  static final long NO_STOP = Long.MAX_VALUE;

  static Cursor starting(TopicPartition partition, long start, long end, long stop, long now) {
    return new Cursor(partition, start, Math.min(end, stop), stop, Poll.Status.LOADING, now, null);
  }

  Cursor with(@Nullable Stretch changed) {
    return new Cursor(partition, next, loadedAt, stop, status, activeAt, changed);
  }

  /** The cursor after a poll. It is active if the poll had messages for it or saw backlog. */
  Cursor movedTo(long position, int messages, boolean active, long now) {
    long reached = Math.max(next, Math.min(position, stop));
    Stretch read = stretch == null ? null : stretch.plus(messages);
    if (read != null && reached >= goal() && !read.hasGapsBefore(reached)) {
      read = null;
    }
    Poll.Status moved;
    if (read != null && reached >= goal()) {
      moved = status == Poll.Status.LOADING ? status : Poll.Status.ACTIVE;
    } else if (position >= stop) {
      moved = Poll.Status.FINISHED;
    } else if (position < loadedAt) {
      moved = Poll.Status.LOADING;
    } else {
      moved = status == Poll.Status.IDLE && !active ? status : Poll.Status.ACTIVE;
    }
    return new Cursor(partition, reached, loadedAt, stop, moved, active ? now : activeAt, read);
  }

  /** The offset at which the table is taken to be whole. */
  long goal() {
    return stop == NO_STOP ? loadedAt : stop;
  }

  /** Whether it has come to its goal over gaps, so that keys may be missing. */
  boolean inDoubt() {
    return stretch != null && next >= goal();
  }

  /** Whether a cursor that is in doubt can have another goal. */
  boolean isExtensible() {
    return stretch != null && stretch.extensions() > 0;
  }

  /** Ends a doubt with a later goal. */
  Cursor extendedTo(long goal) {
    return new Cursor(
        partition,
        next,
        status == Poll.Status.LOADING ? goal : loadedAt,
        Math.max(stop, goal),
        status,
        activeAt,
        Objects.requireNonNull(stretch).next(next));
  }

  /** Ends a doubt with the goal as it is. */
  Cursor settled() {
    return with(null).movedTo(next, 0, false, activeAt);
  }

  Cursor idle() {
    return new Cursor(partition, next, loadedAt, stop, Poll.Status.IDLE, activeAt, stretch);
  }

  /** The cursor of a partition that no longer exists. */
  Cursor retired() {
    return new Cursor(partition, next, 0, 0, Poll.Status.FINISHED, activeAt, null);
  }

  boolean finished() {
    return status == Poll.Status.FINISHED;
  }

  void write(ByteWriter out, boolean withStretch) {
    out.writeString(partition.topic()).writeUnsigned(partition.partition());
    out.writeSigned(next).writeSigned(loadedAt).writeSigned(stop);
    out.writeString(status.name()).writeSigned(activeAt);
    if (withStretch) {
      out.writeBoolean(stretch != null);
      if (stretch != null) {
        stretch.write(out);
      }
    }
  }

  static Cursor read(ByteReader in, boolean withStretch) {
    return new Cursor(
        new TopicPartition(in.readString(), in.readCount()),
        in.readSigned(),
        in.readSigned(),
        in.readSigned(),
        Poll.Status.valueOf(in.readString()),
        in.readSigned(),
        withStretch && in.readBoolean() ? Stretch.read(in) : null);
  }
}
