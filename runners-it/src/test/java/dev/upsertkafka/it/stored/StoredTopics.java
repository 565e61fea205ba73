package dev.upsertkafka.it.stored;

import dev.upsertkafka.cli.broker.TopicCreation;
import dev.upsertkafka.it.support.Message;
import dev.upsertkafka.it.support.SharedBroker;
import dev.upsertkafka.it.support.Topics;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The topics of a stored job, on the shared broker. */
final class StoredTopics implements AutoCloseable {
  private final StoredJob job;
  private final Topics topics = new Topics();

  StoredTopics(StoredJob job) {
    this.job = job;
    for (String topic : names()) {
      TopicCreation.create(SharedBroker.admin(), topic, 1, Map.of());
    }
  }

  void send(String table, List<Message> messages) {
    topics.send(StoredJob.topic(table), messages);
  }

  /** For each output, the last message of each key that has been written. */
  String written() {
    StringBuilder text = new StringBuilder();
    for (String table : job.outputs()) {
      Map<String, Message> last = new TreeMap<>();
      topics.read(StoredJob.topic(table)).forEach(message -> last.put(message.keyText(), message));
      text.append(table).append(' ').append(last.values()).append('\n');
    }
    return text.toString();
  }

  @Override
  public void close() {
    topics.close();
    SharedBroker.admin()
        .deleteTopics(names())
        .all()
        .toCompletionStage()
        .toCompletableFuture()
        .join();
  }

  private List<String> names() {
    return Stream.concat(job.input().keySet().stream(), job.outputs().stream())
        .map(StoredJob::topic)
        .toList();
  }
}
