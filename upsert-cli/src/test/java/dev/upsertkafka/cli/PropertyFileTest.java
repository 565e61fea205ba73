package dev.upsertkafka.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.upsertkafka.cli.terminal.FailureMessage;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PropertyFileTest {
  private static final String TEXT = "security.protocol=SSL\r\nclient.id=café\r\n";
  private static final Map<String, String> SETTINGS =
      Map.of("security.protocol", "SSL", "client.id", "café");

  @TempDir Path folder;
  private final List<String> warnings = new ArrayList<>();

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void readsAMarkedFile(String charset) throws IOException {
    assertThat(read(("\uFEFF" + TEXT).getBytes(Charset.forName(charset)))).isEqualTo(SETTINGS);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "ISO-8859-1"})
  void readsAnUnmarkedFile(String charset) throws IOException {
    assertThat(read(TEXT.getBytes(Charset.forName(charset)))).isEqualTo(SETTINGS);
  }

  @Test
  void noInvisibleCharacterBecomesPartOfAKey() throws IOException {
    String joined = "client.id=café\n\uFEFF# mine\n\u00a0security.protocol\u00a0=\u00a0SSL";

    assertThat(read(joined.getBytes(UTF_8))).isEqualTo(SETTINGS);
  }

  @Test
  void aMarkedFileWithABadByteIsRefusedWithoutItsLine() {
    byte[] bytes = "\u00ef\u00bb\u00bfa=b\npin=hunter2é".getBytes(ISO_8859_1);

    assertThatThrownBy(() -> read(bytes))
        .hasMessageContainingAll("client.properties", "Line 2", "not UTF-8")
        .satisfies(e -> assertThat(FailureMessage.report(e, true)).doesNotContain("hunter2"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "a=C:\\users\\me",
        "a=c:\\temp\\new.jks",
        "a=C:\\Program Files\\kafka\\",
        "a=C:\\",
        "a=${file:C:\\keys\\a.properties:pin}",
        "a=Module required keyTab=\"C:\\temp\\me.keytab\";",
        "a=corp\\user",
        "ssl.truststore.location=certs\\trust.jks",
        "ssl.truststore.location=\\\\server\\share\\trust.jks"
      })
  void aWindowsPathKeepsItsBackslashes(String line) throws IOException {
    String[] parts = line.split("=", 2);

    assertThat(read((line + "\nnext=1").getBytes(UTF_8)))
        .isEqualTo(Map.of(parts[0], parts[1], "next", "1"));
    assertThat(warnings).isEmpty();
  }

  @Test
  void aLineWithAPathCanBeContinued() throws IOException {
    assertThat(read("a=M \\\n  keyTab=\"C:\\temp\\a\" \\\n  b=\\u00e9;".getBytes(UTF_8)))
        .isEqualTo(Map.of("a", "M keyTab=\"C:\\temp\\a\" b=é;"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "a.location=C:\\\\users\\\\me\nb=C\\:\\\\temp",
        "a.location=/etc/caf\\u00e9/a\\ b/\\\n  c.jks",
        "a=-----BEGIN\\nAB\\\n  CD\\n-----END\\t",
        "a=Module required \\\r\n  # password=\"a\\\\\\\"b\";",
        "# C:\\users\\\n! it\\user\na : b\nc d \n\n e\\=f=\\\n\ng",
        "a=b\\"
      })
  void javasEscapesKeepTheirMeaning(String text) throws IOException {
    Properties java = new Properties();
    java.load(new ByteArrayInputStream(text.getBytes(ISO_8859_1)));

    assertThat(read(text.getBytes(ISO_8859_1))).isEqualTo(java);
    assertThat(warnings).isEmpty();
  }

  @Test
  void whateverJavaStoresComesBack() throws IOException {
    List<String> parts =
        List.of("C:\\", "\\", "u", "00e9", "é", "上", " ", "=", "#", "\"", "\n", "t");
    Random random = new Random(7);
    Properties stored = new Properties();
    for (int i = 0; i < 500; i++) {
      StringBuilder value = new StringBuilder();
      random.ints(6, 0, parts.size()).forEach(part -> value.append(parts.get(part)));
      // No path holds a line feed.
      stored.put(i + (value.indexOf("\n") < 0 ? ".location" : ".key"), value.toString());
    }
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    stored.store(bytes, null);

    assertThat(read(bytes.toByteArray())).as("seed 7").isEqualTo(stored);
  }

  @Test
  void aBackslashThatIsDroppedGetsAWarning() throws IOException {
    assertThat(read("a=b\npin=hunter\\2".getBytes(UTF_8))).containsEntry("pin", "hunter2");
    assertThat(warnings).singleElement().asString().contains("line 2").doesNotContain("hunter");
  }

  private Map<String, String> read(byte[] bytes) throws IOException {
    return PropertyFile.read(
        Files.write(folder.resolve("client.properties"), bytes), warnings::add);
  }
}
