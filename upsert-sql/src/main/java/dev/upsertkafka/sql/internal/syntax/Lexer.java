package dev.upsertkafka.sql.internal.syntax;

import dev.upsertkafka.sql.internal.syntax.Token.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Splits SQL into tokens. It alone says where a text, a quoted name or a comment ends. */
public final class Lexer {
  private static final Pattern UNICODE_ESCAPE = Pattern.compile("\\\\(\\\\|\\p{XDigit}{4})?");
  private static final Pattern OTHER_ESCAPE = Pattern.compile("(?i)\\s*UESCAPE\\b");

  private final String text;
  private final List<Token> tokens = new ArrayList<>();
  private int position;
  private int hintStart = -1;
  private @Nullable Token statementStart;
  private @Nullable Fault fault;

  private record Fault(int offset, String message) {}

  private Lexer(String text, int end) {
    this.text = text;
    while (position < end) {
      step();
    }
  }

  /** The tokens that a parser reads: no comments, and {@link Kind#END} last. */
  static List<Token> tokens(ScriptSource source) {
    String text = source.whole().text();
    Lexer lexer = new Lexer(text, text.length());
    if (lexer.fault != null) {
      throw source.error(lexer.fault.offset, lexer.fault.message);
    } else if (lexer.hintStart >= 0) {
      throw source.error(lexer.hintStart, "This hint is never closed with */.");
    }
    List<Token> tokens = lexer.tokens;
    tokens.removeIf(token -> token.kind() == Kind.COMMENT);
    int end = tokens.isEmpty() ? 0 : tokens.get(tokens.size() - 1).end();
    tokens.add(new Token(Kind.END, "", end, end));
    return tokens;
  }

  /** The tokens and comments of any text. One that is never closed runs to the end. */
  public static List<Token> scan(String text) {
    return new Lexer(text, text.length()).tokens;
  }

  /** The token or comment that holds a character, which must not be a space. */
  public static Token tokenAt(String text, int offset) {
    List<Token> tokens = new Lexer(text, offset + 1).tokens;
    return tokens.get(tokens.size() - 1);
  }

  private void step() {
    int start = position;
    int c = text.codePointAt(start);
    if (isSpace(c)) {
      skipWhile(Lexer::isSpace);
    } else if (at("--") || (at("//") && !continuesUrl())) {
      skipWhile(next -> next != '\n' && next != '\r');
      add(Kind.COMMENT, text.substring(start, position), start);
    } else if (at("/*+") && hintStart < 0) {
      hintStart = start;
      take(Kind.HINT_START, 3);
    } else if (at("*/") && hintStart >= 0) {
      hintStart = -1;
      take(Kind.HINT_END, 2);
    } else if (at("/*")) {
      skipBlockComment();
      add(Kind.COMMENT, text.substring(start, position), start);
    } else if (at("E'") || at("e'")) {
      skipEscapedString();
      add(Kind.ESCAPED_STRING, text.substring(start, position), start);
    } else if (at("U&'") || at("u&'")) {
      position += 2;
      add(Kind.STRING, unescape(quoted('\''), start), start);
    } else if (c == '\'') {
      add(Kind.STRING, quoted('\''), start);
    } else if (c == '`') {
      add(Kind.QUOTED_NAME, quoted('`'), start);
    } else if (c == '"') {
      add(Kind.DOUBLE_QUOTED, quoted('"'), start);
    } else if (isWordPart(c)) {
      skipWhile(Lexer::isWordPart);
      String word = text.substring(start, position);
      add(word.chars().allMatch(d -> d >= '0' && d <= '9') ? Kind.NUMBER : Kind.WORD, word, start);
    } else {
      take(Kind.SYMBOL, Character.charCount(c));
    }
  }

  /** An unquoted SET value may be a URL, whose slashes start no comment. */
  private boolean continuesUrl() {
    if (statementStart == null || !statementStart.is("SET")) {
      return false;
    }
    Token last = tokens.get(tokens.size() - 1);
    return last.end() == position && (last.is(":") || last.is("/"));
  }

  private void skipBlockComment() {
    int end = text.indexOf("*/", position + 2);
    if (end < 0) {
      fail(position, "This comment is never closed with */.");
    }
    position = end < 0 ? text.length() : end + 2;
  }

  private void skipEscapedString() {
    int start = position;
    position += 2;
    while (position < text.length()) {
      if (at("\\") || at("''")) {
        position += 2;
      } else if (text.charAt(position++) == '\'') {
        return;
      }
    }
    fail(start + 1, "The quote ' is never closed.");
    position = text.length();
  }

  private String quoted(char quote) {
    int start = position;
    StringBuilder value = new StringBuilder();
    while (true) {
      int end = text.indexOf(quote, position + 1);
      if (end < 0) {
        fail(firstRunOn(start), "The quote " + quote + " is never closed.");
        value.append(text, position + 1, text.length());
        position = text.length();
        return value.toString();
      }
      value.append(text, position + 1, end);
      position = end + 1;
      if (position == text.length() || text.charAt(position) != quote) {
        return value.toString();
      }
      value.append(quote);
    }
  }

  /** One missing quote shifts all later ones: the likely slip is the first to span two lines. */
  private int firstRunOn(int unclosed) {
    return tokens.stream()
        .filter(token -> text.charAt(token.start()) == text.charAt(unclosed))
        .filter(token -> token.value().contains("\n"))
        .map(Token::start)
        .findFirst()
        .orElse(unclosed);
  }

  private String unescape(String literal, int start) {
    if (OTHER_ESCAPE.matcher(text).region(position, text.length()).lookingAt()) {
      // Only a query can name another escape character, and Calcite reads its texts.
      return literal;
    }
    return UNICODE_ESCAPE
        .matcher(literal)
        .replaceAll(
            escape -> {
              String code = escape.group(1);
              if (code == null) {
                fail(start, "In U&'...', four hex digits must follow a backslash.");
                return "";
              }
              return Matcher.quoteReplacement(
                  code.equals("\\") ? code : Character.toString(Integer.parseInt(code, 16)));
            });
  }

  private boolean at(String prefix) {
    return text.startsWith(prefix, position);
  }

  private void skipWhile(IntPredicate test) {
    while (position < text.length() && test.test(text.codePointAt(position))) {
      position += Character.charCount(text.codePointAt(position));
    }
  }

  private void take(Kind kind, int length) {
    int start = position;
    position += length;
    add(kind, text.substring(start, position), start);
  }

  private void add(Kind kind, String value, int start) {
    Token token = new Token(kind, value, start, position);
    tokens.add(token);
    if (token.is(";")) {
      statementStart = null;
    } else if (statementStart == null && kind != Kind.COMMENT) {
      statementStart = token;
    }
  }

  private void fail(int offset, String message) {
    if (fault == null) {
      fault = new Fault(offset, message);
    }
  }

  /** Text copied from a web page has no-break spaces, and joined files have byte-order marks. */
  private static boolean isSpace(int c) {
    return Character.isWhitespace(c) || Character.isSpaceChar(c) || c == 0xFEFF;
  }

  private static boolean isWordPart(int c) {
    return Character.isJavaIdentifierPart(c) && !Character.isIdentifierIgnorable(c);
  }
}
