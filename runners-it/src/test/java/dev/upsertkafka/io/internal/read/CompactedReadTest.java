package dev.upsertkafka.io.internal.read;

import static org.assertj.core.api.Assertions.assertThat;

import dev.upsertkafka.it.support.Message;
import dev.upsertkafka.it.support.Patience;
import dev.upsertkafka.it.support.SharedBroker;
import dev.upsertkafka.it.support.Topics;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Reads that are under way when their keys are written again and the broker compacts. They share
 * one topic, since the cleaner looks for work only every 15 seconds.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class CompactedReadTest {
  private static final int KEYS = 40;
  private static final String LATEST = "scan.bounded.mode=latest-offset";
  private static final Map<String, String> COMPACTED = Map.of("cleanup.policy", "compact");

  private final Topics topics = new Topics();
  private final String in = topics.create("in", 1, Map.of("segment.ms", "1"));
  private final Map<String, SteppedRead> reads = new HashMap<>();
  private final Map<String, String> table = new HashMap<>();
  private long time = 1000;

  @BeforeAll
  void startTheReadsAndCompact() throws Exception {
    IntStream.range(0, KEYS).forEach(key -> write(key, "old"));
    SharedBroker.admin()
        .alterConsumerGroupOffsets(
            in, Map.of(new TopicPartition(in, 0), new OffsetAndMetadata(KEYS)))
        .all()
        .get();
    start("latest", LATEST);
    start("resumed", LATEST);
    start("group", "scan.bounded.mode=group-offsets", "properties.group.id=" + in);
    start("time", "scan.bounded.mode=timestamp", "scan.bounded.timestamp-millis=" + time);
    start("offset", stopAt(KEYS));
    start("change log", LATEST, "connector=kafka", "value.format=debezium-json");
    start("past", stopAt(KEYS - 1));
    start("log", LATEST, "connector=kafka");
    start("endless");

    IntStream.range(30, 35).forEach(key -> write(key, "new"));
    write(35, null);
    // The last segment is never compacted.
    write(0, "old");
    topics.set(in, "cleanup.policy", "compact");
    Patience.await()
        .pollInterval(Duration.ofMillis(500))
        .until(() -> !topics.history(in).contains("35 -> old"));
  }

  @AfterAll
  void close() throws IOException {
    for (SteppedRead read : reads.values()) {
      read.close();
    }
    topics.close();
  }

  @ParameterizedTest
  @ValueSource(strings = {"latest", "group", "time", "offset", "change log"})
  void aReadToTheEndOfTheLogHasEveryKey(String name) {
    SteppedRead read = reads.get(name);
    read.toEnd();
    assertThat(read.table()).isEqualTo(table);
  }

  @Test
  void soHasOneThatIsResumedAfterEachMessage() throws IOException {
    SteppedRead read = reads.get("resumed");
    while (!read.ended()) {
      int before = read.history().size();
      read.resume();
      read.until(() -> read.ended() || read.history().size() > before);
    }
    assertThat(read.table()).isEqualTo(table);
    assertThat(read.history()).containsOnlyOnce("30 -> new");
  }

  @Test
  void anEndlessReadHasLoadedOnlyWhenItHasEveryKey() {
    SteppedRead read = reads.get("endless");
    read.until(() -> read.status(0) != Poll.Status.LOADING);
    assertThat(read.table()).isEqualTo(table);
  }

  @ParameterizedTest
  @ValueSource(strings = {"past", "log"})
  void aStopInThePastAndTheStopOfALogStay(String name) {
    SteppedRead read = reads.get(name);
    read.toEnd();
    assertThat(read.history()).isNotEmpty().allMatch(message -> message.endsWith("old"));
  }

  @Test
  void aTopicWithNoGapsIsReadToItsStop() throws IOException {
    String topic = topics.create("dense", 1, COMPACTED);
    topics.send(topic, Message.of("a", "1"));
    assertThat(readDespite(topic, Message.of("new", "2"))).containsExactly("a -> 1");
  }

  @Test
  void soIsOneThatIsNotCompacted() throws IOException {
    String topic = topics.create("kept", 1);
    topics.sendCommitted(topic, Message.of("a", "1"));
    assertThat(readDespite(topic, Message.of("new", "2"))).containsExactly("a -> 1");
  }

  @Test
  void soIsOneWhoseCompactionMustLag() throws IOException {
    String topic =
        topics.create(
            "lagging", 1, Map.of("cleanup.policy", "compact", "min.compaction.lag.ms", "3600000"));
    topics.sendCommitted(topic, Message.of("a", "1"));
    assertThat(readDespite(topic, Message.of("new", "2"))).containsExactly("a -> 1");
  }

  @Test
  void soIsOneWhereAnOlderMessageOfAKeyShowsThatNothingWasCompacted() throws IOException {
    String topic = topics.create("updated", 1, COMPACTED);
    topics.sendCommitted(topic, Message.of("a", "1"));
    assertThat(readDespite(topic, Message.of("a", "2"), Message.of("b", "2")))
        .containsExactly("a -> 1");
    assertThat(readDespite(topic, Message.of("c", "3")))
        .containsExactly("a -> 1", "a -> 2", "b -> 2");
  }

  @Test
  void aReadEndsThoughEveryStretchHasGapsAndNewKeysFollow() throws IOException {
    String topic = topics.create("busy", 1, COMPACTED);
    List<String> written = new ArrayList<>();
    Runnable write =
        () -> {
          Message message = Message.of("key" + written.size(), "1");
          topics.sendCommitted(topic, message);
          written.add(message.toString());
        };
    write.run();
    try (SteppedRead read = new SteppedRead(topic, LATEST)) {
      read.until(
          () -> {
            write.run();
            return read.ended();
          });
      assertThat(written).startsWith(read.history().toArray(String[]::new));
    }
  }

  private List<String> readDespite(String topic, Message... later) throws IOException {
    try (SteppedRead read = new SteppedRead(topic, LATEST)) {
      topics.send(topic, later);
      read.toEnd();
      return read.history();
    }
  }

  /** Reads the first few messages. Each fetch takes one batch, and so one message. */
  private void start(String name, String... options) {
    List<String> all = new ArrayList<>(List.of(options));
    all.add("properties.max.partition.fetch.bytes=1");
    SteppedRead read = new SteppedRead(in, all.toArray(String[]::new));
    reads.put(name, read);
    read.until(() -> read.history().size() >= 3);
  }

  /** Each message is a batch, and has a segment of its own. */
  private void write(int key, String value) {
    topics.send(in, Message.of(String.valueOf(key), value).at(time));
    table.compute(String.valueOf(key), (same, old) -> value);
    time += 10;
  }

  private static String[] stopAt(int offset) {
    return new String[] {
      "scan.bounded.mode=specific-offsets",
      "scan.bounded.specific-offsets=partition:0,offset:" + offset
    };
  }
}
