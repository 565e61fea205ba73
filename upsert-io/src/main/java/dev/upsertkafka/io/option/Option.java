package dev.upsertkafka.io.option;

import dev.upsertkafka.io.internal.text.UrlCredentials;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The declaration of an option: its key, type, default and description. A key that ends in {@code
 * .*} declares every key with that prefix.
 */
public final class Option<T> {
  private final String key;
  private final String type;
  private final Function<String, T> parser;
  private final @Nullable String defaultText;
  private final String description;

  private Option(
      String key,
      String type,
      Function<String, T> parser,
      @Nullable String defaultText,
      String description) {
    this.key = key;
    this.type = type;
    this.parser = parser;
    this.defaultText = defaultText;
    this.description = description;
  }

  /**
   * Declares an option of any type.
   *
   * @param type what is allowed, in words that can follow "must be"
   * @param parser throws {@link IllegalArgumentException} for anything else
   */
  public static <T> Option<T> of(
      String key, String type, Function<String, T> parser, String description) {
    return new Option<>(key, type, parser, null, description);
  }

  public static Option<String> text(String key, String description) {
    return of(key, "text", Function.identity(), description);
  }

  public static Option<Boolean> flag(String key, String description) {
    return of(key, "true or false", OptionValues::flag, description);
  }

  public static Option<Integer> integer(String key, int least, String description) {
    return of(
        key,
        "a whole number from " + least,
        text -> OptionValues.integer(text, least),
        description);
  }

  public static Option<Duration> duration(String key, String description) {
    return of(
        key, "a duration such as 500 ms, 10 s, 5 min or 1 h", OptionValues::duration, description);
  }

  public static Option<List<String>> list(String key, String description) {
    return of(key, "a list separated by ;", OptionValues::list, description);
  }

  /**
   * Declares a choice among an enum's constants, each spelt as its {@code toString()}. Letter case
   * is ignored, and {@code -} and {@code _} are the same.
   */
  public static <E extends Enum<E>> Option<E> choice(
      String key, Class<E> choices, String description) {
    List<E> all = Arrays.asList(choices.getEnumConstants());
    return of(
        key,
        all.stream().map(Object::toString).collect(Collectors.joining(", ", "one of ", "")),
        text ->
            all.stream()
                .filter(choice -> plain(choice.toString()).equals(plain(text)))
                .findFirst()
                .orElseThrow(IllegalArgumentException::new),
        description);
  }

  /** Returns a copy with a default, spelt as a user would. */
  public Option<T> withDefault(String text) {
    return new Option<>(key, type, parser, text, description);
  }

  public String key() {
    return key;
  }

  public String type() {
    return type;
  }

  public Optional<String> defaultText() {
    return Optional.ofNullable(defaultText);
  }

  public String description() {
    return description;
  }

  /** Whether this declares the given key. */
  public boolean matches(String given) {
    return key.endsWith(".*")
        ? given.startsWith(key.substring(0, key.length() - 1))
        : key.equals(given);
  }

  /** Parses a value. The error names the option as {@code prefix + key}. */
  T parse(String prefix, String text) {
    try {
      return parser.apply(text);
    } catch (IllegalArgumentException | ArithmeticException e) {
      String shown = UrlCredentials.hide(text);
      throw new IllegalArgumentException(
          "Option '" + prefix + key + "' must be " + type + ", but is '" + shown + "'.",
          shown.equals(text) ? e : null);
    }
  }

  private static String plain(String choice) {
    return choice.strip().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
