package dev.upsertkafka.sql.internal.plan;

import dev.upsertkafka.sql.internal.plan.TableModel.Message;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Draws the messages of a trial, and gives each to the job and to a {@link TableModel}. Row times
 * and Kafka timestamps are out of order, each on its own, but never so far that one is late.
 */
final class RandomInput {
  /** Two tables keyed by id, one by m, an append-only one, and one with retractions and no key. */
  static final List<String> TABLES = List.of("t1", "t2", "by_m", "events", "cdc");

  /** Covers the disorder, and the hour by which a local time can go back. */
  static final Duration DELAY = Duration.ofMinutes(105);

  private static final long TICK = Duration.ofMinutes(10).toMillis();
  private static final int TICKS_OF_DISORDER = 4;

  final Map<String, TableModel> tables = new TreeMap<>();
  private final Dice dice;
  private final RandomTypes types;
  private final Simulation job;
  private final boolean retractionsOvertake;
  private final boolean keysMove;
  private long clock;

  RandomInput(
      Dice dice, RandomTypes types, Simulation job, boolean retractionsOvertake, boolean keysMove) {
    this.keysMove = keysMove;
    this.dice = dice;
    this.types = types;
    this.job = job;
    this.retractionsOvertake = retractionsOvertake;
    this.clock = types.clockChange().toEpochMilli() - dice.nextInt(15) * TICK;
    for (String name : TABLES) {
      if (job.table(name) != null) {
        tables.put(name, new TableModel(name, job.table(name).keyColumns()));
      }
    }
  }

  /** The definitions of {@link #TABLES}. */
  static String definitions(RandomTypes types, Duration delay) {
    StringBuilder script = new StringBuilder();
    for (String name : TABLES) {
      String key = name.equals("by_m") ? "m" : name.startsWith("t") ? "id" : null;
      script.append(
          ("CREATE TABLE %s (id BIGINT, k BIGINT, v INT, s STRING, m %s, ts %s,"
                  + " WATERMARK FOR ts AS ts - INTERVAL '%d' MINUTE(6)%s);\n")
              .formatted(
                  name,
                  types.composite().sql,
                  types.timeType(),
                  delay.toMinutes(),
                  key == null ? "" : ", PRIMARY KEY (" + key + ") NOT ENFORCED"));
    }
    return script.toString();
  }

  /** Writes one message to some table. */
  void change() {
    TableModel table = dice.pick(tables.values().toArray(TableModel[]::new));
    List<Message> live = table.rows();
    clock += dice.oneIn(2) ? TICK : 0;
    if (!job.table(table.name).isAppendOnly() && !live.isEmpty() && dice.oneIn(4)) {
      Object[] row = dice.pick(live.toArray(Message[]::new)).row();
      write(table, row, true);
      if (dice.oneIn(3)) {
        write(table, dice.nextBoolean() ? table.withKeyOf(row, row(table)) : retimed(row), false);
      }
    } else if (live.size() < 10) {
      write(table, row(table), false);
    }
  }

  /** Goes on to a time after every window, and after every version's history. */
  void leap() {
    clock += Duration.ofDays(100).toMillis();
  }

  long second() {
    return clock / 1000;
  }

  /** Deletes every row that can be. */
  void deleteAll() {
    for (TableModel table : tables.values()) {
      if (!job.table(table.name).isAppendOnly()) {
        table.deletable().forEach(row -> write(table, row, true));
      }
    }
  }

  /** Writes a row, which may replace another, and returns a table that has nothing else. */
  TableModel writeOne() {
    TableModel table = List.copyOf(tables.values()).get(0);
    Object[] row = row(table);
    write(table, row, false);
    TableModel alone = new TableModel(table.name, job.table(table.name).keyColumns());
    alone.append(row, false, 0, clock);
    return alone;
  }

  private Object[] row(TableModel table) {
    Object composite = types.composite().draw(dice);
    return retimed(
        new Object[] {
          dice.nextLong(7),
          orNull(dice.nextLong(4)),
          orNull(dice.nextInt(7) - 2),
          orNull(dice.pick("", "a", "ab", "b", "2", "3")),
          table.name.equals("by_m") ? composite : orNull(composite),
          null
        });
  }

  private Object[] retimed(Object[] row) {
    Object[] copy = row.clone();
    Object time = types.timeAt(soon() - (dice.oneIn(6) ? 1 : 0));
    copy[TableModel.TIME] = types.nullTimes() ? orNull(time) : time;
    return copy;
  }

  private void write(TableModel table, Object[] row, boolean delete) {
    int partition = partition(table, row, delete);
    long timestamp = soon();
    table.append(row, delete, partition, timestamp);
    FedTable fed = job.table(table.name).in(partition, timestamp / 1000);
    if (delete) {
      fed.delete(row);
    } else {
      fed.add(row);
    }
  }

  /** The events of one k share a partition, so that it is clear which of them arrives first. */
  private int partition(TableModel table, Object[] row, boolean delete) {
    if (table.name.equals("events")) {
      return row[1] == null ? 0 : (int) ((Long) row[1] % 2);
    } else if (table.name.equals("cdc")) {
      return (int) (((Long) row[0] + (delete && retractionsOvertake ? 1 : 0)) % 2);
    }
    return Math.floorMod(table.keyOf(row).hashCode() + (keysMove && dice.oneIn(4) ? 1 : 0), 2);
  }

  private long soon() {
    return clock + dice.nextInt(TICKS_OF_DISORDER + 1) * TICK;
  }

  private Object orNull(Object value) {
    return dice.oneIn(8) ? null : value;
  }
}
