package dev.upsertkafka.sql.internal.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.upsertkafka.sql.internal.calcite.MapCatalog;
import dev.upsertkafka.sql.internal.function.UserFunction;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.beam.sdk.transforms.Combine;
import org.junit.jupiter.api.Test;

class AggregateTest {
  private static final String TABLES =
      """
      CREATE TABLE t (id INT, g STRING, n INT, big BIGINT, x DOUBLE, s STRING, PRIMARY KEY (id) NOT ENFORCED);
      CREATE TABLE log (g STRING, n INT, s STRING);
      CREATE TABLE totals (g STRING, total BIGINT, PRIMARY KEY (g) NOT ENFORCED);
      """;

  @Test
  void foldsABatchUnlessMiniBatchIsOff() {
    String query = "SELECT g, SUM(n) FROM log GROUP BY g";
    Simulation folded = Simulation.start(TABLES + query);
    Simulation each =
        Simulation.start(TABLES + "SET 'table.exec.mini-batch.enabled' = 'false';" + query);
    for (Simulation job : List.of(folded, each)) {
      job.table("log").add("a", 1).add("a", 2).add("a", 4);
      job.settle();
    }
    assertThat(folded.changes("result")).containsExactly("+a,7");
    assertThat(each.changes("result")).containsExactly("+a,1", "a,1 > a,3", "a,3 > a,7");
  }

  @Test
  void withNoGroupsHasItsRowOnceAnEmptyInputHasLoaded() {
    Simulation job = Simulation.start(TABLES + "SELECT COUNT(*), SUM(n), MAX(s) FROM t");
    assertThat(job.settle().rows()).isEmpty();
    job.table("t").watermark(0);
    assertThat(job.settle().rows()).containsExactly("0,null,null");
    job.table("t").add(1, "a", 5);
    assertThat(job.settle().rows()).containsExactly("1,5,null");
    job.table("t").delete(1);
    assertThat(job.settle().rows()).containsExactly("0,null,null");
  }

  @Test
  void floatingSumsAreExactAndSurviveRetraction() {
    Simulation job = Simulation.start(TABLES + "SELECT g, SUM(x), AVG(x) FROM t GROUP BY g");
    FedTable table = job.table("t");
    table.add(1, "a", 0, 0, 0.1).add(2, "a", 0, 0, 1e300).add(3, "a", 0, 0, Double.MIN_VALUE);
    assertThat(job.settle().rows()).containsExactly("a,1.0E300," + 1e300 / 3);
    table.add(2, "a", 0, 0, Double.NEGATIVE_INFINITY);
    assertThat(job.settle().rows()).containsExactly("a,-Infinity,-Infinity");
    table.add(2, "a", 0, 0, Double.NaN);
    assertThat(job.settle().rows()).containsExactly("a,NaN,NaN");
    table.delete(2);
    assertThat(job.settle().rows()).containsExactly("a,0.1,0.05");
    table.delete(1);
    assertThat(job.settle().rows()).containsExactly("a,4.9E-324,4.9E-324");
    table.delete(3);
    assertThat(job.settle().network().stateEntries("Aggregate")).isZero();
  }

  @Test
  void onlyAResultCanOverflow() {
    Simulation job = Simulation.start(TABLES + "SELECT g, AVG(big), SUM(n) FROM t GROUP BY g");
    job.table("t")
        .add(1, "a", Integer.MAX_VALUE, Long.MAX_VALUE)
        .add(2, "a", 0, Long.MAX_VALUE - 3);
    job.table("t").add(3, "b", -1, Long.MIN_VALUE).add(4, "b", 0, Long.MIN_VALUE + 1);
    assertThat(job.settle().rows())
        .containsExactly("a,9223372036854775805,2147483647", "b,-9223372036854775807,-1");
    job.table("t").add(2, "a", 1, 0);
    assertThatThrownBy(job::settle)
        .hasMessage("SUM(n) overflows INT. Cast its argument to a wider type.");
  }

  @Test
  void statisticsFollowRetractions() {
    Simulation job =
        Simulation.start(
            TABLES
                + "SELECT VAR_POP(x), VAR_SAMP(x), STDDEV_POP(x), STDDEV_SAMP(x), VAR_POP(n) FROM t");
    job.table("t").add(1, "a", 1, 0, 1e9 + 1).add(2, "a", 4, 0, 1e9 + 5).add(3, "a", 9, 0, 1e30);
    job.settle().table("t").delete(3);
    assertThat(job.settle().rows()).containsExactly("4.0,8.0,2.0," + Math.sqrt(8) + ",2");
    job.table("t").delete(2);
    assertThat(job.settle().rows()).containsExactly("0.0,null,0.0,null,0");
  }

