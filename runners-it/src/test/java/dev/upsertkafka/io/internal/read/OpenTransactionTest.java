package dev.upsertkafka.io.internal.read;

import static org.assertj.core.api.Assertions.assertThat;

import dev.upsertkafka.io.internal.read.Poll.Status;
import dev.upsertkafka.it.support.Message;
import dev.upsertkafka.it.support.SharedBroker;
import dev.upsertkafka.it.support.Topics;
import java.util.Map;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** A partition's last stable offset is behind its high watermark. */
class OpenTransactionTest {
  private final Topics topics = new Topics();
  private final String in = topics.create("in", 2);

  @AfterEach
  void deleteTopics() {
    topics.close();
  }

  @Test
  void rowsThatAwaitTheirCommitKeepAPartitionFromIdling() throws Exception {
    Runnable commit = topics.sendUncommitted(in, row("a"));
    try (SteppedRead read = new SteppedRead(in)) {
      read.until(() -> read.status(1) == Status.IDLE);
      assertThat(read.status(0)).isEqualTo(Status.ACTIVE);

      commit.run();
      read.until(() -> read.status(0) == Status.IDLE);
      assertThat(read.history()).containsExactly("a -> 1");
    }
  }

  @Test
  void theyWakeAnIdlePartitionWhileAnotherIsBusy() throws Exception {
    try (SteppedRead read = new SteppedRead(in)) {
      read.until(() -> read.status(0) == Status.IDLE);
      Runnable commit = topics.sendUncommitted(in, row("a"));
      read.until(
          () -> {
            topics.send(in, row("b").inPartition(1));
            return read.status(0) == Status.ACTIVE;
          });
      assertThat(read.history()).doesNotContain("a -> 1");
      commit.run();
    }
  }

  @Test
  void aStartTimeSkipsOlderRowsThatAwaitTheirCommit() throws Exception {
    Runnable commit = topics.sendUncommitted(in, row("a").at(100), row("b").at(200));
    try (SteppedRead read =
        new SteppedRead(in, "scan.startup.mode=timestamp", "scan.startup.timestamp-millis=200")) {
      commit.run();
      read.until(() -> !read.history().isEmpty());
      assertThat(read.history()).containsExactly("b -> 1");
    }
  }

  @Test
  void aGroupsOffsetBehindTheTransactionIsStillInTheLog() throws Exception {
    Runnable commit = topics.sendUncommitted(in, row("a"), row("b"));
    SharedBroker.admin()
        .alterConsumerGroupOffsets(in, Map.of(new TopicPartition(in, 0), new OffsetAndMetadata(1)))
        .all()
        .get();
    try (SteppedRead read =
        new SteppedRead(
            in,
            "scan.startup.mode=group-offsets",
            "properties.group.id=" + in,
            "properties.auto.offset.reset=earliest")) {
      commit.run();
      read.until(() -> !read.history().isEmpty());
      assertThat(read.history()).containsExactly("b -> 1");
    }
  }

  @Test
  void aReadToTheLatestOffsetsDoesNotWaitForTheCommit() throws Exception {
    topics.send(in, row("a"));
    Runnable commit = topics.sendUncommitted(in, row("b"));
    assertThat(SteppedRead.all(in, "scan.bounded.mode=latest-offset")).containsExactly("a -> 1");
    commit.run();
  }

  private static Message row(String key) {
    return Message.of(key, "1").inPartition(0);
  }
}
