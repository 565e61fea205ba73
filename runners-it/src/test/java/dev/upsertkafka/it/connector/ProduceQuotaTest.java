package dev.upsertkafka.it.connector;

import static dev.upsertkafka.it.connector.Stock.BOUNDED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.upsertkafka.it.support.BackgroundJob;
import dev.upsertkafka.it.support.Message;
import dev.upsertkafka.it.support.SharedBroker;
import dev.upsertkafka.it.support.TestRunner;
import dev.upsertkafka.it.support.Topics;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.common.quota.ClientQuotaAlteration;
import org.apache.kafka.common.quota.ClientQuotaEntity;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** Exactly-once where the broker takes 25 seconds over rows, and a transaction may last 6. */
@Execution(ExecutionMode.CONCURRENT)
class ProduceQuotaTest {
  private static final int ROWS = 1300;

  private final Topics topics = new Topics();
  private final String in = topics.create("in", 1);
  private final String out = topics.create("out", 1);

  @BeforeEach
  void fillAndThrottle() throws Exception {
    topics.send(
        in,
        IntStream.range(0, ROWS).mapToObj(id -> Message.of("" + id, "x".repeat(1000))).toList());
    ClientQuotaAlteration quota =
        new ClientQuotaAlteration(
            new ClientQuotaEntity(Map.of(ClientQuotaEntity.CLIENT_ID, out)),
            List.of(new ClientQuotaAlteration.Op("producer_byte_rate", 50_000.0)));
    SharedBroker.admin().alterClientQuotas(List.of(quota)).all().get();
  }

  @AfterEach
  void deleteTopics() {
    topics.close();
  }

  @Test
  void theRowsOfOneCheckpointAreWrittenOnce() {
    try (BackgroundJob job =
        TestRunner.FLINK.start(copy().applyTo(Tripwire.restartingPipeline(300)))) {
      job.await(() -> assertThat(topics.table(out).size()).isEqualTo(ROWS));
    }
    assertThat(topics.read(out).size()).isEqualTo(ROWS);
  }

  @Test
  void theRowsAtTheEndOfTheInputAreWrittenOnce() {
    long counted =
        Stock.counter(TestRunner.DIRECT.run(copy(BOUNDED).on(TestRunner.DIRECT)), "numRecordsOut");
    topics.awaitSettled(out);
    assertThat(topics.table(out).size()).isEqualTo(ROWS);
    assertThat(topics.read(out).size()).isEqualTo(ROWS);
    assertThat(counted).isEqualTo(ROWS);
  }

  private Stock copy(String... sourceOptions) {
    return new Stock(topics)
        .tableWith("in", "qty STRING", sourceOptions)
        .tableWith(
            "out",
            "qty STRING",
            "sink.delivery-guarantee=exactly-once",
            "sink.transactional-id-prefix=" + out,
            "sink.parallelism=1",
            "properties.client.id=" + out,
            "properties.transaction.timeout.ms=6000")
        .copy("in", "out");
  }
}
