package dev.upsertkafka.cli.terminal;

import dev.upsertkafka.io.internal.text.UrlCredentials;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;

/** The few lines that tell a user why something failed, without the runner's wrappers. */
public final class FailureMessage {
  private static final int FOREIGN_LENGTH = 400;

  private FailureMessage() {}

  /** The whole report of a failure, which has the stack trace only if it is to be verbose. */
  public static String report(Throwable failure, boolean verbose) {
    StringWriter trace = new StringWriter();
    if (verbose) {
      failure.printStackTrace(new PrintWriter(trace));
    }
    return UrlCredentials.hideIn("Error: " + of(failure) + "\n" + trace).stripTrailing();
  }

  /** What this project's code said, outermost first, and then the root cause if it adds to that. */
  public static String of(Throwable failure) {
    List<Throwable> chain = chain(failure);
    List<String> lines = new ArrayList<>();
    boolean explained = false;
    for (Throwable link : chain) {
      if (isOwn(link)) {
        addIfNew(lines, String.valueOf(link.getMessage()), "");
        // A refusal is complete, and the parser's exception under it may quote the script.
        explained |= link instanceof IllegalArgumentException;
      }
    }
    Throwable root = chain.get(chain.size() - 1);
    if (!explained && !isOwn(root)) {
      String kind = root.getClass().getSimpleName();
      String message = root.getMessage();
      if (message == null || message.isBlank()) {
        addIfNew(lines, kind, "");
      } else {
        addIfNew(lines, firstLine(message), kind + ": ");
      }
    }
    return String.join("\nCaused by: ", lines);
  }

  private static List<Throwable> chain(Throwable failure) {
    List<Throwable> chain = new ArrayList<>();
    for (Throwable t = failure; t != null && !chain.contains(t); t = t.getCause()) {
      chain.add(t);
    }
    return chain;
  }

  /** Whether this project's code wrote the message for a reader. */
  private static boolean isOwn(Throwable link) {
    String message = link.getMessage();
    Throwable cause = link.getCause();
    if (message == null || (cause != null && message.equals(cause.toString()))) {
      return false;
    }
    if (link instanceof Error
        || link instanceof NullPointerException
        || link instanceof ClassCastException
        || link instanceof IndexOutOfBoundsException) {
      return false;
    }
    for (StackTraceElement frame : link.getStackTrace()) {
      if (!frame.getClassName().endsWith(".Preconditions")) {
        return frame.getClassName().startsWith("dev.upsertkafka.");
      }
    }
    return false;
  }

  private static String firstLine(String message) {
    String line = message.strip().lines().findFirst().orElseThrow();
    return line.length() > FOREIGN_LENGTH ? line.substring(0, FOREIGN_LENGTH) : line;
  }

  private static void addIfNew(List<String> lines, String message, String label) {
    if (lines.stream().noneMatch(line -> line.contains(message))) {
      lines.add(label + message);
    }
  }
}
