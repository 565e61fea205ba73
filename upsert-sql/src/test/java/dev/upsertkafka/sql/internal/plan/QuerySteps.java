package dev.upsertkafka.sql.internal.plan;

import dev.upsertkafka.sql.internal.plan.Relation.Trait;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;

/**
 * Spells the steps of a query in two dialects. In a template, each %s is an input, and {@code
 * {ours|theirs}} is a place where H2 needs other words.
 */
final class QuerySteps {
  static final String COLUMNS = "x.a, x.b, x.c, x.s, x.m, x.ts";

  /** Ends the columns of a row that is ranked in a sink by the message of x. */
  static final String MESSAGE = "{|, x.topic, x.part, x.pos, x.stamp}";

  static final String NO_MESSAGE = "{|, NULL AS topic, NULL AS part, NULL AS pos, NULL AS stamp}";

  private static final Pattern CHOICE = Pattern.compile("\\{([^{|}]*)\\|([^{|}]*)}");

  /** The statements that make H2's tables from the inputs. */
  final List<String> oracle = new ArrayList<>();

  /** The statements that our query needs before it. */
  final List<String> views = new ArrayList<>();

  static String theirs(String template) {
    return CHOICE.matcher(template).replaceAll("$2");
  }

  /** Ends the columns of a row that is ranked in a sink by the time at which it fell due. */
  static String dueAt(String time) {
    return "{|, '' AS topic, 0 AS part, " + time + " AS pos, 0 AS stamp}";
  }

  static String columns(String a, String b, String c, String s, String m, String ts) {
    return "%s AS a, %s AS b, %s AS c, %s AS s, %s AS m, %s AS ts".formatted(a, b, c, s, m, ts);
  }

  Relation step(String template, Relation... inputs) {
    return add(
        " (a BIGINT, b BIGINT, c BIGINT, s VARCHAR, m VARCHAR, ts BIGINT,"
            + " topic VARCHAR, part INT, pos BIGINT, stamp BIGINT)",
        template,
        inputs);
  }

  /** A part of a step, which may have any columns. */
  Relation part(String template, Relation... inputs) {
    return add("", template, inputs);
  }

  /** Gives a step a name, as FOR SYSTEM_TIME needs. */
  Relation view(Relation step) {
    String name = "view" + views.size();
    views.add("CREATE VIEW " + name + " AS SELECT * FROM " + step.sql() + ";\n");
    return new Relation(name, step.table(), step.traits(), step.keepers(), step.reach());
  }

  private Relation add(String columns, String template, Relation... inputs) {
    String table = "step" + oracle.size();
    Object[] tables = Arrays.stream(inputs).map(Relation::table).toArray();
    oracle.add("CREATE TABLE " + table + columns + " AS " + theirs(template).formatted(tables));
    Set<Trait> traits = EnumSet.noneOf(Trait.class);
    Set<String> keepers = new TreeSet<>();
    for (Relation input : inputs) {
      traits.addAll(input.traits());
      keepers.addAll(input.keepers());
    }
    Object[] queries = Arrays.stream(inputs).map(Relation::sql).toArray();
    String ours = CHOICE.matcher(template).replaceAll("$1").formatted(queries);
    return new Relation("(" + ours + ")", table, traits, keepers, null);
  }
}
