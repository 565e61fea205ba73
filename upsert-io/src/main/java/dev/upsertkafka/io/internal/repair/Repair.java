package dev.upsertkafka.io.internal.repair;

import dev.upsertkafka.io.internal.flow.Delta;
import dev.upsertkafka.io.internal.flow.Entry;
import dev.upsertkafka.io.internal.flow.Progress;
import dev.upsertkafka.io.internal.flow.Resident;
import dev.upsertkafka.io.internal.keyed.Claims;
import dev.upsertkafka.io.internal.row.ByteWriter;
import dev.upsertkafka.io.internal.row.Bytes;
import dev.upsertkafka.io.internal.state.Store;
import dev.upsertkafka.io.internal.table.Metadata;
import dev.upsertkafka.io.internal.table.SinkSpec;
import java.io.Serializable;
import java.time.Duration;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * A sink's {@link Claims} that also undoes the writes of an attempt that crashed. A replay may
 * interleave its inputs differently, and so never touch a key that the attempt wrote.
 *
 * <p>Each batch leaves a random token in the shard's state and in the process's memory. Where they
 * differ, the state may have gone back. The shard then reads the topic from its {@link Bookmark},
 * and rewrites each key whose last message is its own and disagrees with its state.
 */
public final class Repair implements Resident {
  private static final long serialVersionUID = 1L;

  // The lower tags are those of the claims.
  private static final Bytes TOKEN = Bytes.tagged(100);
  private static final Bytes BOOKMARK = Bytes.tagged(101);

  /** How often a bookmark moves, and how long a restored shard with no input waits at most. */
  private static final long PERIOD_MILLIS = 5000;

  /** How far a worker's or a broker's clock may be behind the one that built the job. */
  private static final long SKEW_MILLIS = Duration.ofMinutes(5).toMillis();

  /** Shared, as a runner may move a shard between DoFn instances. Losing one costs only time. */
  private static final Map<Holder, byte[]> TOKENS = new ConcurrentHashMap<>();

  private final SinkSpec spec;
  private final Claims claims;
  private final Signature signature;
  private final int shards;
  private final Encoding encoding;
  private final long run = UUID.randomUUID().getLeastSignificantBits();
  private final long builtAt = System.currentTimeMillis();
  private transient @Nullable Worker worker;

  /** Makes, on a worker, the function that gives a row's message. */
  public interface Encoding extends Serializable {
    Function<@Nullable Object[], ProducerRecord<byte[], byte[]>> open();
  }

  private record Holder(long lineage, int shard) {}

  /** What the broker compacts by. */
  private record Slot(String topic, int partition, Bytes key) {}

  /** A message of this shard, under the key that its state has. */
  private record Written(Bytes key, ConsumerRecord<byte[], byte[]> message) {}

  public Repair(SinkSpec spec, Claims claims, Signature signature, int shards, Encoding encoding) {
    this.spec = spec;
    this.claims = claims;
    this.signature = signature;
    this.shards = shards;
    this.encoding = encoding;
  }

  /** The part of the work that needs no broker. */
  public Claims claims() {
    return claims;
  }

  @Override
  public void settle(Place place) {
    settle(place, new SinkLog(spec.table(), null));
  }

  void settle(Place place, SinkLog log) {
    worker = new Worker(place, log);
  }

  @Override
  public boolean takesParts() {
    return true;
  }

  @Override
  public void apply(List<Entry> batch, Context context) {
    Objects.requireNonNull(worker).apply(batch, context);
  }

  @Override
  public void close() {
    if (worker != null) {
      // Another process may write before the shard comes back here with the same state.
      worker.held.forEach(TOKENS::remove);
      worker.log.close();
      worker = null;
    }
  }

  /** What lives from set-up to tear-down, for all the shards that come by. */
  private final class Worker {
    final SinkLog log;
    final Set<Holder> held = new HashSet<>();
    private final Place place;
    private final Function<@Nullable Object[], ProducerRecord<byte[], byte[]>> encoder =
        encoding.open();
    private Map<TopicPartition, Long> ends = Map.of();
    private long askedAt;

    /** How far the topic has been read from the job's start, if it has been. */
    private @Nullable Map<TopicPartition, Long> scanned;

    /** The shards that had written by then. */
    private final BitSet earlyWriters = new BitSet();

    Worker(Place place, SinkLog log) {
      this.place = place;
      this.log = log;
    }

