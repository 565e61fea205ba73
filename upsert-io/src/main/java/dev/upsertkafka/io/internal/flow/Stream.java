package dev.upsertkafka.io.internal.flow;

import dev.upsertkafka.io.format.DataType;
import dev.upsertkafka.io.internal.row.RowCodec;
import java.util.ArrayList;
import java.util.List;

/** The changes of a table in a {@link Topology}. It may be used any number of times. */
public final class Stream {
  /** One of the sources that the stream unites. */
  record Branch(Node node, int port, List<Step> steps) {}

  private final List<Branch> branches;
  private final List<DataType> types;

  Stream(List<Branch> branches, List<DataType> types) {
    this.branches = branches;
    this.types = List.copyOf(types);
  }

  /** The rows of all the streams, which have the same types but for nullability. */
  public static Stream union(List<Stream> streams) {
    return new Stream(
        streams.stream().flatMap(stream -> stream.branches.stream()).toList(),
        streams.get(0).types);
  }

  /** This stream after a step that gives rows of the given types. */
  public Stream then(Step step, List<DataType> outputTypes) {
    List<Branch> longer = new ArrayList<>();
    for (Branch branch : branches) {
      List<Step> steps = new ArrayList<>(branch.steps());
      steps.add(step);
      longer.add(new Branch(branch.node(), branch.port(), List.copyOf(steps)));
    }
    return new Stream(longer, outputTypes);
  }

  /** Another output of the stage that this stream comes straight from. */
  public Stream port(int port, List<DataType> portTypes) {
    return new Stream(List.of(new Branch(branches.get(0).node(), port, List.of())), portTypes);
  }

  public List<DataType> types() {
    return types;
  }

  public RowCodec codec() {
    return new RowCodec(types);
  }

  /** Whether the stream comes from a single stage, and so has one order in each shard. */
  public boolean isFromOneStage() {
    return branches.size() == 1 && branches.get(0).node().feed == null;
  }

  /** Whether the stream comes straight from a feed, so that all rows of a message go one way. */
  public boolean isFromOneFeed() {
    return branches.size() == 1 && branches.get(0).node().feed != null;
  }

  List<Branch> branches() {
    return branches;
  }
}
