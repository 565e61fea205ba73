package dev.upsertkafka.it.expression;

import dev.upsertkafka.it.expression.Call.Argument;
import dev.upsertkafka.it.expression.Call.Query;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** An expression with holes, from which calls are drawn. {@code forms.txt} has the notation. */
record Form(String template) {
  private static final Pattern CHOICE = Pattern.compile("«(.*?)»");
  private static final Pattern HOLE = Pattern.compile("\\{(\\w+)(!?)}");
  private static final List<ZoneId> ZONES =
      List.of(ZoneId.of("UTC"), ZoneId.of("America/New_York"), ZoneId.of("Asia/Kathmandu"));

  /** Which holes are columns. Flink folds constants, and has other code for constant patterns. */
  private enum Shape {
    COLUMNS,
    FIRST_COLUMN,
    LITERALS
  }

  static List<Form> all() {
    return Resources.lines("forms.txt").stream().map(Form::new).toList();
  }

  /** Draws calls: each spelling on columns, and two spellings with literals. */
  List<Call> draw(Pools pools, Random random) {
    List<String> spellings = spellings(random);
    List<Call> calls = new ArrayList<>();
    for (String spelling : spellings) {
      calls.addAll(draw(spelling, Shape.COLUMNS, 100, pools, random));
    }
    calls.addAll(draw(pick(spellings, random), Shape.FIRST_COLUMN, 30, pools, random));
    calls.addAll(draw(pick(spellings, random), Shape.LITERALS, 1, pools, random));
    return calls;
  }

  /** As few spellings as hold every alternative of every choice, combined at random. */
  private List<String> spellings(Random random) {
    Map<Integer, List<String>> choices = new HashMap<>();
    for (MatchResult choice : CHOICE.matcher(template).results().toList()) {
      List<String> alternatives = Arrays.asList(choice.group(1).split(";", -1));
      Collections.shuffle(alternatives, random);
      choices.put(choice.start(), alternatives);
    }
    int count = choices.values().stream().mapToInt(List::size).max().orElse(1);
    return IntStream.range(0, count).mapToObj(n -> spelling(choices, n)).toList();
  }

  private String spelling(Map<Integer, List<String>> choices, int n) {
    return CHOICE
        .matcher(template)
        .replaceAll(
            choice -> {
              List<String> alternatives = choices.get(choice.start());
              return Matcher.quoteReplacement(alternatives.get(n % alternatives.size()).strip());
            });
  }

  /** Draws one query, and calls of it. */
  private static List<Call> draw(String chosen, Shape shape, int rows, Pools pools, Random random) {
    ZoneId zone = pick(ZONES, random);
    Map<Integer, Argument> literals = new HashMap<>();
    List<Call> calls = new ArrayList<>();
    for (int row = 0; row < rows; row++) {
      List<Argument> columns = new ArrayList<>();
      StringBuilder expression = new StringBuilder();
      StringBuilder text = new StringBuilder();
      int end = 0;
      for (Matcher hole = HOLE.matcher(chosen); hole.find(); end = hole.end()) {
        List<Argument> pool = pools.get(hole.group(1));
        boolean column =
            hole.group(2).isEmpty()
                && (shape == Shape.COLUMNS || (shape == Shape.FIRST_COLUMN && columns.isEmpty()));
        Argument argument =
            column
                ? pick(pool, random)
                : literals.computeIfAbsent(hole.start(), unused -> pick(pool, random));
        text.append(chosen, end, hole.start()).append(argument.literal());
        expression.append(chosen, end, hole.start());
        expression.append(column ? Query.column(columns.size()) : argument.literal());
        if (column) {
          columns.add(argument);
        }
      }
      String rest = chosen.substring(end);
      Query query =
          new Query(expression + rest, columns.stream().map(Argument::type).toList(), zone);
      calls.add(new Call(query, columns, text + rest));
    }
    return calls.stream().distinct().toList();
  }

  private static <T> T pick(List<T> choices, Random random) {
    return choices.get(random.nextInt(choices.size()));
  }
}
