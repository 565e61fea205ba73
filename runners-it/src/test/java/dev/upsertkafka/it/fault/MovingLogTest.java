package dev.upsertkafka.it.fault;

import static org.assertj.core.api.Assertions.assertThat;

import dev.upsertkafka.it.support.BackgroundJob;
import dev.upsertkafka.it.support.Message;
import dev.upsertkafka.it.support.Patience;
import dev.upsertkafka.it.support.Savepoints;
import dev.upsertkafka.it.support.SharedBroker;
import dev.upsertkafka.it.support.TestRunner;
import dev.upsertkafka.it.support.Topics;
import dev.upsertkafka.sql.SqlScript;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Semaphore;
import org.apache.beam.runners.flink.FlinkPipelineOptions;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.ConsumerInterceptor;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The broker removes messages that a job has yet to read. */
class MovingLogTest {
  private static final long SEED = 1;
  private static final Semaphore POLLS = new Semaphore(0);

  private final Topics topics = new Topics();
  private final String out = topics.create("out", 1);

  /** Lets the test hold a reader in the middle of its topic. */
  public static final class Turnstile implements ConsumerInterceptor<byte[], byte[]> {
    @Override
    public ConsumerRecords<byte[], byte[]> onConsume(ConsumerRecords<byte[], byte[]> records) {
      POLLS.acquireUninterruptibly();
      return records;
    }

    @Override
    public void onCommit(Map<TopicPartition, OffsetAndMetadata> offsets) {}

    @Override
    public void configure(Map<String, ?> settings) {}

    @Override
    public void close() {}
  }

  @AfterEach
  void deleteTopics() {
    topics.close();
  }

  @Test
  void aTopicThatIsCompactedInTheMiddleOfARead() throws Exception {
    // Messages a millisecond apart give each batch a segment. Kafka 4 has no small segment.bytes.
    String in = topics.create("in", 1, Map.of("segment.ms", "1"));
    long start = System.currentTimeMillis() - 20_000;
    Random random = new Random(SEED);
    Map<String, String> table = new HashMap<>();
    List<Message> changes = new ArrayList<>();
    for (int i = 0; i < 20_000; i++) {
      String key = String.valueOf(random.nextInt(300));
      String value = random.nextInt(4) == 0 ? null : String.valueOf(i);
      table.compute(key, (unused, earlier) -> value);
      changes.add(Message.of(key, value).at(start + i));
    }
    topics.send(in, changes);

    String slowly =
        ", 'properties.max.partition.fetch.bytes' = '1', 'properties.interceptor.classes' = '%s'"
            .formatted(Turnstile.class.getName());
    POLLS.release(2);
    try (BackgroundJob job = TestRunner.FLINK.start(copy(in, slowly, TestRunner.FLINK.options()))) {
      try {
        job.await(() -> assertThat(POLLS.hasQueuedThreads()).isTrue());
        compact(in, changes.size() / 4);
      } finally {
        POLLS.release(changes.size());
      }
      job.await(() -> assertThat(topics.table(out)).as("seed %d", SEED).isEqualTo(table));
    }
    assertThat(topics.read(out)).hasSizeLessThan(changes.size() / 2);
  }

  @Test
  void aResumedJobWhoseOffsetsAreGoneFails(@TempDir Path directory) throws Exception {
    String in = topics.create("in", 1);
    String lenient = ", 'properties.auto.offset.reset' = 'earliest'";
    topics.send(in, Message.of("1", "1"));
    String savepoint =
        Savepoints.take(
            copy(in, lenient, TestRunner.FLINK.options()),
            () -> !topics.table(out).isEmpty(),
            directory);

    topics.send(in, Message.of("2", "2"), Message.of("3", "3"));
    SharedBroker.admin()
        .deleteRecords(Map.of(new TopicPartition(in, 0), RecordsToDelete.beforeOffset(2)))
        .all()
        .get();
    FlinkPipelineOptions options = TestRunner.FLINK.options().as(FlinkPipelineOptions.class);
    options.setSavepointPath(savepoint);
    try (BackgroundJob job = TestRunner.FLINK.start(copy(in, lenient, options))) {
      assertThat(job.awaitFailure()).hasStackTraceContaining("The next offset is not in the log");
    }
    assertThat(topics.history(out)).containsExactly("1 -> 1");
  }

  /** The cleaner looks for work every 15 seconds. */
  private void compact(String topic, int atMost) {
    topics.set(topic, "cleanup.policy", "compact");
    Patience.await()
        .pollInterval(Duration.ofMillis(500))
        .until(() -> topics.read(topic).size() <= atMost);
  }

  private Pipeline copy(String in, String sourceOptions, PipelineOptions options) {
    Pipeline pipeline = Pipeline.create(options);
    SqlScript.parse(
            Job.table("a", "id INT, qty INT", in, topics.bootstrapServers(), sourceOptions)
                + Job.table("o", "id INT, qty INT", out, topics.bootstrapServers(), "")
                + "INSERT INTO o SELECT id, qty FROM a")
        .applyTo(pipeline);
    return pipeline;
  }
}
