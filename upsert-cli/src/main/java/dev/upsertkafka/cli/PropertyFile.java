package dev.upsertkafka.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.upsertkafka.cli.terminal.UsageException;
import dev.upsertkafka.sql.internal.syntax.ScriptEncoding;
import java.io.CharConversionException;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads Java's properties format as people save it: in any encoding that a script may have, or else
 * in Latin-1, and with Windows paths whose backslashes are not doubled.
 */
final class PropertyFile {
  /** Java would take a byte-order mark or a no-break space for a part of the key. */
  private static final Pattern KEY =
      Pattern.compile("[\\h\\f\\uFEFF]*+((?:[^\\h\\f=:\\\\]|\\\\.)*+)(?:\\h*+([=:])\\h*+)?");

  private static final Pattern PATH_KEY = Pattern.compile(".*[._](location|path|dir|file)");
  private static final Pattern DRIVE = Pattern.compile("(?<![^\\s\"'=:])[A-Za-z]:\\\\(?!\\\\)");
  private static final Pattern ESCAPE = Pattern.compile("(?s)\\\\(u\\p{XDigit}{4}|.|\\z)");

  private final Path file;
  private final Consumer<String> warnings;
  private final StringBuilder escaped = new StringBuilder();
  private boolean continued;
  private boolean isPathKey;

  private PropertyFile(Path file, Consumer<String> warnings) {
    this.file = file;
    this.warnings = warnings;
  }

  /** The file's settings. If it cannot be read, that is a {@link UsageException}. */
  static Map<String, String> read(Path file, Consumer<String> warnings) {
    PropertyFile reader = new PropertyFile(file, warnings);
    Properties properties = new Properties();
    try {
      List<String> lines = decode(Files.readAllBytes(file)).lines().toList();
      for (int i = 0; i < lines.size(); i++) {
        reader.add(lines.get(i), i + 1);
      }
      properties.load(new StringReader(reader.escaped.toString()));
    } catch (IOException | IllegalArgumentException e) {
      throw UsageException.unreadable(file, e);
    }
    Map<String, String> all = new HashMap<>();
    properties.stringPropertyNames().forEach(name -> all.put(name, properties.getProperty(name)));
    return all;
  }

  private static String decode(byte[] bytes) throws CharConversionException {
    try {
      return ScriptEncoding.decode(bytes);
    } catch (CharConversionException e) {
      if (ScriptEncoding.isEvident(bytes)) {
        // The next lines quote the file, and hide only SQL's secrets there.
        throw new CharConversionException(
            String.valueOf(e.getMessage()).lines().findFirst().orElseThrow());
      }
      return new String(bytes, ISO_8859_1);
    }
  }

  /** Respells a line so that {@link Properties} reads it as it was meant. */
  private void add(String line, int number) {
    String value = line;
    Matcher key = KEY.matcher(line);
    if (!continued && key.lookingAt()) {
      if (key.group(1).startsWith("#") || key.group(1).startsWith("!")) {
        return;
      }
      isPathKey = PATH_KEY.matcher(key.group(1)).matches();
      escaped.append(key.group(1)).append(key.group(2) == null ? "" : "=");
      value = line.substring(key.end());
    }
    List<String> escapes = ESCAPE.matcher(value).results().map(found -> found.group(1)).toList();
    if (hasPlainBackslashes(value, escapes)) {
      continued = value.endsWith(" \\") || value.endsWith("\t\\");
      String doubled = value.replace("\\", "\\\\");
      escaped.append(doubled, 0, doubled.length() - (continued ? 1 : 0));
    } else {
      continued = escapes.contains("");
      escaped.append(value);
      if (escapes.stream().anyMatch(escape -> escape.matches("[\\p{L}\\p{N}&&[^tnrf]]"))) {
        warnings.accept(
            "%s, line %d: A backslash is dropped, as Kafka's tools drop it. Double it to keep it."
                .formatted(file, number));
      }
    }
    escaped.append('\n');
  }

  /** Whether Java would refuse the value, or would make no sense of the path in it. */
  private boolean hasPlainBackslashes(String value, List<String> escapes) {
    boolean isPath = isPathKey || DRIVE.matcher(value).find();
    return escapes.contains("u")
        || DRIVE.matcher(value).matches()
        || (isPath && !escapes.stream().allMatch(escape -> escape.matches("u.+|[\\\\ :=#!\"]?")));
  }
}
