package dev.upsertkafka.io.internal.flow;

import dev.upsertkafka.io.internal.row.ByteReader;
import dev.upsertkafka.io.internal.row.ByteWriter;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;

/**
 * The element that moves between stages: many entries from one sender for one shard.
 *
 * @param sequence counts the frames from this sender to this shard, which is how the shard restores
 *     their order and drops repeats; {@link #UNORDERED} from a sender that has no order
 */
public record Frame(int channel, Origin origin, long sequence, byte[] entries) {
  public static final long UNORDERED = -1;

  /**
   * What a sender says of itself with each batch.
   *
   * @param senders how many senders the channel has, so that a shard knows whom to wait for
   * @param progress that of each of the sender's partitions, always in one order; a watermark that
   *     is lower than the last one says nothing new
   * @param backlog whether more is coming at once, so that it pays to gather a larger batch
   */
  public record Origin(int sender, int senders, List<Progress> progress, boolean backlog)
      implements Serializable {}

  public List<Entry> readEntries() {
    List<Entry> all = new ArrayList<>();
    EntryBuffer.read(entries, 0, Vintage.CURRENT, all);
    return all;
  }

  public byte[] encode() {
    ByteWriter out = new ByteWriter(entries.length + 64);
    out.writeUnsigned(channel).writeUnsigned(origin.sender).writeUnsigned(origin.senders);
    out.writeBoolean(origin.backlog).writeUnsigned(origin.progress.size());
    origin.progress.forEach(progress -> progress.write(out));
    return out.writeSigned(sequence).writeRaw(entries).toByteArray();
  }

  public static Frame decode(byte[] bytes) {
    ByteReader in = new ByteReader(bytes);
    int channel = in.readCount();
    int sender = in.readCount();
    int senders = in.readCount();
    boolean backlog = in.readBoolean();
    List<Progress> progress = new ArrayList<>();
    for (int left = in.readCount(); left > 0; left--) {
      progress.add(Progress.read(in));
    }
    Origin origin = new Origin(sender, senders, progress, backlog);
    return new Frame(channel, origin, in.readSigned(), in.readRest());
  }
}
