package dev.upsertkafka.it.stored;

import static dev.upsertkafka.it.stored.StoredJob.KEYS;
import static dev.upsertkafka.it.stored.StoredJob.OPERATORS;
import static dev.upsertkafka.it.stored.StoredJob.item;
import static dev.upsertkafka.it.stored.StoredJob.label;
import static dev.upsertkafka.it.stored.StoredJob.order;
import static dev.upsertkafka.it.stored.StoredJob.user;
import static org.assertj.core.api.Assertions.assertThat;

import dev.upsertkafka.it.support.BackgroundJob;
import dev.upsertkafka.it.support.Message;
import dev.upsertkafka.it.support.TestRunner;
import java.io.IOException;
import java.util.Collections;
import java.util.List;
import org.apache.beam.runners.flink.FlinkPipelineOptions;
import org.apache.beam.sdk.Pipeline;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Today's code goes on from the savepoints in the repository. */
class SavepointTest {
  private static StoredTopics operators;
  private static StoredTopics keys;

  @BeforeAll
  static void fillTopics() {
    operators = unreadable(OPERATORS);
    operators.send("users", List.of(user(2, null, 200), user(1, "al,north,1.75", 201)));
    operators.send(
        "orders", List.of(order("103,4,2", 80), order("104,3,9", 150), order("105,5,1", 300)));
    keys = unreadable(KEYS);
    keys.send("items", List.of(item(3, null, "", 10), item(5, "y", "b:1,a:2", 11)));
    keys.send("labels", List.of(label("z:1,c:2", "new", 10)));
  }

  @AfterAll
  static void deleteTopics() {
    operators.close();
    keys.close();
  }

  @Test
  void everyOperatorGoesOnFromItsState() throws IOException {
    try (BackgroundJob job = restore(OPERATORS, StoredJob.SHARDS)) {
      job.await(
          () ->
              assertThat(operators.written())
                  .isEqualTo(
                      """
                      regions [north -> 2,7.25,5.50]
                      buyers [100 -> al, 102 -> <null>, 103 -> di, 104 -> cy, 105 -> ed]
                      buyers_then [102 -> bob, 103 -> di, 104 -> cy]
                      leaders [1 -> di, 2 -> cy]
                      minutes [101 -> 10, 104 -> 9]
                      first_orders [3 -> 104, 5 -> 105]
                      """));
    }
  }

  @Test
  void aJobKeepsTheKeysAndRanksOfItsFirstFormat() throws IOException {
    try (BackgroundJob job = restore(KEYS, StoredJob.SHARDS)) {
      job.await(
          () ->
              assertThat(keys.written())
                  .isEqualTo(
                      """
                      counts [{"tags":{"b":1,"a":2}} -> {"n":3}, {"tags":{"z":1,"c":2}} -> {"n":1}]
                      kinds [{"team":"x"} -> {"n":1}, {"team":"y"} -> {"n":2}]
                      labelled [{"id":3} -> <null>, {"id":4} -> {"label":"new"}, {"id":5} -> {"label":"ba"}]
                      newest [{"team":"x"} -> {"id":2}, {"team":"y"} -> {"id":5}]
                      newest_timed [{"team":"x"} -> <null>, {"team":"y"} -> {"id":5,"timed":true}]
                      """));
    }
  }

  @Test
  void aJobWithOtherShardsRefusesTheState() throws IOException {
    try (BackgroundJob job = restore(OPERATORS, 1)) {
      assertThat(job.awaitFailure()).hasStackTraceContaining("does not fit this job");
    }
  }

  /** What the job had read is unreadable in these, so the old rows can only come from its state. */
  private static StoredTopics unreadable(StoredJob stored) {
    StoredTopics topics = new StoredTopics(stored);
    stored
        .input()
        .forEach(
            (table, read) ->
                topics.send(table, Collections.nCopies(read.size(), Message.of("no", "row"))));
    return topics;
  }

  private static BackgroundJob restore(StoredJob stored, int shards) throws IOException {
    Pipeline pipeline = stored.pipeline(shards);
    pipeline
        .getOptions()
        .as(FlinkPipelineOptions.class)
        .setSavepointPath("file://" + stored.savepoint().toAbsolutePath());
    return TestRunner.FLINK.start(pipeline);
  }
}
