package dev.upsertkafka.cli;

import dev.upsertkafka.cli.runner.JobSettings;
import dev.upsertkafka.cli.runner.RunnerOptions;
import dev.upsertkafka.cli.runner.SubmittingFlink;
import dev.upsertkafka.cli.script.ScriptFile;
import dev.upsertkafka.cli.script.Variables;
import dev.upsertkafka.cli.terminal.EscapingStream;
import dev.upsertkafka.cli.terminal.UsageException;
import dev.upsertkafka.sql.SqlJob;
import dev.upsertkafka.sql.SqlScript;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.apache.beam.sdk.Pipeline;

/**
 * The main class of the jar for {@code flink run}. Flink's client owns the process, the cluster and
 * the report of a failure, so this only builds the pipelines and runs them in the calling thread.
 */
public final class FlinkJob {
  private static final String VAR = "--var";

  /** Beam's options for what Flink's client has already decided, each with the way to say it. */
  private static final Map<String, String> FLINKS_BUSINESS =
      Map.of(
          "runner", "the job runs on Flink",
          "flinkMaster", "use flink run -m",
          "attachedMode", "use flink run -d",
          "savepointPath", "use flink run -s");

  private FlinkJob() {}

  public static void main(String[] arguments) {
    if (arguments.length == 0 || arguments[0].startsWith("-")) {
      throw new UsageException(
          "Usage: flink run [FLINK OPTIONS] upsert-flink-job.jar FILE"
              + " [--var NAME=VALUE ...] [--name=value ...]");
    }
    List<String> assignments = new ArrayList<>();
    List<String> pipelineArguments = new ArrayList<>();
    for (int i = 1; i < arguments.length; i++) {
      if (arguments[i].equals(VAR)) {
        assignments.add(++i < arguments.length ? arguments[i] : "");
      } else if (arguments[i].startsWith(VAR + "=")) {
        assignments.add(arguments[i].substring(VAR.length() + 1));
      } else {
        pipelineArguments.add(arguments[i]);
      }
    }
    Map<String, String> chosen = PipelineArguments.check(pipelineArguments);
    FLINKS_BUSINESS.forEach(
        (name, instead) -> {
          if (chosen.containsKey(name)) {
            throw new UsageException("--" + name + " cannot be given here: " + instead + ".");
          }
        });
    Variables variables = new Variables(assignments, System.getenv());
    SqlScript script =
        SqlScript.parse(ScriptFile.read(Path.of(arguments[0]), variables).statements().text());
    List<Pipeline> pipelines = pipelines(script.jobs(), chosen);
    PrintStream out = new EscapingStream(System.out);
    script.explanations().forEach(out::println);
    pipelines.forEach(Pipeline::run);
  }

  /** Builds them all, so that nothing starts unless everything can. */
  private static List<Pipeline> pipelines(List<SqlJob> jobs, Map<String, String> chosen) {
    SubmittingFlink flink = new SubmittingFlink();
    if (jobs.size() > 1 && (!flink.waitsForJobs() || flink.restores())) {
      throw new UsageException(
          "The script has "
              + jobs.size()
              + " jobs that run one after another, so it cannot be detached (-d) or start from a"
              + " savepoint (-s). Submit each job as a script of its own.");
    }
    List<Pipeline> pipelines = new ArrayList<>();
    Set<String> ignored = new TreeSet<>();
    for (SqlJob job : jobs) {
      JobSettings settings = JobSettings.of(job.settings());
      ignored.addAll(settings.ignored());
      ignored.addAll(settings.flinkSettings().keySet());
      Map<String, String> options = flink.options();
      options.put("jobName", job.name());
      options.put("attachedMode", String.valueOf(flink.waitsForJobs()));
      options.putAll(settings.options());
      options.putAll(chosen);
      Pipeline pipeline = Pipeline.create(RunnerOptions.with(options));
      job.applyTo(pipeline);
      pipelines.add(pipeline);
    }
    PrintStream err = new EscapingStream(System.err);
    ignored.forEach(
        key -> err.println("Warning: SET '" + key + "' has no effect. Give it to flink run -D."));
    if (jobs.isEmpty()) {
      err.println("The script has no INSERT, so there is no job to run.");
    }
    return pipelines;
  }
}
