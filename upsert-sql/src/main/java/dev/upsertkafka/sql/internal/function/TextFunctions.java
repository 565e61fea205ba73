package dev.upsertkafka.sql.internal.function;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Formatter;
import java.util.IllegalFormatException;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Functions of text. Positions start at 1, and they and lengths count code points. */
public final class TextFunctions {
  private static final Pattern WHITE_SPACE = Pattern.compile("\\p{javaWhitespace}");

  private TextFunctions() {}

  @Sql({"CHAR_LENGTH", "CHARACTER_LENGTH", "LENGTH"})
  public static int length(String text) {
    return text.codePointCount(0, text.length());
  }

  @Sql("OCTET_LENGTH")
  public static int octetLength(byte[] bytes) {
    return bytes.length;
  }

  @Sql("UPPER")
  public static String upper(String text) {
    return text.toUpperCase(Locale.ROOT);
  }

  @Sql("LOWER")
  public static String lower(String text) {
    return text.toLowerCase(Locale.ROOT);
  }

  @Sql("$||")
  public static String append(String a, String b) {
    return a.concat(b);
  }

  @Sql("$||")
  public static byte[] append(byte[] a, byte[] b) {
    byte[] both = Arrays.copyOf(a, a.length + b.length);
    System.arraycopy(b, 0, both, a.length, b.length);
    return both;
  }

  @Sql(value = "CONCAT", repeats = true)
  public static String concat(String... parts) {
    return String.join("", parts);
  }

  @Sql(value = "CONCAT_WS", repeats = true, takesNulls = true)
  public static @Nullable String concatWs(@Nullable String separator, @Nullable String... parts) {
    if (separator == null) {
      return null;
    }
    StringJoiner joined = new StringJoiner(separator);
    for (String part : parts) {
      if (part != null) {
        joined.add(part);
      }
    }
    return joined.toString();
  }

  @Sql("SUBSTR")
  public static @Nullable String substring(String text, int from) {
    return substring(text, from, Integer.MAX_VALUE);
  }

  /** A negative start counts from the end, and 0 is the same as 1. */
  @Sql("SUBSTR")
  public static @Nullable String substring(String text, int from, int count) {
    if (count < 0) {
      return null;
    }
    int start = from < 0 ? length(text) + from : Math.max(0, from - 1);
    return start < 0 ? "" : left(drop(text, start), count);
  }

  @Sql("LEFT")
  public static String left(String text, int count) {
    return text.substring(0, offset(text, count));
  }

  @Sql("RIGHT")
  public static String right(String text, int count) {
    return count <= 0 ? "" : drop(text, length(text) - count);
  }

  @Sql("$OVERLAY")
  public static String overlay(String text, String insert, int from) {
    return overlay(text, insert, from, length(insert));
  }

  @Sql("$OVERLAY")
  public static String overlay(String text, String insert, int from, int count) {
    if (from <= 0 || from > length(text)) {
      return text;
    }
    return left(text, from - 1) + insert + drop(drop(text, from - 1), count);
  }

  @Sql({"$POSITION", "LOCATE"})
  public static int position(String part, String text) {
    return position(part, text, 1);
  }

  @Sql({"$POSITION", "LOCATE"})
  public static int position(String part, String text, int from) {
    int index = part.isEmpty() ? 0 : text.indexOf(part, offset(text, Math.max(from, 1) - 1));
    return index < 0 ? 0 : text.codePointCount(0, index) + 1;
  }

  @Sql("INSTR")
  public static int instr(String text, String part) {
    return position(part, text);
  }

  @Sql("INSTR")
  public static int instr(String text, String part, int from) {
    return instr(text, part, from, 1);
  }

  /** A negative start searches backwards. */
  @Sql("INSTR")
  public static int instr(String text, String part, int from, int occurrence) {
    if (occurrence <= 0) {
      throw new IllegalArgumentException("The occurrence must be positive, but is " + occurrence);
    } else if (from < 0) {
      int mirrored =
          instr(reverse(text), reverse(part), -Math.max(from, -Integer.MAX_VALUE), occurrence);
      return mirrored == 0 ? 0 : length(text) + 2 - mirrored - length(part);
    }
    int found = from == 0 ? 0 : position(part, text, from);
    for (int i = 1; i < occurrence && found > 0; i++) {
      found = position(part, text, found + 1);
    }
    return found;
  }

  @Sql("$TRIM")
  public static String trim(String side, String characters, String text) {
    int start = 0;
    int end = text.length();
    if (!side.equals("TRAILING")) {
      while (start < end && characters.indexOf(text.codePointAt(start)) >= 0) {
        start = text.offsetByCodePoints(start, 1);
      }
    }
    if (!side.equals("LEADING")) {
      while (start < end && characters.indexOf(text.codePointBefore(end)) >= 0) {
        end = text.offsetByCodePoints(end, -1);
      }
    }
    return text.substring(start, end);
  }

  @Sql("LTRIM")
  public static String trimLeading(String text, String... characters) {
    return trim("LEADING", characters.length == 0 ? " " : characters[0], text);
  }

  @Sql("RTRIM")
  public static String trimTrailing(String text, String... characters) {
    return trim("TRAILING", characters.length == 0 ? " " : characters[0], text);
  }

