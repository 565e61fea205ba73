package dev.upsertkafka.sql.internal.syntax;

import dev.upsertkafka.io.internal.text.UrlCredentials;
import dev.upsertkafka.sql.internal.syntax.Token.Kind;
import java.util.BitSet;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Finds the characters of a script that an error or a history must not show. It errs towards
 * hiding, and looks twice: at the tokens, as the parser does, and at the raw text, because a script
 * with a syntax error may have its quotes out of step.
 */
final class Secrets {
  private static final Pattern SECRET_NAME =
      Pattern.compile(
          "(?i)(?:passw|passphrase|pwd|secret|token|jaas|credential|user[._-]?info|keystore\\.key"
              + "|(?:private|api|access|account)[._-]?key|authorization)[\\w.-]*+");

  private static final Pattern SECRET_KEY =
      Pattern.compile(SECRET_NAME.pattern() + "(?:['\"`]\\s*+[=:]?|\\s*+[=:])\\s*+");

  /** The next option, or the end of the option list or of the statement. */
  private static final Pattern AFTER_VALUE =
      Pattern.compile(
          "(?i),?\\s*+(?:'[\\w.-]++'\\s*+=|\"[\\w.-]++\"\\s*+:)"
              + "|(?<=['\\s])\\)\\s*+(?:;|\\*/|LIKE\\s|AS\\s|\\z)"
              + "|;[ \\t]*+(?:\\n|\\z)");

  /** A value may itself hold what looks like its end. */
  private static final Pattern QUOTED_VALUE =
      Pattern.compile("(?:'[^']*+')++(?=\\s*+(?:[,);]|\\z))");

  /** A key whose value is an address, even if that has no scheme. */
  private static final Pattern ADDRESS_NAME = Pattern.compile("(?i).*ur[li]s?");

  /** An address, after such a key or from its scheme, up to a closing quote or the line's end. */
  private static final Pattern ADDRESS =
      Pattern.compile(
          "(?i)(?:ur[li]s?(?:['\"`]\\s*+[=:]?|\\s*+=)\\s*+['\"]?|(?=://))(.+?)(?='[\\s,);]|\\n|\\z)");

  private final String text;
  private final BitSet hidden = new BitSet();

  private Secrets(String text) {
    this.text = text;
  }

  static BitSet find(String text) {
    Secrets secrets = new Secrets(text);
    secrets.searchRawText();
    secrets.searchTokens();
    return secrets.hidden;
  }

  private void searchRawText() {
    Matcher key = SECRET_KEY.matcher(text);
    Matcher after = AFTER_VALUE.matcher(text);
    Matcher quoted = QUOTED_VALUE.matcher(text);
    while (key.find()) {
      hidden.set(key.end(), after.find(key.end()) ? after.start() : text.length());
      if (quoted.region(key.end(), text.length()).lookingAt()) {
        hidden.set(key.end(), quoted.end());
      }
    }
    ADDRESS.matcher(text).results().forEach(url -> hideCredentials(url.start(1), url.end(1)));
  }

  private void searchTokens() {
    List<Token> tokens =
        Lexer.scan(text).stream().filter(token -> token.kind() != Kind.COMMENT).toList();
    for (int i = 0; i < tokens.size(); i++) {
      Token token = tokens.get(i);
      if (token.kind() != Kind.STRING && token.kind() != Kind.ESCAPED_STRING) {
        continue;
      }
      String key = i >= 2 && tokens.get(i - 1).is("=") ? tokens.get(i - 2).value() : "";
      if (SECRET_NAME.matcher(key).find()) {
        hidden.set(token.start(), token.end());
      }
      int start = text.indexOf('\'', token.start()) + 1;
      int end = Math.max(start, token.end() - 1);
      Matcher innerKey = SECRET_KEY.matcher(text).region(start, end);
      if (innerKey.find()) {
        hidden.set(innerKey.end(), end);
      }
      if (ADDRESS_NAME.matcher(key).matches() || token.value().contains("://")) {
        hideCredentials(start, token.end());
      }
    }
  }

  private void hideCredentials(int start, int end) {
    String address = text.substring(start, end);
    int at = address.lastIndexOf('@');
    if (at >= 0) {
      hidden.set(start + UrlCredentials.start(address), start + at);
    }
  }
}
