package dev.upsertkafka.io.internal.client;

import dev.upsertkafka.io.internal.table.CheckedTable;
import dev.upsertkafka.io.internal.text.UrlCredentials;
import java.util.Arrays;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InvalidPidMappingException;
import org.apache.kafka.common.errors.InvalidProducerEpochException;
import org.apache.kafka.common.errors.InvalidTxnStateException;
import org.apache.kafka.common.errors.ProducerFencedException;
import org.apache.kafka.common.errors.TimeoutException;
import org.jspecify.annotations.Nullable;

/** A failure of a table's job, whose message names the table, the cause and the way out. */
public final class KafkaFailure extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public KafkaFailure(CheckedTable table, String message) {
    this(table, message, null);
  }

  public KafkaFailure(CheckedTable table, String message, @Nullable Throwable cause) {
    super("Table '" + table.name() + "': " + UrlCredentials.hideIn(message), cause);
  }

  /** Explains what a client threw while it tried to do something, such as "read topic x". */
  public static KafkaFailure of(CheckedTable table, String action, Throwable thrown) {
    if (isFromJaasParser(thrown)) {
      // The parser's messages quote the text, which holds a password.
      return new KafkaFailure(
          table,
          "Option 'properties.sasl.jaas.config' cannot be parsed. It must look like"
              + " `LoginModule required username=\"...\" password=\"...\";`.");
    }
    Throwable cause = thrown;
    while (advice(cause).isEmpty() && cause.getCause() != null) {
      cause = cause.getCause();
    }
    String message =
        "Cannot %s at %s. %s%s"
            .formatted(action, table.clients().servers(), advice(cause), cause.getMessage());
    return new KafkaFailure(table, message, thrown);
  }

  /** Whether a transaction failed because the producer no longer holds its id. */
  public boolean isFencing() {
    for (Throwable cause = getCause(); cause != null; cause = cause.getCause()) {
      if (cause instanceof ProducerFencedException
          || cause instanceof InvalidProducerEpochException
          || cause instanceof InvalidPidMappingException
          || cause instanceof InvalidTxnStateException) {
        return true;
      }
    }
    return false;
  }

  private static boolean isFromJaasParser(@Nullable Throwable thrown) {
    return thrown != null
        && (Arrays.stream(thrown.getStackTrace())
                .anyMatch(frame -> frame.getClassName().endsWith(".security.JaasConfig"))
            || isFromJaasParser(thrown.getCause()));
  }

  private static String advice(Throwable cause) {
    if (cause instanceof TimeoutException) {
      return "The broker is unreachable, expects another 'properties.security.protocol', or has"
          + " lost the topic: ";
    } else if (cause instanceof AuthenticationException) {
      return "Authentication failed; check the 'properties.sasl.*' and 'properties.ssl.*'"
          + " options: ";
    } else if (cause instanceof AuthorizationException) {
      return "The broker does not allow it to this user: ";
    } else if (cause instanceof OffsetOutOfRangeException) {
      return "The next offset is not in the log, so going on would skip messages. They may have"
          + " expired, or the topic was made anew; start the job without its state: ";
    } else if (cause instanceof ConfigException) {
      return "Check the 'properties.*' options: ";
    }
    return "";
  }
}
