package dev.upsertkafka.it.api;

import static org.assertj.core.api.Assertions.assertThat;

import dev.upsertkafka.io.TableRead;
import dev.upsertkafka.io.UpsertKafkaIO;
import dev.upsertkafka.it.support.Message;
import dev.upsertkafka.it.support.TestRunner;
import dev.upsertkafka.it.support.Topics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.stream.IntStream;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.schemas.JavaFieldSchema;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.schemas.annotations.DefaultSchema;
import org.apache.beam.sdk.schemas.logicaltypes.EnumerationType;
import org.apache.beam.sdk.schemas.logicaltypes.SqlTypes;
import org.apache.beam.sdk.transforms.Count;
import org.apache.beam.sdk.transforms.Create;
import org.apache.beam.sdk.transforms.MapElements;
import org.apache.beam.sdk.transforms.PTransform;
import org.apache.beam.sdk.transforms.Reify;
import org.apache.beam.sdk.transforms.errorhandling.BadRecord;
import org.apache.beam.sdk.transforms.errorhandling.ErrorHandler.BadRecordErrorHandler;
import org.apache.beam.sdk.transforms.windowing.SlidingWindows;
import org.apache.beam.sdk.transforms.windowing.Window;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.Row;
import org.apache.beam.sdk.values.TimestampedValue;
import org.apache.beam.sdk.values.TypeDescriptors;
import org.apache.kafka.common.serialization.IntegerDeserializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.joda.time.Duration;
import org.joda.time.Instant;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ReadTest {
  @AutoClose private final Topics topics = new Topics();

  @DefaultSchema(JavaFieldSchema.class)
  public static class Item {
    public String id;
    public String colour;
    public long offset;
  }

  @ParameterizedTest
  @EnumSource
  void eachWayOfReadingGivesItsViewOfOneTopic(TestRunner runner) {
    String topic = topics.create("items", 1);
    topics.send(
        topic,
        Message.of("7", "red").at(10),
        Message.of("8", "").at(20),
        Message.of("7", "blue").at(30),
        Message.of("9", "null").at(40),
        Message.tombstone("7").at(50),
        Message.tombstone("never").at(60));
    Pipeline pipeline = runner.newPipeline();
    TableRead<Row> rows = Items.in(topic, UpsertKafkaIO.read(Items.SCHEMA));
    PCollection<Row> snapshot = pipeline.apply("snapshot", rows.snapshot());

    Seen changelog =
        Seen.in(
            pipeline.apply("changelog", rows.withStopAtLatestOffsets()).apply(Reify.timestamps()),
            change -> Items.text(change.getValue()) + " @" + change.getTimestamp().getMillis());
    Seen upserts =
        Seen.in(
            pipeline.apply("upserts", rows.withStopAtLatestOffsets().upserts()),
            change -> change.map(Items::text).toString());
    Seen current = Seen.in(snapshot, Items::text);
    Seen objects =
        Seen.in(
            pipeline.apply(
                "objects",
                Items.in(topic, UpsertKafkaIO.read(Item.class))
                    .withMetadataField("offset", "offset")
                    .withStartReadTime(Instant.ofEpochMilli(30))
                    .withStopReadTime(Instant.ofEpochMilli(50))
                    .snapshot()),
            item -> item.id + " " + item.colour + " " + item.offset);
    Seen pairs =
        Seen.in(
            pipeline.apply(
                "pairs",
                Items.at(
                        topic,
                        UpsertKafkaIO.read(StringDeserializer.class, StringDeserializer.class))
                    .withStopAtLatestOffsets()),
            change -> change.events().toString());
    runner.run(pipeline);

    assertThat(changelog.texts())
        .containsExactlyInAnyOrder(
            "+I [7, red] @10",
            "+I [8, ] @20",
            "-U [7, red] +U [7, blue] @30",
            "+I [9, null] @40",
            "-D [7, blue] @50");
    assertThat(upserts.texts())
        .containsExactlyInAnyOrder(
            "UPSERT [7, red] #0",
            "UPSERT [8, ] #1",
            "UPSERT [7, blue] #2",
            "UPSERT [9, null] #3",
            "DELETE [7, null] #4",
            "DELETE [never, null] #5");
    assertThat(snapshot.isBounded()).isEqualTo(PCollection.IsBounded.BOUNDED);
    assertThat(current.texts()).containsExactlyInAnyOrder("[8, ]", "[9, null]");
    assertThat(objects.texts()).containsExactlyInAnyOrder("7 blue 2", "9 null 3");
    assertThat(pairs.texts())
        .containsExactlyInAnyOrder(
            "[+I KV{7, red}]",
            "[+I KV{8, }]",
            "[-U KV{7, red}, +U KV{7, blue}]",
            "[+I KV{9, null}]",
            "[-D KV{7, blue}]");
  }

  @ParameterizedTest
  @EnumSource
  void badMessagesGoToTheErrorHandlerAndDeleteNothing(TestRunner runner) {
    String json = topics.create("json", 1);
    topics.send(
        json,
        Items.json("7", "red"),
        Message.of("7", ""),
        Message.of("7", "null"),
        Message.of(null, "{}"),
        Items.json("8", "blue"));
    String numbers = topics.create("numbers", 1);
    topics.send(numbers, Message.of("7", "\0\0\0*"), Message.of("7", "three"));
    String sizes = topics.create("sizes", 1);
    String id = new UUID(-1, -1).toString();
    topics.send(
        sizes,
        Message.of(id, "S"),
        Message.of(id.toUpperCase(Locale.ROOT), "L"),
        Message.of(id, "XL"),
        Message.tombstone("seven"));
    Schema sized =
        Schema.builder()
            .addLogicalTypeField("id", SqlTypes.UUID)
            .addLogicalTypeField("size", EnumerationType.create("S", "L"))
            .build();
    Pipeline pipeline = runner.newPipeline();
    BadRecordErrorHandler<PCollection<String>> handler =
        pipeline.registerBadRecordErrorHandler(PTransform.compose(ReadTest::descriptions));

    Seen rows =
        Seen.in(
            pipeline.apply(
                "rows",
                Items.in(json, UpsertKafkaIO.read(Items.SCHEMA))
                    .withValueFormat("json")
                    .withStopAtLatestOffsets()
                    .withBadRecordErrorHandler(handler)),
            Items::text);
    Seen pairs =
        Seen.in(
            pipeline.apply(
                "pairs",
                Items.at(
                        numbers,
                        UpsertKafkaIO.read(StringDeserializer.class, IntegerDeserializer.class))
                    .withStopAtLatestOffsets()
                    .withBadRecordErrorHandler(handler)
                    .upserts()),
            Object::toString);
    Seen logical =
        Seen.in(
            pipeline.apply(
                "logical",
                Items.in(sizes, UpsertKafkaIO.read(sized))
                    .withStopAtLatestOffsets()
                    .withBadRecordErrorHandler(handler)),
            change -> change.kind().name());
    handler.close();
    Seen bad = Seen.in(handler.getOutput(), description -> description);
    runner.run(pipeline);

    assertThat(rows.texts()).containsExactlyInAnyOrder("+I [7, red]", "+I [8, blue]");
    assertThat(pairs.texts()).containsExactly("UPSERT KV{7, 42} #0");
    assertThat(logical.texts()).containsExactlyInAnyOrder("INSERT", "UPDATE");
    assertThat(bad.texts())
        .satisfiesExactlyInAnyOrder(
            text -> assertThat(text).contains(sizes, "offset 2", "XL of field 'size'"),
            text -> assertThat(text).contains(sizes, "offset 3", "not a UUID"),
            text -> assertThat(text).contains(json, "offset 1"),
            text -> assertThat(text).contains(json, "offset 2"),
            text -> assertThat(text).contains(json, "offset 3"),
            text -> assertThat(text).contains(numbers, "offset 1", "IntegerDeserializer"));
  }

  @ParameterizedTest
  @EnumSource
  void factsWaitForTheWholeTableAndKeepTheirWindows(TestRunner runner) {
    String topic = topics.create("items", 3);
    topics.send(topic, Message.of("gone", "old"), Message.of("last", "old"));
    topics.send(topic, IntStream.range(0, 5000).mapToObj(i -> Message.of("k" + i, "x")).toList());
    topics.send(topic, Message.tombstone("gone"), Message.of("last", "new"));
    String pairs = topics.create("pairs", 1);
    topics.send(pairs, Message.of("1,a", "1,a,found"));
    Pipeline pipeline = runner.newPipeline();
    TableRead<Row> table =
        Items.in(topic, UpsertKafkaIO.read(Items.SCHEMA))
            .withConsumerConfigUpdates(Map.of("max.poll.records", 200))
            .withStopAtLatestOffsets();
    Schema composite =
        Schema.builder().addInt64Field("n").addStringField("s").addStringField("v").build();
    PCollection<String> facts =
        pipeline.apply(
            Create.timestamped(fact("last", 15), fact("last", 25), fact("gone", 15), fact("", 15)));

    Seen counts =
        Seen.in(
            facts
                .apply(
                    Window.into(SlidingWindows.of(Duration.millis(20)).every(Duration.millis(10))))
                .apply("by one field", table.lookup(id -> id.isEmpty() ? null : id))
                .apply(
                    MapElements.into(TypeDescriptors.strings())
                        .via(pair -> Items.text(pair.getValue())))
                .apply(Count.perElement())
                .apply(Reify.timestamps()),
            count -> count.getValue() + " until " + count.getTimestamp().getMillis());
    Seen byTwo =
        Seen.in(
            facts.apply(
                "by two fields",
                Items.at(pairs, UpsertKafkaIO.read(composite))
                    .withPrimaryKey("n", "s")
                    .withKeyFormat("csv")
                    .withValueFormat("csv")
                    .withStopAtLatestOffsets()
                    .lookup(id -> List.of(1L, id.equals("gone") ? "a" : "b"))),
            pair -> Items.text(pair.getValue()));
    runner.run(pipeline);

    assertThat(counts.texts())
        .containsExactlyInAnyOrder(
            "KV{[last, new], 1} until 19",
            "KV{[last, new], 2} until 29",
            "KV{[last, new], 1} until 39",
            "KV{none, 2} until 19",
            "KV{none, 2} until 29");
    assertThat(byTwo.texts()).containsExactlyInAnyOrder("[1, a, found]", "none", "none", "none");
  }

  @ParameterizedTest
  @EnumSource
  void aFactFindsAMapKeyWhateverTheOrderOfItsEntries(TestRunner runner) {
    String topic = topics.create("series", 1);
    topics.send(topic, Message.of("{\"tags\":{\"b\":2,\"a\":1}}", "{\"name\":\"found\"}"));
    Schema series =
        Schema.builder()
            .addMapField("tags", Schema.FieldType.STRING, Schema.FieldType.INT32)
            .addStringField("name")
            .build();
    Pipeline pipeline = runner.newPipeline();
    Seen found =
        Seen.in(
            pipeline
                .apply(Create.of("ab", "ba", "b"))
                .apply(
                    Items.at(topic, UpsertKafkaIO.read(series))
                        .withPrimaryKey("tags")
                        .withKeyFormat("json")
                        .withValueFormat("json")
                        .withOption("value.fields-include", "EXCEPT_KEY")
                        .withStopAtLatestOffsets()
                        .<String>lookup(ReadTest::tags)),
            pair -> pair.getKey() + (pair.getValue() == null ? " missing" : " found"));
    runner.run(pipeline);

    assertThat(found.texts()).containsExactlyInAnyOrder("ab found", "ba found", "b missing");
  }

  private static Map<String, Integer> tags(String letters) {
    Map<String, Integer> tags = new LinkedHashMap<>();
    letters.chars().forEach(letter -> tags.put(Character.toString(letter), letter - 'a' + 1));
    return tags;
  }

  static PCollection<String> descriptions(PCollection<BadRecord> bad) {
    return bad.apply(
        MapElements.into(TypeDescriptors.strings())
            .via(each -> each.getFailure().getDescription()));
  }

  private static TimestampedValue<String> fact(String id, long time) {
    return TimestampedValue.of(id, Instant.ofEpochMilli(time));
  }
}
