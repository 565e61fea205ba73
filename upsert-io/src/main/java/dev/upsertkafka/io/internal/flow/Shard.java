package dev.upsertkafka.io.internal.flow;

import dev.upsertkafka.io.internal.state.BucketStore;
import dev.upsertkafka.io.internal.state.Store;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * One shard of a stage while it handles one event: a frame, a wake-up or the end of input. It puts
 * frames back in order, gathers them while the sender has backlog, and runs the operator.
 */
public final class Shard {
  /** A batch grows with the state between these sizes, so that it touches each bucket often. */
  private static final long LEAST_GATHER_BYTES = 256 * 1024;

  private static final long MOST_GATHER_BYTES = 4 * 1024 * 1024;
  private static final long PART_BYTES = 32 * 1024;

  /** How long frames wait for more. In a first or last stage, each extends the wait. */
  private static final long GATHER_MILLIS = 500;

  private static final long MOST_GATHER_MILLIS = 5000;

  /**
   * An announcement is a frame to every shard downstream, too much for each step of a watermark.
   */
  private static final long ANNOUNCE_MILLIS = 200;

  private static final long HEARTBEAT_MILLIS = 1000;

  private final Stage stage;
  private final int index;
  private final Store store;
  private final Outbox outbox;
  private final long now;
  private final Ledger ledger;
  private final Inbox inbox;

  public Shard(Stage stage, int index, Store store, Outbox outbox, long now) {
    this.stage = stage;
    this.index = index;
    this.store = store;
    this.outbox = outbox;
    this.now = now;
    this.ledger = Ledger.load(stage, store);
    this.inbox = new Inbox(store, ledger);
  }

  public void receive(Frame frame) {
    if (ledger.ended) {
      throw new IllegalStateException("'" + stage.name() + "' got data after its input ended.");
    }
    List<Frame> due = inbox.admit(frame, now);
    boolean news = !ledger.started || owesHeartbeat();
    long bytes = ledger.gatheredBytes;
    for (Frame next : due) {
      news |= ledger.senderOf(next).hear(next.origin().progress(), now);
      bytes += next.entries().length;
    }
    if (!due.isEmpty() && (news || bytes > 0)) {
      boolean backlog = due.get(due.size() - 1).origin().backlog();
      if (backlog && ledger.started && bytes < gatherBytes()) {
        gather(due);
      } else {
        run(due, backlog);
      }
    }
    ledger.save(store);
  }

  public void wake() {
    // A runner may clear the state at the end of input, and fire a timer after that.
    if (ledger.started && !ledger.ended && now >= wakeTime()) {
      run(List.of(), ledger.gatheredFrames > 0);
      ledger.save(store);
    }
  }

  public void end() {
    if (ledger.earlyFrames > 0) {
      throw new IllegalStateException(
          "The input of '"
              + stage.name()
              + "' ended with frames missing, so its result is incomplete. Was the job restored"
              + " from the state of another?");
    }
    ledger.ended = true;
    run(List.of(), false);
    ledger.save(store);
  }

  public boolean started() {
    return ledger.started;
  }

  /** When {@link #wake} is due, or {@link Long#MAX_VALUE}. */
  public long wakeTime() {
    return ledger.ended ? Ledger.NEVER : Math.min(ledger.gatherUntil, ledger.operatorWake);
  }

  /** The watermark of the shard's output. */
  public long watermark() {
    return ledger.announced.watermark();
  }

  private long gatherBytes() {
    return Math.max(LEAST_GATHER_BYTES, Math.min(MOST_GATHER_BYTES, ledger.extent.bytes()));
  }

  private void gather(List<Frame> due) {
    if (ledger.gatherUntil == Ledger.NEVER) {
      ledger.gatheringSince = now;
    }
    due.forEach(inbox::gather);
    // The halves of an update may pass through two shards, which must not drift far apart.
    boolean patient =
        stage.channels().stream().noneMatch(Stage.Channel::fromStage)
            || stage.edges().stream().noneMatch(edge -> edge.target() instanceof Target.Route);
    ledger.gatherUntil =
        patient
            ? Math.min(ledger.gatheringSince + MOST_GATHER_MILLIS, now + GATHER_MILLIS)
            : Math.min(ledger.gatherUntil, now + GATHER_MILLIS);
  }

