package dev.upsertkafka.io.internal.transaction;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.upsertkafka.io.internal.row.Bytes;
import dev.upsertkafka.io.internal.state.MemoryStore;
import java.util.HexFormat;
import java.util.Map;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Starts from state that the first release wrote: batch 1 is published, and 2 and 3 wait. */
class BacklogTest {
  private static final Map<String, String> STORED =
      Map.of(
          "01",
          "2d7570736572742d312072756e2f316620322031203835333138393239313431323335333539333920"
              + "66616c73650603",
          "0202",
          "7fb525a06950fa40",
          "0203",
          "3bac7e25a0a73b20",
          "0302",
          "0174010101016101013200017401010101620000",
          "0303",
          "0174010101016101013300017401010101620000");
  private static final String SECOND_BATCH = "upsert-1 run/1f 2 2 9202302784493386304 false";
  private static final String PART_OF_THIRD = "upsert-2 run/1f 2 2 4299950444306184992 false 1 0";

  private final MemoryStore store = new MemoryStore();

  @BeforeEach
  void restore() {
    HexFormat hex = HexFormat.of();
    STORED.forEach((key, value) -> store.put(Bytes.wrap(hex.parseHex(key)), hex.parseHex(value)));
  }

  @Test
  void theStateAndTheReceiptsOfTheFirstReleaseOpen() {
    Backlog backlog = load();
    assertThat(backlog.contains(receipt(SECOND_BATCH))).isTrue();

    backlog.settle(receipt(SECOND_BATCH), 7);
    assertThat(backlog.lastBatch()).isEqualTo(3);
    assertThat(backlog.messages(3))
        .extracting(ProducerRecord::key, ProducerRecord::value)
        .containsExactly(tuple(bytes("a"), bytes("3")), tuple(bytes("b"), null));
    assertThat(backlog.receiptFor(3, 0, true).encode())
        .isEqualTo("upsert-1 run/1f 2 3 4299950444306184992 true");
  }

  @Test
  void aReceiptForPartOfABatchIsKeptAndNeverGoesBack() {
    Backlog backlog = load();
    assertThat(backlog.receiptFor(2, 1, false).encode()).isEqualTo(PART_OF_THIRD);
    backlog.settle(receipt(PART_OF_THIRD), 7);
    backlog.save();

    Backlog restored = load();
    assertThat(restored.published()).isEqualTo(receipt(PART_OF_THIRD));
    assertThat(restored.isEmpty()).isFalse();
    assertThat(restored.contains(receipt(SECOND_BATCH))).isFalse();
  }

  @Test
  void aPartOfAnotherAttemptsBatchIsNotItsOwn() {
    assertThat(load().contains(receipt(PART_OF_THIRD))).isTrue();
    assertThat(load().contains(receipt("upsert-2 run/1f 2 2 17 false 1 0"))).isFalse();
    // Only the start of a fourth batch, which the state does not hold.
    assertThat(load().contains(receipt("upsert-2 run/1f 2 3 8531892914123535939 false 1 0")))
        .isFalse();
  }

  @Test
  void theHashThatReceiptsStoreIsFrozen() {
    assertThat(Receipt.hash(new ProducerRecord<>("t", bytes("ana"), null)))
        .isEqualTo(3_032_989_117L);
  }

  private Backlog load() {
    return requireNonNull(Backlog.load(store));
  }

  private static Receipt receipt(String text) {
    return requireNonNull(Receipt.decode(text));
  }

  private static byte[] bytes(String text) {
    return text.getBytes(UTF_8);
  }
}
