package dev.upsertkafka.sql.internal.syntax;

import java.util.Locale;

/**
 * A word, literal or symbol, between two offsets of its script.
 *
 * @param value the text, with quotes and escapes resolved
 */
public record Token(Kind kind, String value, int start, int end) {

  public enum Kind {
    WORD,
    QUOTED_NAME,
    STRING,
    /** {@code E'...'}, in which a backslash escapes a quote. Its value is as it is spelt. */
    ESCAPED_STRING,
    /** Means nothing in this dialect, but is a common slip that deserves its own message. */
    DOUBLE_QUOTED,
    NUMBER,
    SYMBOL,
    HINT_START,
    HINT_END,
    /** Only {@link Lexer#scan} gives comments. */
    COMMENT,
    END
  }

  /** Whether this is the given keyword, in any letter case, or the given symbol. */
  public boolean is(String spelling) {
    return (kind == Kind.WORD || kind == Kind.SYMBOL) && value.equalsIgnoreCase(spelling);
  }

  public boolean isName() {
    return kind == Kind.WORD || kind == Kind.QUOTED_NAME;
  }

  /** The word in capitals; empty if this is not a word. */
  public String keyword() {
    return kind == Kind.WORD ? value.toUpperCase(Locale.ROOT) : "";
  }
}
