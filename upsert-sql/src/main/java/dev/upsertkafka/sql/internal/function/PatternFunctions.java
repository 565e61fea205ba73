package dev.upsertkafka.sql.internal.function;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import org.jspecify.annotations.Nullable;

/** LIKE, and the functions of Java's regular expressions. A bad expression is an error. */
public final class PatternFunctions {
  private static final int ANY_ONE = -1;
  private static final int ANY_RUN = -2;
  private static final int NO_ESCAPE = -3;

  private PatternFunctions() {}

  @Sql("$LIKE")
  public static boolean like(CallSite site, String text, String pattern) {
    return matches(text, site.remember(pattern, int[].class, p -> wildcards(p, NO_ESCAPE)));
  }

  @Sql("$LIKE")
  public static boolean like(CallSite site, String text, String pattern, String escape) {
    if (escape.length() != 1) {
      throw new IllegalArgumentException(
          "ESCAPE must be one character, but is " + TextCasts.quote(escape));
    }
    int[] wildcards =
        site.remember(
            escape.concat(pattern), int[].class, p -> wildcards(p.substring(1), p.charAt(0)));
    return matches(text, wildcards);
  }

  /** As in Flink, an empty expression matches nothing. */
  @Sql("REGEXP")
  public static boolean regexp(CallSite site, String text, String regex) {
    return !regex.isEmpty() && matcher(site, text, regex).find();
  }

  @Sql({"REGEXP_EXTRACT", "REGEXP_SUBSTR"})
  public static @Nullable String extract(CallSite site, String text, String regex) {
    return extract(site, text, regex, 0);
  }

  @Sql("REGEXP_EXTRACT")
  public static @Nullable String extract(CallSite site, String text, String regex, int group) {
    Matcher matcher = matcher(site, text, regex);
    boolean found = group >= 0 && group <= matcher.groupCount() && matcher.find();
    return found ? matcher.group(group) : null;
  }

  @Sql("REGEXP_EXTRACT_ALL")
  public static @Nullable List<String> extractAll(
      CallSite site, String text, String regex, int... groups) {
    Matcher matcher = matcher(site, text, regex);
    int group = groups.length == 0 ? 1 : groups[0];
    if (group < 0 || group > matcher.groupCount()) {
      return null;
    }
    List<String> found = new ArrayList<>();
    while (matcher.find()) {
      found.add(matcher.group(group));
    }
    return found;
  }

  @Sql("REGEXP_REPLACE")
  public static String replace(CallSite site, String text, String regex, String replacement) {
    return matcher(site, text, regex).replaceAll(Matcher.quoteReplacement(replacement));
  }

  @Sql("REGEXP_COUNT")
  public static int count(CallSite site, String text, String regex) {
    Matcher matcher = matcher(site, text, regex);
    int count = 0;
    while (matcher.find()) {
      count++;
    }
    return count;
  }

  @Sql("REGEXP_INSTR")
  public static int instr(CallSite site, String text, String regex) {
    Matcher matcher = matcher(site, text, regex);
    return matcher.find() ? text.codePointCount(0, matcher.start()) + 1 : 0;
  }

  @Sql("STR_TO_MAP")
  public static Map<String, String> toMap(CallSite site, String text) {
    return toMap(site, text, ",", "=");
  }

  @Sql("STR_TO_MAP")
  public static Map<String, String> toMap(
      CallSite site, String text, String betweenPairs, String withinPair) {
    Pattern[] separators =
        site.remember(
            betweenPairs.length() + ":" + betweenPairs + withinPair,
            Pattern[].class,
            unused -> new Pattern[] {compile(betweenPairs), compile(withinPair)});
    Map<String, String> map = new LinkedHashMap<>();
    for (String pair : text.isEmpty() ? new String[0] : separators[0].split(text, 0)) {
      String[] parts = separators[1].split(pair, 2);
      map.put(parts[0], parts.length > 1 ? parts[1] : null);
    }
    return map;
  }

  private static Matcher matcher(CallSite site, String text, String regex) {
    return site.remember(regex, Pattern.class, PatternFunctions::compile).matcher(text);
  }

  private static Pattern compile(String regex) {
    try {
      return Pattern.compile(regex);
    } catch (PatternSyntaxException e) {
      throw new IllegalArgumentException(
          TextCasts.quote(regex) + " is not a regular expression (" + e.getDescription() + ")");
    }
  }

  /** A LIKE pattern as code points and wildcards. */
  private static int[] wildcards(String pattern, int escape) {
    int[] points = pattern.codePoints().toArray();
    int length = 0;
    int next = 0;
    while (next < points.length) {
      int point = points[next++];
      int following = next < points.length ? points[next] : ANY_ONE;
      if (point == escape && (following == '%' || following == '_' || following == escape)) {
        points[length++] = points[next++];
      } else if (point == escape) {
        throw new IllegalArgumentException("Bad escape in the pattern " + TextCasts.quote(pattern));
      } else {
        points[length++] = point == '%' ? ANY_RUN : point == '_' ? ANY_ONE : point;
      }
    }
    return Arrays.copyOf(points, length);
  }

  /** On a mismatch only the latest % need take more, so no pattern takes exponential time. */
  private static boolean matches(String text, int[] pattern) {
    int at = 0;
    int next = 0;
    int afterRun = -1;
    int runEnd = 0;
    while (at < text.length()) {
      int point = text.codePointAt(at);
      if (next < pattern.length && pattern[next] == ANY_RUN) {
        afterRun = ++next;
        runEnd = at;
      } else if (next < pattern.length && (pattern[next] == ANY_ONE || pattern[next] == point)) {
        next++;
        at += Character.charCount(point);
      } else if (afterRun >= 0) {
        runEnd += Character.charCount(text.codePointAt(runEnd));
        at = runEnd;
        next = afterRun;
      } else {
        return false;
      }
    }
    while (next < pattern.length && pattern[next] == ANY_RUN) {
      next++;
    }
    return next == pattern.length;
  }
}
