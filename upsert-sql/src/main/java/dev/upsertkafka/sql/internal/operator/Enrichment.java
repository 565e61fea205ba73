package dev.upsertkafka.sql.internal.operator;

import static java.util.Objects.requireNonNull;

import dev.upsertkafka.io.internal.flow.Delta;
import dev.upsertkafka.io.internal.flow.Entry;
import dev.upsertkafka.io.internal.flow.Operator;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The left side of a temporal join, whose rows are each joined once. If they can be retracted, what
 * each gave is remembered, since the table will have moved on by then.
 *
 * @param keepsUnmatched whether this is a LEFT JOIN
 */
public record Enrichment(Matching matching, boolean keepsUnmatched, boolean appendOnly)
    implements Serializable {

  private static final int RESULTS = 20;

  /** The table that rows are looked up in. */
  interface Table {
    /** The rows that a left row with this key meets, or null if it is too late to tell. */
    @Nullable List<@Nullable Object[]> find(byte[] key, @Nullable Object[] row);
  }

  void join(Entry entry, Matching.Matcher matcher, Table table, Operator.Context context) {
    Function<byte[], List<@Nullable Object[]>> results =
        bytes -> results(entry, matcher.codec(0).decode(bytes), matcher, table, context);
    if (!appendOnly) {
      new Recollection(context.store(), RESULTS, matcher.joinedCodec(), false)
          .apply(entry, results, context);
      return;
    }
    for (@Nullable Object[] joined : results.apply(requireNonNull(entry.after()))) {
      context.emit(new Delta(null, joined, entry.time(), entry.position(), null, false));
    }
  }

  private List<@Nullable Object[]> results(
      Entry entry,
      @Nullable Object[] row,
      Matching.Matcher matcher,
      Table table,
      Operator.Context context) {
    List<@Nullable Object[]> found =
        matcher.canMatch(entry.key()) ? table.find(entry.key(), row) : List.of();
    if (found == null) {
      Lateness.ROWS.report(
          new Delta(null, row, entry.time(), entry.position(), null, false), context);
      return List.of();
    }
    List<@Nullable Object[]> results = new ArrayList<>(1);
    for (@Nullable Object[] other : found) {
      @Nullable Object[] joined = matcher.join(0, row, other);
      if (joined != null) {
        results.add(joined);
      }
    }
    if (results.isEmpty() && keepsUnmatched) {
      results.add(matcher.pad(0, row));
    }
    return results;
  }
}
