package dev.upsertkafka.it.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.upsertkafka.it.support.FixedRegistry;
import dev.upsertkafka.it.support.Message;
import dev.upsertkafka.it.support.Topics;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.header.internals.RecordHeader;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What {@code inspect} prints is run as a script, and must give the topic's rows. */
class InspectTest {
  private final Topics topics = new Topics();
  @TempDir private Path folder;

  @AfterEach
  void deleteTopics() {
    topics.close();
  }

  @Test
  void countsKeysByTheirValuesAndInfersAJsonTable() throws IOException {
    String topic = topics.create("users", 2);
    topics.send(
        topic,
        Message.of("{\"id\":1}", "{\"id\":1,\"name\":\"old\"}").inPartition(1).at(10),
        Message.of("{\"id\":2}", "{\"id\":2,\"name\":\"gone\"}").inPartition(0),
        Message.tombstone("{ \"id\": 2 }").inPartition(0),
        Message.of(
                "{\"id\":1}",
                """
                {"id":1,"name":"Ann","select":12.5,"a`; DROP --":{"it's":[true]},
                 "seen":"2031-03-04T05:06:07+02:00","\\u001b[2J\\nDROP":1}\
                """)
            .inPartition(0)
            .at(20),
        Message.of("{\"id\":3}", "{\"id\":3,\"select\":7}").inPartition(0),
        Message.of("{\"id\":3}", "\033[2J\nDROP TABLE t;").inPartition(0),
        Message.of(null, "{\"id\":4}"));
    topics.sendAborted(topic, Message.of("{\"id\":5}", "{\"id\":5,\"aborted\":1}"));

    String script = inspect(topic);

    assertThat(script.lines().limit(10))
        .containsExactly(
            "-- Topic:                   " + topic,
            "-- Partitions:              2",
            "-- Compacted:               no (cleanup.policy=delete)",
            "-- Messages:                7",
            "-- Live keys:               2",
            "-- Deleted keys:            1",
            "-- Tombstones:              1",
            "-- Null keys:               1",
            "-- Keys in two partitions:  1",
            "-- Unreadable messages:     1");
    assertThat(script)
        .doesNotContain("\033", "\nDROP", "aborted", "EXCEPT_KEY")
        .contains("The first is '\\u001b[2J\\nDROP'.", "is at partition 0, offset 4: ")
        .contains("`seen` TIMESTAMP_LTZ(3)", "PRIMARY KEY (`id`) NOT ENFORCED");
    assertThat(rows(script, topic, "id, name, `select`, `a``; DROP --`, seen"))
        .containsExactlyInAnyOrder(
            "{'id':1,'name':'Ann','select':12.5,'a`; DROP --':{'it's':[true]},"
                + "'seen':'2031-03-04 03:06:07.000'}",
            "{'id':3,'name':null,'select':7.0,'a`; DROP --':null,'seen':null}");
  }

  @Test
  void aValueWhoseFieldDiffersFromTheKeysKeepsBoth() throws IOException {
    String topic = topics.create("orders", 1, Map.of("cleanup.policy", "compact"));
    topics.send(
        topic,
        Message.of("{\"id\":1}", "{\"id\":1,\"key_id\":\"a\"}"),
        Message.of("{\"id\":2}", "{\"id\":70,\"key_id\":\"b\"}"));

    String script = inspect(topic);

    assertThat(script).contains("yes (cleanup.policy=compact)").doesNotContain("skip");
    assertThat(rows(script, topic, "*"))
        .containsExactlyInAnyOrder(
            "{'key2_id':1,'id':1,'key_id':'a'}", "{'key2_id':2,'id':70,'key_id':'b'}");
    assertThat(inspect(topic, "--last=1")).containsPattern("Messages: +1\n").contains("the end");
  }

  @Test
  void readsEveryVersionOfARegistrysSchema() throws IOException {
    String topic = topics.create("items", 1);
    topics.send(
        topic,
        avro("000000000102", "0000000002" + "06726564" + "0a"),
        avro("000000000104", "0000000002" + "06726564" + "0c"),
        avro("000000000104", "8080808020" + "02" + "08626c7565" + "04")
            .withHeader(new RecordHeader("__value_schema_id", new byte[] {0, 0, 0, 0, 3})),
        avro("000000000106", "0000000063" + "00"));
    String item = "{'type':'record','name':'item','fields':[%s]}";
    try (FixedRegistry registry =
        new FixedRegistry(
            Map.of(
                "/schemas/ids/1",
                schema("'long'"),
                "/schemas/ids/2",
                schema(
                    item.formatted("{'name':'colour','type':'string'},{'name':'n','type':'int'}")),
                "/schemas/ids/3",
                schema(
                    item.formatted(
                        "{'name':'n','type':'long'},{'name':'colour','type':['null','string']},"
                            + "{'name':'day','type':{'type':'int','logicalType':'date'}}"))))) {
      String script = inspect(topic, "--schema-registry", registry.url());

      assertThat(script).containsPattern("Live keys: +2\n").contains("has no schema 99");
      assertThat(rows(script, topic, "*"))
          .containsExactlyInAnyOrder(
              "{'message_key':1,'colour':'red','n':5,'day':null}",
              "{'message_key':2,'colour':'blue','n':4294967296,'day':'1970-01-03'}");
    }
    assertThat(inspect(topic)).contains("Give --schema-registry", "`message_value` BYTES");
  }

