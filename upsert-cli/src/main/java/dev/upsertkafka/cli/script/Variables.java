package dev.upsertkafka.cli.script;

import dev.upsertkafka.cli.terminal.UsageException;
import dev.upsertkafka.sql.internal.syntax.Lexer;
import dev.upsertkafka.sql.internal.syntax.Token;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Fills in <code>${name}</code>, from {@code --var} or else from the environment. <code>$${name}
 * </code> stands for the text <code>${name}</code>. A value is never searched for more variables.
 */
public final class Variables {
  private static final String NAME = "[\\p{L}\\p{N}_.-]+";
  private static final Pattern REFERENCE = Pattern.compile("\\$(\\$?)\\{(" + NAME + ")}");

  /** In {@code E'...'}: an escape, or else a character that could end the text. */
  private static final Pattern ESCAPE_OR_END = Pattern.compile("(?s)(\\\\.)|(['\\\\])");

  private final Map<String, String> given = new HashMap<>();
  private final Map<String, String> environment;

  /** Takes the arguments of {@code --var}, each {@code name=value}. */
  public Variables(List<String> assignments, Map<String, String> environment) {
    this.environment = environment;
    for (String assignment : assignments) {
      String[] parts = assignment.split("=", 2);
      if (parts.length < 2 || !parts[0].matches(NAME)) {
        throw new UsageException(
            "--var takes name=value, where the name has letters, digits, '_', '.' and '-'.");
      } else if (given.put(parts[0], parts[1]) != null) {
        throw new UsageException("--var " + parts[0] + " is given twice.");
      }
    }
  }

  /**
   * Fills in a text.
   *
   * @throws IllegalArgumentException if a variable has no value
   */
  public String fill(String text) {
    return REFERENCE
        .matcher(text)
        .replaceAll(reference -> Matcher.quoteReplacement(valueOf(reference)));
  }

  /** Fills in a script, but for its comments. Within quotes a value stays within them. */
  String fillSql(String file, String script) {
    return fillSql(file, script, (comment, reference) -> reference.group());
  }

  /**
   * The text by which a checkpoint directory knows its script. Directories store its digest, so it
   * must stay as it is: the script as it runs, with values in its {@code //} comments too.
   */
  String identity(String file, String script) {
    return fillSql(
        file,
        script,
        (comment, reference) ->
            comment.startsWith("//")
                ? find(reference).orElse(reference.group())
                : reference.group());
  }

  private String fillSql(
      String file, String script, BiFunction<String, MatchResult, String> inComment) {
    StringBuilder filled = new StringBuilder();
    Matcher reference = REFERENCE.matcher(script);
    while (reference.find()) {
      reference.appendReplacement(filled, "");
      // Earlier values are part of what is read, since one outside quotes is SQL.
      Token around = Lexer.tokenAt(filled + reference.group(), filled.length());
      try {
        filled.append(
            around.kind() == Token.Kind.COMMENT
                ? inComment.apply(around.value(), reference)
                : escaped(valueOf(reference), around.kind()));
      } catch (IllegalArgumentException e) {
        long line = script.substring(0, reference.start() + 1).lines().count();
        throw new IllegalArgumentException(file + ", line " + line + ": " + e.getMessage(), e);
      }
    }
    return reference.appendTail(filled).toString();
  }

  private static String escaped(String value, Token.Kind within) {
    return switch (within) {
      case STRING -> value.replace("'", "''");
      case ESCAPED_STRING -> ESCAPE_OR_END.matcher(value).replaceAll("$1$2$2");
      case QUOTED_NAME -> value.replace("`", "``");
      case DOUBLE_QUOTED -> value.replace("\"", "\"\"");
      case WORD, NUMBER, SYMBOL, HINT_START, HINT_END, COMMENT, END -> value;
    };
  }

  private String valueOf(MatchResult reference) {
    String name = reference.group(2);
    String value = find(reference).orElse(null);
    if (value == null) {
      throw new IllegalArgumentException(
          "${%s} has no value. Give --var %s=..., or set %s in the environment."
              .formatted(name, name, exported(name)));
    } else if (value.contains("\uFFFD") && !"UTF-8".equals(System.getProperty("native.encoding"))) {
      throw new IllegalArgumentException(
          "${%s} has characters that the locale cannot read. Set LC_ALL=C.UTF-8.".formatted(name));
    }
    return value;
  }

  private Optional<String> find(MatchResult reference) {
    if (!reference.group(1).isEmpty()) {
      return Optional.of(reference.group().substring(1));
    }
    String name = reference.group(2);
    return Optional.ofNullable(
        given.getOrDefault(name, environment.getOrDefault(name, environment.get(exported(name)))));
  }

  /** A shell cannot export a name with a dot or a dash. */
  private static String exported(String name) {
    return name.toUpperCase(Locale.ROOT).replaceAll("[.-]", "_");
  }
}
