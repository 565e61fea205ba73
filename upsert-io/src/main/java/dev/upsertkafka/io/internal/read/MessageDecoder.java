package dev.upsertkafka.io.internal.read;

import dev.upsertkafka.io.format.ChangelogFormat;
import dev.upsertkafka.io.format.ChangelogFormat.Operation;
import dev.upsertkafka.io.format.ChangelogFormat.RowChange;
import dev.upsertkafka.io.format.Format;
import dev.upsertkafka.io.format.FormatContext;
import dev.upsertkafka.io.format.FormatException;
import dev.upsertkafka.io.internal.flow.Delta;
import dev.upsertkafka.io.internal.flow.Position;
import dev.upsertkafka.io.internal.row.RowCodec;
import dev.upsertkafka.io.internal.table.FormatChoice;
import dev.upsertkafka.io.internal.table.MessageLayout;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.zip.CRC32C;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/**
 * Turns a message into deltas. For a table with a primary key they are upserts, with only {@code
 * after}, and tombstones, with a {@code before} that holds only the key and the metadata.
 */
final class MessageDecoder {
  private final Decoding decoding;
  private final MessageLayout layout;
  private final boolean upsert;
  private final MetadataReader metadata;
  private final Format.@Nullable Decoder keys;
  private final Format.@Nullable Decoder rows;
  private final ChangelogFormat.@Nullable ChangeDecoder changes;
  private final int[] valueFields;
  private final int[] notNull;
  private final CRC32C checksum = new CRC32C();
  private long latestTime = Long.MIN_VALUE;

  MessageDecoder(Decoding decoding) {
    this.decoding = decoding;
    this.layout = decoding.spec().layout();
    this.upsert = layout.table().isUpsert();
    this.metadata = new MetadataReader(decoding.spec(), decoding.columns());
    Format format = layout.table().valueFormat().format();
    IntPredicate wanted = column -> MessageLayout.contains(decoding.columns(), column);
    // A key column that is also in the value: an upsert table is keyed by the message's key, but a
    // change event may be one of several in its message.
    IntPredicate fromValue =
        upsert && !(format instanceof ChangelogFormat)
            ? wanted.and(column -> !MessageLayout.contains(layout.key(), column))
            : wanted;
    FormatContext context = layout.valueContext(fromValue);
    this.valueFields = context.needed().stream().mapToInt(i -> i).sorted().toArray();
    this.changes =
        format instanceof ChangelogFormat changelog
            ? changelog.changeDecoder(context, metadata.formatKeys())
            : null;
    this.rows = changes == null ? format.decoder(context) : null;
    FormatChoice key = layout.table().keyFormat();
    boolean needsKey =
        upsert
            || Arrays.stream(layout.key())
                .anyMatch(wanted.and(column -> !MessageLayout.contains(layout.value(), column)));
    this.keys = key != null && needsKey ? key.format().decoder(layout.keyContext()) : null;
    this.notNull =
        IntStream.of(decoding.columns())
            .filter(column -> !layout.columns().get(column).type().nullable())
            .toArray();
  }

  /** The text that stands for a column's previous value, if the format has one. */
  @Nullable String placeholder() {
    return changes == null ? null : changes.unchangedPlaceholder().orElse(null);
  }

  /** The latest event time in the messages decoded since the last call. */
  long takeLatestTime() {
    long time = latestTime;
    latestTime = Long.MIN_VALUE;
    return time;
  }

  /**
   * Adds the message's deltas, or returns false if it is one to skip.
   *
   * @throws FormatException if the message is at fault
   */
  boolean decode(ConsumerRecord<byte[], byte[]> message, List<Delta> out) {
    byte[] bytes = message.value();
    if (bytes == null && !upsert) {
      return false;
    }
    @Nullable Object[] key = null;
    if (upsert && message.key() == null) {
      throw new FormatException("It has no key, so it is no row of an upsert table.");
    } else if (keys != null && message.key() != null) {
      key = decodeKey(keys, message);
      if (key == null) {
        return false;
      }
    }
    if (bytes == null) {
      out.add(tombstone(row(message, key, null), message));
    } else if (rows != null) {
      List<@Nullable Object[]> listed = upsert ? null : rows.decodeList(bytes);
      if (listed != null) {
        for (@Nullable Object[] each : listed) {
          out.add(change(null, row(message, key, each), message));
        }
        return true;
      }
      @Nullable Object[] value = rows.decode(bytes, message.topic(), message.headers());
      if (value == null) {
        return false;
      }
      out.add(change(null, row(message, key, value), message));
    } else {
      List<RowChange> events =
          Objects.requireNonNull(changes).decode(bytes, message.topic(), message.headers());
      if (events == null) {
        return false;
      }
      for (RowChange event : events) {
        decodeEvent(event, key, message, out);
      }
    }
    return true;
  }

  private static @Nullable Object @Nullable [] decodeKey(
      Format.Decoder keys, ConsumerRecord<byte[], byte[]> message) {
    try {
      return keys.decode(message.key(), message.topic(), message.headers());
    } catch (FormatException e) {
      throw new FormatException("In its key: " + e.getMessage(), e);
    }
  }

