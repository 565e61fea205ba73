package dev.upsertkafka.sql.internal.function;

import java.time.DateTimeException;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.temporal.ChronoField;

/** Reads and writes dates and times as SQL spells them. */
final class TimeText {
  private final String text;
  private int position;

  private TimeText(String text) {
    this.text = text;
  }

  static String format(LocalDateTime time, int precision) {
    return time.toLocalDate() + " " + format(time.toLocalTime(), precision);
  }

  static String format(LocalTime time, int precision) {
    StringBuilder text = new StringBuilder(18);
    text.append(time.getHour() / 10).append(time.getHour() % 10).append(':');
    text.append(time.getMinute() / 10).append(time.getMinute() % 10).append(':');
    text.append(time.getSecond() / 10).append(time.getSecond() % 10);
    if (precision > 0) {
      int nanos = time.get(ChronoField.NANO_OF_SECOND);
      text.append('.').append(Integer.toString(1_000_000_000 + nanos), 1, 1 + precision);
    }
    return text.toString();
  }

  /** Reads a date, whose month and day may be missing. What follows a space is ignored. */
  static LocalDate parseDate(String text) {
    int space = text.indexOf(' ');
    TimeText reader = new TimeText((space <= 0 ? text : text.substring(0, space)).trim());
    int year = reader.number(4);
    int month = reader.skip('-') ? reader.number(2) : 1;
    int day = reader.skip('-') ? reader.number(2) : 1;
    reader.end();
    return LocalDate.of(year, month, day);
  }

  /**
   * Reads a date and perhaps a time. As in Flink, the 30th of February is its last day, and
   * 24:00:00 is the next midnight.
   */
  static LocalDateTime parse(String text) {
    TimeText reader = new TimeText(text);
    LocalDate month = reader.month();
    int day = Math.min(reader.day(), month.lengthOfMonth());
    Duration time = reader.skip(' ') ? reader.time(true, true) : Duration.ZERO;
    reader.end();
    if (time.compareTo(Duration.ofDays(1)) > 0) {
      throw new DateTimeException("The time is past the end of the day");
    }
    return month.withDayOfMonth(day).atStartOfDay().plus(time);
  }

  /** Reads the same form, but carries over: the 30th of February is in March. */
  static LocalDateTime parseLeniently(String text) {
    TimeText reader = new TimeText(text);
    LocalDate date = reader.month().plusDays(reader.day() - 1);
    Duration time = reader.skip(' ') ? reader.time(true, false) : Duration.ZERO;
    reader.end();
    if (text.endsWith(".")) {
      throw new DateTimeException("A digit is missing");
    }
    return date.atStartOfDay().plus(time);
  }

  static LocalTime parseTime(String text) {
    TimeText reader = new TimeText(text);
    Duration time = reader.time(false, true);
    reader.end();
    return LocalTime.ofNanoOfDay(time.toNanos());
  }

  /** A shorter year is refused, since 24 would be read as a year of the first century. */
  private LocalDate month() {
    int year = number(4);
    if (position < 4) {
      throw new DateTimeException("A year has four digits");
    }
    return LocalDate.of(year, numberAfter('-', true), 1);
  }

  private int day() {
    return ChronoField.DAY_OF_MONTH.checkValidIntValue(numberAfter('-', true));
  }

  /** The time since midnight. The caller checks the hour. */
  private Duration time(boolean whole, boolean checked) {
    int hour = number(2);
    int minute = numberAfter(':', whole);
    int second = numberAfter(':', whole);
    if (checked && (minute > 59 || second > 59)) {
      throw new DateTimeException("A minute or a second is over 59");
    }
    int nanos = 0;
    if (skip('.') && position < text.length()) {
      int start = position;
      nanos = number(9);
      for (int digits = position - start; digits < 9; digits++) {
        nanos *= 10;
      }
    }
    return Duration.ofSeconds((hour * 60L + minute) * 60 + second, nanos);
  }

  private int numberAfter(char separator, boolean required) {
    if (skip(separator)) {
      return number(2);
    } else if (required) {
      throw new DateTimeException("A field is missing");
    }
    return 0;
  }

  private int number(int mostDigits) {
    int start = position;
    int end = Math.min(text.length(), start + mostDigits);
    while (position < end && text.charAt(position) >= '0' && text.charAt(position) <= '9') {
      position++;
    }
    if (position == start) {
      throw new DateTimeException("A digit is missing");
    }
    return Integer.parseInt(text, start, position, 10);
  }

  private boolean skip(char expected) {
    boolean found = position < text.length() && text.charAt(position) == expected;
    position += found ? 1 : 0;
    return found;
  }

  private void end() {
    if (position < text.length()) {
      throw new DateTimeException("Text follows the time");
    }
  }
}
