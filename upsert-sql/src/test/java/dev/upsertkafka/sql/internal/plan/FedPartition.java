package dev.upsertkafka.sql.internal.plan;

import dev.upsertkafka.io.internal.flow.Frame;
import dev.upsertkafka.io.internal.flow.Outlet;
import dev.upsertkafka.io.internal.flow.Progress;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** The log of one partition of a {@link FedTable}, and how far it has been read. */
final class FedPartition {
  private final Reader reader;
  private final Outlet outlet;
  private final List<Message> log = new ArrayList<>();
  private int sent;
  private long batches;

  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record Message(Object[] row, boolean delete, long offset, long timestamp) {}

  record Batch(long number, List<Message> messages, boolean loaded, boolean backlog) {}

  /** Turns a batch into frames. */
  interface Reader {
    void read(Batch batch, Outlet outlet);
  }

  FedPartition(Reader reader, Outlet outlet) {
    this.reader = reader;
    this.outlet = outlet;
  }

  void append(Object[] row, boolean delete, long timestamp) {
    log.add(new Message(row, delete, log.size(), timestamp));
  }

  int unsent() {
    return log.size() - sent;
  }

  /** Sends the next messages. A progress that is given replaces the one that the reader finds. */
  void send(int count, boolean loaded, boolean backlog, Progress progress) {
    Batch batch = new Batch(batches++, log.subList(sent, sent + count), loaded, backlog);
    sent += count;
    reader.read(
        batch,
        (edge, shard, frame, time) ->
            outlet.send(edge, shard, progress == null ? frame : saying(progress, frame), time));
  }

  Runnable checkpoint() {
    int savedSent = sent;
    long savedBatches = batches;
    return () -> {
      sent = savedSent;
      batches = savedBatches;
    };
  }

  private static Frame saying(Progress progress, Frame frame) {
    Frame.Origin said = frame.origin();
    List<Progress> each = Collections.nCopies(said.progress().size(), progress);
    return new Frame(
        frame.channel(),
        new Frame.Origin(said.sender(), said.senders(), each, said.backlog()),
        frame.sequence(),
        frame.entries());
  }
}
