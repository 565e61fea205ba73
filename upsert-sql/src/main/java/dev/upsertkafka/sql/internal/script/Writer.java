package dev.upsertkafka.sql.internal.script;

import static dev.upsertkafka.io.internal.table.ConnectorOptions.DELIVERY_GUARANTEE;
import static dev.upsertkafka.io.internal.table.ConnectorOptions.TRANSACTIONAL_ID_PREFIX;
import static java.util.stream.Collectors.joining;

import dev.upsertkafka.io.internal.table.ConnectorOptions.Guarantee;
import dev.upsertkafka.io.internal.table.SinkSpec;
import dev.upsertkafka.sql.internal.calcite.SessionSettings;
import dev.upsertkafka.sql.internal.syntax.SqlText;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * One write to Kafka. INSERTs share a writer if their table, its hints and their settings are the
 * same. Other writers know nothing of each other, and cannot be merged without stranding the state
 * that each has stored under its own name.
 *
 * @param place the first of its INSERTs
 */
record Writer(SqlText place, SinkSpec sink, SessionSettings settings) {

  /** Whether each would fence the other's producers. */
  boolean sharesIdsWith(Writer other) {
    return idPrefix().isPresent() && idPrefix().equals(other.idPrefix()) && sharesBroker(other);
  }

  /** Refuses a writer that cannot run beside an earlier one of its job. */
  void checkBeside(Writer earlier) {
    if (sharesIdsWith(earlier)) {
      throw place.error(
          ("This INSERT and the one on line %d would be two writers with the same '%s', and would"
                  + " fence each other: %s, or give each a prefix of its own.")
              .formatted(earlier.place.line(), TRANSACTIONAL_ID_PREFIX.key(), whyApart(earlier)));
    }
  }

  /** Says so if both keep rows by key in one topic, which is right only if no key is in both. */
  Optional<String> warningBeside(Writer earlier) {
    if (!hasKeyedRows() || !earlier.hasKeyedRows() || !sharesBroker(earlier)) {
      return Optional.empty();
    }
    return sink.table().topics().names().stream()
        .filter(earlier.sink.table().topics()::contains)
        .findFirst()
        .map(
            topic ->
                ("The INSERTs on line %d and line %d are two writers of the topic '%s': %s, if a key"
                        + " can come from both. Otherwise one can overwrite or delete the other's row.")
                    .formatted(earlier.place.line(), place.line(), topic, whyApart(earlier)));
  }

  /** What keeps two writers from being one, and the way to change that. */
  private String whyApart(Writer earlier) {
    String name = sink.table().name();
    String earlierName = earlier.sink.table().name();
    if (!name.equals(earlierName)) {
      return "`%s` and `%s` are different tables. Write to one table".formatted(earlierName, name);
    }
    String keys =
        SessionSettings.OPTIONS.stream()
            .filter(
                key -> !settings.options().find(key).equals(earlier.settings.options().find(key)))
            .map(key -> "'" + key.key() + "'")
            .collect(joining(", "));
    return keys.isEmpty()
        ? "they have different definitions or hints for `" + name + "`. Give both the same"
        : "they have different values of " + keys + ". Put each SET before both";
  }

  private Optional<String> idPrefix() {
    return sink.options().get(DELIVERY_GUARANTEE) == Guarantee.EXACTLY_ONCE
        ? sink.options().find(TRANSACTIONAL_ID_PREFIX)
        : Optional.empty();
  }

  private boolean hasKeyedRows() {
    return sink.acceptsUpdates() && sink.keyColumns().length > 0;
  }

  private boolean sharesBroker(Writer other) {
    return !Collections.disjoint(brokers(), other.brokers());
  }

  private List<String> brokers() {
    return Arrays.stream(sink.table().clients().servers().split(","))
        .map(address -> address.strip().replaceFirst("^\\w+://", "").toLowerCase(Locale.ROOT))
        .toList();
  }
}
