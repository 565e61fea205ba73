package dev.upsertkafka.io.internal.flow;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.upsertkafka.io.format.DataType;
import dev.upsertkafka.io.internal.row.RowCodec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The graph of a job, built without a pipeline or a broker. Names become the names of Beam steps,
 * by which runners find stored state: the same job must always give the same names.
 */
public final class Topology {
  public static final int DEFAULT_SHARDS = 16;

  private final int shards;
  private final List<Node> nodes = new ArrayList<>();

  /** A result of the graph, which becomes a {@code PCollection<T>} once that is expanded. */
  @SuppressWarnings("UnusedTypeParameter") // It types what the expansion returns.
  public record Result<T>(Target target) {}

  public Topology(int shards) {
    this.shards = shards;
  }

  /** The number of shards that a stage has unless it asks for another. */
  public int shards() {
    return shards;
  }

  /** The nodes, each after those that feed it. */
  public List<Node> nodes() {
    return Collections.unmodifiableList(nodes);
  }

  public Stream feed(String name, Feed feed, List<DataType> types) {
    return add(new Node(unique(name), feed, null, 0), types);
  }

  /** Adds a stage whose main output has the given types. */
  public Stream stage(String name, Operator operator, List<DataType> types, Input... inputs) {
    return stage(name, shards, operator, types, inputs);
  }

  public Stream stage(
      String name, int stageShards, Operator operator, List<DataType> types, Input... inputs) {
    Node node = new Node(unique(name), null, operator, stageShards);
    for (int i = 0; i < inputs.length; i++) {
      Input input = inputs[i];
      RowCodec codec = input.stream().codec();
      for (Stream.Branch branch : input.stream().branches()) {
        Node from = branch.node();
        int channel = node.channels.size();
        node.channels.add(new Stage.Channel(i, from.name, from.feed == null, from.beats));
        node.inputLayout.append(i).append(from.name);
        node.inputLayout.append(from.feed == null ? "" : from.feed.layout());
        node.inputLayout.append(codec.layout()).append(Arrays.toString(input.key()));
        node.hasWatermarks |= from.hasWatermarks;
        node.beats |= from.beats;
        Target route =
            new Target.Route(
                node.name, channel, stageShards, codec, input.key(), input.takesEchoes());
        link(branch, route, node);
      }
    }
    return add(node, types);
  }

  /**
   * Writes a stream from within the stage that makes it, so each shard's order is kept. The result
   * counts the messages that have been written.
   */
  @CanIgnoreReturnValue
  public Result<Long> write(String name, Stream stream, Target.Destination destination) {
    link(fromOneStage(name, stream), destination, null);
    return new Result<>(destination);
  }

  /** Hands a stream to user code. */
  public <T> Result<T> exit(String name, Stream stream, Target.Exit<T> exit) {
    link(fromOneStage(name, stream), exit, null);
    return new Result<>(exit);
  }

  private Stream.Branch fromOneStage(String name, Stream stream) {
    Stream staged =
        stream.isFromOneStage()
            ? stream
            : stage(name, new Relay(stream.codec()), stream.types(), Input.unkeyed(stream));
    return staged.branches().get(0);
  }

  private static void link(Stream.Branch from, Target target, @Nullable Node to) {
    from.node().links.add(new Node.Link(from.port(), from.steps(), target, to));
  }

  private Stream add(Node node, List<DataType> types) {
    nodes.add(node);
    return new Stream(List.of(new Stream.Branch(node, 0, List.of())), types);
  }

  private String unique(String name) {
    List<String> taken = nodes.stream().map(Node::name).toList();
    String free = name;
    for (int n = 2; taken.contains(free); n++) {
      free = name + " " + n;
    }
    return free;
  }
}
