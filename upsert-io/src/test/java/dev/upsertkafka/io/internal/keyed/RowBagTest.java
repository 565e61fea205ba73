package dev.upsertkafka.io.internal.keyed;

import static dev.upsertkafka.io.internal.keyed.Bench.at;
import static dev.upsertkafka.io.internal.keyed.Bench.entry;
import static org.assertj.core.api.Assertions.assertThat;

import dev.upsertkafka.io.format.DataType;
import dev.upsertkafka.io.internal.flow.Delta;
import dev.upsertkafka.io.internal.flow.Entry;
import dev.upsertkafka.io.internal.row.RowCodec;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

class RowBagTest {
  private final Bench bench = new Bench(new RowBag(Bench.CODEC, new int[] {0, 1}, 100));

  @Test
  void aLogThatStartsInTheMiddleLosesNoRow() {
    assertThat(
            bench.apply(
                entry(7, "a", "b", at(0, 0, 5), null), entry(7, "b", "a", at(0, 1, 5), null)))
        .containsExactly(">b", "a>b?", "b>a");
    bench.now = bench.wake;
    assertThat(bench.apply(entry(7, "a", null, at(0, 2, 6), null))).containsExactly("a>");
    assertThat(bench.store().size()).as("only the topic's name is left").isEqualTo(1);
  }

  @Test
  void aRetractionThatOvertakesItsInsertCancelsIt() {
    assertThat(
            bench.apply(
                entry(7, "a", null, at(1, 0, 20), null),
                entry(7, null, "a", at(0, 0, 10), null),
                entry(7, null, "a", at(0, 1, 30), null)))
        .containsExactly("a>?", ">a");
  }

  @Test
  void aRetractionTakesTheMetadataThatTheRowCameWith() {
    Bench withMetadata = new Bench(new RowBag(Bench.CODEC, new int[] {0}, 100));
    assertThat(
            withMetadata.apply(
                entry(7, null, "first", at(0, 0, 1), null),
                entry(7, "second", null, at(0, 1, 2), null)))
        .containsExactly(">first", "first>");
    assertThat(withMetadata.emitted.get(1).replaced()).isEqualTo(at(0, 0, 1));
  }

  @Test
  void aRetractionFindsAnEqualMapWithItsEntriesInAnotherOrder() {
    RowCodec codec = new RowCodec(List.of(DataType.map(DataType.STRING, DataType.INT)));
    Map<String, Integer> ascending = new TreeMap<>(Map.of("a", 1, "b", 2));
    Map<String, Integer> descending = new TreeMap<>(ascending).descendingMap();
    byte[] added = codec.encode(new Object[] {descending});
    byte[] retracted = codec.encode(new Object[] {ascending});

    List<Delta> deltas =
        new Bench(new RowBag(codec, new int[] {0}, 100))
            .deltasOf(
                List.of(
                    new Entry(0, new byte[0], null, added, 0, at(0, 0, 1), null, false),
                    new Entry(0, new byte[0], retracted, null, 0, at(0, 1, 2), null, false)));

    assertThat(deltas).hasSize(2).noneMatch(Delta::echo);
    assertThat(codec.encode(deltas.get(1).before())).isEqualTo(added);
  }
}