  @Test
  void listsAreInTheirDeclaredOrder() {
    Simulation job =
        Simulation.start(
            TABLES
                + """
                SELECT LISTAGG(s, '|') WITHIN GROUP (ORDER BY n DESC),
                       LISTAGG(DISTINCT s) WITHIN GROUP (ORDER BY s), COLLECT(s), EVERY(n > 1)
                FROM t""");
    job.table("t")
        .add(1, "", 1, 0, 0.0, "b")
        .add(2, "", 3, 0, 0.0, "b")
        .add(3, "", 2, 0, 0.0, "a")
        .add(4);
    assertThat(job.settle().rows()).containsExactly("b|a|b,a,b,{a=1, b=2},false");
    job.table("t").delete(1);
    assertThat(job.settle().rows()).containsExactly("b|a,a,b,{a=1, b=1},true");
  }

  @Test
  void anArrayKeepsItsNulls() {
    Simulation job = Simulation.start(TABLES + "SELECT ARRAY_AGG(s ORDER BY n DESC) FROM t");
    job.table("t").add(1, "", 1, 0, 0.0, "a").add(2, "", 2).add(3, "", 3, 0, 0.0, "a");
    assertThat(job.settle().rows()).containsExactly("[a, null, a]");
  }

  @Test
  void textOrdersByItsUtf8Bytes() {
    String high = "\uD83D\uDE00";
    Simulation changing = Simulation.start(TABLES + "SELECT MIN(g), MAX(g) FROM t");
    changing.table("t").add(1, high).add(2, "\uFF5E");
    Simulation growing = Simulation.start(TABLES + "SELECT MIN(g), MAX(g) FROM log");
    growing.table("log").add(high).add("\uFF5E");
    assertThat(changing.settle().rows())
        .isEqualTo(growing.settle().rows())
        .containsExactly("\uFF5E," + high);
  }

  @Test
  void groupsByMoreColumnsThanOneByteOfNullFlagsHolds() {
    String key = "n, n + 1, n + 2, n + 3, n + 4, n + 5, n + 6, s";
    for (String columns : List.of(key, key + ", g")) {
      Simulation job = Simulation.start(TABLES + "SELECT n, COUNT(*) FROM log GROUP BY " + columns);
      job.table("log").add("a", 1).add("a", 1).add("a", 2);
      assertThat(job.settle().rows()).containsExactly("1,2", "2,1");
    }
  }

  @Test
  void changesThatCancelOutAreEchoedToTheSink() {
    Simulation job =
        Simulation.start(
            TABLES + "INSERT INTO totals SELECT g, SUM(n) FROM t GROUP BY g HAVING SUM(n) < 9");
    job.table("t").add(1, "kept", 5).add(2, "filtered", 20);
    job.settle().deltas("sink").clear();
    job.table("t").add(1, "kept", 6).add(1, "kept", 5);
    job.table("t").add(2, "filtered", 1).add(2, "filtered", 20);
    job.table("t").add(3, "gone", 1).delete(3);
    assertThat(job.settle().changes("sink"))
        .containsExactlyInAnyOrder(
            "echo kept,null > kept,5", "echo -filtered,null", "echo -gone,null");
  }

  @Test
  void theWorkForAChangeDoesNotGrowWithItsGroup() {
    Simulation job =
        Simulation.start(TABLES + "SELECT g, MIN(n), COUNT(DISTINCT n) FROM t GROUP BY g");
    IntStream.range(0, 20_000).forEach(id -> job.table("t").add(id, "a", id));
    long before = job.settle().network().stateAccesses();
    job.table("t").delete(0);
    assertThat(job.settle().rows()).containsExactly("a,1,19999");
    assertThat(job.network().stateAccesses() - before).isLessThan(100);
  }

  @Test
  void usersFunctionsServeOnlyRowsThatAreNeverRetracted() {
    MapCatalog catalog =
        new MapCatalog().with("product", new UserFunction.Aggregate(new Product()));
    Simulation job = new Simulation(TABLES + "SELECT g, product(n) FROM log GROUP BY g", catalog);
    job.start(new Random(1)).table("log").add("a", 2).add("a", 3).add("a");
    job.settle().table("log").add("a", 7);
    assertThat(job.settle().rows()).containsExactly("a,42");
    assertThatThrownBy(() -> new Simulation("SELECT product(n) FROM t", catalog))
        .hasMessageContaining("PRODUCT is not supported over a table that changes");
  }

  private static final class Product extends Combine.CombineFn<Integer, Long, Long> {
    private static final long serialVersionUID = 1L;

    @Override
    public Long createAccumulator() {
      return 1L;
    }

    @Override
    public Long addInput(Long product, Integer factor) {
      return product * factor;
    }

    @Override
    public Long mergeAccumulators(Iterable<Long> parts) {
      long product = 1;
      for (long part : parts) {
        product *= part;
      }
      return product;
    }

    @Override
    public Long extractOutput(Long product) {
      return product;
    }
  }
}
