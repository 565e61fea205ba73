package dev.upsertkafka.io.internal.format.confluent;

import dev.upsertkafka.io.internal.format.avro.AvroSchemas;
import dev.upsertkafka.io.internal.format.value.Excerpt;
import dev.upsertkafka.io.internal.format.value.Notation;
import dev.upsertkafka.io.internal.format.value.ParseErrors;
import dev.upsertkafka.io.option.Option;
import dev.upsertkafka.io.option.Options;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The options of avro-confluent. Those that may hold a secret are plain text, so never echoed. */
final class ConfluentOptions {
  static final Option<String> URL =
      Option.text("url", "The schema registry's address, or several separated by commas.");
  static final Option<String> SUBJECT =
      Option.text(
          "subject", "The subject to write under. By default <topic>-key or <topic>-value.");
  static final Option<String> SCHEMA =
      Option.text("schema", "The Avro schema to write with, and to take defaults from on reading.");
  static final Option<String> RECORD_NAME =
      Option.text("record-name", "The full name of the record that is derived from the table.")
          .withDefault(AvroSchemas.RECORD_NAME);
  static final Option<Boolean> AUTO_REGISTER =
      Option.flag("auto-register-schemas", "Register the schema. If false, only look it up.")
          .withDefault("true");
  static final Option<Boolean> ID_IN_HEADER =
      Option.flag("schema-id-in-header", "Write the schema's id in a header instead of a prefix.")
          .withDefault("false");
  static final Option<String> BASIC_SOURCE =
      Option.text("basic-auth.credentials-source", "USER_INFO, or URL for credentials in the url.");
  static final Option<String> USER_INFO =
      Option.text("basic-auth.user-info", "user:password for basic authentication.");
  static final Option<String> BEARER_SOURCE =
      Option.text("bearer-auth.credentials-source", "STATIC_TOKEN.");
  static final Option<String> TOKEN =
      Option.text("bearer-auth.token", "The token for bearer authentication.");
  static final Option<String> KEYSTORE =
      Option.text("ssl.keystore.location", "The JKS or PKCS12 file with the client's key.");
  static final Option<String> KEYSTORE_PASSWORD =
      Option.text("ssl.keystore.password", "The key store's password.");
  static final Option<String> KEY_PASSWORD =
      Option.text("ssl.key.password", "The key's password, if it is not the key store's.");
  static final Option<String> TRUSTSTORE =
      Option.text("ssl.truststore.location", "The JKS or PKCS12 file of trusted certificates.");
  static final Option<String> TRUSTSTORE_PASSWORD =
      Option.text("ssl.truststore.password", "The trust store's password.");
  static final Option<Integer> MAX_RETRIES =
      Option.integer("max-retries", 0, "How often a request that may succeed later is repeated.")
          .withDefault("5");
  static final Option<Duration> RETRY_BACKOFF =
      Option.duration("retry-backoff", "The wait before the first repeat. It doubles, up to 20 s.")
          .withDefault("500 ms");
  static final Option<Duration> TIMEOUT =
      Option.duration("timeout", "The longest wait for a connection or an answer.")
          .withDefault("30 s");

  private static final String LEGACY_PREFIX = "schema-registry.";
  private static final Option<String> PROPERTY_LIST =
      Option.text("properties", "Settings of Confluent's client, as key:value,key:value.");

  /** The settings of Confluent's client that mean the same as one of these options. */
  private static final Map<String, Option<?>> PROPERTIES =
      Map.ofEntries(
          Map.entry("auto.register.schemas", AUTO_REGISTER),
          Map.entry("basic.auth.credentials.source", BASIC_SOURCE),
          Map.entry("basic.auth.user.info", USER_INFO),
          Map.entry("bearer.auth.credentials.source", BEARER_SOURCE),
          Map.entry("bearer.auth.token", TOKEN),
          Map.entry("http.read.timeout.ms", TIMEOUT),
          Map.entry("max.retries", MAX_RETRIES),
          Map.entry("retries.wait.ms", RETRY_BACKOFF),
          Map.entry("ssl.key.password", KEY_PASSWORD),
          Map.entry("ssl.keystore.location", KEYSTORE),
          Map.entry("ssl.keystore.password", KEYSTORE_PASSWORD),
          Map.entry("ssl.truststore.location", TRUSTSTORE),
          Map.entry("ssl.truststore.password", TRUSTSTORE_PASSWORD));

