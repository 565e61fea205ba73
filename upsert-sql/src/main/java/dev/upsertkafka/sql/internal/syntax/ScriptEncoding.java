package dev.upsertkafka.sql.internal.syntax;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.CharConversionException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CoderResult;

/** Decodes a script file: UTF-8, or UTF-16 or UTF-32 as editors on Windows save it. */
public final class ScriptEncoding {
  private ScriptEncoding() {}

  /**
   * The file's text. Bytes that are not valid are an error, since a guess could alter a literal.
   */
  public static String decode(byte[] bytes) throws CharConversionException {
    Charset charset = detect(bytes);
    ByteBuffer in = ByteBuffer.wrap(bytes);
    CharBuffer out = CharBuffer.allocate(bytes.length);
    CoderResult result = charset.newDecoder().decode(in, out, true);
    String text = out.flip().toString();
    if (!result.isError()) {
      return text;
    }
    SqlText whole = ScriptSource.of(text).whole();
    int end = whole.text().length();
    String message =
        "The byte 0x%02X is not %s here. Save the file as UTF-8."
            .formatted(bytes[in.position()], charset);
    SqlException fault = whole.slice(end, end).error(message);
    // It can take the rest of the line to tell that its start is a secret.
    ScriptSource lenient = ScriptSource.of(new String(bytes, charset));
    throw new CharConversionException(lenient.located(fault).getMessage());
  }

  /** Whether the first bytes show the encoding, so that UTF-8 is not just assumed. */
  public static boolean isEvident(byte[] bytes) {
    return !detect(bytes).equals(UTF_8)
        || (byteAt(bytes, 0) == 0xEF && byteAt(bytes, 1) == 0xBB && byteAt(bytes, 2) == 0xBF);
  }

  /** A script starts with a byte-order mark or with ASCII, so its first four bytes tell. */
  public static Charset detect(byte[] bytes) {
    int first = byteAt(bytes, 0);
    int second = byteAt(bytes, 1);
    if (first == 0 && second == 0 && byteAt(bytes, 2) == 0xFE) {
      return Charset.forName("UTF-32BE");
    }
    if (first == 0xFF && second == 0xFE) {
      return byteAt(bytes, 2) == 0 && byteAt(bytes, 3) == 0
          ? Charset.forName("UTF-32LE")
          : UTF_16LE;
    }
    if ((first == 0xFE && second == 0xFF) || (first == 0 && second > 0)) {
      return UTF_16BE;
    }
    return first > 0 && second == 0 ? UTF_16LE : UTF_8;
  }

  private static int byteAt(byte[] bytes, int index) {
    return index < bytes.length ? bytes[index] & 0xFF : -1;
  }
}
