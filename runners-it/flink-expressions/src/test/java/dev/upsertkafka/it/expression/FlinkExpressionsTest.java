package dev.upsertkafka.it.expression;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;

import dev.upsertkafka.it.expression.Call.Query;
import dev.upsertkafka.sql.internal.calcite.Operators;
import dev.upsertkafka.sql.internal.function.Library;
import dev.upsertkafka.sql.internal.function.Sql;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;

/** Every value is Flink's, or the manual lists the difference. CONTRIBUTING.md has a longer run. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class FlinkExpressionsTest {
  private static final Path PAGE = Path.of("../../docs/from-flink.md");
  private static final long SEED = Long.getLong("expressions.seed", 1);

  /** Every form is drawn from once, and again until there are this many calls. */
  private static final int LEAST_CALLS = Integer.getInteger("expressions.calls", 1);

  /** A user's function is not built in, and the other is a compared row that stands alone. */
  private static final Set<String> EXEMPT = Set.of("$USER", "$WHOLE_ROW");

  private final List<Cover> covers = Cover.all();
  private List<Difference> rows;
  private List<Comparison> examples;
  private List<Comparison> drawn;

  @BeforeAll
  void computeOnBothEngines() throws Exception {
    rows = Difference.parse(Files.readString(PAGE));
    examples = Comparison.of(rows.stream().map(Difference::example).toList());

    Pools pools = new Pools();
    Random random = new Random(SEED);
    Set<Call> calls = new LinkedHashSet<>();
    do {
      Form.all().forEach(form -> calls.addAll(form.draw(pools, random)));
    } while (calls.size() < LEAST_CALLS);
    drawn = Comparison.of(List.copyOf(calls));
    System.out.printf(
        "Seed %d: %d calls, of which %d disagree%n",
        SEED, drawn.size(), drawn.stream().filter(each -> !each.agrees()).count());
  }

  @Test
  void everyDisagreementIsOnThePage() {
    assertThat(unlisted(drawn))
        .as("With seed %d. Mend these, or list them in %s and covers.txt", SEED, PAGE)
        .isEmpty();
  }

  @Test
  void everyRowStatesWhatBothEnginesGive() {
    assertThat(rows)
        .isNotEmpty()
        .allSatisfy(
            row -> {
              Comparison found = example(row);
              assertThat(found.agrees()).as("%s no longer differs", row.title()).isFalse();
              assertThat(row.isTrueOf(found)).as("%s: %s", row.title(), found).isTrue();
            });
  }

  @Test
  void everyRowHasACoverAndEveryCoverARow() {
    assertThat(unlisted(examples)).as("Examples that no cover matches").isEmpty();
    assertThat(covers.stream().filter(cover -> examples.stream().noneMatch(cover::covers)))
        .as("Covers that match no example of %s", PAGE)
        .isEmpty();
  }

  /** A cover that is too wide would pass for a wrong value in a call that agrees today. */
  @Test
  void nearlyEveryWrongValueWouldBeFound() {
    List<Comparison> agreeing = drawn.stream().filter(Comparison::agrees).toList();
    List<Comparison> spoilt = new ArrayList<>();
    for (int i = 1; i < agreeing.size(); i++) {
      Comparison right = agreeing.get(i);
      Comparison wrong = new Comparison(right.call(), right.flink(), agreeing.get(i - 1).ours());
      if (!wrong.agrees()) {
        spoilt.add(wrong);
      }
    }

    assertThat(unlisted(spoilt).size()).isGreaterThan(spoilt.size() * 95 / 100);
  }

  @Test
  void everyFunctionIsCalledByItsName() {
    String expressions = computed().stream().map(Query::expression).collect(joining("\n"));
    Set<String> words = Set.copyOf(List.of(expressions.split("\\W+", -1)));

    assertThat(Operators.scalarFunctions().stream().filter(name -> !words.contains(name)))
        .as("Functions that forms.txt lacks")
        .isEmpty();
  }

  @Test
  void everyOverloadOfAFunctionOrAnOperatorIsCalled() {
    Set<String> called =
        computed().stream().flatMap(query -> OurEngine.methods(query).stream()).collect(toSet());

    assertThat(
            Library.methods().stream()
                .filter(method -> !EXEMPT.contains(method.getAnnotation(Sql.class).value()[0]))
                .map(Method::toString)
                .filter(method -> !called.contains(method)))
        .as("Methods that no line of forms.txt reaches")
        .isEmpty();
  }

  private List<Comparison> unlisted(List<Comparison> comparisons) {
    List<Cover> listed =
        covers.stream().filter(cover -> examples.stream().anyMatch(cover::covers)).toList();
    return comparisons.stream()
        .filter(each -> !each.agrees() && listed.stream().noneMatch(cover -> cover.covers(each)))
        .toList();
  }

  private Comparison example(Difference row) {
    return examples.stream()
        .filter(each -> each.call().equals(row.example()))
        .findFirst()
        .orElseThrow();
  }

  /** The drawn queries that gave us a value, since a misspelt form fails on both engines. */
  private Set<Query> computed() {
    return drawn.stream()
        .filter(each -> each.ours() instanceof Outcome.Value)
        .map(each -> each.call().query())
        .collect(toSet());
  }
}