  @Test
  void takesDebeziumsEventsForRowsAndDeletes() throws IOException {
    String topic = topics.create("db.stock", 1);
    String event =
        """
        {"schema":{"fields":[{"field":"after","fields":[
          {"field":"day","name":"io.debezium.time.Date"},
          {"field":"price","name":"org.apache.kafka.connect.data.Decimal",
           "parameters":{"scale":"2"}}]}]},
         "payload":{"op":"%s","%s":{"id":%d,"day":2,"price":"BNI="}}}\
        """;
    String key = "{\"schema\":{},\"payload\":{\"id\":%d}}";
    topics.send(
        topic,
        Message.of(key.formatted(1), event.formatted("c", "after", 1)),
        Message.of(key.formatted(2), event.formatted("c", "after", 2)),
        Message.of(key.formatted(2), event.formatted("d", "before", 2)));

    String script = inspect(topic);

    assertThat(script).containsPattern("Live keys: +1\n").containsPattern("Deleted keys: +1\n");
    assertThat(rows(script, topic, "*"))
        .containsExactly("{'id':1,'day':'1970-01-03','price':12.34}");
  }

  @Test
  void aTopicWithoutKeysIsALogAndAnEmptyOneHasNoTable() throws IOException {
    String topic = topics.create("views", 1);
    assertThat(inspect(topic)).contains("no message").doesNotContain("CREATE");
    topics.send(topic, Message.of(null, "{\"page\":1}"), Message.of(null, "{\"page\":1}"));

    assertThat(rows(inspect(topic), topic, "*")).containsExactly("{'page':1}", "{'page':1}");
  }

  @Test
  void aMistakeIsNamedWithoutQuotingWhatMayBeSecret() {
    String missing = topics.name("missing");

    assertThat(outcome(missing))
        .isEqualTo(
            new Outcome(
                1,
                "",
                "Error: There is no topic '%s' at %s.\n"
                    .formatted(missing, topics.bootstrapServers())));
    Map.of(
            List.of("--property", "hush"), "must be written KEY=VALUE",
            List.of("--property", "sasl.jaas.config=Module", "password=hush"), "Give one topic",
            List.of("--registry-option", "bearer-auth.token=hush"), "needs --schema-registry",
            List.of("--schema-registry", "ftp://ann:hush@127.0.0.1"), "must be an http://",
            List.of("--property-file", folder.resolve("none").toString()), "There is no file",
            List.of("--last", "0"), "--last must be 1 or more")
        .forEach(
            (arguments, message) -> {
              Outcome outcome = outcome(missing, arguments.toArray(String[]::new));
              assertThat(outcome.status()).as(outcome.err()).isEqualTo(2);
              assertThat(outcome.err()).contains(message).doesNotContain("hush");
            });
  }

  @Test
  void aPropertyFileFromWindowsKeepsEverySetting() throws IOException {
    String topic = topics.create("windows", 1);
    topics.send(topic, Message.of("1", "{\"a\":1}"));
    String text = "\uFEFFclient.rack=café\r\nssl.truststore.location=C:\\users\\me\r\n";
    Path file = Files.writeString(folder.resolve("client.properties"), text);

    assertThat(inspect(topic, "--property-file", file.toString()))
        .contains(
            "'properties.client.rack' = 'café'",
            "'properties.ssl.truststore.location' = 'C:\\users\\me'");
  }

  private String inspect(String topic, String... more) {
    Outcome outcome = outcome(topic, more);
    assertThat(outcome.status()).as(outcome.err()).isZero();
    return outcome.out();
  }

  private Outcome outcome(String topic, String... more) {
    List<String> line = new ArrayList<>(List.of(more));
    line.addAll(0, List.of("inspect", "--bootstrap-servers", topics.bootstrapServers(), topic));
    return Outcome.of(line.toArray());
  }

  /** The table's rows as JSON, with single quotes for double ones. */
  private List<String> rows(String script, String topic, String columns) throws IOException {
    String query =
        "SELECT %s FROM `%s` /*+ OPTIONS('scan.bounded.mode' = 'latest-offset') */;"
            .formatted(columns, topic.replaceAll("\\W", "_"));
    Path file = Files.writeString(folder.resolve("rows.sql"), script + query);
    Outcome outcome = Outcome.of("run", file, "--output=json", "--runner=DirectRunner");
    assertThat(outcome.status()).as("%s%n%s", script, outcome.err()).isZero();
    return outcome.out().replace('"', '\'').lines().toList();
  }

  private static Message avro(String key, String value) {
    return Message.ofBytes(HexFormat.of().parseHex(key), HexFormat.of().parseHex(value));
  }

  private static String schema(String text) {
    return "{\"schema\":" + new TextNode(text.replace('\'', '"')) + "}";
  }
}
