package dev.upsertkafka.io.internal.transaction;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.upsertkafka.io.format.DataType;
import dev.upsertkafka.io.internal.flow.Committer;
import dev.upsertkafka.io.internal.flow.Delta;
import dev.upsertkafka.io.internal.flow.Entry;
import dev.upsertkafka.io.internal.flow.Operator;
import dev.upsertkafka.io.internal.flow.Progress;
import dev.upsertkafka.io.internal.row.Bytes;
import dev.upsertkafka.io.internal.row.RowCodec;
import dev.upsertkafka.io.internal.state.MemoryStore;
import dev.upsertkafka.io.internal.state.Store;
import dev.upsertkafka.io.internal.table.Column;
import dev.upsertkafka.io.internal.table.SinkSpec;
import dev.upsertkafka.io.internal.table.TableSpec;
import dev.upsertkafka.io.option.Options;
import dev.upsertkafka.it.support.Topics;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * One writer on the shared broker, with a clock by which each message takes a second. Its timeout
 * is a minute, so a transaction has time for 20 messages. The test plays the runner.
 */
class SlowTransactionsTest implements Committer.Host, Operator.Context {
  private static final RowCodec CODEC = new RowCodec(List.of(DataType.STRING, DataType.STRING));
  private static final int ROWS = 70;

  private final Topics topics = new Topics();
  private final String out = topics.create("out", 1);
  private final List<Runnable> callbacks = new ArrayList<>();
  private Map<Bytes, byte[]> state = new HashMap<>();
  private Map<Bytes, byte[]> checkpoint = Map.of();
  private boolean bounded;
  private boolean ended;
  private long sent;
  private long crashAt = -1;
  private long counted;
  private final ExactlyOnce writer =
      new ExactlyOnce(spec(), CODEC, 1, SlowMessages::new, () -> sent * 1000);

  @AfterEach
  void close() {
    writer.close();
    topics.close();
  }

