package dev.upsertkafka.io.internal.text;

import java.util.regex.Pattern;

/**
 * Keeps the user and password of a URL out of messages. A password that is not percent-encoded can
 * hold any character, so they are taken to reach from the scheme to the value's last {@code @}.
 */
public final class UrlCredentials {
  private static final Pattern IN_TEXT = Pattern.compile("(?<=://)[^\\s:]*:\\S*@");

  private UrlCredentials() {}

  /** A whole message, with {@code ***} in place of the credentials of each URL in it. */
  public static String hideIn(String text) {
    return IN_TEXT.matcher(text).replaceAll("***@");
  }

  /** Where the credentials start, in a value that has an {@code @}: after its scheme, if any. */
  public static int start(String value) {
    int scheme = value.indexOf("://");
    return scheme >= 0 && scheme < value.indexOf('@') ? scheme + "://".length() : 0;
  }

  /** A value that a message is to quote, with {@code ***} in place of any credentials. */
  public static String hide(String value) {
    int at = value.lastIndexOf('@');
    boolean mayBeUrl = at >= 0 && value.lastIndexOf(':', at) >= 0;
    return mayBeUrl ? value.substring(0, start(value)) + "***" + value.substring(at) : value;
  }
}
