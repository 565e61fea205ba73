package dev.upsertkafka.cli.terminal;

import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** The command line is wrong, as opposed to the script or the data. */
public final class UsageException extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  public UsageException(String message) {
    super(message);
  }

  public UsageException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }

  /** A file that the command line names cannot be read. */
  public static UsageException unreadable(Path file, Exception cause) {
    if (cause instanceof NoSuchFileException) {
      return new UsageException("There is no file " + file + ".", cause);
    }
    String why = cause instanceof AccessDeniedException ? "permission denied." : cause.getMessage();
    return new UsageException("Cannot read " + file + ": " + why, cause);
  }
}