  @Sql("BTRIM")
  public static String trimBoth(String text, String... characters) {
    return trim("BOTH", characters.length == 0 ? " " : characters[0], text);
  }

  @Sql("LPAD")
  public static @Nullable String padLeft(String text, int length, String pad) {
    return length < 0 || pad.isEmpty() ? null : padding(text, length, pad) + left(text, length);
  }

  @Sql("RPAD")
  public static @Nullable String padRight(String text, int length, String pad) {
    return length < 0 || pad.isEmpty() ? null : left(text, length) + padding(text, length, pad);
  }

  @Sql("REPEAT")
  public static String repeat(String text, int times) {
    return text.repeat(Math.max(0, times));
  }

  @Sql("REPLACE")
  public static String replace(String text, String search, String replacement) {
    return text.replace(search, replacement);
  }

  @Sql("REVERSE")
  public static String reverse(String text) {
    return new StringBuilder(text).reverse().toString();
  }

  @Sql(value = "TRANSLATE", takesNulls = true)
  public static @Nullable String translate(
      @Nullable String text, @Nullable String from, @Nullable String to) {
    if (text == null || from == null) {
      return text;
    }
    StringBuilder result = new StringBuilder();
    for (int i = 0; i < text.length(); i = text.offsetByCodePoints(i, 1)) {
      int index = from.indexOf(text.codePointAt(i));
      if (index < 0) {
        result.appendCodePoint(text.codePointAt(i));
      } else if (to != null) {
        result.append(left(drop(to, from.codePointCount(0, index)), 1));
      }
    }
    return result.toString();
  }

  @Sql({"STARTSWITH", "STARTS_WITH"})
  public static boolean startsWith(String text, String start) {
    return text.startsWith(start);
  }

  @Sql({"ENDSWITH", "ENDS_WITH"})
  public static boolean endsWith(String text, String end) {
    return text.endsWith(end);
  }

  /** An empty text has no parts, and an empty separator splits between all characters. */
  @Sql("SPLIT")
  public static List<String> split(String text, String separator) {
    List<String> parts = new ArrayList<>();
    int start = 0;
    while (start < text.length()) {
      int end =
          separator.isEmpty() ? text.offsetByCodePoints(start, 1) : text.indexOf(separator, start);
      if (end < 0) {
        break;
      }
      parts.add(text.substring(start, end));
      start = end + separator.length();
    }
    if (!separator.isEmpty() && !text.isEmpty()) {
      parts.add(text.substring(start));
    }
    return parts;
  }

  /** The index starts at 0. An empty separator stands for any one white space. */
  @Sql("SPLIT_INDEX")
  public static @Nullable String splitIndex(String text, String separator, int index) {
    List<String> parts =
        separator.isEmpty() ? List.of(WHITE_SPACE.split(text, -1)) : split(text, separator);
    return text.isEmpty() || index < 0 || index >= parts.size() ? null : parts.get(index);
  }

  @Sql(value = "ELT", repeats = true, takesNulls = true)
  public static @Nullable String elt(long index, @Nullable String... choices) {
    return index < 1 || index > choices.length ? null : choices[(int) index - 1];
  }

  @Sql(value = "PRINTF", repeats = true, takesNulls = true)
  public static @Nullable String printf(@Nullable String format, @Nullable Object... values) {
    try {
      return format == null ? null : new Formatter(Locale.US).format(format, values).toString();
    } catch (IllegalFormatException e) {
      return null;
    }
  }

  /** The first byte of the text's UTF-8, signed. */
  @Sql("ASCII")
  public static int ascii(String text) {
    return text.isEmpty() ? 0 : left(text, 1).getBytes(UTF_8)[0];
  }

  @Sql("CHR")
  public static String chr(long code) {
    return code < 0 ? "" : String.valueOf((char) (code & 0xFF));
  }

  @Sql(value = "IS_DIGIT", takesNulls = true)
  public static boolean isDigit(@Nullable String text) {
    return all(text, Character::isDigit);
  }

  @Sql(value = "IS_ALPHA", takesNulls = true)
  public static boolean isAlpha(@Nullable String text) {
    return all(text, Character::isLetter);
  }

  @Sql(value = "IS_DECIMAL", takesNulls = true)
  public static boolean isDecimal(@Nullable String text) {
    return text != null && (parses(text, Double::valueOf) || parses(text, Long::valueOf));
  }

  private static boolean parses(String text, Function<String, Number> parser) {
    try {
      return parser.apply(text) != null;
    } catch (NumberFormatException e) {
      return false;
    }
  }

  private static boolean all(@Nullable String text, IntPredicate test) {
    if (text == null || text.isEmpty()) {
      return false;
    }
    for (int i = 0; i < text.length(); i = text.offsetByCodePoints(i, 1)) {
      if (!test.test(text.codePointAt(i))) {
        return false;
      }
    }
    return true;
  }

  private static String padding(String text, int length, String pad) {
    int missing = Math.max(0, length - length(text));
    return left(pad.repeat(missing / length(pad) + 1), missing);
  }

  private static String drop(String text, int count) {
    return text.substring(offset(text, count));
  }

  /** The index after so many code points, kept within the text. */
  private static int offset(String text, int count) {
    if (count <= 0) {
      return 0;
    }
    boolean whole = count >= text.length() || count >= length(text);
    return whole ? text.length() : text.offsetByCodePoints(0, count);
  }
}
