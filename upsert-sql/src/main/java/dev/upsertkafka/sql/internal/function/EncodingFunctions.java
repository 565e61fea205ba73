package dev.upsertkafka.sql.internal.function;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.upsertkafka.io.format.DataType;
import java.net.MalformedURLException;
import java.net.URL;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.charset.Charset;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Locale;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Hashes, encodings, URLs and identifiers. Text is hashed and encoded as UTF-8. */
public final class EncodingFunctions {
  private EncodingFunctions() {}

  @Sql("MD5")
  public static String md5(String text) {
    return hash("MD5", text);
  }

  @Sql("SHA1")
  public static String sha1(String text) {
    return hash("SHA-1", text);
  }

  @Sql("SHA224")
  public static String sha224(String text) {
    return hash("SHA-224", text);
  }

  @Sql("SHA256")
  public static String sha256(String text) {
    return hash("SHA-256", text);
  }

  @Sql("SHA384")
  public static String sha384(String text) {
    return hash("SHA-384", text);
  }

  @Sql("SHA512")
  public static String sha512(String text) {
    return hash("SHA-512", text);
  }

  @Sql("SHA2")
  public static String sha2(String text, int bits) {
    if (bits != 224 && bits != 256 && bits != 384 && bits != 512) {
      throw new IllegalArgumentException("SHA2 has 224, 256, 384 or 512 bits, not " + bits);
    }
    return hash("SHA-" + bits, text);
  }

  @Sql("HASH_CODE")
  public static int hashOf(String text) {
    int hash = text.hashCode();
    return hash < 0 ? -hash : hash;
  }

  @Sql("HASH_CODE")
  public static int hashOf(CallSite site, long number) {
    boolean wide = site.operandType(0).kind() == DataType.Kind.BIGINT;
    return wide ? Long.hashCode(number) : (int) number;
  }

  @Sql("TO_BASE64")
  public static String toBase64(String text) {
    return toBase64(text.getBytes(UTF_8));
  }

  @Sql("TO_BASE64")
  public static String toBase64(byte[] bytes) {
    return Base64.getEncoder().encodeToString(bytes);
  }

  @Sql("FROM_BASE64")
  public static String fromBase64(String text) {
    try {
      return new String(Base64.getDecoder().decode(text), UTF_8);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(TextCasts.quote(text) + " is not Base64", e);
    }
  }

  @Sql("BIN")
  public static String binary(long number) {
    return Long.toBinaryString(number);
  }

  @Sql("HEX")
  public static String hex(long number) {
    return Long.toHexString(number).toUpperCase(Locale.ROOT);
  }

  @Sql("HEX")
  public static String hex(String text) {
    return hex(text.getBytes(UTF_8));
  }

  @Sql("HEX")
  public static String hex(byte[] bytes) {
    return HexFormat.of().withUpperCase().formatHex(bytes);
  }

  /** Of an odd number of digits, the first becomes a zero byte. */
  @Sql("UNHEX")
  public static byte @Nullable [] unhex(String text) {
    try {
      boolean odd = text.length() % 2 == 1;
      byte[] bytes = HexFormat.of().parseHex(odd ? "0" + text : text);
      if (odd) {
        bytes[0] = 0;
      }
      return bytes;
    } catch (IllegalArgumentException e) {
      return null;
    }
  }

  @Sql("ENCODE")
  public static byte[] encode(String text, String charset) {
    return text.getBytes(charset(charset));
  }

  @Sql("DECODE")
  public static String decode(byte[] bytes, String charset) {
    return new String(bytes, charset(charset));
  }

  @Sql("URL_ENCODE")
  public static String urlEncode(String text) {
    return URLEncoder.encode(text, UTF_8);
  }

  @Sql("URL_DECODE")
  public static @Nullable String urlDecode(String text) {
    try {
      return URLDecoder.decode(text, UTF_8);
    } catch (IllegalArgumentException e) {
      return null;
    }
  }

  @Sql("PARSE_URL")
  public static @Nullable String parseUrl(String text, String part) {
    URL url;
    try {
      url = new URL(text);
    } catch (MalformedURLException e) {
      return null;
    }
    return switch (part) {
      case "PROTOCOL" -> url.getProtocol();
      case "AUTHORITY" -> url.getAuthority();
      case "USERINFO" -> url.getUserInfo();
      case "HOST" -> url.getHost();
      case "FILE" -> url.getFile();
      case "PATH" -> url.getPath();
      case "QUERY" -> url.getQuery();
      case "REF" -> url.getRef();
      default -> null;
    };
  }

  @Sql("PARSE_URL")
  public static @Nullable String parseUrl(String text, String part, String key) {
    String query = part.equals("QUERY") ? parseUrl(text, part) : null;
    for (String pair : TextFunctions.split(query == null ? "" : query, "&")) {
      if (pair.startsWith(key) && pair.startsWith("=", key.length())) {
        return pair.substring(key.length() + 1);
      }
    }
    return null;
  }

  @Sql(value = "UUID", deterministic = false)
  public static String uuid() {
    return UUID.randomUUID().toString();
  }

  private static Charset charset(String name) {
    try {
      return Charset.forName(name);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("Unknown character set " + TextCasts.quote(name), e);
    }
  }

  private static String hash(String algorithm, String text) {
    try {
      MessageDigest digest = MessageDigest.getInstance(algorithm);
      return HexFormat.of().formatHex(digest.digest(text.getBytes(UTF_8)));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("This Java runtime lacks " + algorithm, e);
    }
  }
}
