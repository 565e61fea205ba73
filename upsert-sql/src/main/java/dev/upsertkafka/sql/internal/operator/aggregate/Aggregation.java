package dev.upsertkafka.sql.internal.operator.aggregate;

import dev.upsertkafka.io.format.DataType;
import dev.upsertkafka.io.internal.flow.Input;
import dev.upsertkafka.io.internal.flow.Stream;
import dev.upsertkafka.io.internal.row.RowCodec;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The groups and the aggregates of a GROUP BY. Its result is the group's columns, then the calls'.
 */
public final class Aggregation implements Serializable {
  private static final long serialVersionUID = 1L;

  final RowCodec input;
  final int[] groupColumns;
  final RowCodec groupCodec;
  final List<Call> calls;
  final RowCodec output;
  final boolean appendOnly;
  final Arguments[] arguments;

  /** By call, whether a count is kept for each of its values. */
  final boolean[] countsValues;

  private final List<DataType> outputTypes;

  public Aggregation(
      List<DataType> inputTypes, int[] groupColumns, List<Call> calls, boolean appendOnly) {
    this.input = new RowCodec(inputTypes);
    this.groupColumns = groupColumns;
    this.groupCodec = input.select(groupColumns);
    this.calls = List.copyOf(calls);
    this.appendOnly = appendOnly;
    this.arguments = new Arguments[calls.size()];
    this.countsValues = new boolean[calls.size()];
    List<DataType> types = new ArrayList<>();
    Arrays.stream(groupColumns).forEach(column -> types.add(inputTypes.get(column)));
    for (int i = 0; i < arguments.length; i++) {
      Call call = calls.get(i);
      boolean sorted = call.accumulator(appendOnly) == null;
      arguments[i] = new Arguments(call, sorted);
      countsValues[i] = sorted || call.distinct();
      types.add(call.type());
    }
    this.outputTypes = List.copyOf(types);
    this.output = new RowCodec(types);
  }

  public List<DataType> outputTypes() {
    return outputTypes;
  }

  /** Whether any aggregate keeps state for each of a group's values. */
  public boolean keepsValues() {
    return IntStream.range(0, calls.size()).anyMatch(call -> countsValues[call]);
  }

  /** The rows, sent to the shards of their groups as they are, and perhaps their echoes. */
  public Input rows(Stream stream, boolean echoes) {
    return new Input(stream, groupColumns, echoes);
  }

  /** The rows, folded into one partial result for each group and batch. */
  public Input folded(Stream stream, boolean expires, boolean echoes) {
    List<DataType> types = new ArrayList<>(outputTypes.subList(0, groupColumns.length));
    types.add(DataType.BYTES);
    return Input.keyed(
        stream.then(new Folding(this, expires, echoes), types),
        IntStream.range(0, groupColumns.length).toArray());
  }

  /** Whether a group's row can change and then come back to what it was. */
  boolean canRevert() {
    return !appendOnly || !calls.stream().allMatch(Call::isMonotonic);
  }

  @Nullable Accumulator[] accumulators() {
    @Nullable Accumulator[] fresh = new Accumulator[calls.size()];
    for (int i = 0; i < fresh.length; i++) {
      fresh[i] = calls.get(i).accumulator(appendOnly);
    }
    return fresh;
  }
}
