package dev.upsertkafka.sql.internal.plan;

import dev.upsertkafka.io.internal.flow.Stream;
import dev.upsertkafka.io.internal.flow.Topology;
import dev.upsertkafka.sql.internal.operator.RowTime;
import java.time.Duration;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A table that a job reads. Columns are counted as in its spec. */
public interface TableInput {
  boolean isBounded();

  boolean isAppendOnly();

  /**
   * The columns of the primary key, if one stage emits all of a key's changes from one shard and in
   * order; otherwise none.
   */
  int[] keyColumns();

  /** Whether the old row of an echo may have nothing but its key. */
  default boolean echoesKeys() {
    return false;
  }

  /** Whether it has watermarks, or ends. If not, it has no event time. */
  boolean advancesInTime();

  /** Adds the table to a graph. It is called once for each job. */
  Changelog read(Topology topology, Request request);

  /** What some jobs need of a table, beyond its rows. */
  enum Need {
    /** An update counts even if it changes none of the columns. */
    EVERY_CHANGE,
    /** {@link Changelog#withRepeats} is used. */
    EVERY_MESSAGE,
    /** {@link Changelog#versions} is used. */
    VERSIONS,
    /** Rows go to an operator that uses their event time. */
    EVENT_TIME,
    /** A row with no event time is a bad message, since that operator could not tell. */
    CHECKED_TIME
  }

  /**
   * What a job needs of a table.
   *
   * @param eventTime what the table's WATERMARK declares, if it has one
   * @param idleTimeout zero if a partition never counts as idle
   */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record Request(
      int[] columns, @Nullable RowTime eventTime, Duration idleTimeout, Set<Need> needs) {}

  /**
   * A table's changes, with these of its columns: those requested, and maybe more.
   *
   * @param withRepeats the changes, among which a message that repeats its key's row is an update
   *     that gives the row its position
   * @param versions every row and delete of each key, even one that loses to another partition's
   */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record Changelog(Stream stream, Stream withRepeats, Stream versions, int[] columns) {

    /** The changes of a table in which each key has one order. */
    public Changelog(Stream stream, int[] columns) {
      this(stream, stream, stream, columns);
    }
  }

  /**
   * A table that is a collection, such as {@code CollectionFeed.rows} gives.
   *
   * @param keyColumns as for {@link #keyColumns}
   * @param rows adds its changes to a graph, with all of its columns
   */
  static TableInput ofCollection(
      boolean bounded, boolean appendOnly, int[] keyColumns, Function<Topology, Stream> rows) {
    return new CollectionInput(bounded, appendOnly, keyColumns, rows);
  }
}
