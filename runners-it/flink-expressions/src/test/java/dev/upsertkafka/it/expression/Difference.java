package dev.upsertkafka.it.expression;

import dev.upsertkafka.it.expression.Call.Argument;
import dev.upsertkafka.it.expression.Call.Query;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A row of the manual's tables of differences in expressions.
 *
 * @param flink Flink's stated result, as the page writes it
 * @param ours our stated result
 */
record Difference(String title, Call example, String flink, String ours) {
  private static final Pattern SECTION = Pattern.compile("(?ms)^## Expressions$(.*?)(^## |\\z)");
  private static final Pattern CODE = Pattern.compile("(\\bin )?`([^`]+)`");

  /** Every table row of the section, so that a malformed one fails and is not passed over. */
  static List<Difference> parse(String page) {
    Matcher section = SECTION.matcher(page);
    return (section.find() ? section.group(1) : "")
        .lines()
        .filter(line -> line.startsWith("| ") && !line.startsWith("| case |"))
        .map(line -> line.replace("\\|", "\0").split("\\|", -1))
        .map(row -> new Difference(cell(row[1]), example(cell(row[2])), cell(row[3]), cell(row[4])))
        .toList();
  }

  /** Reads {@code `x + 1` with `x = 2` in `Asia/Tokyo`}, where x is a column. */
  static Call example(String cell) {
    Matcher code = CODE.matcher(cell);
    String expression = code.find() ? code.group(2) : cell;
    String text = expression;
    String zone = "UTC";
    List<Argument> columns = new ArrayList<>();
    while (code.find()) {
      if (code.group(1) != null) {
        zone = code.group(2);
      } else {
        String[] sides = code.group(2).split(" = ", 2);
        String name = "\\b" + sides[0] + "\\b";
        expression = expression.replaceAll(name, Query.column(columns.size()));
        text = text.replaceAll(name, Matcher.quoteReplacement(sides[1]));
        columns.add(OurEngine.argument(sides[1]));
      }
    }
    Query query =
        new Query(expression, columns.stream().map(Argument::type).toList(), ZoneId.of(zone));
    return new Call(query, columns, text);
  }

  /** Whether both stated results are those that the engines gave. */
  boolean isTrueOf(Comparison found) {
    return states(flink, found.flink()) && states(ours, found.ours());
  }

  private static boolean states(String cell, Outcome outcome) {
    return outcome instanceof Outcome.Value value
        ? cell.equals("`" + value.text() + "`")
            || cell.equals("`" + value.text() + "` as " + value.type())
        : cell.equals("An error");
  }

  private static String cell(String text) {
    return text.replace('\0', '|').strip();
  }
}
