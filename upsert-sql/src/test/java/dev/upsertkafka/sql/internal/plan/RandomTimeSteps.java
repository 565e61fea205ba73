package dev.upsertkafka.sql.internal.plan;

import static dev.upsertkafka.sql.internal.plan.QuerySteps.COLUMNS;
import static dev.upsertkafka.sql.internal.plan.QuerySteps.MESSAGE;
import static dev.upsertkafka.sql.internal.plan.QuerySteps.NO_MESSAGE;
import static dev.upsertkafka.sql.internal.plan.QuerySteps.columns;
import static dev.upsertkafka.sql.internal.plan.QuerySteps.dueAt;
import static dev.upsertkafka.sql.internal.plan.Relation.Trait.CHANGES;
import static dev.upsertkafka.sql.internal.plan.Relation.Trait.COMBINED;
import static dev.upsertkafka.sql.internal.plan.Relation.Trait.LASTING;
import static dev.upsertkafka.sql.internal.plan.Relation.Trait.NULL_TIMES;
import static dev.upsertkafka.sql.internal.plan.Relation.Trait.REMEMBERS;
import static dev.upsertkafka.sql.internal.plan.Relation.Trait.UNWINDOWED;

import dev.upsertkafka.sql.internal.plan.RandomExpressions.Guarded;

/** Draws the windows, temporal joins and deduplications of a {@link RandomQuery}. */
final class RandomTimeSteps {
  /** Whether a window takes retractions, which would be late if it closed meanwhile. */
  boolean windowsChange;

  /** Whether a temporal join's left rows change, so that one of any age can come back. */
  boolean leftRowsChange;

  /** Whether a join in processing time must find its table complete. */
  boolean looksUp;

  private final RandomQuery query;
  private final QuerySteps steps;
  private final RandomExpressions any;
  private final Dice dice;

  RandomTimeSteps(RandomQuery query, RandomExpressions any) {
    this.query = query;
    this.steps = query.steps;
    this.any = any;
    this.dice = any.dice();
  }

  /** A window's rows have its start in c, and its last instant in ts. */
  Relation window(Relation rows) {
    Relation input = dated(rows);
    int size = dice.pick(30, 60, 90);
    int slide = dice.oneIn(3) ? 30 : size;
    String start =
        "{CAST(TIMESTAMPDIFF(MINUTE, TIMESTAMP '1970-01-01 00:00:00', window_start) AS BIGINT)"
            + "|window_start / 60000}";
    Relation assigned = assigned(input, size, slide);
    if (slide == size && dice.oneIn(5)) {
      String select = columns("x.a", "x.b", start, "x.s", "x.m", "x.ts");
      return steps
          .step("SELECT " + select + MESSAGE + " FROM %s x", assigned)
          .with(REMEMBERS)
          .reachingAsFarAs(input);
    }
    windowsChange |= input.has(CHANGES);
    String key = dice.pick("x.a", "x.a", "x.b", "x.a, x.m", "x.b, x.s", "");
    String window = "window_start, window_end" + (key.isEmpty() ? "" : ", " + key);
    String m = key.endsWith("x.m") ? "x.m" : any.noComposite();
    String a = key.replaceAll(", .*", "");
    Relation result;
    if (dice.oneIn(4)) {
      a = "x.a";
      String select = columns(a, dice.pick("x.b", "n"), start, "x.s", m, "window_time");
      result =
          steps.step(
              "SELECT " + select + dueAt("window_time") + " FROM %s x WHERE " + any.places(),
              query.numbered(assigned, window, any.order()));
    } else {
      String s = key.endsWith("x.s") ? "x.s" : "MAX(x.s)";
      String select =
          columns(a.isEmpty() ? any.call() : a, any.call(), start, s, m, "window_time")
              + dueAt("window_time");
      String having = dice.pick("", "", " HAVING COUNT(*) > 1");
      result =
          steps.step(
              "SELECT " + select + " FROM %s x GROUP BY window_time, " + window + having, assigned);
    }
    result = result.with(LASTING, REMEMBERS).without(CHANGES, UNWINDOWED);
    return a.equals("x.a") ? result.reachingAsFarAs(input) : result;
  }

  Relation temporalJoin(Relation rows) {
    Relation left = dated(rows);
    leftRowsChange |= left.has(CHANGES);
    String table = dice.pick("t1", "t2", "by_m", "events");
    Relation versions = table.equals("events") ? latestEvents() : versions(table);
    Relation right =
        steps.view(dice.oneIn(3) ? query.filter(versions, any.condition("x")) : versions);
    Guarded guarded = any.guarded("x");
    String key =
        table.equals("by_m")
            ? "x.m = y.m"
            : dice.oneIn(6)
                ? guarded.and(guarded.number() + " = y.a", dice)
                : any.number("x") + " = y.a";
    // H2 keeps the time of a version in the columns of its message.
    Relation joined =
        enriched(left, right, "x.ts", key + "{| AND x.ts >= y.pos AND x.ts < y.stamp}");
    return right.has(LASTING) ? joined.alwaysKeptBy("Temporal join") : joined;
  }

  Relation lookup(Relation left, Relation right) {
    looksUp = true;
    Relation joined =
        enriched(arriving(left), steps.view(right), "x.arrived", any.column("x") + " = y.a")
            .keptBy("Remember results");
    joined = right.has(COMBINED) ? joined.with(COMBINED) : joined;
    return right.has(LASTING) ? joined.alwaysKeptBy("Temporal join") : joined;
  }

