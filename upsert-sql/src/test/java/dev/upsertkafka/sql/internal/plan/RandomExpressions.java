package dev.upsertkafka.sql.internal.plan;

import static java.util.stream.Collectors.joining;

import java.util.List;

/** Draws expressions over the columns of a {@link Relation}, as {@link QuerySteps} templates. */
record RandomExpressions(Dice dice, RandomTypes types) {
  /** A number that fails on some rows, and a condition that removes those. */
  record Guarded(String number, String guard) {
    /** The guard and a condition on the number, in either order. */
    String and(String condition, Dice dice) {
      return dice.nextBoolean() ? guard + " AND " + condition : condition + " AND " + guard;
    }
  }

  String column(String table) {
    return table + dice.pick(".a", ".b", ".c");
  }

  String number(String table) {
    return numberFrom(column(table));
  }

  String numberFrom(String column) {
    return dice.pick("#", "#", "MOD(#, 3)", "COALESCE(#, 1)", "# + 1").replace("#", column);
  }

  String text() {
    return dice.pick("x.s", "x.s", "COALESCE(x.s, 'b')", "CASE WHEN x.a > 1 THEN x.s END");
  }

  String condition(String table) {
    return switch (dice.nextInt(7)) {
      case 0 -> column(table) + dice.pick(" IS NULL", " IS NOT NULL");
      case 1 -> table + ".s " + dice.pick("= 'a'", "<> 'b'", "LIKE 'a_'");
      case 2 -> "(" + column(table) + " > 2 OR " + column(table) + " = 0)";
      case 3 -> {
        Guarded guarded = guarded(table);
        yield "(" + guarded.guard + " AND " + guarded.number + " > 2)";
      }
      default -> conditionOn(column(table));
    };
  }

  String conditionOn(String number) {
    return numberFrom(number) + dice.pick(" < 3", " >= 1", " <> 2");
  }

  /** H2 computes in any order, so there the number has its guard in it. */
  Guarded guarded(String table) {
    String column = column(table);
    boolean cast = dice.nextBoolean();
    String number = cast ? "CAST(" + table + ".s AS BIGINT)" : "6 / " + column;
    String guard = cast ? table + ".s IN ('2', '3')" : column + dice.pick(" <> 0", " > 0");
    return new Guarded("{%s|CASE WHEN %s THEN %1$s END}".formatted(number, guard), guard);
  }

  /** An aggregate of x that gives a number. H2 averages in decimals, so that is spelt out. */
  String call() {
    if (dice.oneIn(8)) {
      return "{AVG(#)|CAST(SUM(#) AS BIGINT) / NULLIF(COUNT(#), 0)}".replace("#", column("x"));
    }
    String call =
        dice.pick(
            "COUNT(*)",
            "COUNT(#)",
            "COUNT(DISTINCT #)",
            "COUNT(DISTINCT x.m)",
            "SUM(#)",
            "SUM(DISTINCT #)",
            "MIN(#)",
            "MAX(#)");
    if (dice.oneIn(8)) {
      Guarded guarded = guarded("x");
      return call.replace("#", guarded.number) + " FILTER (WHERE " + guarded.guard + ")";
    }
    return call.replace("#", column("x"))
        + (dice.oneIn(4) ? " FILTER (WHERE " + condition("x") + ")" : "");
  }

  /** An order by every column but m, so that rows which tie are equal. */
  String order() {
    return dice.shuffled(List.of("a", "b", "c", "s", "ts")).stream()
        .map(
            column ->
                "x."
                    + column
                    + dice.pick("", " DESC")
                    + dice.pick("", "", " NULLS FIRST", " NULLS LAST"))
        .collect(joining(", "));
  }

  /** A condition on the row number n. */
  String places() {
    return dice.pick(
        "n = 1", "n <= 2", "n < 4", "n = 2", "n BETWEEN 2 AND 3", "2 >= n AND " + condition("x"));
  }

  String noComposite() {
    return "{CAST(NULL AS " + types.composite().sql + ")|NULL}";
  }
}
