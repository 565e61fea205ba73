package dev.upsertkafka.it.expression;

import dev.upsertkafka.io.format.DataType;
import java.time.ZoneId;
import java.util.List;

/**
 * An expression and one row to compute it on.
 *
 * @param arguments the values of the query's columns
 * @param text the expression with each column replaced by its value's literal
 */
record Call(Query query, List<Argument> arguments, String text) {
  /**
   * What an engine plans once, for any number of rows.
   *
   * @param expression reads the columns by the names that {@link #column} gives
   */
  record Query(String expression, List<DataType> columns, ZoneId zone) {
    static String column(int index) {
      return "c" + index;
    }
  }

  /** A value as SQL spells it and as a row holds it. */
  record Argument(String literal, DataType type, Object value) {}

  @Override
  public String toString() {
    return text + " as " + query.expression() + " in " + query.zone();
  }
}
