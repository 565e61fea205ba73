package dev.upsertkafka.sql.internal.plan;

import static dev.upsertkafka.sql.internal.plan.QuerySteps.COLUMNS;
import static dev.upsertkafka.sql.internal.plan.QuerySteps.MESSAGE;
import static dev.upsertkafka.sql.internal.plan.QuerySteps.NO_MESSAGE;
import static dev.upsertkafka.sql.internal.plan.QuerySteps.columns;
import static dev.upsertkafka.sql.internal.plan.Relation.Trait.CHANGES;
import static dev.upsertkafka.sql.internal.plan.Relation.Trait.COMBINED;
import static dev.upsertkafka.sql.internal.plan.Relation.Trait.LASTING;
import static dev.upsertkafka.sql.internal.plan.Relation.Trait.NULL_TIMES;
import static dev.upsertkafka.sql.internal.plan.Relation.Trait.REMEMBERS;
import static dev.upsertkafka.sql.internal.plan.Relation.Trait.UNWINDOWED;

import dev.upsertkafka.sql.internal.plan.RandomExpressions.Guarded;
import dev.upsertkafka.sql.internal.plan.Relation.Reach;

/** Draws a query as a tree of {@link Relation}s. {@link RandomTimeSteps} has those about time. */
final class RandomQuery {
  /** Whether it has an aggregate with no GROUP BY, which never expires. */
  boolean totals;

  final QuerySteps steps = new QuerySteps();
  final RandomTimeSteps time;
  private final Dice dice;
  private final RandomExpressions any;

  RandomQuery(Dice dice, RandomTypes types) {
    this.dice = dice;
    this.any = new RandomExpressions(dice, types);
    this.time = new RandomTimeSteps(this, any);
  }

  Relation draw(int depth) {
    if (depth == 0 || dice.oneIn(3)) {
      return drawTimed(depth);
    }
    Relation input = draw(depth - 1);
    return switch (dice.nextInt(14)) {
      case 0, 1 -> calculation(input);
      case 2, 3, 4 -> aggregate(input);
      case 5, 6, 7 -> join(input, draw(dice.nextInt(depth)));
      case 8 -> union(input, draw(dice.nextInt(depth)), dice.oneIn(3));
      case 9 -> subquery(input, draw(dice.nextInt(depth)));
      case 10 -> time.lookup(input, draw(dice.nextInt(depth)));
      case 11 -> time.keepByArrival();
      default -> rank(input);
    };
  }

  /** Draws a query whose ts is still an event time. */
  Relation drawTimed(int depth) {
    if (depth == 0) {
      return scan(
          dice.pick(RandomInput.TABLES.toArray(String[]::new)),
          dice.pick("id AS a, k AS b", "k AS a, id AS b", "id AS a, id AS b"));
    }
    Relation input = drawTimed(depth - 1);
    return switch (dice.nextInt(11)) {
      case 0, 1 -> calculation(input);
      case 2 -> union(input, drawTimed(dice.nextInt(depth)), false);
      case 3, 4, 5, 6 -> time.window(input);
      case 7, 8, 9 -> time.temporalJoin(input);
      default -> time.keepByEventTime();
    };
  }

  Relation scan(String table, String ab) {
    String select = "SELECT " + ab + ", CAST(v AS BIGINT) AS c, s, m, ts" + MESSAGE + " FROM ";
    Relation scan =
        steps
            .step(select + table + " x")
            .with(UNWINDOWED, table.equals("events") ? LASTING : CHANGES)
            .reaching(new Reach(QuerySteps.theirs(select) + table + "_ever x", true));
    return any.types().nullTimes() ? scan.with(NULL_TIMES) : scan;
  }

  Relation filter(Relation input, String condition) {
    return calculate(input, COLUMNS, "x.a", condition);
  }

  private Relation calculation(Relation input) {
    String a = any.number("x");
    return switch (dice.nextInt(6)) {
      case 0 -> filter(input, any.condition("x"));
      case 1 -> filter(input, any.conditionOn("x.a"));
      case 2 -> {
        Guarded guarded = any.guarded("x");
        yield filter(input, guarded.and(any.conditionOn("(" + guarded.number() + ")"), dice));
      }
      case 3 -> {
        Guarded guarded = any.guarded("x");
        String select = columns(guarded.number(), "x.a", "x.c", "x.s", "x.m", "x.ts");
        yield calculate(input, select, guarded.number(), guarded.guard());
      }
      default -> {
        String select = columns(a, any.number("x"), any.number("x"), any.text(), "x.m", "x.ts");
        yield calculate(input, select, a, "TRUE");
      }
    };
  }

