package dev.upsertkafka.sql.internal.function;

import dev.upsertkafka.io.format.DataType;
import java.math.BigDecimal;
import java.text.ParsePosition;
import java.text.SimpleDateFormat;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoField;
import java.time.temporal.ChronoUnit;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalAdjusters;
import java.util.Locale;
import java.util.TimeZone;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads the clock, and converts times to and from text and numbers. Text that does not match its
 * pattern gives NULL, as in Flink; a bad pattern is an error.
 */
public final class TimeFunctions {
  private static final String STANDARD = "yyyy-MM-dd HH:mm:ss";
  private static final long FIRST_MILLIS = Instant.parse("0000-01-01T00:00:00Z").toEpochMilli();
  private static final long LAST_MILLIS = Instant.parse("9999-12-31T23:59:59.999Z").toEpochMilli();

  private static final Pattern FRACTION = Pattern.compile("[^:]*:\\d+:\\d+(\\.\\d{1,3})");
  private static final TimeZone UTC = TimeZone.getTimeZone(ZoneOffset.UTC);

  private TimeFunctions() {}

  @Sql(
      value = {"PROCTIME", "NOW", "CURRENT_TIMESTAMP", "CURRENT_ROW_TIMESTAMP"},
      deterministic = false)
  public static Instant now() {
    return Instant.ofEpochMilli(System.currentTimeMillis());
  }

  @Sql(value = "LOCALTIMESTAMP", deterministic = false)
  public static LocalDateTime localTimestamp(CallSite site) {
    return LocalDateTime.ofInstant(now(), site.zone());
  }

  @Sql(value = "CURRENT_DATE", deterministic = false)
  public static LocalDate currentDate(CallSite site) {
    return localTimestamp(site).toLocalDate();
  }

  @Sql(
      value = {"CURRENT_TIME", "LOCALTIME"},
      deterministic = false)
  public static LocalTime currentTime(CallSite site) {
    return localTimestamp(site).toLocalTime().withNano(0);
  }

  @Sql(value = "UNIX_TIMESTAMP", deterministic = false)
  public static long unixTimestamp() {
    return now().getEpochSecond();
  }

  /** Text that does not match gives the least BIGINT, as in Flink. */
  @Sql("UNIX_TIMESTAMP")
  public static long unixTimestamp(CallSite site, String text, String... pattern) {
    Instant time = parseOld(oldFormat(site, pattern), text, zone(site));
    return time == null ? Long.MIN_VALUE : time.toEpochMilli() / 1000;
  }

  @Sql("FROM_UNIXTIME")
  public static String fromUnixTime(CallSite site, long seconds, String... pattern) {
    Instant time = Instant.ofEpochSecond(seconds);
    return formatOld(oldFormat(site, pattern), time, zone(site));
  }

  @Sql("CONVERT_TZ")
  public static @Nullable String convertZone(CallSite site, String text, String from, String to) {
    Instant time = parseOld(oldFormat(site), text, zone(from));
    return time == null ? null : formatOld(oldFormat(site), time, zone(to));
  }

  @Sql("DATE_FORMAT")
  public static String format(CallSite site, LocalDateTime time, String pattern) {
    return formatter(site, pattern).format(time.atOffset(ZoneOffset.UTC));
  }

  @Sql("DATE_FORMAT")
  public static String format(CallSite site, Instant time, String pattern) {
    return formatter(site, pattern).format(time.atZone(site.zone()));
  }

  @Sql("DATE_FORMAT")
  public static @Nullable String format(CallSite site, String text, String pattern) {
    // Both patterns are remembered together, since a site remembers one thing.
    SimpleDateFormat[] formats =
        site.remember(
            pattern,
            SimpleDateFormat[].class,
            p -> new SimpleDateFormat[] {oldFormat(STANDARD), oldFormat(p)});
    Instant time = parseOld(formats[0], text, UTC);
    if (time == null) {
      return null;
    }
    Matcher fraction = FRACTION.matcher(text);
    long millis =
        fraction.lookingAt() ? new BigDecimal(fraction.group(1)).movePointRight(3).longValue() : 0;
    return formatOld(formats[1], time.plusMillis(millis), UTC);
  }

  @Sql("TO_DATE")
  public static @Nullable LocalDate toDate(String text) {
    try {
      return TimeText.parseDate(text);
    } catch (DateTimeException e) {
      return null;
    }
  }

  @Sql("TO_DATE")
  public static @Nullable LocalDate toDate(CallSite site, String text, String pattern) {
    Instant time = parseOld(oldFormat(site, pattern), text, UTC);
    return time == null ? null : LocalDate.ofInstant(time, ZoneOffset.UTC);
  }

  @Sql("TO_TIMESTAMP")
  public static @Nullable LocalDateTime toTimestamp(CallSite site, String text, String... pattern) {
    try {
      LocalDateTime time =
          pattern.length == 0 ? TimeText.parse(text) : parse(formatter(site, pattern[0]), text);
      return time.truncatedTo(ChronoUnit.MILLIS);
    } catch (DateTimeException e) {
      return null;
    }
  }

