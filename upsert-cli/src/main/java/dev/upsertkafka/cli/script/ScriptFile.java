package dev.upsertkafka.cli.script;

import dev.upsertkafka.cli.terminal.UsageException;
import dev.upsertkafka.sql.internal.script.ClientInput;
import java.io.IOException;
import java.nio.file.Path;

/**
 * A script that the command line names.
 *
 * @param statements its text, filled in
 * @param identity the text by which a checkpoint directory knows it
 */
public record ScriptFile(ClientInput statements, String identity) {

  /** Reads the file and fills it in. If it cannot be read, that is a {@link UsageException}. */
  public static ScriptFile read(Path file, Variables variables) {
    String name = file.toString();
    String text = text(file);
    return new ScriptFile(
        ClientInput.of(name, variables.fillSql(name, text)),
        ClientInput.of(variables.identity(name, text)).text());
  }

  /** Shows nothing of the text, which may hold secrets. */
  @Override
  public String toString() {
    return "ScriptFile";
  }

  /** A file's text, decoded as a script's is. */
  public static String text(Path file) {
    try {
      return ClientInput.read(file).text();
    } catch (IOException e) {
      throw UsageException.unreadable(file, e);
    }
  }
}
