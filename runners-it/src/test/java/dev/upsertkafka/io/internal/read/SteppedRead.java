package dev.upsertkafka.io.internal.read;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.upsertkafka.io.format.DataType;
import dev.upsertkafka.io.internal.table.Column;
import dev.upsertkafka.io.internal.table.SourceSpec;
import dev.upsertkafka.io.internal.table.TableSpec;
import dev.upsertkafka.io.option.Options;
import dev.upsertkafka.it.support.Patience;
import dev.upsertkafka.it.support.SharedBroker;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.apache.beam.sdk.io.UnboundedSource.UnboundedReader;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.util.CoderUtils;
import org.apache.beam.sdk.util.SerializableUtils;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** One reader of a topic on the shared broker. It moves only when the test tells it to. */
final class SteppedRead implements AutoCloseable {
  private static final long IDLE_MILLIS = 100;
  private static final PipelineOptions OPTIONS = PipelineOptionsFactory.create();

  private final PollSource source;
  private final List<ConsumerRecord<byte[], byte[]>> messages = new ArrayList<>();
  private final Map<Integer, Poll.Status> statuses = new HashMap<>();
  private UnboundedReader<Poll> reader;

  /** Plans the read. Options are {@code key=value}. */
  SteppedRead(String topic, String... changes) {
    Map<String, String> options = new HashMap<>();
    options.put("connector", "upsert-kafka");
    options.put("topic", topic);
    options.put("properties.bootstrap.servers", SharedBroker.bootstrapServers());
    options.put("key.format", "csv");
    options.put("value.format", "csv");
    for (String change : changes) {
      options.put(change.split("=", 2)[0], change.split("=", 2)[1]);
    }
    boolean upsert = options.get("connector").equals("upsert-kafka");
    if (!upsert) {
      options.put("key.fields", "id");
    }
    List<Column> columns = List.of(Column.physical("id", DataType.STRING));
    SourceSpec spec =
        SourceSpec.of(
            new TableSpec("t", columns, upsert ? List.of("id") : List.of(), Options.of(options)));
    Scan scan = new Scan(spec.table(), spec.start(), spec.stop(), IDLE_MILLIS);
    source = SerializableUtils.clone(new PollSource(scan, null).split(1, OPTIONS).get(0));
    reader = source.createReader(OPTIONS, null);
  }

  /** Reads a bounded scan to its end, and returns its {@link #history}. */
  static List<String> all(String topic, String... options) throws IOException {
    try (SteppedRead read = new SteppedRead(topic, options)) {
      read.toEnd();
      return read.history();
    }
  }

  void until(BooleanSupplier done) {
    Patience.await()
        .pollInterval(Duration.ofMillis(1))
        .until(
            () -> {
              step();
              return done.getAsBoolean();
            });
  }

  void toEnd() {
    until(this::ended);
  }

  boolean ended() {
    return !statuses.isEmpty() && statuses.values().stream().allMatch(Poll.Status.FINISHED::equals);
  }

  /** Goes on with a new reader, from the bytes of a checkpoint. */
  void resume() throws IOException {
    ReaderMark mark = (ReaderMark) reader.getCheckpointMark();
    reader.close();
    reader = source.createReader(OPTIONS, CoderUtils.clone(source.getCheckpointMarkCoder(), mark));
  }

  Poll.Status status(int partition) {
    return statuses.getOrDefault(partition, Poll.Status.LOADING);
  }

  /** The messages so far, as {@code key -> value}. */
  List<String> history() {
    return messages.stream().map(m -> text(m.key()) + " -> " + text(m.value())).toList();
  }

  /** The last value of each key that is not deleted. */
  Map<String, String> table() {
    Map<String, String> table = new HashMap<>();
    messages.forEach(
        m ->
            table.compute(text(m.key()), (key, old) -> m.value() == null ? null : text(m.value())));
    return table;
  }

  @Override
  public void close() throws IOException {
    reader.close();
  }

  private void step() throws IOException {
    if (reader.advance()) {
      for (Poll.Part part : reader.getCurrent().parts()) {
        messages.addAll(part.messages());
        statuses.put(part.partition(), part.status());
      }
    }
  }

  private static String text(byte[] bytes) {
    return bytes == null ? "<null>" : new String(bytes, UTF_8);
  }
}
