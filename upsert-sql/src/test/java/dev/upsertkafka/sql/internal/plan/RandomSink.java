package dev.upsertkafka.sql.internal.plan;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;

import dev.upsertkafka.io.format.DataType;
import dev.upsertkafka.io.internal.flow.Position;
import dev.upsertkafka.io.internal.row.RowCodec;
import dev.upsertkafka.sql.internal.plan.Relation.Trait;
import dev.upsertkafka.sql.internal.plan.TableModel.Message;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/**
 * A sink with some of a relation's columns, and the row that the manual says each key gets.
 *
 * @param columns the key's first. Only a key has m, since its bytes would otherwise break ties.
 */
record RandomSink(
    Relation rows, List<String> columns, int keyWidth, RandomTypes types, String options) {
  static RandomSink draw(Dice dice, RandomQuery query, Relation relation, RandomTypes types) {
    List<String> key =
        List.of(dice.pick("a", "a", "a", "a,s", "a,ts", "a,c", "ts", "m", "a,m").split(",", -1));
    List<String> columns = new ArrayList<>(key);
    dice.shuffled(List.of("a", "b", "c", "s", "ts")).stream()
        .filter(column -> !key.contains(column) && !dice.oneIn(3))
        .forEach(columns::add);
    String present =
        key.stream().map(each -> "x." + each + " IS NOT NULL").collect(joining(" AND "));
    String options =
        dice.pick("'sink.repair' = 'true'", "'sink.repair' = 'true'", "'sink.repair' = 'always'")
            + (dice.oneIn(6)
                ? ", 'sink.buffer-flush.max-rows' = '3', 'sink.buffer-flush.interval' = '1 s'"
                : "");
    return new RandomSink(query.filter(relation, present), columns, key.size(), types, options);
  }

  String script() {
    return "CREATE TABLE sink (%s, PRIMARY KEY (%s) NOT ENFORCED) WITH (%s);\nINSERT INTO sink SELECT %s FROM %s;\n"
        .formatted(
            columns.stream().map(column -> column + " " + sqlType(column)).collect(joining(", ")),
            String.join(", ", columns.subList(0, keyWidth)),
            options,
            String.join(", ", columns),
            rows.sql());
  }

  /** The rows that the compacted topic must hold. */
  List<String> expected(Oracle oracle) throws SQLException {
    String select = String.join(", ", columns) + ", topic, part, pos, stamp";
    return oracle.rows("SELECT " + select + " FROM " + rows.table()).stream()
        .map(this::claim)
        .collect(groupingBy(claim -> RandomTypes.text(Arrays.copyOf(claim.row(), keyWidth))))
        .values()
        .stream()
        .map(claims -> RandomTypes.text(winner(claims).row()))
        .toList();
  }

  private Message claim(Object[] row) {
    int at = columns.size();
    Position position =
        row[at] == null
            ? null
            : new Position(
                (String) row[at], (Integer) row[at + 1], (Long) row[at + 2], (Long) row[at + 3]);
    return new Message(Arrays.copyOf(row, at), false, position);
  }

  private Message winner(List<Message> claims) {
    List<Message> byBytes = new ArrayList<>(claims);
    byBytes.sort(Comparator.comparing(this::bytes, Arrays::compareUnsigned));
    if (!rows.has(Trait.CHANGES) && !rows.has(Trait.COMBINED)) {
      return TableModel.last(byBytes);
    }
    byBytes.sort(
        Comparator.comparing(
            Message::position,
            Comparator.nullsFirst(TableModel.BY_TIMESTAMP.thenComparingLong(Position::offset))));
    return byBytes.get(byBytes.size() - 1);
  }

  private byte[] bytes(Message claim) {
    List<DataType> kinds = new ArrayList<>();
    Object[] row = claim.row().clone();
    for (int i = 0; i < row.length; i++) {
      boolean isTime = columns.get(i).equals("ts");
      row[i] = isTime && row[i] != null ? Instant.ofEpochMilli((Long) row[i]) : row[i];
      kinds.add(
          isTime
              ? DataType.timestampLtz(3)
              : row[i] instanceof String ? DataType.STRING : DataType.BIGINT);
    }
    return new RowCodec(kinds).encode(row);
  }

  private String sqlType(String column) {
    return switch (column) {
      case "s" -> "STRING";
      case "m" -> types.composite().sql;
      case "ts" -> types.timeType();
      default -> "BIGINT";
    };
  }
}
