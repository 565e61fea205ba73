package dev.upsertkafka.io.internal.transaction;

import dev.upsertkafka.io.internal.client.HeaderBytes;
import dev.upsertkafka.io.internal.row.ByteReader;
import dev.upsertkafka.io.internal.row.ByteWriter;
import dev.upsertkafka.io.internal.row.Bytes;
import dev.upsertkafka.io.internal.state.Store;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/** A writer's state: its numbered batches of messages, each kept until its commit is known. */
final class Backlog {
  private static final Bytes HEAD = Bytes.tagged(1);
  private static final int TOKEN = 2;
  private static final int MESSAGES = 3;

  private final Store store;

  /** The last receipt that is known to be committed. */
  private Receipt published;

  private long publishedAt;
  private long lastBatch;

  Backlog(Store store, Receipt published, long now) {
    this.store = store;
    this.published = published;
    this.publishedAt = now;
    this.lastBatch = published.batch();
  }

  static @Nullable Backlog load(Store store) {
    byte[] head = store.get(HEAD);
    if (head == null) {
      return null;
    }
    ByteReader in = new ByteReader(head);
    Receipt published = Objects.requireNonNull(Receipt.decode(in.readString()));
    Backlog backlog = new Backlog(store, published, in.readUnsigned());
    backlog.lastBatch = in.readUnsigned();
    return backlog;
  }

  void save() {
    ByteWriter out = new ByteWriter().writeString(published.encode());
    store.put(HEAD, out.writeUnsigned(publishedAt).writeUnsigned(lastBatch).toByteArray());
  }

  Receipt published() {
    return published;
  }

  long publishedAt() {
    return publishedAt;
  }

  long lastBatch() {
    return lastBatch;
  }

  boolean isEmpty() {
    return lastBatch == published.batch();
  }

  void add(List<ProducerRecord<byte[], byte[]>> messages) {
    ByteWriter out = new ByteWriter(1024);
    for (ProducerRecord<byte[], byte[]> message : messages) {
      out.writeString(message.topic());
      out.writeSigned(Objects.requireNonNullElse(message.partition(), -1));
      out.writeSigned(Objects.requireNonNullElse(message.timestamp(), -1L));
      out.writeNullableBytes(message.key()).writeNullableBytes(message.value());
      HeaderBytes.write(message.headers(), out);
    }
    lastBatch++;
    store.put(key(MESSAGES, lastBatch), out.toByteArray());
    long token = ThreadLocalRandom.current().nextLong();
    store.put(key(TOKEN, lastBatch), new ByteWriter().writeFixed(token, 8).toByteArray());
  }

  /** The receipt that publishing up to a batch, and so many messages of the next, would commit. */
  Receipt receiptFor(long batch, int messages, boolean last) {
    byte[] stored = store.get(key(TOKEN, messages > 0 ? batch + 1 : batch));
    long token = stored == null ? published.token() : new ByteReader(stored).readFixed(8);
    return published.after(batch, messages, token, last);
  }

  /** Whether a receipt is for what is published, or for more of the batches that are kept. */
  boolean contains(Receipt receipt) {
    boolean behind =
        receipt.batch() < published.batch()
            || (receipt.batch() == published.batch() && receipt.messages() < published.messages());
    return !behind
        && receipt.batch() + Math.min(1, receipt.messages()) <= lastBatch
        && receipt.equals(
            receiptFor(receipt.batch(), receipt.messages(), false).closing(receipt.closed()));
  }

  List<ProducerRecord<byte[], byte[]>> messages(long batch) {
    List<ProducerRecord<byte[], byte[]>> messages = new ArrayList<>();
    ByteReader in = new ByteReader(Objects.requireNonNull(store.get(key(MESSAGES, batch))));
    while (in.hasMore()) {
      String topic = in.readString();
      int partition = (int) in.readSigned();
      long timestamp = in.readSigned();
      byte[] key = in.readNullableBytes();
      byte[] value = in.readNullableBytes();
      Headers headers = HeaderBytes.read(in);
      messages.add(
          new ProducerRecord<>(
              topic,
              partition < 0 ? null : partition,
              timestamp < 0 ? null : timestamp,
              key,
              value,
              headers));
    }
    return messages;
  }

  /** Drops what a committed receipt covers. A last receipt covers everything. */
  void settle(Receipt receipt, long now) {
    long upTo = receipt.last() ? lastBatch : receipt.batch();
    for (long batch = published.batch() + 1; batch <= upTo; batch++) {
      store.remove(key(TOKEN, batch));
      store.remove(key(MESSAGES, batch));
    }
    published = receipt;
    publishedAt = now;
    lastBatch = receipt.last() ? receipt.batch() : lastBatch;
  }

  private static Bytes key(int tag, long batch) {
    return Bytes.wrap(new ByteWriter().writeByte(tag).writeUnsigned(batch).toByteArray());
  }
}
