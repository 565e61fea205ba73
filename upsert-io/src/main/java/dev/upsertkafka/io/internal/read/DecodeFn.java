package dev.upsertkafka.io.internal.read;

import dev.upsertkafka.io.format.FormatException;
import dev.upsertkafka.io.internal.client.KafkaFailure;
import dev.upsertkafka.io.internal.flow.Delta;
import dev.upsertkafka.io.internal.flow.Edge;
import dev.upsertkafka.io.internal.flow.Frame;
import dev.upsertkafka.io.internal.flow.Outbox;
import dev.upsertkafka.io.internal.flow.Outlet;
import dev.upsertkafka.io.internal.flow.Progress;
import dev.upsertkafka.io.internal.keyed.ConnectorMetrics;
import dev.upsertkafka.io.internal.runtime.EdgeOutputs;
import dev.upsertkafka.io.internal.table.CheckedTable;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.display.DisplayData;
import org.apache.beam.sdk.transforms.errorhandling.BadRecord;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.TupleTag;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.joda.time.Duration;
import org.jspecify.annotations.Nullable;

/** Decodes each poll, and sends a frame of it to every shard. */
final class DecodeFn extends DoFn<Poll, KV<Integer, Frame>> {
  static final TupleTag<BadRecord> BAD_RECORDS = new TupleTag<>("bad records");

  private static final long serialVersionUID = 1L;

  /** With less than this left to read, gathering larger batches would only add latency. */
  private static final long BACKLOG = 1000;

  private final Decoding decoding;
  private final int scan;
  private final List<Edge> edges;
  private final boolean outputsBadRecords;
  private transient @Nullable Running running;

  DecodeFn(Decoding decoding, int scan, List<Edge> edges, boolean outputsBadRecords) {
    this.decoding = decoding;
    this.scan = scan;
    this.edges = edges;
    this.outputsBadRecords = outputsBadRecords;
  }

  @Setup
  public void setUp() {
    running = new Running(decoding.spec().table());
  }

  @ProcessElement
  public void decode(ProcessContext context) {
    Objects.requireNonNull(running).decode(context);
  }

  @FinishBundle
  public void flush() {
    Objects.requireNonNull(running).badMessages.flush();
  }

  @Teardown
  public void tearDown() {
    if (running != null) {
      running.badMessages.close();
    }
  }

  /** A poll has the time at which it was read, and a frame takes its earliest event time. */
  @Override
  @SuppressWarnings("deprecation") // Beam has no other way to emit an earlier timestamp.
  public Duration getAllowedTimestampSkew() {
    return Duration.millis(Long.MAX_VALUE);
  }

  @Override
  public void populateDisplayData(DisplayData.Builder builder) {
    decoding
        .spec()
        .displayData()
        .forEach((key, value) -> builder.add(DisplayData.item(key, value)));
  }

  private Progress progress(Poll.Status status, long latestEvent) {
    long delay = decoding.eventTime() == null ? 0 : decoding.eventTime().delayMillis();
    long watermark =
        latestEvent <= Long.MIN_VALUE + Math.max(0, delay) ? Long.MIN_VALUE : latestEvent - delay;
    return status == Poll.Status.FINISHED
        ? Progress.FINISHED
        : new Progress(
            Math.min(watermark, Long.MAX_VALUE - 1),
            status == Poll.Status.IDLE,
            status != Poll.Status.LOADING);
  }

  /** What lives from set-up to tear-down. It holds no data from one poll to the next. */
  private final class Running implements Outlet {
    final BadMessages badMessages;
    private final SourceMetrics metrics;
    private final MessageDecoder decoder = new MessageDecoder(decoding);
    private final Outbox outbox = new Outbox(edges, this);
    private final List<Delta> deltas = new ArrayList<>();
    private @Nullable ProcessContext context;

    Running(CheckedTable table) {
      badMessages = new BadMessages(table);
      metrics = new SourceMetrics(table.clients().servers(), System.currentTimeMillis());
    }

    void decode(ProcessContext context) {
      this.context = context;
      Poll poll = context.element();
      if (poll.scan() != scan) {
        throw new KafkaFailure(
            decoding.spec().table(),
            "The stored state is that of a job with other brokers, topics or 'scan.bounded.*'"
                + " options. Change them back, or start without the state.");
      }
      outbox.startBatch(poll.reader());
      // The reader comes first, so that one with no partitions still has something to say.
      List<Progress> progress = new ArrayList<>();
      progress.add(
          decoding.spec().isBounded()
              ? Progress.FINISHED
              : new Progress(Long.MIN_VALUE, true, true));
      long latestEvent = Long.MIN_VALUE;
      for (Poll.Part part : poll.parts()) {
        for (ConsumerRecord<byte[], byte[]> message : part.messages()) {
          decode(message, context);
        }
        long latest = decoder.takeLatestTime();
        progress.add(progress(part.status(), latest));
        latestEvent = Math.max(latestEvent, latest);
      }
      outbox.endNumberedBatch(
          new Frame.Origin(poll.reader(), poll.readers(), progress, poll.pending() >= BACKLOG),
          poll.number());
      metrics.report(poll, latestEvent, System.currentTimeMillis());
    }

    private void decode(ConsumerRecord<byte[], byte[]> message, ProcessContext context) {
      deltas.clear();
      boolean decoded = false;
      try {
        decoded = decoder.decode(message, deltas);
      } catch (FormatException fault) {
        if (outputsBadRecords) {
          context.output(BAD_RECORDS, badMessages.toBadRecord(message, fault));
        } else {
          badMessages.handle(message, fault);
        }
      }
      if (!decoded) {
        ConnectorMetrics.SKIPPED.inc();
        return;
      }
      for (int i = 0; i < deltas.size(); i++) {
        outbox.emit(0, deltas.get(i));
      }
    }

    @Override
    public void send(int edge, int shard, Frame frame, long time) {
      ProcessContext current = Objects.requireNonNull(context);
      current.outputWithTimestamp(
          EdgeOutputs.tag(edge),
          KV.of(shard, frame),
          EdgeOutputs.timestamp(time, current.timestamp()));
    }
  }
}
