package dev.upsertkafka.io.internal.keyed;

import static dev.upsertkafka.io.internal.keyed.Bench.at;
import static dev.upsertkafka.io.internal.keyed.Bench.message;
import static org.assertj.core.api.Assertions.assertThat;

import dev.upsertkafka.io.internal.flow.Position;
import java.util.Set;
import org.junit.jupiter.api.Test;

class LatestPerKeyTest {
  private final Bench bench = new Bench(LatestPerKey.forTable(Bench.CODEC, -1, "?same", 100));

  @Test
  void anUpdateAndADeleteCarryTheOldRow() {
    assertThat(
            bench.apply(
                message(7, null, at(0, 0, 0)),
                message(7, "a", at(0, 1, 9)),
                message(7, "b", at(0, 2, 1)),
                message(7, null, at(0, 3, 1)),
                message(7, null, at(0, 4, 1))))
        .containsExactly(">a", "a>b", "b>");
  }

  @Test
  void anEqualRowIsNoChangeAndIsRetractedAsItEntered() {
    assertThat(bench.apply(message(7, "a", at(0, 0, 5)), message(7, "a", at(0, 1, 6))))
        .containsExactly(">a");
    assertThat(bench.apply(message(7, "b", at(0, 2, 7)))).containsExactly("a>b");
    assertThat(bench.emitted.get(0).replaced()).isEqualTo(at(0, 0, 5));
  }

  @Test
  void acrossPartitionsTimestampThenPartitionThenTopicDecide() {
    assertThat(bench.apply(message(1, "new", at(3, 0, 20)), message(1, "old", at(0, 900, 10))))
        .containsExactly(">new", "old>new?");
    assertThat(bench.apply(message(2, "low", at(0, 5, 10)), message(2, "high", at(1, 0, 10))))
        .containsExactly(">low", "low>high");
    assertThat(
            bench.apply(
                message(3, "u", new Position("u", 0, 0, 10)), message(3, "t", at(0, 5, 10))))
        .containsExactly(">u", "t>u?");
  }

  @Test
  void aDeletedKeyIsRememberedForTheRetentionAndNoLonger() {
    bench.apply(message(7, "a", at(0, 0, 10)), message(7, null, at(0, 1, 30)));
    assertThat(bench.apply(message(7, "older", at(1, 0, 20)))).containsExactly("older>?");
    assertThat(bench.wake).isEqualTo(101);
    bench.now = 101;
    bench.apply();
    assertThat(bench.store().size()).as("only the topic's name is left").isEqualTo(1);
  }

  @Test
  void aKeyThatCameBackDoesNotExpire() {
    bench.apply(message(7, null, at(0, 0, 1)), message(7, "back", at(0, 1, 2)));
    bench.now = 500;
    bench.apply();
    assertThat(bench.apply(message(7, null, at(0, 2, 3)))).containsExactly("back>");
  }

  @Test
  void aPlaceholderKeepsThePreviousValue() {
    assertThat(
            bench.apply(
                message(7, "long", at(0, 0, 1)),
                message(7, "?same", at(0, 1, 2)),
                message(7, null, at(0, 2, 3))))
        .containsExactly(">long", "long>");
  }

  @Test
  void aVersionOutranksOffsetsAndTimestampsUntilADelete() {
    Bench versioned = new Bench(LatestPerKey.forTable(Bench.CODEC, 1, null, 100));
    assertThat(
            versioned.apply(
                message(7, "v5", at(0, 0, 1)),
                message(7, "v4", at(0, 1, 2)),
                message(7, null, at(0, 2, 3)),
                message(7, "v1", at(0, 3, 4)),
                message(7, "v2", at(1, 0, 0))))
        .containsExactly(">v5", "v5>", ">v1", "v1>v2");
  }

  @Test
  void aSinkGetsEveryWinningRowAndNoLoser() {
    assertThat(
            new Bench(new LatestPerKey(Bench.CODEC, true, false, -1, null, 0, Set.of()))
                .apply(
                    message(7, "a", at(0, 4, 5)),
                    message(7, "a", at(0, 5, 5)),
                    message(7, "overtaken", at(0, 3, 9)),
                    message(7, "older", at(1, 0, 4))))
        .containsExactly(">a", "a>a");
  }

  @Test
  void theLongestRetentionIsForEver() {
    Bench patient = new Bench(LatestPerKey.forTable(Bench.CODEC, -1, null, Long.MAX_VALUE));
    patient.apply(message(7, null, at(0, 1, 30)));
    assertThat(patient.wake).isEqualTo(Long.MAX_VALUE);
    patient.now = 4_000_000_000_000L;
    patient.apply();
    assertThat(patient.apply(message(7, "older", at(1, 0, 20)))).containsExactly("older>?");
  }
}
