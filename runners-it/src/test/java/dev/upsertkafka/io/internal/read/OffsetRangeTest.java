package dev.upsertkafka.io.internal.read;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.upsertkafka.it.support.Message;
import dev.upsertkafka.it.support.SharedBroker;
import dev.upsertkafka.it.support.Topics;
import java.util.Map;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Starts and stops outside a log that has the offsets 2 and 3. */
class OffsetRangeTest {
  private static final String BOUNDED = "scan.bounded.mode=latest-offset";
  private static final String FROM_GROUP = "scan.startup.mode=group-offsets";
  private static final String FROM_OFFSETS = "scan.startup.mode=specific-offsets";
  private static final String RESET = "properties.auto.offset.reset=";

  private final Topics topics = new Topics();
  private final String in = topics.create("in", 2);
  private final TopicPartition partition = new TopicPartition(in, 0);
  private final String group = "properties.group.id=" + in;

  @BeforeEach
  void fillAndTrim() throws Exception {
    topics.send(in, row("a"), row("b"), row("c"), row("d"));
    SharedBroker.admin()
        .deleteRecords(Map.of(partition, RecordsToDelete.beforeOffset(2)))
        .all()
        .get();
  }

  @AfterEach
  void deleteTopics() {
    topics.close();
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 5})
  void theResetAppliesToAGroupsOffsetOutsideTheLog(long offset) throws Exception {
    commit(offset);
    assertThat(SteppedRead.all(in, BOUNDED, FROM_GROUP, group, RESET + "earliest"))
        .containsExactly("c -> 1", "d -> 1");
    assertThatThrownBy(() -> SteppedRead.all(in, BOUNDED, FROM_GROUP, group, RESET + "none"))
        .hasMessageContaining("The group has no offset that is still in topic '" + in + "'");
    try (SteppedRead read = new SteppedRead(in, FROM_GROUP, group, RESET + "latest")) {
      topics.send(in, row("e"));
      read.until(() -> !read.history().isEmpty());
      assertThat(read.history()).containsExactly("e -> 1");
    }
  }

  @Test
  void aGroupsOffsetAtTheEndIsInTheLog() throws Exception {
    commit(4);
    assertThat(SteppedRead.all(in, BOUNDED, FROM_GROUP, group, RESET + "earliest")).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 5})
  void aPartitionWithNoSpecificOffsetPassesOverAGroupsOutsideTheLog(long offset) throws Exception {
    commit(offset);
    String other = "scan.startup.specific-offsets=partition:1,offset:0";
    assertThat(SteppedRead.all(in, BOUNDED, FROM_OFFSETS, other, group))
        .containsExactly("c -> 1", "d -> 1");
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 5, Long.MAX_VALUE})
  void aSpecificStartOutsideTheLogIsAnError(long offset) {
    String start = "scan.startup.specific-offsets=partition:0,offset:" + offset;
    assertThatThrownBy(() -> SteppedRead.all(in, BOUNDED, FROM_OFFSETS, start, RESET + "earliest"))
        .hasMessageContaining(
            "starts topic '%s', partition 0 at %d, but its log begins at 2 and ends at 4",
            in, offset);
  }

  @Test
  void aRangeThatIsGivenAsEmptyMayBeAnywhere() throws Exception {
    assertThat(
            SteppedRead.all(
                in,
                FROM_OFFSETS,
                "scan.startup.specific-offsets=partition:0,offset:9",
                "scan.bounded.mode=specific-offsets",
                "scan.bounded.specific-offsets=partition:0,offset:9"))
        .isEmpty();
  }

  @Test
  void aGroupsOffsetPastTheEndIsNoStop() throws Exception {
    commit(5);
    assertThatThrownBy(() -> new SteppedRead(in, "scan.bounded.mode=group-offsets", group).close())
        .hasMessageContaining("Choose another 'scan.bounded.mode'");
    commit(1);
    assertThat(SteppedRead.all(in, "scan.bounded.mode=group-offsets", group)).isEmpty();
  }

  @Test
  void aSpecificStopPastTheEndIsWaitedFor() throws Exception {
    try (SteppedRead read =
        new SteppedRead(
            in,
            "scan.bounded.mode=specific-offsets",
            "scan.bounded.specific-offsets=partition:0,offset:5")) {
      read.until(() -> read.history().size() == 2);
      topics.send(in, row("e"), row("f"));
      read.toEnd();
      assertThat(read.history()).containsExactly("c -> 1", "d -> 1", "e -> 1");
    }
  }

  @Test
  void theEarliestAndTheLatestTimeTakeInTheWholeLog() throws Exception {
    assertThat(
            SteppedRead.all(
                in,
                "scan.startup.mode=timestamp",
                "scan.startup.timestamp-millis=0",
                "scan.bounded.mode=timestamp",
                "scan.bounded.timestamp-millis=" + Long.MAX_VALUE))
        .containsExactly("c -> 1", "d -> 1");
  }

  private void commit(long offset) throws Exception {
    SharedBroker.admin()
        .alterConsumerGroupOffsets(in, Map.of(partition, new OffsetAndMetadata(offset)))
        .all()
        .get();
  }

  private static Message row(String key) {
    return Message.of(key, "1").inPartition(0);
  }
}