  private void apply(List<Frame> frames, BatchContext context) {
    context.continued = true;
    List<Entry> batch = new ArrayList<>();
    long bytes = 0;
    for (Frame frame : frames) {
      if (bytes >= PART_BYTES && stage.operator().takesParts()) {
        stage.operator().apply(batch, context);
        batch = new ArrayList<>(batch.size());
        bytes = 0;
      }
      EntryBuffer.read(
          frame.entries(), stage.channels().get(frame.channel()).input(), ledger.vintage, batch);
      bytes += frame.entries().length;
    }
    context.continued = false;
    stage.operator().apply(batch, context);
  }

  private void run(List<Frame> due, boolean backlog) {
    List<Frame> frames = inbox.takeGathered();
    frames.addAll(due);
    ledger.mergeProgress(now);
    ledger.operatorWake = Ledger.NEVER;
    if (frames.stream().anyMatch(frame -> EntryBuffer.isFromFirst(frame.entries()))) {
      ledger.vintage = Vintage.FIRST;
    }
    outbox.startBatch(index, ledger.vintage);
    outbox.setDelivered(ledger.delivered);
    BucketStore buckets = new BucketStore(store, ledger.extent);
    BatchContext context = new BatchContext(buckets);
    apply(frames, context);

    Progress inputs = Arrays.stream(ledger.seen).reduce(Progress.FINISHED, Progress::merge);
    Progress output = stage.operator().outputProgress(inputs, context).notBefore(ledger.announced);
    buckets.commit();
    boolean announce = !ledger.started || !output.equals(ledger.announced) || owesHeartbeat();
    if (announce && ledger.started && !isUrgent(output)) {
      ledger.gatheringSince = now;
      ledger.gatherUntil = ledger.announcedAt + ANNOUNCE_MILLIS;
      output = ledger.announced;
      announce = false;
    } else if (announce) {
      ledger.announcedAt = now;
    }
    Frame.Origin origin = new Frame.Origin(index, stage.shards(), List.of(output), backlog);
    boolean starts = !ledger.started && index == 0;
    outbox.endBatch(origin, announce, edge -> starts && edge.withStart(), ledger::nextSequence);
    ledger.announced = output;
    ledger.delivered = outbox.delivered();
    ledger.started = true;
  }

  /** Those downstream believe in idleness only while they keep hearing of it. */
  private boolean owesHeartbeat() {
    return ledger.announced.idle()
        && !ledger.announced.finished()
        && now - ledger.announcedAt >= HEARTBEAT_MILLIS;
  }

  private boolean isUrgent(Progress output) {
    return now - ledger.announcedAt >= ANNOUNCE_MILLIS
        || output.finished()
        || output.idle() != ledger.announced.idle()
        || output.loaded() != ledger.announced.loaded();
  }

  private final class BatchContext implements Operator.Context {
    private final Store buckets;
    boolean continued;

    BatchContext(Store buckets) {
      this.buckets = buckets;
    }

    @Override
    public Store store() {
      return buckets;
    }

    @Override
    public void emit(int port, Delta delta) {
      outbox.emit(port, delta);
    }

    @Override
    public Progress progress(int input) {
      return ledger.seen[input];
    }

    @Override
    public boolean ended() {
      return ledger.ended;
    }

    @Override
    public boolean continued() {
      return continued;
    }

    @Override
    public boolean beganInFormat1() {
      return ledger.vintage == Vintage.FIRST;
    }

    @Override
    public long now() {
      return now;
    }

    @Override
    public void wakeAt(long time) {
      ledger.operatorWake = Math.min(ledger.operatorWake, time);
    }
  }
}
