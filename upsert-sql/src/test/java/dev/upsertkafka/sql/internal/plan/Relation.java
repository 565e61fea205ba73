package dev.upsertkafka.sql.internal.plan;

import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * A step of a random query, with the columns (a, b, c BIGINT, s STRING, m, ts), and what the manual
 * lets a test expect of it.
 *
 * @param sql the step as a subquery of ours
 * @param table the table that holds its rows in H2, each with the message that it came from
 * @param keepers the kinds of stage that may have state when every row that can be is deleted
 * @param reach what it could give at any moment; null if there is no telling
 */
record Relation(String sql, String table, Set<Trait> traits, Set<String> keepers, Reach reach) {
  /** A step has the traits of its inputs, unless it says otherwise. */
  enum Trait {
    /** Its rows can be retracted. */
    CHANGES,
    /** Its ts can be NULL. */
    NULL_TIMES,
    /** It can have rows when every row that can be is deleted. */
    LASTING,
    /** It has a join or an aggregate, other than of windows. */
    COMBINED,
    /** Not all its rows come as their windows close. */
    UNWINDOWED,
    /** After a time to live, one new row does not give just what it would give alone. */
    REMEMBERS
  }

  /**
   * An H2 query with every value that the column a could have.
   *
   * @param wholeRows whether it has every row that there could be, too
   */
  record Reach(String sql, boolean wholeRows) {}

  boolean has(Trait trait) {
    return traits.contains(trait);
  }

  Relation with(Trait... more) {
    Set<Trait> all = EnumSet.noneOf(Trait.class);
    all.addAll(traits);
    all.addAll(List.of(more));
    return new Relation(sql, table, all, keepers, reach);
  }

  Relation without(Trait... fewer) {
    Relation copy = with();
    List.of(fewer).forEach(copy.traits::remove);
    return copy;
  }

  Relation withTraitsOf(Relation other) {
    return new Relation(sql, table, other.traits, keepers, reach);
  }

  /** The step, in stages that keep what is left of its inputs. */
  Relation keptBy(String... stages) {
    return has(Trait.LASTING) ? alwaysKeptBy(stages) : this;
  }

  Relation alwaysKeptBy(String... stages) {
    Set<String> all = new TreeSet<>(keepers);
    all.addAll(List.of(stages));
    return new Relation(sql, table, traits, all, reach);
  }

  Relation reaching(Reach other) {
    return new Relation(sql, table, traits, keepers, other);
  }

  /** The step, whose column a has only values of the inputs' column a. */
  Relation reachingAsFarAs(Relation... inputs) {
    if (Arrays.stream(inputs).anyMatch(input -> input.reach == null)) {
      return this;
    }
    List<String> each =
        Arrays.stream(inputs).map(input -> "SELECT a FROM (" + input.reach.sql + ")").toList();
    return reaching(new Reach(String.join(" UNION ", each), false));
  }
}
