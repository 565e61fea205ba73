package dev.upsertkafka.io.internal.table;

import static dev.upsertkafka.io.internal.table.Tables.stock;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.upsertkafka.io.format.DataType;
import dev.upsertkafka.io.internal.client.TopicAdmin;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TableChecksTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          connector=upsert_kafk | 'connector' must be one of upsert-kafka, kafka, but is
          -topic | Exactly one of the options 'topic' and 'topic-pattern'
          topic=a,b | Separate topics with ';'
          -topic, topic-pattern=( | 'topic-pattern' must be a regular expression
          format=json | 'format' and 'value.format' are the same option
          value.format=jsno | Unknown format 'jsno'. Did you mean 'json'?
          value.json.ignore-parse-error=true | Did you mean 'value.json.ignore-parse-errors'?
          key.json.ignore-parse-errors=yes | 'key.json.ignore-parse-errors' must be true or false
          properties.value.deserializer=x | 'properties.value.deserializer' cannot be set
          key.fields=sku | 'key.fields' is for the 'kafka' connector
          key.fields-prefix=k_, value.fields-include=EXCEPT_KEY | 'sku' does not start with
          connector=kafka, key.fields=sku | cannot have a primary key
          scan.startup.mode=timestamp | 'scan.startup.timestamp-millis' is required
          scan.bounded.timestamp-millis=5 | has no effect without 'scan.bounded.mode'
          scan.bounded.mode=group-offsets | needs 'properties.group.id'
          scan.bounded.specific-offsets=0:5 | must be a list such as partition:0,offset:42
          topic=a;b, scan.startup.mode=specific-offsets | needs exactly one 'topic'
          scan.parallelism=0 | 'scan.parallelism' must be a whole number from 1, but is '0'
          scan.version-column=qyt | Did you mean 'qty'?
          scan.bad-message.policy=dead-letter | and 'scan.bad-message.topic' go together
          scan.bad-message.policy=dead-letter, scan.bad-message.topic=stock | that the table reads
          connector.topic=other | 'topic' is also given in its older spelling
          """)
  void aSourceRefuses(String changes, String message) {
    assertThatThrownBy(() -> SourceSpec.of(stock(changes)))
        .hasMessageStartingWith("Table 'stock': ")
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          sink.buffer-flush.interval=1 s | must both be above zero, or neither
          topic=a;b | needs a column with METADATA FROM 'topic'
          properties.acks=0 | can lose rows
          properties.acks=1, properties.max.in.flight.requests.per.connection=5 | must be 1
          properties.max.in.flight.requests.per.connection=10 | must be 1
          properties.partitioner.ignore.keys=true | must keep each key in one partition
          connector.sink-partitioner=round-robin | needs 'update-mode' = 'append'
          connector.sink-partitioner=custom | 'connector.sink-partitioner-class' go together
          sink.partitioner=java.lang.String | implements org.apache.kafka.clients.producer
          """)
  void aSinkRefuses(String changes, String message) {
    assertThatThrownBy(() -> SinkSpec.of(stock(changes))).hasMessageContaining(message);
  }

  @Test
  void reportsAllMissingAndUnknownOptionsTogether() {
    assertThatThrownBy(() -> SinkSpec.of(stock("-key.format, -value.format, tpoic=x")))
        .hasMessage(
            """
            Table 'stock': Option 'key.format' is required.
            Option 'value.format' is required.
            Unknown option 'tpoic'. Did you mean 'topic'?""");
  }

  @Test
  void aSinkIgnoresScanOptionsAndASourceSinkOptions() {
    assertThat(SinkSpec.of(stock("scan.bounded.mode=timestamp")).acceptsUpdates()).isTrue();
    assertThat(SourceSpec.of(stock("sink.buffer-flush.max-rows=5")).isBounded()).isFalse();
  }

  @Test
  void theOlderFormatTypeSetsBothFormatsAndTheirOptions() {
    CheckedTable table =
        SinkSpec.of(stock("-key.format, -value.format, format.type=csv, format.field-delimiter=;"))
            .table();
    assertThat(table.keyFormat().name()).isEqualTo("csv");
    assertThat(table.keyFormat().options().asMap()).isEqualTo(Map.of("field-delimiter", ";"));
    assertThat(table.valueFormat().options().asMap()).isEqualTo(Map.of("field-delimiter", ";"));
  }

  @Test
  void clientsGetTheUsersSettingsButNotWhereThoseLoseData() {
    SourceSpec spec =
        SourceSpec.of(
            stock(
                "properties.auto.offset.reset=latest, properties.acks=1, "
                    + "properties.sasl.jaas.config=org.apache.flink.kafka.shaded.org.X secret"));
    assertThat(spec.table().clients().consumer())
        .containsEntry("isolation.level", "read_committed")
        .containsEntry("auto.offset.reset", "none")
        .containsEntry("sasl.jaas.config", "org.X secret");
    assertThat(spec.table().clients().producer())
        .containsEntry("max.in.flight.requests.per.connection", "1");
    assertThat(spec.displayData() + " " + spec).contains("stock").doesNotContain("secret");
  }

  @Test
  void metadataIsConvertedToItsColumnsTypeInTheSessionsZone() {
    Column sent = Column.metadata("sent", DataType.timestamp(0), "timestamp", false);
    ZoneId berlin = ZoneId.of("Europe/Berlin");
    Instant noon = Instant.parse("2030-01-01T12:00:00Z");
    LocalDateTime local = LocalDateTime.parse("2030-01-01T13:00");
    SourceSpec source = SourceSpec.of(stock("", sent)).withTimeZone(berlin);
    assertThat(source.castOf(sent).apply(noon.plusMillis(999))).isEqualTo(local);
    SinkSpec sink = SinkSpec.of(stock("", sent)).withTimeZone(berlin);
    assertThat(sink.castOf(Metadata.TIMESTAMP).apply(local)).isEqualTo(noon);
  }

  @Test
  void aChangeLogWithNoMessageKeyKeepsEachWriterInOnePartition() {
    String changes = "connector=kafka, -key.format, value.format=debezium-json";
    assertThat(SinkSpec.of(stock(changes)).partitioning()).isEqualTo(SinkSpec.Partitioning.FIXED);
  }

  @Test
  void aLoginThatCannotBeParsedIsNotQuoted() {
    String login = "properties.sasl.jaas.config=Module required password=\"a\"SECRET\";";
    CheckedTable table =
        SourceSpec.of(stock("properties.security.protocol=SASL_PLAINTEXT, " + login)).table();
    assertThatThrownBy(() -> new TopicAdmin(table))
        .hasMessageContaining("'properties.sasl.jaas.config' cannot be parsed")
        .hasMessageNotContaining("SECRET")
        .hasNoCause();
  }

  @Test
  void metadataThatCannotBeHadIsRefused() {
    assertThatThrownBy(
            () -> SourceSpec.of(stock("", Column.metadata("o", DataType.BIGINT, "ofset", true))))
        .hasMessageContaining("Did you mean 'offset'?");
    assertThatThrownBy(
            () -> SourceSpec.of(stock("", Column.metadata("o", DataType.DATE, "offset", true))))
        .hasMessageContaining("'o' cannot be converted from BIGINT to DATE");
    assertThatThrownBy(
            () -> SinkSpec.of(stock("", Column.metadata("o", DataType.BIGINT, "offset", false))))
        .hasMessageContaining("Declare it VIRTUAL");
  }

  @ParameterizedTest
  @CsvSource({"100,100", "100ms,100", "1 s,1000", "2 MIN,120000", "1h,3600000", "PT2S,2000"})
  @CsvSource({"9223372036854775807 s,9223372036854775807", "P100000000000000D,9223372036854775807"})
  void durationsAreSpeltAsInFlink(String text, long millis) {
    SourceSpec spec = SourceSpec.of(stock("scan.tombstone-retention=" + text));
    assertThat(spec.table().options().get(ConnectorOptions.TOMBSTONE_RETENTION))
        .isEqualTo(Duration.ofMillis(millis));
  }
}
