package dev.upsertkafka.sql.internal.plan;

import dev.upsertkafka.io.internal.flow.Operator;
import dev.upsertkafka.io.internal.flow.Stream;
import dev.upsertkafka.io.internal.flow.Topology;
import dev.upsertkafka.io.internal.keyed.LatestPerKey;
import dev.upsertkafka.io.internal.runtime.Expansion;
import dev.upsertkafka.io.internal.write.TableSink;
import java.util.function.Function;

/** A table that a job writes. Columns are counted among its writable ones. */
public interface TableOutput {
  boolean acceptsUpdates();

  /** The columns of its key; none if it has no key. */
  int[] keyColumns();

  /** The columns that say which stored row a row replaces: the key's, and maybe more. */
  default int[] identityColumns() {
    return keyColumns();
  }

  /** Whether it holds a row for each key, and takes writes that a restart may not make again. */
  default boolean keepsAbandonedWrites() {
    return false;
  }

  /** Whether {@link #writeAndRepair} undoes such writes. */
  default boolean canRepair() {
    return false;
  }

  /** Whether it asks for a repair even where the plan would have none. */
  default boolean alwaysRepairs() {
    return false;
  }

  /** Adds the write in the place of {@link #write}, where a restart may leave rows behind. */
  default void writeAndRepair(Topology topology, Stream stream, TableSink.Shape shape) {
    write(topology, stream, shape);
  }

  /** Adds the write of appended rows, whose operator for the last of each key may be wrapped. */
  default void writeAppends(
      Topology topology, Stream stream, Function<LatestPerKey, Operator> expiring) {
    write(topology, stream, TableSink.Shape.APPEND);
  }

  /** Adds the write to a graph. It is called once for each job, with all that goes to the table. */
  void write(Topology topology, Stream stream, TableSink.Shape shape);

  /**
   * Applies what follows the graph, such as a transform that writes one of its exits.
   *
   * @param bounded whether all that goes to the table ends
   */
  default void finish(Expansion expansion, boolean bounded) {}
}