  /** Keeps each key's earliest or latest event. Ties go by partition and offset. */
  Relation keepByEventTime() {
    Relation input = dated(someOf("events"));
    boolean latest = dice.nextBoolean();
    String order = latest ? "x.ts DESC{|, x.part DESC, x.pos DESC}" : "x.ts{|, x.part, x.pos}";
    Relation kept =
        first(input, dice.pick("x.a", "x.b", "x.m"), order, latest ? NO_MESSAGE : dueAt("x.ts"));
    return latest ? kept.with(CHANGES) : kept.with(REMEMBERS);
  }

  /** Keeps each key's first or last row in processing time, which means by its message. */
  Relation keepByArrival() {
    String table = dice.pick("t1", "by_m", "events");
    Relation input = arriving(someOf(table));
    String key = dice.pick("x.a", "x.b", "x.m");
    String last = "{x.arrived DESC|x.stamp DESC, x.part DESC, x.pos DESC}";
    if (!table.equals("events")) {
      String order = dice.pick(last, last, "{x.arrived|x.stamp, x.part, x.pos}");
      return first(input, key, order, NO_MESSAGE);
    } else if (dice.nextBoolean()) {
      return first(input, "x.b", "{x.arrived|x.pos}", MESSAGE);
    }
    String lastOfPartition =
        "{| QUALIFY ROW_NUMBER() OVER (PARTITION BY " + key + ", x.part ORDER BY x.pos DESC) = 1}";
    return first(steps.part("SELECT * FROM %s x" + lastOfPartition, input), key, last, MESSAGE)
        .with(CHANGES);
  }

  private Relation first(Relation input, String key, String order, String message) {
    String c = "x.c";
    if (order.contains("arrived") && dice.oneIn(3)) {
      c = "{CASE WHEN YEAR(x.arrived) > 2000 THEN x.c END|x.c}";
    }
    return steps
        .step(
            "SELECT "
                + columns("x.a", "x.b", c, "x.s", "x.m", "x.ts")
                + message
                + " FROM %s x WHERE n = 1",
            query.numbered(input, key, order))
        .keptBy("Rank")
        .reachingAsFarAs(input);
  }

  /** A temporal join, which has the traits of its left side. */
  private Relation enriched(Relation left, Relation right, String time, String key) {
    String select =
        columns(
            dice.pick("x.a", "x.a", "y.a"),
            any.column("x"),
            any.column("y"),
            dice.pick("x.s", "y.s"),
            dice.pick("x.m", "y.m"),
            "x.ts");
    return steps
        .step(
            "SELECT "
                + select
                + (left.has(CHANGES) ? NO_MESSAGE : MESSAGE)
                + " FROM %s x "
                + dice.pick("INNER", "LEFT")
                + " JOIN %s {FOR SYSTEM_TIME AS OF "
                + time
                + "|} y ON "
                + key
                + dice.pick("", "", " AND x.c <= y.c", " AND " + any.condition("y"))
                + dice.pick("", "", " WHERE " + any.condition(dice.pick("x", "y"))),
            left,
            right)
        .withTraitsOf(left)
        .with(REMEMBERS)
        .keptBy(left.has(CHANGES) ? new String[] {"Temporal join"} : new String[0]);
  }

  private Relation versions(String table) {
    Relation all =
        steps.step(
            "SELECT id AS a, k AS b, CAST(v AS BIGINT) AS c, s, m, ts{|, NULL, NULL, since, until}"
                + " FROM "
                + table
                + "{|_versions}");
    return any.types().nullTimes() ? query.filter(all, "x.ts IS NOT NULL") : all;
  }

  private Relation latestEvents() {
    Relation events = dated(query.scan("events", "id AS a, k AS b"));
    String until =
        "LEAD(x.ts, 1, POWER(2, 62)) OVER (PARTITION BY x.a ORDER BY x.ts, x.part, x.pos)";
    return steps.step(
        "SELECT " + COLUMNS + "{|, NULL, NULL, x.ts, " + until + "} FROM %s x{ WHERE n = 1|}",
        query.numbered(events, "x.a", "x.ts DESC"));
  }

  /** The rows with window_start, window_end and window_time. */
  private Relation assigned(Relation input, int size, int slide) {
    String zone = "'" + (any.types().local() ? "UTC" : any.types().zone().getId()) + "'";
    String ours =
        (slide == size ? "TUMBLE(" : "HOP(")
            + "TABLE %s, DESCRIPTOR(ts), "
            + (slide == size ? "" : "INTERVAL '" + slide + "' MINUTE, ")
            + "INTERVAL '"
            + size
            + "' MINUTE)";
    String start = "(LOCAL_MILLIS(x.ts, %s) / %d - back) * %2$d".formatted(zone, slide * 60_000);
    String end = start + " + " + size * 60_000;
    String theirs =
        ("SELECT x.*, %s AS window_start, %s AS window_end, LAST_INSTANT(%2$s, %s) AS window_time"
                + " FROM %%s x, SYSTEM_RANGE(0, %d) AS earlier(back)")
            .formatted(start, end, zone, size / slide - 1);
    return steps.part("{SELECT * FROM " + ours + "|" + theirs + "}", steps.view(input));
  }

  private Relation someOf(String table) {
    Relation all = query.scan(table, "id AS a, k AS b");
    return dice.oneIn(3) ? query.filter(all, any.condition("x")) : all;
  }

  private Relation arriving(Relation input) {
    return steps
        .part("SELECT x.*{, PROCTIME() AS arrived|} FROM %s x", input)
        .reaching(input.reach());
  }

  private Relation dated(Relation input) {
    return input.has(NULL_TIMES)
        ? query.filter(input, "x.ts IS NOT NULL").without(NULL_TIMES)
        : input;
  }
}
