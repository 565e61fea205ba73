package dev.upsertkafka.cli.shell;

import dev.upsertkafka.cli.result.Grid;
import dev.upsertkafka.cli.runner.RunningJob;
import dev.upsertkafka.cli.script.JobPool;
import dev.upsertkafka.cli.script.JobProgress;
import dev.upsertkafka.cli.script.JobSetup;
import dev.upsertkafka.cli.terminal.Screen;
import dev.upsertkafka.sql.internal.script.Job;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.apache.beam.sdk.PipelineResult;
import org.jspecify.annotations.Nullable;

/** The INSERTs that a shell has started, numbered from 1. */
final class Inserts {
  private enum Status {
    RUNNING,
    STOPPING,
    STOPPED,
    FINISHED,
    FAILED
  }

  private final JobPool pool;
  private final Screen screen;
  private final Function<Throwable, String> report;
  private final List<Insert> all = new ArrayList<>();

  /** {@code report} words a failure. */
  Inserts(JobPool pool, Screen screen, Function<Throwable, String> report) {
    this.pool = pool;
    this.screen = screen;
    this.report = report;
  }

  /**
   * Starts a job. One that ends is waited for, since the next statement may read or overwrite its
   * rows; {@link JobSetup#WAIT} can say otherwise.
   *
   * @param interrupt stops the job while it is waited for
   * @return false if the job failed or was stopped meanwhile
   * @throws IllegalArgumentException if it would make a running job fail
   */
  boolean start(Job job, JobSetup setup, CompletableFuture<?> interrupt) {
    for (Insert other : all) {
      if (!other.job.outcome().isDone() && job.sharesTransactionalIdsWith(other.plan)) {
        throw new IllegalArgumentException(
            ("%s has the same 'sink.transactional-id-prefix', and this job would fence it. End it"
                    + " with STOP JOB %d; and run both INSERTs as one statement set, or give each a"
                    + " prefix of its own.")
                .formatted(other, other.id));
      }
    }
    String wait = job.settings().getOrDefault(JobSetup.WAIT, String.valueOf(job.isBounded()));
    Insert insert = new Insert(all.size() + 1, job, pool.start(setup, job::applyTo));
    all.add(insert);
    CompletableFuture<Object> over = CompletableFuture.anyOf(insert.ended, interrupt);
    if (Boolean.parseBoolean(wait.strip())) {
      insert.progress.showUntil(over, screen);
    } else {
      JobProgress.awaitStart(insert.job, over);
    }
    if (interrupt.isDone() && insert.status == Status.RUNNING) {
      stop(insert, interrupt);
      return false;
    } else if (insert.job.outcome().isDone()) {
      insert.ended.join();
      return insert.status == Status.FINISHED;
    }
    screen.note(insert + " runs in the background. STOP JOB " + insert.id + "; ends it.");
    return true;
  }

  void list() {
    List<List<String>> rows = new ArrayList<>();
    for (Insert insert : all) {
      JobProgress progress = insert.progress;
      rows.add(
          List.of(
              String.valueOf(insert.id),
              insert.plan.name(),
              insert.status.name(),
              figure(progress.read()),
              figure(progress.written()),
              insert.status == Status.RUNNING ? figure(progress.lag()) : ""));
    }
    screen.result(Grid.of(List.of("job id", "job name", "status", "read", "written", "lag"), rows));
  }

  /** Stops a job, and waits until it has stopped or {@code interrupt} completes. */
  void stop(String id, CompletableFuture<?> interrupt) {
    Insert insert =
        all.stream()
            .filter(each -> String.valueOf(each.id).equals(id))
            .findFirst()
            .orElseThrow(
                () ->
                    new IllegalArgumentException(
                        "There is no job '" + id + "'. SHOW JOBS; lists them."));
    if (insert.ended.isDone()) {
      screen.note(insert + " has ended already.");
    } else {
      stop(insert, interrupt);
    }
  }

  /** Stops every job, and returns false if any has failed. */
  boolean stopAll() {
    for (Insert insert : all) {
      if (!insert.ended.isDone()) {
        stop(insert, new CompletableFuture<>());
      }
    }
    return all.stream().noneMatch(insert -> insert.status == Status.FAILED);
  }

  private void stop(Insert insert, CompletableFuture<?> impatience) {
    insert.move(Status.RUNNING, Status.STOPPING);
    CompletableFuture<Void> stopped =
        JobPool.stop(insert.job)
            .thenCompose(done -> insert.ended)
            .exceptionally(
                failure -> {
                  insert.move(Status.STOPPING, Status.RUNNING);
                  screen.note(insert + " was not stopped.\n" + report.apply(failure));
                  return null;
                });
    CompletableFuture.anyOf(stopped, impatience).join();
  }

  private static String figure(OptionalLong number) {
    return number.isPresent() ? String.format(Locale.ROOT, "%,d", number.getAsLong()) : "";
  }

  private final class Insert {
    final int id;
    final Job plan;
    final RunningJob job;
    final JobProgress progress;
    volatile Status status = Status.RUNNING;

    /** Completes once the end has been told. */
    final CompletableFuture<Void> ended;

    Insert(int id, Job plan, RunningJob job) {
      this.id = id;
      this.plan = plan;
      this.job = job;
      this.progress = new JobProgress(job);
      this.ended =
          job.outcome().handle(this::tellEnd).thenRun(() -> progress.reportSkipped(screen));
    }

    synchronized void move(Status from, Status to) {
      status = status == from ? to : status;
    }

    private synchronized Status tellEnd(
        @Nullable PipelineResult result, @Nullable Throwable failure) {
      if (result != null && result.getState() == PipelineResult.State.DONE) {
        status = Status.FINISHED;
        screen.note(this + " finished.");
      } else if (failure == null || status == Status.STOPPING) {
        status = Status.STOPPED;
        screen.note(this + " stopped.");
      } else {
        status = Status.FAILED;
        screen.note(this + " failed.\n" + report.apply(failure));
      }
      return status;
    }

    @Override
    public String toString() {
      return "Job " + id + " (" + plan.name() + ")";
    }
  }
}