  @ParameterizedTest
  @ValueSource(ints = {20, 45})
  void aCrashBetweenThePartsOfACheckpointRepeatsNothing(int crash) {
    List<String> rows = rows(10);
    writer.attach(this);
    write(rows.subList(0, 30));
    write(rows.subList(30, ROWS));
    checkpoint();
    crashAfter(crash);
    write(List.of());
    assertThat(history()).isEqualTo(rows.subList(0, crash / 20 * 20));

    checkpoint();
    write(List.of());
    assertThat(history()).isEqualTo(rows);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 25})
  void aCrashAtTheEndOfTheInputRepeatsNothingThoughTheReplayHasAnotherOrder(int checkpointed) {
    List<String> rows = rows(35);
    bounded = true;
    writer.attach(this);
    if (checkpointed > 0) {
      write(rows.subList(0, checkpointed));
      checkpoint();
      write(List.of());
    }
    List<String> rest = rows.subList(checkpointed, ROWS);
    write(rest);
    ended = true;
    crashAfter(checkpointed + 40);
    write(byKey(rest));
    assertThat(history()).hasSizeBetween(checkpointed + 1, ROWS - 1);

    ended = true;
    write(List.of());
    assertThat(byKey(history())).isEqualTo(byKey(rows));
  }

  @Test
  void stateFromBeforeThePartThatIsPublishedIsRefused() {
    writer.attach(this);
    write(List.of());
    Map<Bytes, byte[]> older = Map.copyOf(state);
    write(rows(10));
    checkpoint();
    checkpoint = older;
    crashAfter(30);
    assertThatThrownBy(() -> write(rows(10))).hasMessageContaining("would repeat or miss rows");
    assertThat(history()).isEqualTo(rows(10).subList(0, 20));
  }

  @Test
  void oneKeyWithTooManyMessagesIsCutInOrder() {
    bounded = true;
    ended = true;
    writer.attach(this);
    write(rows(1));
    assertThat(history()).isEqualTo(rows(1));
    assertThat(counted).isEqualTo(ROWS);
  }

  @Test
  void aReplayOfWhatWasCutInOrderFailsWithoutItsBatches() {
    bounded = true;
    writer.attach(this);
    write(rows(1));
    ended = true;
    crashAfter(50);
    assertThatThrownBy(() -> write(rows(1))).hasMessageContaining("would repeat or miss rows");
  }

  /** Rows as {@code key -> number}, over so many keys. */
  private static List<String> rows(int keys) {
    return IntStream.range(0, ROWS).mapToObj(i -> i % keys + " -> " + i).toList();
  }

  private static List<String> byKey(List<String> rows) {
    return rows.stream().sorted(Comparator.comparing(row -> row.split(" ", 2)[0])).toList();
  }

  private void write(List<String> rows) {
    writer.apply(
        rows.stream()
            .map(row -> Entry.of(0, new byte[0], null, CODEC.encode(row.split(" -> ", 2)), 0))
            .toList(),
        this);
  }

  private void checkpoint() {
    checkpoint = Map.copyOf(state);
    callbacks.forEach(Runnable::run);
  }

  /** Calls the writer, fails it when it has sent so many messages, and restores the checkpoint. */
  private void crashAfter(int messages) {
    crashAt = messages;
    assertThatThrownBy(() -> write(List.of())).hasMessage("Crashed");
    crashAt = -1;
    writer.close();
    callbacks.clear();
    state = new HashMap<>(checkpoint);
    ended = false;
    writer.attach(this);
  }

  private List<String> history() {
    topics.awaitSettled(out);
    return topics.history(out);
  }

  private SinkSpec spec() {
    Map<String, String> options =
        Map.of(
            "connector", "upsert-kafka",
            "topic", out,
            "properties.bootstrap.servers", topics.bootstrapServers(),
            "properties.transaction.timeout.ms", "60000",
            "properties.retry.backoff.ms", "10",
            "key.format", "csv",
            "value.format", "csv",
            "sink.transactional-id-prefix", out);
    List<Column> columns = List.of(Column.physical("id", DataType.STRING));
    return SinkSpec.of(new TableSpec("out", columns, List.of("id"), Options.of(options)));
  }

  private final class SlowMessages implements ExactlyOnce.Messages {
    private long pending;

    @Override
    public Map<String, Object> producerSettings() {
      return spec().table().clients().producer();
    }

    @Override
    public void encode(Delta delta, int shard, Consumer<ProducerRecord<byte[], byte[]>> to) {
      Object[] row = delta.after();
      to.accept(new ProducerRecord<>(out, bytes(row[0]), bytes(row[1])));
    }

    @Override
    public void sending(ProducerRecord<byte[], byte[]> message) {
      if (sent == crashAt) {
        throw new IllegalStateException("Crashed");
      }
      sent++;
      pending++;
    }

    @Override
    public long acknowledged(long sendMillis) {
      long written = pending;
      abandon();
      return written;
    }

    @Override
    public void abandon() {
      pending = 0;
    }

    @Override
    public void close() {}

    private static byte[] bytes(Object text) {
      return text.toString().getBytes(UTF_8);
    }
  }

  @Override
  public int shard() {
    return 0;
  }

  @Override
  public String jobName() {
    return "job";
  }

  @Override
  public boolean inputEnds() {
    return bounded;
  }

  @Override
  public void afterCheckpoint(Runnable callback) {
    callbacks.add(callback);
  }

  @Override
  public Store store() {
    return new MemoryStore(state);
  }

  @Override
  public void emit(int port, Delta delta) {
    counted += (Long) delta.after()[0];
  }

  @Override
  public Progress progress(int input) {
    return Progress.START;
  }

  @Override
  public boolean ended() {
    return ended;
  }

  @Override
  public long now() {
    return 1;
  }

  @Override
  public void wakeAt(long time) {}
}