  private Relation calculate(Relation input, String select, String a, String where) {
    String sql = "SELECT " + select + MESSAGE + " FROM %s x WHERE " + where;
    Relation result = steps.step(sql, input);
    Reach reach = input.reach();
    if (reach != null && reach.wholeRows()) {
      return result.reaching(
          new Reach(QuerySteps.theirs(sql).formatted("(" + reach.sql() + ")"), true));
    }
    return result.reaching(narrow(reach, a, where));
  }

  /** What is left of the values of a, as far as the expressions read nothing else. */
  private static Reach narrow(Reach reach, String a, String where) {
    String others = ".*x\\.[^a].*";
    if (reach == null || a.matches(others)) {
      return null;
    }
    String sql =
        "SELECT " + a + " AS a FROM %s x WHERE " + (where.matches(others) ? "TRUE" : where);
    return new Reach(QuerySteps.theirs(sql).formatted("(" + reach.sql() + ")"), false);
  }

  private Relation union(Relation one, Relation other, boolean distinct) {
    String side = "SELECT " + COLUMNS + (distinct ? NO_MESSAGE : MESSAGE) + " FROM %s x";
    Relation union =
        steps
            .step(side + (distinct ? " UNION " : " UNION ALL ") + side, one, other)
            .with(REMEMBERS)
            .reachingAsFarAs(one, other);
    return distinct ? union.with(COMBINED, UNWINDOWED).keptBy("Aggregate") : union;
  }

  private Relation aggregate(Relation input) {
    if (dice.oneIn(6)) {
      String select = columns("x.a", any.column("x"), "x.a", "x.s", "x.m", "x.ts");
      return steps
          .step("SELECT DISTINCT " + select + NO_MESSAGE + " FROM %s x", input)
          .with(COMBINED, UNWINDOWED)
          .keptBy("Aggregate")
          .reachingAsFarAs(input);
    }
    Guarded guarded = any.guarded("x");
    String group =
        dice.pick(
            "x.a",
            "x.a",
            "x.b",
            "x.b, x.s",
            "x.m",
            "x.a, x.m",
            "MOD(x.c, 2)",
            guarded.number(),
            "");
    String key = group.replaceAll("(, )?x\\.[sm]$", "");
    String select =
        columns(
            key.isEmpty() ? any.call() : key,
            any.call(),
            any.call(),
            group.endsWith("x.s") ? "x.s" : dice.pick("MIN(x.s)", "MAX(x.s)"),
            group.endsWith("x.m") ? "x.m" : any.noComposite(),
            "MAX(x.ts)");
    String onKey = key.matches("x\\..") ? any.conditionOn(key) : "TRUE";
    String onCalls = dice.pick("TRUE", "TRUE", "COUNT(*) > 1", "MAX(x.c) < 3");
    boolean filtersKey = dice.nextBoolean();
    Relation result =
        steps
            .step(
                "SELECT "
                    + select
                    + NO_MESSAGE
                    + " FROM %s x"
                    + (group.equals(guarded.number()) ? " WHERE " + guarded.guard() : "")
                    + (group.isEmpty() ? "" : " GROUP BY " + group)
                    + " HAVING "
                    + (filtersKey ? onCalls + " AND " + onKey : onCalls),
                input)
            .with(CHANGES, COMBINED, UNWINDOWED)
            .keptBy("Aggregate")
            .reaching(
                key.isEmpty() ? null : narrow(input.reach(), key, filtersKey ? onKey : "TRUE"));
    totals |= group.isEmpty();
    return group.isEmpty() ? result.with(LASTING, NULL_TIMES, REMEMBERS) : result;
  }

