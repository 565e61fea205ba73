package dev.upsertkafka.sql.internal.operator;

import static java.util.Objects.requireNonNull;

import dev.upsertkafka.io.internal.flow.Delta;
import dev.upsertkafka.io.internal.flow.Position;
import dev.upsertkafka.io.internal.flow.Step;
import dev.upsertkafka.sql.internal.expression.RowProgram;
import java.io.Serializable;
import java.time.Instant;
import java.time.ZoneId;
import org.jspecify.annotations.Nullable;

/** The event time of a table's rows, as its WATERMARK clause declares it. */
public final class RowTime implements Serializable {
  private static final long serialVersionUID = 1L;

  private final int[] columns;
  private final @Nullable RowProgram program;
  private final long delayMillis;
  private final ZoneId zone;

  /** Sources share this object among threads, and an evaluator is for one. */
  private transient @Nullable ThreadLocal<RowProgram.Evaluator> evaluators;

  /**
   * The time is what the program makes of these columns, or with no program, is the one column.
   *
   * @param zone the zone whose local time it is; UTC if it is an instant
   */
  public RowTime(int[] columns, @Nullable RowProgram program, long delayMillis, ZoneId zone) {
    this.zone = zone;
    this.columns = columns;
    this.program = program;
    this.delayMillis = delayMillis;
  }

  /** The time in epoch milliseconds, of a row with all of the table's columns. */
  public @Nullable Long of(@Nullable Object[] row) {
    @Nullable Object[] values = row;
    if (program != null) {
      ThreadLocal<RowProgram.Evaluator> known = evaluators;
      if (known == null) {
        known = ThreadLocal.withInitial(program::open);
        evaluators = known;
      }
      values = requireNonNull(known.get().apply(row));
    }
    Object time = values[program == null ? columns[0] : 0];
    return time == null ? null : Windows.millis(time);
  }

  /** Null if a tombstone lacks a column, for which the expression might make up a value. */
  public @Nullable Long ofTombstone(@Nullable Object[] row) {
    for (int column : columns) {
      if (row[column] == null) {
        return null;
      }
    }
    return of(row);
  }

  /** An instant, such as a message's timestamp, by the same clock as the rows' times. */
  public long ofInstant(long millis) {
    return millis
        + zone.getRules().getOffset(Instant.ofEpochMilli(millis)).getTotalSeconds() * 1000L;
  }

  /**
   * Fails if a message's row has no event time. A collection's row has its element's timestamp.
   *
   * @param user what needs the time
   */
  static void checkPresent(@Nullable Object time, @Nullable Position from, String user) {
    if (time == null && from != null && from.isMessage()) {
      throw missing(from, user);
    }
  }

  static IllegalArgumentException missing(@Nullable Position from, String user) {
    return new IllegalArgumentException(
        "The event time of %s is NULL, and %s needs one. Filter such rows out before it, or give the column a value with COALESCE in a computed column."
            .formatted(
                from != null && from.isMessage() ? "the message at " + from : "a row", user));
  }

  public long delayMillis() {
    return delayMillis;
  }

  /** Gives changes their row's time. A delete keeps its own, unless that is before its row's. */
  public Step stamping() {
    return next -> delta -> next.accept(stamp(delta));
  }

  private Delta stamp(Delta delta) {
    @Nullable Object[] after = delta.after();
    Long own = of(after != null ? after : requireNonNull(delta.before()));
    if (own == null) {
      return delta;
    }
    long time = after != null ? own : Math.max(own, ofInstant(delta.time()));
    return new Delta(delta.before(), after, time, delta.position(), delta.replaced(), delta.echo());
  }
}
