package dev.upsertkafka.sql.internal.operator.aggregate;

import dev.upsertkafka.io.internal.row.ByteReader;
import dev.upsertkafka.io.internal.row.ByteWriter;
import org.jspecify.annotations.Nullable;

/**
 * Some changes to one group, in their order. Its bytes are those of a {@link Partial}. If groups
 * expire and the changes retract earlier rows, there follow how many rows they take from the group
 * at most, and a second partial of the changes after that point. A group that has no more rows than
 * that is empty there, or has forgotten the rest, and starts again from the second.
 */
final class Run {
  private final Aggregation aggregation;
  private final boolean expires;
  private final Partial whole;
  private @Nullable Partial tail;
  private long depth;

  Run(Aggregation aggregation, boolean expires) {
    this.aggregation = aggregation;
    this.expires = expires;
    this.whole = new Partial(aggregation);
  }

  void add(@Nullable Object[] row, int sign, ByteWriter scratch) {
    whole.add(row, sign, scratch);
    if (expires && whole.rows() < -depth) {
      depth++;
      tail = new Partial(aggregation);
    } else if (tail != null) {
      tail.add(row, sign, scratch);
    }
  }

  byte[] encode() {
    if (tail == null) {
      return whole.encode();
    }
    return new ByteWriter()
        .writeRaw(whole.encode())
        .writeUnsigned(depth)
        .writeRaw(tail.encode())
        .toByteArray();
  }

  /** Applies a run's bytes to a group. */
  static void apply(byte[] run, Group group) {
    long had = group.rows();
    ByteReader in = new ByteReader(run);
    group.merge(in);
    if (in.hasMore() && in.readUnsigned() >= had) {
      group.restart();
      group.merge(in);
    }
  }
}