  private Relation join(Relation left, Relation right) {
    Guarded guarded = any.guarded(dice.pick("x", "y"));
    String other = any.column(guarded.guard().startsWith("x") ? "y" : "x");
    String key =
        switch (dice.nextInt(9)) {
          case 0 -> guarded.and(guarded.number() + " = " + other, dice);
          case 1 -> "x.m = y.m";
          case 2 -> "(" + any.column("x") + ", x.s) = (" + any.column("y") + ", y.s)";
          default ->
              dice.pick(any.column("x"), any.column("x"), any.number("x"))
                  + dice.pick(" = ", " = ", " = ", " IS NOT DISTINCT FROM ")
                  + any.column("y");
        };
    String on =
        key
            + dice.pick(
                "",
                "",
                " AND x.c <= y.c",
                " AND x.s = y.s",
                " AND " + any.condition("x"),
                " AND " + any.condition("y"));
    String where =
        dice.pick("TRUE", "TRUE", "TRUE", any.condition("x"), any.condition("y"), "x.b = y.c");
    String select =
        "SELECT "
            + columns(
                dice.pick("x.a", "y.a", "COALESCE(x.a, y.a)"),
                any.column("x"),
                any.column("y"),
                dice.pick("x.s", "y.s"),
                dice.pick("x.m", "y.m"),
                dice.pick("x.ts", "y.ts"))
            + NO_MESSAGE;
    String type = dice.pick("INNER", "LEFT", "RIGHT", "FULL", ",");
    String sql =
        type.equals(",")
            ? select + " FROM %s x, %s y WHERE " + on + " AND " + where
            : select + " FROM %s x " + type + " JOIN %s y ON " + on + " WHERE " + where;
    return (type.equals("FULL") ? fullJoin(sql, left, right) : steps.step(sql, left, right))
        .with(CHANGES, COMBINED, UNWINDOWED, NULL_TIMES, REMEMBERS)
        .keptBy("Join")
        .reachingAsFarAs(left, right);
  }

  /** H2 has none, so there it is a left join and the rest of a right join. */
  private Relation fullJoin(String sql, Relation left, Relation right) {
    String marked = "(SELECT *, 1 AS here FROM " + left.table() + ")";
    String rest = QuerySteps.theirs(sql).replace("FULL", "RIGHT").formatted(marked, right.table());
    return steps.step(
        sql.replace("FULL", "{FULL|LEFT}") + "{| UNION ALL " + rest + " AND x.here IS NULL}",
        left,
        right);
  }

  private Relation subquery(Relation outer, Relation inner) {
    boolean scalar = dice.nextBoolean();
    String test =
        any.column("x")
            + (scalar ? " < (SELECT MAX(#) FROM %s y)" : " IN (SELECT # FROM %s y)")
                .replace("#", any.column("y"));
    Relation result =
        steps
            .step("SELECT " + COLUMNS + NO_MESSAGE + " FROM %s x WHERE " + test, outer, inner)
            .with(CHANGES, COMBINED, UNWINDOWED, REMEMBERS)
            .reachingAsFarAs(outer);
    totals |= scalar;
    return (scalar ? result.with(LASTING) : result).keptBy("Join", "Aggregate");
  }

  private Relation rank(Relation input) {
    String partition = dice.pick("x.b", "x.s", "x.a, x.s", "MOD(x.c, 2)", "x.m", "", "");
    String m = partition.equals("x.m") ? "x.m" : any.noComposite();
    Relation ranked;
    if (partition.isEmpty() && dice.nextBoolean()) {
      ranked =
          steps.step(
              "SELECT "
                  + columns("x.a", "x.b", "x.c", "x.s", m, "x.ts")
                  + NO_MESSAGE
                  + " FROM %s x ORDER BY "
                  + any.order()
                  + dice.pick(" LIMIT 1", " LIMIT 4", " LIMIT 3 OFFSET 2"),
              input);
    } else {
      ranked =
          steps.step(
              "SELECT "
                  + columns("x.a", "x.b", dice.pick("x.c", "n"), "x.s", m, "x.ts")
                  + NO_MESSAGE
                  + " FROM %s x WHERE "
                  + any.places(),
              numbered(input, partition, any.order()));
    }
    return ranked.with(CHANGES, UNWINDOWED).keptBy("Rank").reachingAsFarAs(input);
  }

  /** The rows with their number n. */
  Relation numbered(Relation input, String partition, String order) {
    return steps.part(
        "SELECT x.*, ROW_NUMBER() OVER ("
            + (partition.isEmpty() ? "" : "PARTITION BY " + partition)
            + " ORDER BY "
            + order
            + ") AS n FROM %s x",
        input);
  }
}