  /** With no zone named, the text is in UTC, whatever the session's zone. */
  @Sql("TO_TIMESTAMP_LTZ")
  public static @Nullable Instant toInstant(CallSite site, String text, String... pattern) {
    LocalDateTime time = toTimestamp(site, text, pattern);
    return time == null ? null : time.toInstant(ZoneOffset.UTC);
  }

  @Sql("TO_TIMESTAMP_LTZ")
  public static @Nullable Instant toInstant(
      CallSite site, String text, String pattern, String zone) {
    LocalDateTime time = toTimestamp(site, text, pattern);
    return time == null ? null : time.atZone(zone(zone).toZoneId()).toInstant();
  }

  /** A time outside the years 0 to 9999 gives NULL. */
  @Sql("TO_TIMESTAMP_LTZ")
  public static @Nullable Instant toInstant(CallSite site, double epoch, int... precision) {
    int digits = precision.length == 0 ? 3 : precision[0];
    if (digits != 0 && digits != 3) {
      throw new IllegalArgumentException(
          "The precision must be 0 for seconds or 3 for milliseconds, but is " + digits);
    }
    // Every millisecond of those years is exact in a double.
    double millis = digits == 0 ? epoch * 1000 : epoch;
    if (digits == 0 && site.operandType(0).kind() == DataType.Kind.DECIMAL) {
      // The product of doubles would make 1.005 seconds 1004 milliseconds.
      millis = BigDecimal.valueOf(epoch).movePointRight(3).doubleValue();
    }
    boolean inRange = millis >= (double) FIRST_MILLIS && millis <= (double) LAST_MILLIS;
    return inRange ? Instant.ofEpochMilli((long) millis) : null;
  }

  @Sql("LAST_DAY")
  public static LocalDate lastDay(LocalDateTime time) {
    return time.toLocalDate().with(TemporalAdjusters.lastDayOfMonth());
  }

  private static LocalDateTime parse(DateTimeFormatter formatter, String text) {
    try {
      TemporalAccessor parsed = formatter.parse(text);
      return LocalDateTime.of(
          field(parsed, ChronoField.YEAR, 1970),
          field(parsed, ChronoField.MONTH_OF_YEAR, 1),
          field(parsed, ChronoField.DAY_OF_MONTH, 1),
          field(parsed, ChronoField.HOUR_OF_DAY, field(parsed, ChronoField.HOUR_OF_AMPM, 0)),
          field(parsed, ChronoField.MINUTE_OF_HOUR, 0),
          field(parsed, ChronoField.SECOND_OF_MINUTE, 0),
          field(parsed, ChronoField.NANO_OF_SECOND, 0));
    } catch (DateTimeException e) {
      // Flink tries the standard form next, so that a fraction may follow 'yyyy-MM-dd HH:mm:ss'.
      return TimeText.parseLeniently(text.trim());
    }
  }

  private static int field(TemporalAccessor parsed, ChronoField field, int fallback) {
    return parsed.isSupported(field) ? parsed.get(field) : fallback;
  }

  private static DateTimeFormatter formatter(CallSite site, String pattern) {
    try {
      return site.remember(
          pattern, DateTimeFormatter.class, p -> DateTimeFormatter.ofPattern(p, Locale.US));
    } catch (IllegalArgumentException e) {
      throw badPattern(pattern, e);
    }
  }

  @SuppressWarnings("JavaUtilDate") // Flink defines these functions by SimpleDateFormat.
  private static @Nullable Instant parseOld(SimpleDateFormat format, String text, TimeZone zone) {
    synchronized (format) {
      format.setTimeZone(zone);
      ParsePosition end = new ParsePosition(0);
      java.util.Date parsed = format.parse(text, end);
      return parsed == null || end.getIndex() == 0 ? null : parsed.toInstant();
    }
  }

  private static String formatOld(SimpleDateFormat format, Instant time, TimeZone zone) {
    synchronized (format) {
      format.setTimeZone(zone);
      return format.format(java.util.Date.from(time));
    }
  }

  private static SimpleDateFormat oldFormat(CallSite site, String... pattern) {
    return site.remember(
        pattern.length == 0 ? STANDARD : pattern[0],
        SimpleDateFormat.class,
        TimeFunctions::oldFormat);
  }

  private static SimpleDateFormat oldFormat(String pattern) {
    try {
      return new SimpleDateFormat(pattern, Locale.US);
    } catch (IllegalArgumentException e) {
      throw badPattern(pattern, e);
    }
  }

  private static IllegalArgumentException badPattern(String pattern, Exception cause) {
    return new IllegalArgumentException(
        TextCasts.quote(pattern) + " is not a time pattern (" + cause.getMessage() + ")", cause);
  }

  private static TimeZone zone(CallSite site) {
    return zone(site.zone().getId());
  }

  /** A name that TimeZone knows, such as GMT+5:30, or else one that ZoneId does, such as +08:00. */
  private static TimeZone zone(String name) {
    TimeZone zone = TimeZone.getTimeZone(name);
    // TimeZone answers GMT to a name that it does not know.
    if (!zone.getID().equals("GMT") || name.equals("GMT")) {
      return zone;
    }
    try {
      return TimeZone.getTimeZone(ZoneId.of(name).normalized());
    } catch (DateTimeException e) {
      throw new IllegalArgumentException("Unknown time zone " + TextCasts.quote(name), e);
    }
  }
}
