package dev.upsertkafka.sql.internal.operator;

import dev.upsertkafka.io.internal.flow.Entry;
import dev.upsertkafka.io.internal.flow.Operator;
import java.util.List;

/**
 * Runs one operator in a job whose state began with format 1, and another in any other job, where
 * the second could not take over the state of the first. Neither may need progress.
 */
public record ByFormat(Operator format1, Operator current) implements Operator {
  @Override
  public void apply(List<Entry> batch, Context context) {
    (context.beganInFormat1() ? format1 : current).apply(batch, context);
  }
}
