package dev.upsertkafka.it.stored;

import dev.upsertkafka.it.support.Message;
import dev.upsertkafka.it.support.TestRunner;
import dev.upsertkafka.sql.SqlScript;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.beam.sdk.Pipeline;
import org.jspecify.annotations.Nullable;

/**
 * The job of a kept savepoint.
 *
 * @param folder holds its script and its savepoint
 * @param input what it had read when it was saved
 * @param written what it had written by then, as {@link StoredTopics#written} gives it
 */
record StoredJob(Path folder, String format, Map<String, List<Message>> input, String written) {
  static final Path FOLDER = Path.of("src", "test", "resources", "stored");
  static final int SHARDS = 2;

  static final StoredJob OPERATORS =
      new StoredJob(
          FOLDER,
          "csv",
          Map.of(
              "users",
              List.of(
                  user(1, "ann,north,10.50", 1),
                  user(2, "bob,north,20.25", 2),
                  user(3, "cy,north,5.50", 3),
                  user(4, "di,south,7.25", 4),
                  user(5, "ed,east,1.25", 73)),
              "orders",
              List.of(order("100,1,5", 10), order("101,4,7", 70), order("102,2,1", 75))),
          """
          regions [east -> 1,1.25,1.25, north -> 3,36.25,20.25, south -> 1,7.25,7.25]
          buyers [100 -> ann, 101 -> di, 102 -> bob]
          buyers_then [100 -> ann, 101 -> di]
          leaders [1 -> bob, 2 -> ann]
          minutes [100 -> 5]
          first_orders [1 -> 100, 2 -> 102, 4 -> 101]
          """);

  static final StoredJob KEYS =
      new StoredJob(
          FOLDER.resolve("keys"),
          "json",
          Map.of(
              "items",
              List.of(
                  item(1, "x", "b:1,a:2", 1),
                  item(2, "x", "b:1,a:2", 2),
                  item(3, "x", "z:1,c:2", 3),
                  item(4, "y", "z:1,c:2", 4)),
              "labels",
              List.of(label("b:1,a:2", "ba", 1), label("z:1,c:2", "zc", 2))),
          """
          counts [{"tags":{"b":1,"a":2}} -> {"n":2}, {"tags":{"z":1,"c":2}} -> {"n":2}]
          kinds [{"team":"x"} -> {"n":2}, {"team":"y"} -> {"n":1}]
          labelled [{"id":1} -> {"label":"ba"}, {"id":2} -> {"label":"ba"}, \
          {"id":3} -> {"label":"zc"}, {"id":4} -> {"label":"zc"}]
          newest [{"team":"x"} -> {"id":3}, {"team":"y"} -> {"id":4}]
          newest_timed [{"team":"x"} -> {"id":3,"timed":true}, {"team":"y"} -> {"id":4,"timed":true}]
          """);

  static Message user(int id, @Nullable String row, int second) {
    return Message.of(String.valueOf(id), row).at(second * 1000L);
  }

  static Message order(String row, int second) {
    return Message.of(null, row).at(second * 1000L);
  }

  /** With no team, a tombstone. */
  static Message item(int id, @Nullable String team, String tags, int second) {
    String row = team == null ? null : "{\"team\":\"%s\",\"tags\":%s}".formatted(team, map(tags));
    return Message.of("{\"id\":" + id + "}", row).at(second * 1000L);
  }

  static Message label(String tags, String label, int second) {
    return Message.of("{\"tags\":" + map(tags) + "}", "{\"label\":\"" + label + "\"}")
        .at(second * 1000L);
  }

  private static String map(String entries) {
    return "{" + entries.replaceAll("(\\w+):", "\"$1\":") + "}";
  }

  /** Its name is in the state, and so is fixed. */
  static String topic(String table) {
    return "stored-" + table;
  }

  Path savepoint() {
    return folder.resolve("savepoint");
  }

  List<String> outputs() {
    return written.lines().map(line -> line.substring(0, line.indexOf(' '))).toList();
  }

  String script() throws IOException {
    return Files.readString(folder.resolve("job.sql"))
        .replace(
            "$upsert",
            "'connector' = 'upsert-kafka', 'key.format' = '%s', 'value.fields-include' = 'EXCEPT_KEY'"
                .formatted(format))
        .replaceAll(
            "\\$topic\\((\\w+)\\)",
            """
            'topic' = '%s', 'value.format' = '%s',
            'properties.bootstrap.servers' = '\\${broker:address}',
            'properties.config.providers' = 'broker',
            'properties.config.providers.broker.class' = '%s'\
            """
                .formatted(topic("$1"), format, BrokerAddress.class.getName()));
  }

  Pipeline pipeline(int shards) throws IOException {
    Pipeline pipeline = TestRunner.FLINK.newPipeline();
    pipeline.getOptions().setJobName("stored");
    SqlScript.parse("SET 'upsert.shards' = '" + shards + "';\n" + script()).applyTo(pipeline);
    return pipeline;
  }
}
