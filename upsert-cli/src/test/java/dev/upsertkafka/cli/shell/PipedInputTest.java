package dev.upsertkafka.cli.shell;

import static org.assertj.core.api.Assertions.assertThat;

import dev.upsertkafka.sql.internal.script.ClientInput;
import java.io.ByteArrayInputStream;
import java.nio.charset.Charset;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PipedInputTest {
  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE"})
  void aPipeIsDecodedAsAFileIs(String charset) {
    byte[] bytes = "\uFEFFSELECT 'café';\r\nQUIT".getBytes(Charset.forName(charset));

    try (PipedInput input =
        new PipedInput(new ByteArrayInputStream(bytes), new CompletableFuture<>())) {
      assertThat(input.next()).extracting(ClientInput::text).isEqualTo("SELECT 'café';\n");
      assertThat(input.next()).extracting(ClientInput::text).isEqualTo("QUIT\n");
      assertThat(input.next()).isNull();
    }
  }
}
