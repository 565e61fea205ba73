package dev.upsertkafka.sql.internal.operator;

import dev.upsertkafka.io.internal.flow.Delta;
import dev.upsertkafka.io.internal.flow.Step;
import dev.upsertkafka.io.internal.format.value.Times;
import java.io.Serializable;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.zone.ZoneOffsetTransition;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Windows that start at {@code offset + n * slide} and last {@code size}, in milliseconds of local
 * time.
 *
 * @param zone the zone of the local time, or null if the rows' times have none
 * @param byClock whether the clock closes a window, rather than the watermark
 */
public record Windows(long size, long slide, long offset, @Nullable ZoneId zone, boolean byClock)
    implements Serializable {

  /** A TIMESTAMP, read as UTC, or a TIMESTAMP_LTZ, in epoch milliseconds. */
  static long millis(Object timestamp) {
    return Times.instant(timestamp).toEpochMilli();
  }

  /**
   * The time at which the window with this end closes: just after the last instant that is in it.
   * Where clocks go back, a local time comes twice, and the window waits for both. Where they skip
   * its end, it closes as they do.
   */
  long closingTime(LocalDateTime end) {
    if (zone == null) {
      return millis(end);
    }
    LocalDateTime last = end.minusNanos(1_000_000);
    ZoneOffsetTransition change = zone.getRules().getTransition(last);
    return change != null && change.isGap()
        ? change.getInstant().toEpochMilli()
        : last.atZone(zone).withLaterOffsetAtOverlap().toInstant().toEpochMilli() + 1;
  }

  /** The step that repeats a row for each of its windows, with their start, end and time. */
  public Step assignment(int timeColumn) {
    return new Assignment(this, timeColumn);
  }

  private List<@Nullable Object[]> assign(
      @Nullable Object @Nullable [] row, int timeColumn, Delta delta) {
    if (row == null || (delta.echo() && row[timeColumn] == null)) {
      return List.of();
    }
    Object time = row[timeColumn];
    if (time == null) {
      throw RowTime.missing(delta.position(), "a window");
    }
    long local = millis(zone == null ? time : LocalDateTime.ofInstant((Instant) time, zone));
    List<@Nullable Object[]> rows = new ArrayList<>();
    long last = local - Math.floorMod(local - offset, slide);
    for (long start = last; start > local - size; start -= slide) {
      @Nullable Object[] wider = Arrays.copyOf(row, row.length + 3);
      LocalDateTime end = localTime(start + size);
      wider[row.length] = localTime(start);
      wider[row.length + 1] = end;
      wider[row.length + 2] =
          zone == null ? localTime(start + size - 1) : Instant.ofEpochMilli(closingTime(end) - 1);
      rows.add(wider);
    }
    return rows;
  }

  private static LocalDateTime localTime(long millis) {
    return LocalDateTime.ofInstant(Instant.ofEpochMilli(millis), ZoneOffset.UTC);
  }

  private record Assignment(Windows windows, int timeColumn) implements Step {
    @Override
    public Receiver open(Receiver next) {
      return delta -> {
        List<@Nullable Object[]> before = windows.assign(delta.before(), timeColumn, delta);
        List<@Nullable Object[]> after = windows.assign(delta.after(), timeColumn, delta);
        for (int i = 0; i < before.size() || i < after.size(); i++) {
          next.accept(
              delta.with(
                  i < before.size() ? before.get(i) : null,
                  i < after.size() ? after.get(i) : null));
        }
      };
    }
  }
}
