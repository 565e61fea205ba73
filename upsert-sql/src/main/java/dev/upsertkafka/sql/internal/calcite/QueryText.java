package dev.upsertkafka.sql.internal.calcite;

import dev.upsertkafka.sql.internal.syntax.Lexer;
import dev.upsertkafka.sql.internal.syntax.SqlException;
import dev.upsertkafka.sql.internal.syntax.SqlText;
import dev.upsertkafka.sql.internal.syntax.Token;
import dev.upsertkafka.sql.internal.syntax.TypeParser;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.apache.beam.vendor.calcite.v1_40_0.org.apache.calcite.sql.parser.SqlParserPos;

/**
 * Flink's SQL respelt so that Calcite's own parser takes it, and the way back from a place in that
 * spelling to a place in the script.
 */
final class QueryText {
  private static final Pattern FIXED_LENGTH =
      Pattern.compile("(?i)(CHAR|CHARACTER|BINARY)\\s*(\\(.*)?", Pattern.DOTALL);
  private static final Pattern DEFAULT_PATH = Pattern.compile("`?default_(catalog|database)`?");

  /** Calcite reserves these words, and Flink does not. */
  private static final Set<String> NOT_RESERVED =
      Set.of("ASOF", "MATCH_CONDITION", "MEASURE", "UUID");

  private final SqlText source;
  private final List<Token> tokens;
  private final char[] tokensOnly;
  private final Map<Integer, Edit> edits = new TreeMap<>();
  private final StringBuilder respelt = new StringBuilder();
  private final List<Integer> origins = new ArrayList<>();

  /** Replaces the tokens from the one under which it is kept to the last. */
  private record Edit(int last, String text) {}

  QueryText(SqlText source) {
    this.source = source;
    this.tokens =
        Lexer.scan(source.text()).stream()
            .filter(token -> token.kind() != Token.Kind.COMMENT)
            .toList();
    this.tokensOnly = tokensOnly(source.text(), tokens);
    for (int i = 0; i < tokens.size(); i++) {
      if (!edits.containsKey(i)) {
        respell(i);
      }
      i = edits.containsKey(i) ? edits.get(i).last() : i;
    }
    int copied = 0;
    for (Map.Entry<Integer, Edit> edit : edits.entrySet()) {
      int start = tokens.get(edit.getKey()).start();
      copy(copied, start);
      respelt.append(edit.getValue().text());
      origins.addAll(Collections.nCopies(edit.getValue().text().length(), start));
      copied = tokens.get(edit.getValue().last()).end();
    }
    copy(copied, source.text().length());
  }

  String respelt() {
    return respelt.toString();
  }

  /** The script from a place in the respelt text onwards. An unknown place is the start. */
  SqlText from(SqlParserPos position) {
    int offset = 0;
    for (int line = 1; line < position.getLineNum(); line++) {
      offset = respelt.indexOf("\n", offset) + 1;
    }
    offset += Math.max(0, position.getColumnNum() - 1);
    int end = source.text().length();
    return source.slice(offset < origins.size() ? origins.get(offset) : end, end);
  }

  /** The first token of a text; empty if it has none. */
  static String firstToken(SqlText text) {
    return Lexer.scan(text.text()).stream()
        .findFirst()
        .map(
            token ->
                token.kind() == Token.Kind.DOUBLE_QUOTED
                    ? "\""
                    : text.text().substring(token.start(), token.end()))
        .orElse("");
  }

  /** Blanks comments and odd spaces, which Calcite delimits by rules of its own. */
  private static char[] tokensOnly(String text, List<Token> tokens) {
    char[] kept = new char[text.length()];
    for (int i = 0; i < kept.length; i++) {
      kept[i] = text.charAt(i) == '\n' ? '\n' : ' ';
    }
    tokens.forEach(token -> text.getChars(token.start(), token.end(), kept, token.start()));
    return kept;
  }

  private void respell(int index) {
    String word = word(index);
    boolean called = word(index + 1).equals("(");
    String text = spelling(index);
    if (called && (word.equals("CAST") || word.equals("TRY_CAST"))) {
      respellCast(index);
    } else if (NOT_RESERVED.contains(word) || (called && Operators.isOurs(word))) {
      edits.put(index, new Edit(index, "`" + text + "`"));
    } else if (DEFAULT_PATH.matcher(text).matches() && word(index + 1).equals(".")) {
      edits.put(index, new Edit(index + 1, " "));
    } else if (word.equals("STRING") && word(index - 1).equals("RETURNING")) {
      edits.put(index, new Edit(index, "VARCHAR"));
    } else if (word.equals("ARRAY")
        && word(index - 1).equals("RETURNING")
        && word(index + 3).equals(">")) {
      edits.put(
          index, new Edit(index + 3, word(index + 2).replace("STRING", "VARCHAR") + " ARRAY"));
    }
  }

  /** {@code CAST(x AS type)} becomes a call of {@link CastFunction}, with the type as a text. */
  private void respellCast(int cast) {
    int as = -1;
    int depth = 0;
    for (int i = cast + 1; i < tokens.size(); i++) {
      String word = word(i);
      depth += word.equals("(") ? 1 : word.equals(")") ? -1 : 0;
      if (depth == 1 && as < 0 && word.equals("AS")) {
        as = i;
      } else if (depth == 0) {
        if (as < 0) {
          break;
        }
        int typeStart = tokens.get(as).end();
        int typeEnd = tokens.get(i).start();
        String type = typeName(source.slice(typeStart, typeEnd));
        edits.put(cast, new Edit(cast, "`$" + word(cast) + "`"));
        edits.put(as, new Edit(i - 1, ", '" + type.replace("'", "''") + "'"));
        return;
      }
    }
    int start = tokens.get(cast).start();
    throw source.slice(start, start).error("Write " + word(cast) + "(value AS type).");
  }

  /** One spelling for each type, so that equal casts are equal expressions. */
  private static String typeName(SqlText text) {
    try {
      String name = TypeParser.parse(text.text()).withNullable(true).toString();
      boolean fixed = FIXED_LENGTH.matcher(text.text().strip()).matches();
      return fixed && name.startsWith("VAR") ? name.substring("VAR".length()) : name;
    } catch (SqlException e) {
      throw new SqlException(
          String.valueOf(e.getMessage()).replace("the end of the script", "')'"),
          text.line() + e.line() - 1,
          e.line() == 1 ? text.column() + e.column() - 1 : e.column());
    }
  }

  private String word(int index) {
    boolean exists = index >= 0 && index < tokens.size();
    return exists ? spelling(index).toUpperCase(Locale.ROOT) : "";
  }

  private String spelling(int index) {
    return source.text().substring(tokens.get(index).start(), tokens.get(index).end());
  }

  private void copy(int start, int end) {
    for (int i = start; i < end; i++) {
      respelt.append(tokensOnly[i]);
      origins.add(i);
    }
  }
}
