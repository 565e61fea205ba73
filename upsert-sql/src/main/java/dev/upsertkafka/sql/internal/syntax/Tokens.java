package dev.upsertkafka.sql.internal.syntax;

import dev.upsertkafka.sql.internal.syntax.Token.Kind;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A cursor over a script's tokens, with the small phrases that all statements share. */
public final class Tokens {
  private static final List<String> DEFAULT_PATH = List.of("default_catalog", "default_database");
  private static final int LONGEST_ECHO = 40;

  private final ScriptSource source;
  private final List<Token> tokens;
  private int position;

  public Tokens(ScriptSource source) {
    this.source = source;
    this.tokens = Lexer.tokens(source);
  }

  public Token peek() {
    return peek(0);
  }

  /** The token that many places ahead, or behind. */
  public Token peek(int ahead) {
    return tokens.get(Math.max(0, Math.min(position + ahead, tokens.size() - 1)));
  }

  public Token next() {
    Token token = peek();
    position = Math.min(position + 1, tokens.size() - 1);
    return token;
  }

  public boolean at(Kind kind) {
    return peek().kind() == kind;
  }

  /** Whether these keywords or symbols come next. */
  public boolean at(String... spellings) {
    for (int i = 0; i < spellings.length; i++) {
      if (!peek(i).is(spellings[i])) {
        return false;
      }
    }
    return true;
  }

  public boolean atStatementEnd() {
    return at(Kind.END) || at(";");
  }

  /** Moves past these keywords or symbols, if they all come next. */
  public boolean accept(String... spellings) {
    boolean found = at(spellings);
    if (found) {
      position += spellings.length;
    }
    return found;
  }

  public void expect(String... spellings) {
    for (String spelling : spellings) {
      if (!accept(spelling)) {
        throw expected(spelling.length() == 1 ? "'" + spelling + "'" : spelling);
      }
    }
  }

  public String name(String what) {
    if (!peek().isName() || peek().value().isEmpty()) {
      throw expected(what);
    }
    return next().value();
  }

  /** The name of a table, view or function, which may carry Flink's default path. */
  public String objectName(String what) {
    Token first = peek();
    List<String> path = new ArrayList<>();
    String name = name(what);
    while (accept(".")) {
      path.add(name);
      name = name(what);
    }
    if (path.size() > 2 || !path.equals(DEFAULT_PATH.subList(2 - path.size(), 2))) {
      throw error(first, "There are no catalogs or databases. Write `" + name + "` alone.");
    }
    return name;
  }

  public String string(String what) {
    if (!at(Kind.STRING)) {
      throw expected(what + " in single quotes");
    }
    return next().value();
  }

  int number(String what) {
    if (!at(Kind.NUMBER)) {
      throw expected(what);
    }
    Token token = next();
    try {
      return Integer.parseInt(token.value());
    } catch (NumberFormatException e) {
      throw error(token, "This number is too large for " + what + ".");
    }
  }

  /** Parses {@code (item, item)}, which may be empty or end in a comma. */
  public void list(Runnable item) {
    expect("(");
    while (!accept(")")) {
      item.run();
      if (!accept(",") && !at(")")) {
        throw expected("',' or ')'");
      }
    }
  }

  /** Parses a list of one or more different column names. */
  public List<String> columnNames() {
    if (at("(", ")")) {
      next();
      throw expected("a column name");
    }
    List<String> names = new ArrayList<>();
    list(
        () -> {
          Token token = peek();
          String name = name("a column name");
          if (names.contains(name)) {
            throw error(token, "Column `" + name + "` is listed twice.");
          }
          names.add(name);
        });
    return names;
  }

  /** Parses {@code ('key' = 'value', ...)}. As in Flink, a key's last value counts. */
  public Map<String, String> options() {
    Map<String, String> options = new LinkedHashMap<>();
    list(
        () -> {
          String key = string("an option's key");
          expect("=");
          options.put(key, string("the option's value"));
        });
    return options;
  }

  public void skipComment() {
    if (accept("COMMENT")) {
      string("the comment");
    }
  }

  /** The text from the given token to the last one taken. */
  public SqlText since(Token first) {
    return source.slice(first.start(), Math.max(first.start(), peek(-1).end()));
  }

  public SqlText place(Token token) {
    return source.slice(token.start(), token.end());
  }

  public SqlException error(Token token, String message) {
    return source.error(token.start(), message);
  }

  public SqlException expected(String what) {
    return error(peek(), "Expected " + what + ", but found " + describe(peek()) + ".");
  }

  private String describe(Token token) {
    return switch (token.kind()) {
      case END -> "the end of the script";
      case STRING -> "a text in single quotes";
      case ESCAPED_STRING -> "E'...', which only a query can have";
      case DOUBLE_QUOTED -> "double quotes. Names take backticks, and texts single quotes";
      case HINT_START -> "a hint, which can only follow a table's name in a query or an INSERT";
      case WORD, QUOTED_NAME, NUMBER, SYMBOL, HINT_END, COMMENT -> {
        if (source.hidesAny(token.start(), token.end())) {
          yield "something else";
        }
        StringBuilder echo = new StringBuilder();
        token
            .value()
            .chars()
            .limit(LONGEST_ECHO)
            .forEach(c -> echo.append(ScriptSource.printable((char) c)));
        yield "'" + echo + "'";
      }
    };
  }
}
