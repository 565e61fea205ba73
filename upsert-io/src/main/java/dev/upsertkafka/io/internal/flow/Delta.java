package dev.upsertkafka.io.internal.flow;

import org.jspecify.annotations.Nullable;

/**
 * One change to a table: {@code before} leaves it and {@code after} enters it, and at least one is
 * there. Nobody changes a row once it is in a delta.
 *
 * @param time the change's event time, in epoch milliseconds
 * @param position the message that {@code after} came from, or that deleted the row; null for a row
 *     that no single message made
 * @param replaced the position that {@code before} entered with
 * @param echo whether this is no change at all, but a hint that the topic may hold {@code before}
 *     where it should hold {@code after}. That {@code before} is NULL wherever the topic may hold
 *     any value. Only sinks receive an echo, and aggregates that pass it on.
 */
public record Delta(
    @Nullable Object @Nullable [] before,
    @Nullable Object @Nullable [] after,
    long time,
    @Nullable Position position,
    @Nullable Position replaced,
    boolean echo) {

  /** A change that an operator made. */
  public static Delta of(
      @Nullable Object @Nullable [] before, @Nullable Object @Nullable [] after, long time) {
    return new Delta(before, after, time, null, null, false);
  }

  /** The same change with other rows, as a projection or a filter makes it. */
  public Delta with(@Nullable Object @Nullable [] before, @Nullable Object @Nullable [] after) {
    return new Delta(before, after, time, position, replaced, echo);
  }
}
