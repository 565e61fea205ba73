package dev.upsertkafka.sql.internal.plan;

import dev.upsertkafka.io.internal.flow.Position;
import dev.upsertkafka.sql.internal.plan.TableModel.Message;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.List;

/**
 * Computes a random query in H2. For each input there is a table of its final rows, one named
 * "_ever" of all that it has had, and one named "_versions". It is public for H2's functions.
 */
public final class Oracle implements AutoCloseable {
  private static final long MINUTE = 60_000;
  private static final String COLUMNS =
      " (id BIGINT, k BIGINT, v INT, s VARCHAR, m VARCHAR, ts BIGINT, ";

  private final Connection h2 = DriverManager.getConnection("jdbc:h2:mem:");

  Oracle(Collection<TableModel> inputs, RandomTypes types, QuerySteps steps) throws SQLException {
    execute("CREATE ALIAS LOCAL_MILLIS FOR '" + Oracle.class.getName() + ".localMillis'");
    execute("CREATE ALIAS LAST_INSTANT FOR '" + Oracle.class.getName() + ".lastInstant'");
    for (String name : RandomInput.TABLES) {
      execute("CREATE TABLE " + name + "_versions" + COLUMNS + "since BIGINT, until BIGINT)");
      for (String table : List.of(name, name + "_ever")) {
        execute(
            "CREATE TABLE "
                + table
                + COLUMNS
                + "topic VARCHAR, part INT, pos BIGINT, stamp BIGINT)");
      }
    }
    for (TableModel input : inputs) {
      insertAll(input.name, input.rows());
      insertAll(input.name + "_ever", input.log);
      for (TableModel.Version version : input.versions(types)) {
        insert(input.name + "_versions", version.message(), version.since(), version.until());
      }
    }
    for (String step : steps.oracle) {
      execute(step);
    }
  }

  /** The local time of an instant, counted as if it were in UTC. */
  public static long localMillis(long instant, String zone) {
    return instant
        + ZoneId.of(zone).getRules().getOffset(Instant.ofEpochMilli(instant)).getTotalSeconds()
            * 1000L;
  }

  /** The last instant whose local time is before a whole minute, found by trying each. */
  public static long lastInstant(long localEnd, String zone) {
    long instant = localEnd - (localMillis(localEnd, zone) - localEnd) + 120 * MINUTE - 1;
    while (localMillis(instant, zone) >= localEnd) {
      instant -= MINUTE;
    }
    return instant;
  }

  List<Object[]> rows(String sql) throws SQLException {
    List<Object[]> rows = new ArrayList<>();
    try (PreparedStatement statement = h2.prepareStatement(sql);
        ResultSet result = statement.executeQuery()) {
      while (result.next()) {
        Object[] row = new Object[result.getMetaData().getColumnCount()];
        for (int i = 0; i < row.length; i++) {
          row[i] = result.getObject(i + 1);
        }
        rows.add(row);
      }
    }
    return rows;
  }

  @Override
  public void close() throws SQLException {
    h2.close();
  }

  /** The rows of "cdc" are a collection's, and no message made them. */
  private void insertAll(String table, List<Message> messages) throws SQLException {
    for (Message message : messages) {
      Position at = message.position();
      Object[] place = {at.topic(), at.partition(), at.offset(), at.timestamp()};
      insert(table, message, table.equals("cdc") ? new Object[place.length] : place);
    }
  }

  private void insert(String table, Message message, Object... more) throws SQLException {
    List<Object> values = new ArrayList<>();
    Arrays.stream(message.row()).map(RandomTypes::plain).forEach(values::add);
    values.addAll(Arrays.asList(more));
    String places = String.join(", ", Collections.nCopies(values.size(), "?"));
    execute("INSERT INTO " + table + " VALUES (" + places + ")", values.toArray());
  }

  private void execute(String sql, Object... values) throws SQLException {
    try (PreparedStatement statement = h2.prepareStatement(sql)) {
      for (int i = 0; i < values.length; i++) {
        statement.setObject(i + 1, values[i]);
      }
      statement.execute();
    }
  }
}
