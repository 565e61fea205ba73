package dev.upsertkafka.sql.internal.plan;

import static java.util.stream.Collectors.groupingBy;

import dev.upsertkafka.io.internal.flow.Position;
import dev.upsertkafka.io.internal.row.RowCodec;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** The messages of a table, and what the manual says that they mean. */
final class TableModel {
  /** The column of the event time. */
  static final int TIME = 5;

  /** The order of messages in different partitions. */
  static final Comparator<Position> BY_TIMESTAMP =
      Comparator.comparingLong(Position::timestamp)
          .thenComparingInt(Position::partition)
          .thenComparing(Position::topic);

  final String name;
  final List<Message> log = new ArrayList<>();
  private final int[] key;

  record Message(Object[] row, boolean delete, Position position) {}

  /** A message's row, which is its key's from one time until before another. */
  record Version(Message message, long since, long until) {}

  TableModel(String name, int[] key) {
    this.name = name;
    this.key = key;
  }

  void append(Object[] row, boolean delete, int partition, long timestamp) {
    log.add(new Message(row, delete, new Position(name, partition, log.size(), timestamp)));
  }

  String keyOf(Object[] row) {
    return RandomTypes.text(RowCodec.select(row, key));
  }

  Object[] withKeyOf(Object[] other, Object[] row) {
    Object[] copy = row.clone();
    for (int column : key) {
      copy[column] = other[column];
    }
    return copy;
  }

  /** The messages of the rows that the table has now. */
  List<Message> rows() {
    if (key.length > 0) {
      return byKey().stream().map(TableModel::last).filter(last -> !last.delete).toList();
    }
    List<Message> rows = new ArrayList<>();
    for (Message message : log) {
      if (message.delete) {
        rows.removeIf(added -> added.row == message.row);
      } else {
        rows.add(message);
      }
    }
    return rows;
  }

  /** A row for each retraction or tombstone that it takes to leave nothing. */
  List<Object[]> deletable() {
    List<Message> messages =
        key.length == 0 ? rows() : byKey().stream().map(each -> each.get(0)).toList();
    return messages.stream().map(Message::row).toList();
  }

  /** The versions that a temporal join finds. */
  List<Version> versions(RandomTypes types) {
    List<Version> versions = new ArrayList<>();
    for (List<Message> messages : byKey()) {
      NavigableMap<Long, List<Message>> byTime = byTime(messages, types);
      List<Message> deletes = new ArrayList<>();
      List<Collection<Message>> latestFirst = new ArrayList<>();
      byTime.forEach(
          (time, arrived) -> {
            arrived.stream().filter(Message::delete).forEach(deletes::add);
            latestFirst.add(
                0, lastOfEachPartition(arrived.stream().filter(each -> !each.delete).toList()));
            Long next = byTime.higherKey(time);
            latestFirst.stream()
                .map(tied -> tied.stream().filter(each -> stands(each, deletes)).toList())
                .filter(standing -> !standing.isEmpty())
                .findFirst()
                .map(standing -> new Version(last(standing), time, next == null ? 1L << 62 : next))
                .ifPresent(versions::add);
          });
    }
    return versions;
  }

  /** The highest offset of each partition, and of those the latest. */
  static Message last(Collection<Message> messages) {
    return Collections.max(
        lastOfEachPartition(messages), Comparator.comparing(Message::position, BY_TIMESTAMP));
  }

  private static Collection<Message> lastOfEachPartition(Collection<Message> messages) {
    Map<String, Message> lasts = new HashMap<>();
    for (Message message : messages) {
      lasts.merge(
          message.position.topic() + "/" + message.position.partition(),
          message,
          (one, other) -> other.position.offset() >= one.position.offset() ? other : one);
    }
    return lasts.values();
  }

  private static boolean stands(Message row, List<Message> deletes) {
    return deletes.stream().noneMatch(delete -> last(List.of(row, delete)).delete);
  }

  /** One key's messages, by the time from which each counts. */
  private static NavigableMap<Long, List<Message>> byTime(
      List<Message> messages, RandomTypes types) {
    NavigableMap<Long, List<Message>> byTime = new TreeMap<>();
    Map<Integer, Long> latest = new HashMap<>();
    for (Message message : messages) {
      Object own = message.delete ? null : message.row[TIME];
      long time =
          (Long) RandomTypes.plain(own != null ? own : types.timeAt(message.position.timestamp()));
      long inPartition = latest.merge(message.position.partition(), time, Math::max);
      byTime
          .computeIfAbsent(message.delete ? inPartition : time, absent -> new ArrayList<>())
          .add(message);
    }
    return byTime;
  }

  private Collection<List<Message>> byKey() {
    return log.stream()
        .collect(groupingBy(message -> keyOf(message.row), LinkedHashMap::new, Collectors.toList()))
        .values();
  }
}