    void apply(List<Entry> batch, Context context) {
      Store store = context.store();
      // A template launches one graph many times, under other names.
      Holder holder = new Holder(run + place.jobName().hashCode(), place.shard());
      byte[] stored = store.get(BOOKMARK);
      Bookmark bookmark = stored == null ? null : Bookmark.decode(stored);
      Signing signing =
          new Signing(context, bookmark == null ? holder.lineage : bookmark.lineage());

      byte[] token =
          new ByteWriter().writeFixed(ThreadLocalRandom.current().nextLong(), 8).toByteArray();
      byte[] remembered = TOKENS.put(holder, token);
      held.add(holder);
      boolean restored = remembered == null || !Arrays.equals(remembered, store.get(TOKEN));
      store.put(TOKEN, token);

      Map<TopicPartition, Long> offsets = null;
      if (bookmark == null) {
        offsets = begin(signing);
      } else if (restored) {
        offsets = repair(bookmark.offsets(), new BitSet(), signing);
      } else if (context.now() - bookmark.takenAt() >= PERIOD_MILLIS && !context.ended()) {
        offsets = new HashMap<>(bookmark.offsets());
        offsets.putAll(recentEnds(context.now()));
      }
      if (offsets != null) {
        store.put(BOOKMARK, new Bookmark(signing.lineage, context.now(), offsets).encode());
      }
      claims.apply(batch, signing);
      // The timer is restored with the state, and calls a shard that gets no more input.
      context.wakeAt(context.now() + PERIOD_MILLIS);
    }

    /**
     * A shard without state may have crashed before the first checkpoint, perhaps on another worker
     * and after this one last looked.
     */
    private Map<TopicPartition, Long> begin(Signing signing) {
      Map<TopicPartition, Long> from = scanned;
      if (from == null || earlyWriters.get(place.shard())) {
        boolean clocked = spec.columnOf(Metadata.TIMESTAMP) < 0;
        from = clocked ? log.offsetsAt(builtAt - SKEW_MILLIS) : Map.of();
      }
      scanned = repair(from, earlyWriters, signing);
      return scanned;
    }

    /** Returns the offsets that it read to, and notes each shard whose messages it met. */
    private Map<TopicPartition, Long> repair(
        Map<TopicPartition, Long> from, BitSet writers, Signing signing) {
      Map<Slot, Written> last = new LinkedHashMap<>();
      ByteWriter scratch = new ByteWriter();
      ends =
          log.read(
              from,
              message -> {
                byte[] key = Signature.keyOf(message.headers(), signing.lineage);
                int shard = key == null ? -1 : scratch.clear().writeRaw(key).shard(shards);
                if (shard >= 0) {
                  writers.set(shard);
                }
                if (key != null && shard == place.shard()) {
                  last.put(slotOf(message), new Written(Bytes.wrap(key), message));
                } else if (key == null) {
                  // Somebody else has the last word on this key.
                  last.remove(slotOf(message));
                }
              });
      last.values().forEach(written -> rewrite(written, signing));
      return ends;
    }

    private void rewrite(Written written, Signing signing) {
      byte[] key = written.key().array();
      @Nullable Object[] row = claims.published(signing.store(), key);
      long time = Long.MAX_VALUE;
      if (row == null && written.message().value() != null) {
        signing.emit(new Delta(signature.keyOnly(key), null, time, null, null, true));
      } else if (row != null && differs(encoder.apply(row), written.message())) {
        signing.emit(new Delta(null, row, time, null, null, true));
      }
    }

    /** One request serves all the shards. A bookmark that stays behind only lengthens a repair. */
    private Map<TopicPartition, Long> recentEnds(long now) {
      if (now - askedAt >= PERIOD_MILLIS) {
        askedAt = now;
        ends = Objects.requireNonNullElse(log.glanceAtEnds(), ends);
      }
      return ends;
    }
  }

  private static Slot slotOf(ConsumerRecord<byte[], byte[]> message) {
    byte[] key = Objects.requireNonNullElse(message.key(), new byte[0]);
    return new Slot(message.topic(), message.partition(), Bytes.wrap(key));
  }

  private static boolean differs(
      ProducerRecord<byte[], byte[]> wanted, ConsumerRecord<byte[], byte[]> found) {
    return !Arrays.equals(wanted.value(), found.value())
        || (wanted.timestamp() != null && wanted.timestamp() != found.timestamp());
  }

  /** Adds the lineage to each row that is emitted. */
  private final class Signing implements Context {
    final Long lineage;
    private final Context context;

    Signing(Context context, long lineage) {
      this.context = context;
      this.lineage = lineage;
    }

    @Override
    public void emit(int port, Delta delta) {
      context.emit(
          port,
          delta.with(
              signature.withLineage(delta.before(), lineage),
              signature.withLineage(delta.after(), lineage)));
    }

    @Override
    public Store store() {
      return context.store();
    }

    @Override
    public Progress progress(int input) {
      return context.progress(input);
    }

    @Override
    public boolean ended() {
      return context.ended();
    }

    @Override
    public boolean continued() {
      return context.continued();
    }

    @Override
    public boolean beganInFormat1() {
      return context.beganInFormat1();
    }

    @Override
    public long now() {
      return context.now();
    }

    @Override
    public void wakeAt(long time) {
      context.wakeAt(time);
    }
  }
}