  private void decodeEvent(
      RowChange event,
      @Nullable Object @Nullable [] key,
      ConsumerRecord<byte[], byte[]> message,
      List<Delta> out) {
    @Nullable Object[] before = event.before() == null ? null : row(message, key, event.before());
    @Nullable Object[] after = event.after() == null ? null : row(message, key, event.after());
    int[] primaryKey = layout.primaryKey();
    boolean lacksBefore = before == null && event.operation() != Operation.INSERT;
    if (lacksBefore && (primaryKey.length == 0 || (after == null && key == null))) {
      throw new FormatException(
          "It has no image of the row before the change. Have the database log whole rows, or read"
              + " the topic as an 'upsert-kafka' table with a primary key.");
    } else if (primaryKey.length == 0) {
      out.add(change(before, after, message));
    } else if (after == null) {
      out.add(tombstone(before == null ? row(message, key, null) : before, message));
    } else {
      if (before != null && hasOtherKey(before, after)) {
        out.add(tombstone(before, message));
      }
      out.add(change(null, after, message));
    }
  }

  private boolean hasOtherKey(@Nullable Object[] before, @Nullable Object[] after) {
    @Nullable Object[] old = RowCodec.select(before, layout.primaryKey());
    return !Arrays.asList(old).contains(null)
        && !Arrays.deepEquals(old, RowCodec.select(after, layout.primaryKey()));
  }

  private @Nullable Object[] row(
      ConsumerRecord<byte[], byte[]> message,
      @Nullable Object @Nullable [] key,
      @Nullable Object @Nullable [] value) {
    @Nullable Object[] row = new Object[layout.columns().size()];
    for (int i = 0; key != null && i < key.length; i++) {
      row[layout.key()[i]] = key[i];
    }
    for (int i = 0; value != null && i < valueFields.length; i++) {
      if (value[valueFields[i]] != null) {
        row[layout.value()[valueFields[i]]] = value[valueFields[i]];
      }
    }
    metadata.fill(row, message, value);
    return row;
  }

  private Delta tombstone(@Nullable Object[] row, ConsumerRecord<byte[], byte[]> message) {
    requireValues(row, layout.primaryKey());
    // The time in a deleted row's own columns is when it was written, not when it was deleted.
    @Nullable Object[] keyOnly = row.clone();
    for (int column : layout.value()) {
      keyOnly[column] = null;
    }
    for (int column : layout.primaryKey()) {
      keyOnly[column] = row[column];
    }
    fit(keyOnly);
    long time = time(keyOnly, message, false);
    return new Delta(narrow(keyOnly, message), null, time, position(message), null, false);
  }

  private Delta change(
      @Nullable Object @Nullable [] before,
      @Nullable Object @Nullable [] after,
      ConsumerRecord<byte[], byte[]> message) {
    requireValues(before, notNull);
    requireValues(after, notNull);
    fit(before);
    fit(after);
    long time = time(after == null ? Objects.requireNonNull(before) : after, message, true);
    return new Delta(
        narrow(before, message), narrow(after, message), time, position(message), null, false);
  }

  /** The fallback to the message's timestamp moves no watermark: it is another clock. */
  private long time(@Nullable Object[] row, ConsumerRecord<?, ?> message, boolean isRow) {
    EventTime eventTime = decoding.eventTime();
    long time = message.timestamp();
    if (eventTime != null && eventTime.isInColumns()) {
      Long own = isRow ? eventTime.of(row) : eventTime.ofTombstone(row);
      if (own == null && isRow && eventTime.isRequired()) {
        throw new FormatException("Its event time is NULL, and every row needs one.");
      } else if (own == null) {
        return eventTime.ofMessage(time);
      }
      time = own;
    }
    latestTime = Math.max(latestTime, time);
    return time;
  }

  private @Nullable Object @Nullable [] narrow(
      @Nullable Object @Nullable [] row, ConsumerRecord<byte[], byte[]> message) {
    int[] columns = decoding.columns();
    if (row == null || columns.length == row.length) {
      return row;
    }
    @Nullable Object[] narrow = new Object[columns.length + (decoding.fingerprinted() ? 1 : 0)];
    for (int i = 0; i < columns.length; i++) {
      narrow[i] = row[columns[i]];
    }
    if (decoding.fingerprinted() && message.value() != null) {
      checksum.reset();
      checksum.update(message.value());
      narrow[columns.length] = (int) checksum.getValue();
    }
    return narrow;
  }

  private void fit(@Nullable Object @Nullable [] row) {
    RowFit fit = decoding.fit();
    if (fit != null && row != null) {
      fit.apply(row);
    }
  }

  private void requireValues(@Nullable Object @Nullable [] row, int[] columns) {
    for (int i = 0; row != null && i < columns.length; i++) {
      if (row[columns[i]] == null) {
        throw new FormatException(
            "Column '%s' is %s, but the message has no value for it."
                .formatted(
                    layout.columns().get(columns[i]).name(),
                    MessageLayout.contains(layout.primaryKey(), columns[i])
                        ? "in the primary key and cannot be NULL"
                        : "NOT NULL"));
      }
    }
  }

  static Position position(ConsumerRecord<?, ?> message) {
    return new Position(
        message.topic(), message.partition(), message.offset(), message.timestamp());
  }
}
