package dev.upsertkafka.io.internal.transaction;

import dev.upsertkafka.io.internal.row.Bytes;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/**
 * How far a writer has published. Each transaction commits one along with its messages, as the
 * metadata of a consumer group's offset.
 *
 * @param lineage names the job's first run, and is inherited through its checkpoints
 * @param batch the number of the last batch published whole; 0 for none
 * @param messages how many of the next batch's messages are published too
 * @param token the random token of the last batch that it covers any of, which tells that batch
 *     from another attempt's of the same number
 * @param last whether the writer's input had ended, so that nothing may follow
 * @param closed nothing may follow for the keys whose {@link #hash} is below this
 */
record Receipt(
    String lineage, int writers, long batch, int messages, long token, boolean last, long closed) {

  /** Above every {@link #hash}. */
  static final long ALL_KEYS = 1L << 32;

  private static final String WHOLE_BATCHES = "upsert-1";
  private static final String WITH_PARTS = "upsert-2";

  static Receipt first(String lineage, int writers) {
    return new Receipt(lineage, writers, 0, 0, 0, false, 0);
  }

  /** The same in every attempt and release, since receipts are stored. */
  static long hash(ProducerRecord<byte[], byte[]> message) {
    return message.key() == null ? 0 : Integer.toUnsignedLong(Bytes.wrap(message.key()).hashCode());
  }

  Receipt after(long nextBatch, int nextMessages, long nextToken, boolean isLast) {
    return new Receipt(lineage, writers, nextBatch, nextMessages, nextToken, isLast, closed);
  }

  Receipt closing(long below) {
    return new Receipt(lineage, writers, batch, messages, token, last, below);
  }

  /** Whether it covers some messages, and more were to follow. */
  boolean isUnfinished() {
    return !last && (batch > 0 || messages > 0 || closed > 0);
  }

  String encode() {
    String fields = " " + lineage + " " + writers + " " + batch + " " + token + " " + last;
    return messages == 0 && closed == 0
        ? WHOLE_BATCHES + fields
        : WITH_PARTS + fields + " " + messages + " " + closed;
  }

  /** Null for metadata that is not a receipt. */
  static @Nullable Receipt decode(String text) {
    String[] fields = text.split(" ", -1);
    boolean withParts = fields.length == 8 && fields[0].equals(WITH_PARTS);
    if (!withParts && !(fields.length == 6 && fields[0].equals(WHOLE_BATCHES))) {
      return null;
    }
    return new Receipt(
        fields[1],
        Integer.parseInt(fields[2]),
        Long.parseLong(fields[3]),
        withParts ? Integer.parseInt(fields[6]) : 0,
        Long.parseLong(fields[4]),
        Boolean.parseBoolean(fields[5]),
        withParts ? Long.parseLong(fields[7]) : 0);
  }
}
