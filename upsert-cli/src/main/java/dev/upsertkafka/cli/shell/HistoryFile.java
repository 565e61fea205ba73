package dev.upsertkafka.cli.shell;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.APPEND;

import dev.upsertkafka.sql.internal.script.ClientInput;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Earlier shells' statements, one on each line, without their secrets. JLine's own file would hold
 * exactly what can be recalled, and a statement must keep its password until the shell ends.
 */
record HistoryFile(Path path) {
  static final int ENTRIES = 1000;

  private static final Pattern ESCAPE = Pattern.compile("\\\\([\\\\n])");

  /** The latest entries, oldest first. Any secret among them is taken out of the file. */
  List<String> load() throws IOException {
    if (!Files.exists(path)) {
      return List.of();
    }
    List<String> lines = new String(Files.readAllBytes(path), UTF_8).lines().toList();
    List<String> latest = lines.subList(Math.max(0, lines.size() - ENTRIES), lines.size());
    List<String> entries =
        latest.stream().map(line -> ClientInput.of(unescape(line)).withoutSecrets()).toList();
    List<String> harmless = entries.stream().map(HistoryFile::escape).toList();
    if (lines.size() > 2 * ENTRIES || !harmless.equals(latest)) {
      Files.write(path, harmless);
    }
    return entries;
  }

  void add(ClientInput entry) throws IOException {
    if (!Files.exists(path)) {
      create();
    }
    String line = escape(entry.withoutSecrets().strip());
    Files.write(path, (line + "\n").getBytes(UTF_8), APPEND);
  }

  private void create() throws IOException {
    if (path.getFileSystem().supportedFileAttributeViews().contains("posix")) {
      Files.createFile(
          path, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
    } else {
      Files.createFile(path);
    }
  }

  private static String escape(String entry) {
    return entry.replace("\\", "\\\\").replace("\n", "\\n");
  }

  private static String unescape(String line) {
    return ESCAPE
        .matcher(line)
        .replaceAll(escape -> escape.group(1).equals("n") ? "\n" : Matcher.quoteReplacement("\\"));
  }
}
