package dev.upsertkafka.it.stored;

import dev.upsertkafka.cli.ingest.Ingestion;
import dev.upsertkafka.cli.ingest.job.JobFile;
import dev.upsertkafka.io.Changes;
import dev.upsertkafka.io.TableRead;
import dev.upsertkafka.io.TableTransform;
import dev.upsertkafka.io.UpsertKafkaIO;
import dev.upsertkafka.it.support.TestRunner;
import dev.upsertkafka.sql.SqlScript;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Set;
import java.util.TreeSet;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.io.Read;
import org.apache.beam.sdk.runners.TransformHierarchy;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.reflect.DoFnSignature;
import org.apache.beam.sdk.transforms.reflect.DoFnSignatures;
import org.apache.beam.sdk.values.Row;
import org.joda.time.Duration;

/** Lists the steps that have state, under the names and ids by which a runner finds it. */
final class StepNames extends Pipeline.PipelineVisitor.Defaults {
  static final Path FILE = StoredJob.FOLDER.resolve("steps.txt");

  private final Set<String> lines = new TreeSet<>();

  private StepNames() {}

  static String describe() throws IOException {
    return "# job.sql\n"
        + of(StoredJob.OPERATORS.pipeline(StoredJob.SHARDS))
        + "\n# An exactly-once sink\n"
        + of(exactlyOnce())
        + "\n# The Java API\n"
        + of(javaApi())
        + "\n# An ingestion\n"
        + of(ingestion());
  }

  @Override
  public CompositeBehavior enterCompositeTransform(TransformHierarchy.Node step) {
    if (step.getTransform() instanceof Read.Unbounded<?> read) {
      lines.add(step.getFullName() + ": source " + read.getSource().getClass().getSimpleName());
      return CompositeBehavior.DO_NOT_ENTER_TRANSFORM;
    }
    return CompositeBehavior.ENTER_TRANSFORM;
  }

  @Override
  public void visitPrimitiveTransform(TransformHierarchy.Node step) {
    if (step.getTransform() instanceof ParDo.MultiOutput<?, ?> parDo) {
      DoFnSignature signature = DoFnSignatures.signatureForDoFn(parDo.getFn());
      if (signature.usesState() || signature.usesTimers()) {
        lines.add(
            "%s: state %s, timers %s"
                .formatted(
                    step.getFullName(),
                    new TreeSet<>(signature.stateDeclarations().keySet()),
                    new TreeSet<>(signature.timerDeclarations().keySet())));
      }
    }
  }

  private static String of(Pipeline pipeline) {
    StepNames names = new StepNames();
    pipeline.traverseTopologically(names);
    return String.join("\n", names.lines) + "\n";
  }

  private static Pipeline exactlyOnce() throws IOException {
    String tables = StoredJob.OPERATORS.script().replaceAll("(?s)INSERT INTO.*?;", "");
    Pipeline pipeline = TestRunner.FLINK.newPipeline();
    SqlScript.parse(
            tables
                + """
                INSERT INTO buyers /*+ OPTIONS('sink.delivery-guarantee' = 'exactly-once',
                  'sink.transactional-id-prefix' = 'buyers') */
                SELECT id, name FROM users;
                """)
        .applyTo(pipeline);
    return pipeline;
  }

  private static Pipeline javaApi() {
    Schema schema = Schema.builder().addInt64Field("id").addStringField("name").build();
    TableRead<Row> users = on("users", UpsertKafkaIO.read(schema));
    Pipeline pipeline = TestRunner.FLINK.newPipeline();
    pipeline
        .apply("Read", users)
        .apply("Filter", Changes.filter(row -> row.getInt64("id") > 0))
        .apply(
            "Write",
            on("copy", UpsertKafkaIO.<Row>write()).withBufferFlush(10, Duration.millis(10)));
    pipeline
        .apply("Upserts", users.upserts())
        .apply("Lookup", users.lookup(change -> change.row().getInt64("id")));
    return pipeline;
  }

  private static Pipeline ingestion() {
    String job =
        """
        source: {type: mysql, hostname: unused, username: u, password: p, tables: shop.users}
        sink: {type: upsert-kafka, properties.bootstrap.servers: unused}
        """;
    Pipeline pipeline = TestRunner.FLINK.newPipeline();
    new Ingestion(JobFile.parse("job.yaml", job, text -> text)).applyTo(pipeline);
    return pipeline;
  }

  private static <T extends TableTransform<?, ?, T>> T on(String topic, T table) {
    return table
        .withBootstrapServers("unused")
        .withTopic(topic)
        .withPrimaryKey("id")
        .withKeyFormat("json")
        .withValueFormat("json");
  }
}
