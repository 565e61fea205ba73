package dev.upsertkafka.io.internal.flow;

import dev.upsertkafka.io.internal.row.ByteReader;
import dev.upsertkafka.io.internal.row.ByteWriter;
import dev.upsertkafka.io.internal.row.Bytes;
import dev.upsertkafka.io.internal.state.BucketStore;
import dev.upsertkafka.io.internal.state.Store;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** A shard's own books: what it has received and sent, and what it is waiting for. */
final class Ledger {
  static final long NEVER = Long.MAX_VALUE;

  private static final int FORMAT_VERSION = 2;
  private static final Bytes KEY = Bytes.tagged(255);

  private final Stage stage;

  /** By channel; empty until the channel's first frame says how many senders it has. */
  private final Sender[][] senders;

  /** By edge and shard, the number of frames sent. */
  private final long[][] sent;

  /** By input, the progress that the operator last saw. */
  final Progress[] seen;

  final BucketStore.Extent extent = new BucketStore.Extent();

  Vintage vintage = Vintage.CURRENT;
  Progress announced = Progress.START;
  long announcedAt;
  boolean started;
  boolean ended;
  long delivered;
  long earlyFrames;
  int gatheredFrames;
  long gatheredBytes;
  long gatheringSince;
  long gatherUntil = NEVER;
  long operatorWake = NEVER;

  private Ledger(Stage stage) {
    this.stage = stage;
    senders = new Sender[stage.channels().size()][0];
    sent = new long[stage.edges().size()][];
    for (int i = 0; i < sent.length; i++) {
      Target target = stage.edges().get(i).target();
      sent[i] = new long[target instanceof Target.Route route ? route.shards() : 0];
    }
    seen = new Progress[stage.inputs()];
    Arrays.fill(seen, Progress.START);
  }

  static Ledger load(Stage stage, Store store) {
    Ledger ledger = new Ledger(stage);
    byte[] bytes = store.get(KEY);
    if (bytes != null) {
      ledger.read(new ByteReader(bytes));
    }
    return ledger;
  }

  Sender senderOf(Frame frame) {
    int count = frame.origin().senders();
    if (senders[frame.channel()].length == 0) {
      senders[frame.channel()] = new Sender[count];
      Arrays.setAll(senders[frame.channel()], i -> new Sender());
    } else if (senders[frame.channel()].length != count) {
      throw cannotRestore("it was fed by another number of readers or shards");
    }
    return senders[frame.channel()][frame.origin().sender()];
  }

  long nextSequence(int edge, int shard) {
    return sent[edge][shard]++;
  }

  /** Brings {@link #seen} up to what the senders have said. */
  void mergeProgress(long now) {
    for (int input = 0; input < seen.length; input++) {
      Map<String, Progress> byNode = new HashMap<>();
      for (int i = 0; i < senders.length && !ended; i++) {
        Stage.Channel channel = stage.channels().get(i);
        if (channel.input() == input) {
          Progress said =
              Arrays.stream(senders[i])
                  .map(sender -> sender.progress(channel.beats() && sender.isSilent(now)))
                  .reduce(channel.fromStage() ? Progress::along : Progress::merge)
                  .orElse(Progress.START);
          byNode.merge(channel.from(), said, Progress::along);
        }
      }
      Progress merged = byNode.values().stream().reduce(Progress.FINISHED, Progress::merge);
      seen[input] = merged.notBefore(seen[input]);
    }
  }

  void save(Store store) {
    ByteWriter out = new ByteWriter(256).writeByte(FORMAT_VERSION);
    out.writeUnsigned(stage.shards()).writeSigned(stage.layout().hashCode());
    for (Sender[] channel : senders) {
      out.writeUnsigned(channel.length);
      for (Sender sender : channel) {
        sender.write(out);
      }
    }
    for (long[] edge : sent) {
      for (long count : edge) {
        out.writeUnsigned(count);
      }
    }
    for (Progress progress : seen) {
      progress.write(out);
    }
    extent.write(out);
    announced.write(out);
    out.writeSigned(announcedAt);
    out.writeBoolean(started).writeBoolean(ended).writeUnsigned(delivered);
    out.writeUnsigned(earlyFrames).writeUnsigned(gatheredFrames).writeUnsigned(gatheredBytes);
    out.writeUnsigned(gatheringSince);
    out.writeUnsigned(gatherUntil).writeUnsigned(operatorWake);
    store.put(KEY, out.writeBoolean(vintage == Vintage.FIRST).toByteArray());
  }

  IllegalStateException cannotRestore(String reason) {
    return new IllegalStateException(
        "The stored state of '"
            + stage.name()
            + "' does not fit this job: "
            + reason
            + ". Restore it into the job that wrote it, or start without it.");
  }

  private void read(ByteReader in) {
    int version = in.readByte();
    if (version < 1 || version > FORMAT_VERSION) {
      throw cannotRestore("it has format version " + version + ", from a later release");
    }
    int shards = in.readCount();
    if (shards != stage.shards()) {
      throw cannotRestore("it has " + shards + " shards, and the job has " + stage.shards());
    }
    if (in.readSigned() != stage.layout().hashCode()) {
      throw cannotRestore("the columns, the keys or the steps around it have changed");
    }
    for (int channel = 0; channel < senders.length; channel++) {
      senders[channel] = new Sender[in.readCount()];
      Arrays.setAll(senders[channel], i -> Sender.read(in));
    }
    for (long[] edge : sent) {
      Arrays.setAll(edge, i -> in.readUnsigned());
    }
    Arrays.setAll(seen, i -> Progress.read(in));
    extent.read(in);
    announced = Progress.read(in);
    announcedAt = in.readSigned();
    started = in.readBoolean();
    ended = in.readBoolean();
    delivered = in.readUnsigned();
    earlyFrames = in.readUnsigned();
    gatheredFrames = in.readCount();
    gatheredBytes = in.readUnsigned();
    gatheringSince = in.readUnsigned();
    gatherUntil = in.readUnsigned();
    operatorWake = in.readUnsigned();
    vintage = version == 1 || in.readBoolean() ? Vintage.FIRST : Vintage.CURRENT;
  }
}
