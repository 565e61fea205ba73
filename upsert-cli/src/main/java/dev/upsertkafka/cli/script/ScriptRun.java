package dev.upsertkafka.cli.script;

import dev.upsertkafka.cli.result.Grid;
import dev.upsertkafka.cli.result.OutputFormat;
import dev.upsertkafka.cli.runner.JobStarter;
import dev.upsertkafka.cli.terminal.Screen;
import dev.upsertkafka.sql.internal.script.ClientInput;
import dev.upsertkafka.sql.internal.script.Job;
import dev.upsertkafka.sql.internal.script.Reply;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Runs the jobs and queries of a script one after another, each as a pipeline of its own. */
public final class ScriptRun {
  /** Where a script keeps its checkpoints, and the text by which it is known there. */
  public record Resumption(Path directory, String identity) {}

  private sealed interface Step {}

  private record Text(String text) implements Step {}

  private record Show(QueryRun query) implements Step {}

  private record Write(int number, String label, Job job, JobSetup setup) implements Step {}

  private final JobStarter starter;
  private final Map<String, String> chosenOptions;
  private final OutputFormat format;
  private final Screen screen;
  private final CompletableFuture<Void> stop;

  /**
   * Prepares to run scripts.
   *
   * @param chosenOptions pipeline options that win over a script's settings
   * @param stop ends the run early, and cleanly, when it completes
   */
  public ScriptRun(
      JobStarter starter,
      Map<String, String> chosenOptions,
      OutputFormat format,
      Screen screen,
      CompletableFuture<Void> stop) {
    this.starter = starter;
    this.chosenOptions = Map.copyOf(chosenOptions);
    this.format = format;
    this.screen = screen;
    this.stop = stop;
  }

  /**
   * Runs a script. Nothing starts unless every statement is valid.
   *
   * @param resumption where to resume from and keep checkpoints, if anywhere
   * @return false if the run was stopped before work that has an end was done
   */
  public boolean run(ClientInput script, @Nullable Resumption resumption) throws IOException {
    List<Step> steps = steps(JobSetup.newSession(options -> Map.of()).plan(script));
    if (steps.stream().allMatch(Text.class::isInstance)) {
      screen.note("The script has no INSERT or SELECT, so there is no job to run.");
    }
    if (format == OutputFormat.SPREADSHEET && !screen.showsResults()) {
      // Without a byte-order mark, Excel reads UTF-8 in the system's code page.
      screen.data("\uFEFF");
    }
    if (resumption == null || steps.stream().noneMatch(Write.class::isInstance)) {
      return runAll(steps, null);
    }
    for (Step step : steps) {
      if (step instanceof Write write) {
        write.setup().checkCanResume();
      }
    }
    try (CheckpointDirectory directory =
        CheckpointDirectory.open(resumption.directory(), resumption.identity())) {
      return runAll(steps, directory);
    }
  }

  private List<Step> steps(List<Reply> replies) {
    List<Step> steps = new ArrayList<>();
    Set<String> warnings = new LinkedHashSet<>();
    long jobs = replies.stream().filter(Reply.Insert.class::isInstance).count();
    int number = 0;
    for (Reply reply : replies) {
      if (reply instanceof Reply.Insert insert) {
        JobSetup setup = JobSetup.of(insert.job().settings(), chosenOptions);
        warnings.addAll(setup.warnings());
        number++;
        String place = jobs == 1 ? "" : " " + number + " of " + jobs;
        String label = "Job" + place + " (" + insert.job().name() + ")";
        steps.add(new Write(number, label, insert.job(), setup));
      } else if (reply instanceof Reply.Query shown) {
        QueryRun query =
            new QueryRun(shown.query(), chosenOptions, format, Integer.MAX_VALUE, screen);
        warnings.addAll(query.warnings());
        steps.add(new Show(query));
      } else if (reply instanceof Reply.Listing listing) {
        steps.add(new Text(Grid.of(listing.columns(), listing.rows())));
      } else if (reply instanceof Reply.Plan plan) {
        steps.add(new Text(plan.text()));
      }
    }
    warnings.forEach(screen::note);
    return steps;
  }

  private boolean runAll(List<Step> steps, @Nullable CheckpointDirectory directory)
      throws IOException {
    try (JobPool queries = new JobPool()) {
      for (int i = 0; i < steps.size(); i++) {
        Step step = steps.get(i);
        if (stop.isDone()) {
          return false;
        } else if (step instanceof Text text) {
          print(text.text());
        } else if (step instanceof Show show) {
          if (!show.query().run(queries, stop)) {
            return false;
          } else if (!show.query().isBounded()) {
            return true;
          }
        } else if (step instanceof Write write && write.job().isBounded()) {
          if (!runToEnd(write, directory)) {
            return false;
          }
        } else if (step instanceof Write write) {
          // Only the query that never ends can follow the job that never ends.
          QueryRun query = i + 1 < steps.size() ? ((Show) steps.get(i + 1)).query() : null;
          runUntilStopped(write, directory, query, queries);
          return true;
        }
      }
    }
    if (directory != null) {
      directory.clear();
    }
    return true;
  }

  private void print(String text) {
    if (format == OutputFormat.TABLE) {
      screen.result(text);
    } else {
      screen.note(text);
    }
  }

  /** Returns false if the job was stopped before its end. */
  private boolean runToEnd(Write write, @Nullable CheckpointDirectory directory)
      throws IOException {
    if (directory != null && directory.isFinished(write.number())) {
      screen.note(write.label() + " finished in an earlier run.");
      return true;
    }
    if (!start(write, directory).await(stop)) {
      return false;
    }
    if (directory != null) {
      directory.markFinished(write.number());
    }
    screen.note(write.label() + " finished.");
    return true;
  }

  private void runUntilStopped(
      Write write,
      @Nullable CheckpointDirectory directory,
      @Nullable QueryRun query,
      JobPool queries)
      throws IOException {
    JobRun job = start(write, directory);
    if (query == null) {
      job.await(stop);
      return;
    }
    try {
      CompletableFuture<?> over = job.onceStarted(stop);
      if (!over.isDone()) {
        query.run(queries, over);
      }
    } finally {
      job.end();
    }
  }

  private JobRun start(Write write, @Nullable CheckpointDirectory directory) throws IOException {
    JobRun job =
        new JobRun(
            write.label(),
            write.setup(),
            write.job()::applyTo,
            starter,
            directory == null ? null : directory.of(write.number()),
            screen);
    screen.note(
        write.label() + (write.job().isBounded() ? " started." : " started. Ctrl-C stops it."));
    return job;
  }
}
