package dev.upsertkafka.cli.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.concurrent.CompletableFuture;
import org.apache.beam.sdk.util.UserCodeException;
import org.junit.jupiter.api.Test;

class TerminalTest {
  private final Throwable foreign = catchThrowable(() -> Integer.parseInt("x\nmore"));

  @Test
  void controlCharactersAreEscapedOnEveryPath() {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    PrintStream stream = new EscapingStream(bytes);
    stream.println("a\u001b[2J\té");
    stream.printf("%s%n", "b\r\u009b");
    stream.println((Object) (char) 0x202e);

    assertThat(bytes.toString(UTF_8)).isEqualTo("a\\u001b[2J\té\nb\\u000d\\u009b\n\\u202e\n");
  }

  @Test
  void wrappersAreDroppedAndTheRootCauseIsKept() {
    Throwable own =
        catchThrowable(
            () -> {
              throw new IllegalStateException("Cannot write to topic t", foreign);
            });
    Throwable wrapped =
        catchThrowable(CompletableFuture.failedFuture(UserCodeException.wrap(own))::join);

    assertThat(FailureMessage.of(wrapped))
        .isEqualTo(
            "Cannot write to topic t\nCaused by: NumberFormatException: For input string: \"x");
  }

  @Test
  void aRefusalStandsAlone() {
    assertThat(FailureMessage.of(new IllegalArgumentException("Line 3: not a number", foreign)))
        .isEqualTo("Line 3: not a number");
  }

  @Test
  void nothingIsSaidTwiceAndSomethingIsAlwaysSaid() {
    Throwable inner = new IllegalStateException("no key");

    assertThat(FailureMessage.of(new IllegalStateException("Offset 4: no key", inner)))
        .isEqualTo("Offset 4: no key");
    assertThat(FailureMessage.of(new OutOfMemoryError())).isEqualTo("OutOfMemoryError");
  }

  @Test
  void aPasswordInAUrlIsHiddenWhoeverQuotesIt() {
    Throwable failure =
        new IllegalStateException(
            "Cannot reach https://host:8081/a or 'SASL_SSL://me:SEC/R@T@host'",
            new IllegalArgumentException("Invalid url: SASL_SSL://me:SEC/R@T@host"));
    assertThat(FailureMessage.report(failure, true))
        .contains("https://host:8081/a or 'SASL_SSL://***@host'")
        .doesNotContain("SEC");
  }
}