  /** Settings that change neither a row nor who is trusted. A store's content tells its type. */
  private static final Set<String> NEEDLESS =
      Set.of(
          "ssl.keystore.type",
          "ssl.truststore.type",
          "http.connect.timeout.ms",
          "retries.max.wait.ms",
          "max.schemas.per.subject",
          "latest.cache.size",
          "latest.cache.ttl.sec",
          "missing.cache.size",
          "missing.id.cache.ttl.sec",
          "missing.schema.cache.ttl.sec",
          "missing.version.cache.ttl.sec",
          "specific.avro.reader");

  static final List<Option<?>> ALL =
      List.of(
          URL,
          SUBJECT,
          SCHEMA,
          RECORD_NAME,
          AUTO_REGISTER,
          ID_IN_HEADER,
          BASIC_SOURCE,
          USER_INFO,
          BEARER_SOURCE,
          TOKEN,
          KEYSTORE,
          KEYSTORE_PASSWORD,
          KEY_PASSWORD,
          TRUSTSTORE,
          TRUSTSTORE_PASSWORD,
          MAX_RETRIES,
          RETRY_BACKOFF,
          TIMEOUT,
          PROPERTY_LIST,
          Option.text("properties.*", "One setting of Confluent's client."),
          legacy(URL),
          legacy(SUBJECT),
          legacy(SCHEMA),
          AvroSchemas.LEGACY_TIMESTAMPS,
          Notation.EPOCH_UNIT,
          Notation.COLUMN_EPOCH_UNIT,
          ParseErrors.IGNORE);

  private ConfluentOptions() {}

  /** The options with every other spelling replaced by the main one, which wins if both are set. */
  static Options resolve(Options given) {
    Map<String, String> values = new HashMap<>();
    properties(given)
        .forEach(
            (name, value) -> {
              Option<?> option = PROPERTIES.get(bare(name));
              if (option != null) {
                values.put(option.key(), value);
              } else if (!isSupported(name)) {
                throw unsupported(given, "the setting " + Excerpt.of(name));
              }
            });
    values.putAll(given.under(LEGACY_PREFIX).asMap());
    values.putAll(given.asMap());

    // Put back under the same prefix, so that errors still give whole keys.
    String urlName = given.nameOf(URL);
    String prefix = urlName.substring(0, urlName.length() - URL.key().length());
    Map<String, String> prefixed = new HashMap<>();
    values.forEach((key, value) -> prefixed.put(prefix + key, value));
    return Options.of(prefixed).under(prefix);
  }

  private static Map<String, String> properties(Options given) {
    Map<String, String> properties = new HashMap<>(given.under("properties.").asMap());
    String list = given.find(PROPERTY_LIST).orElse("");
    Matcher entry =
        Pattern.compile("\\G\\s*([\\w.]+)\\s*:\\s*(?:'([^']*)'|\"([^\"]*)\"|([^,]*))\\s*(?:,|$)")
            .matcher(list);
    int end = 0;
    boolean afterSecret = false;
    while (entry.find()) {
      if (afterSecret && !isSupported(entry.group(1))) {
        // Its name may be the part of a password that follows a comma.
        throw unsupported(given, "a setting after a secret (quote one that holds a comma)");
      }
      afterSecret = entry.group(4) != null && entry.group(1).matches(".*(info|token|password)");
      String quoted = entry.group(2) != null ? entry.group(2) : entry.group(3);
      properties.putIfAbsent(entry.group(1), quoted != null ? quoted : entry.group(4).strip());
      end = entry.end();
    }
    if (!list.substring(end).isBlank()) {
      throw new IllegalArgumentException(
          "Option '" + given.nameOf(PROPERTY_LIST) + "' must have the form key:value,key:value.");
    }
    return properties;
  }

  private static String bare(String property) {
    return property.replaceFirst("^schema\\.registry\\.", "");
  }

  private static boolean isSupported(String property) {
    return PROPERTIES.containsKey(bare(property)) || NEEDLESS.contains(bare(property));
  }

  private static IllegalArgumentException unsupported(Options given, String setting) {
    return new IllegalArgumentException(
        "Option '%s' has %s, which is not supported. Supported: %s."
            .formatted(
                given.nameOf(PROPERTY_LIST),
                setting,
                String.join(", ", new TreeMap<>(PROPERTIES).keySet())));
  }

  private static Option<String> legacy(Option<String> option) {
    return Option.text(LEGACY_PREFIX + option.key(), "An older name of '" + option.key() + "'.");
  }
}
