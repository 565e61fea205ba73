package dev.upsertkafka.sql.internal.plan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.upsertkafka.sql.internal.plan.Trial.Coverage;
import java.sql.SQLException;
import java.util.EnumMap;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Runs {@link Trial}s. {@code -Dseeds} sets how many, {@code -DfirstSeed} the first. */
class RandomQueryTest {
  private static final int SEEDS_IN_A_BUILD = 500;

  @Test
  void randomJobsAgreeWithH2() {
    int first = Integer.getInteger("firstSeed", 0);
    int seeds = Integer.getInteger("seeds", SEEDS_IN_A_BUILD);
    Map<Coverage, Integer> counts = new EnumMap<>(Coverage.class);
    for (int seed = first; seed < first + seeds; seed++) {
      Trial trial = new Trial(seed);
      try {
        trial.run().forEach(covered -> counts.merge(covered, 1, Integer::sum));
      } catch (RuntimeException | AssertionError | SQLException e) {
        throw new AssertionError("Seed " + seed + ":\n" + trial, e);
      }
    }
    if (seeds >= SEEDS_IN_A_BUILD) {
      assertThat(counts).as("what the trials covered").containsOnlyKeys(Coverage.values());
      assertThat(counts.get(Coverage.ROWS)).as("results with rows").isGreaterThan(seeds / 2);
    }
  }
}
