package dev.upsertkafka.cli.ingest.job;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.upsertkafka.cli.script.ScriptFile;
import dev.upsertkafka.cli.script.Variables;
import dev.upsertkafka.io.tables.TableChange;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JobFileTest {
  private static final String SAMPLE =
      ScriptFile.text(Path.of("../samples/src/main/resources/ingest/shop.yaml"));
  private static final Variables VARIABLES =
      new Variables(
          List.of("mysql.hostname=db", "mysql.port=3307", "kafka=k:9092"),
          Map.of("MYSQL_PASSWORD", "*s3cret: #"));

  @Test
  void readsTheSample() {
    IngestJob job = IngestJob.decode(parse(SAMPLE).encode());
    assertThat(job.login())
        .isEqualTo(new Login("db", 3307, "ingest", "*s3cret: #", "preferred", 8601));
    assertThat(job.name()).isEqualTo("Shop topics");
    assertThat(job.writeOptions())
        .containsEntry("properties.bootstrap.servers", "k:9092")
        .containsEntry("sink.delivery-guarantee", "at-least-once");
    assertThat(topics(job, "shop", "orders_12")).containsExactly("orders");
    assertThat(topics(job, "shop", "users")).containsExactly("shop.users");
  }

  @Test
  void takesAByteOrderMarkAndWindowsLineEnds(@TempDir Path folder) throws IOException {
    for (Charset charset : List.of(UTF_8, UTF_16LE)) {
      Path file = folder.resolve("job.yaml");
      Files.writeString(file, "\uFEFF" + SAMPLE.replace("\n", "\r\n"), charset);
      assertThat(parse(ScriptFile.text(file)).encode()).isEqualTo(parse(SAMPLE).encode());
    }
  }

  @Test
  void aCheckpointOutlivesAPasswordButNotARoute() {
    IngestJob other = parse(SAMPLE.replace("${mysql.password}", "0123"));
    assertThat(other.login().password()).isEqualTo("0123");
    assertThat(other.identity()).isEqualTo(parse(SAMPLE).identity());
    assertThat(parse(SAMPLE.replace("table: orders", "table: all")).identity())
        .isNotEqualTo(other.identity());
  }

  @Test
  void matchesPatternsAndFillsInRoutes() {
    IngestJob job =
        parse(
            SAMPLE.replace("shop.\\.*", "\\.*.t[0-9]{1,2}, (a|b).x\\.y\n  tables.exclude: b.t1")
                + """
                  - {source-table: '(\\.*).t([0-9]+)', sink-table: $2-of-$1}
                  - {source-table: a.t1, sink-table: ods.<>, replace-symbol: <>}
                """);
    assertThat(List.of("a.t1", "z.T22", "b.x_y", "b.t1", "a.t333", "ab.x_y", "mysql.t1"))
        .filteredOn(
            name -> job.includes(new TableName(name.split("\\.", -1)[0], name.split("\\.", -1)[1])))
        .containsExactly("a.t1", "z.T22", "b.x_y");
    assertThat(topics(job, "a", "t1")).containsExactly("1-of-a", "ods.t1");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          username: | usrname: | line 11: Unknown option 'usrname'. Did you mean 'username'?
          username: | usrname: | line 7: 'source' needs the option 'username'.
          route: | transform: | line 24: Unknown section 'transform'
          sink: | sinks: | The section 'sink' is required.
          type: mysql | type: postgres | line 7: Option 'type' must be mysql, but is 'postgres'.
          8601-8604 | 8604-8601 | line 14: Option 'server-id' must be a number from 1, or a range
          ${mysql.port} | 70000 | line 10: Option 'port' must be a number from 1 to 65535
          ${mysql.hostname} | db/?user=root | line 9: Option 'hostname' must be a host's name
          shop.\\.* | shop.* | line 13: Option 'tables' must be patterns such as
          shop.\\.* | shop..* | line 13: Option 'tables' must be patterns such as
          shop.\\.* | [shop.a, shop.b] | line 13: Option 'tables' takes one value.
          at-least-once | twice | must be one of none, at-least-once, exactly-once
          type: mysql | type:\u00a0mysql | line 7 has a no-break space
          name: Shop | port: 1 | line 10: 'port' is given twice.
          ${kafka} | ${kafk} | line 19: ${kafk} has no value.
          - source-table | ~  source-table~ | 'route' must be a list
          ${mysql.password} | *s3cret | line 12: This is not valid YAML.
          ${mysql.password} | "s3cret | line 12: This is not valid YAML.
          ${mysql.password} | s3cret: x | line 12: This is not valid YAML.
          ${mysql.password} | !s3cret x | line 12: Option 'password' has no plain value.
          ${mysql.password} | #s3cret | line 12: Option 'password' has no plain value.
          password: ${mysql.password} | password:s3cret | line 12: This is not valid YAML.
          password: ${mysql.password} | pasword: s3cret | Did you mean 'password'?
          """)
  void namesAFaultAndItsLineButNoSecret(String right, String wrong, String error) {
    assertThatThrownBy(() -> parse(SAMPLE.replace(right, wrong)))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(error)
        .hasMessageNotContaining("s3cret")
        .hasNoCause();
  }

  private static IngestJob parse(String text) {
    return JobFile.parse("job.yaml", text, VARIABLES::fill);
  }

  private static List<String> topics(IngestJob job, String database, String table) {
    return job.targetsOf(new TableName(database, table)).stream()
        .map(TableChange.Table::topic)
        .toList();
  }
}
