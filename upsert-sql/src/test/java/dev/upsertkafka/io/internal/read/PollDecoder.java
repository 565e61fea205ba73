package dev.upsertkafka.io.internal.read;

import dev.upsertkafka.io.internal.flow.Edge;
import dev.upsertkafka.io.internal.flow.Feed;
import dev.upsertkafka.io.internal.flow.Frame;
import dev.upsertkafka.io.internal.flow.Outlet;
import dev.upsertkafka.io.internal.runtime.EdgeOutputs;
import java.util.List;
import org.apache.beam.sdk.transforms.DoFnTester;
import org.apache.beam.sdk.values.KV;

/** Runs the step of a Kafka source that turns polls into frames, with no pipeline around it. */
@SuppressWarnings("deprecation") // Beam has no other way to call a DoFn without a runner.
public final class PollDecoder {
  private final DoFnTester<Poll, KV<Integer, Frame>> step;
  private final int scan;
  private final int edges;

  public PollDecoder(Feed feed, List<Edge> edges) {
    KafkaFeed kafka = (KafkaFeed) feed;
    this.step = DoFnTester.of(new DecodeFn(kafka.decoding(), kafka.scan(), edges, false));
    this.step.setCloningBehavior(DoFnTester.CloningBehavior.DO_NOT_CLONE);
    this.scan = kafka.scan();
    this.edges = edges.size();
  }

  /** Decodes the poll of a reader that has one partition. */
  public void decode(Poll.Part part, int readers, long number, boolean backlog, Outlet outlet) {
    long pending = backlog ? Long.MAX_VALUE : 0;
    try {
      step.processElement(
          new Poll(scan, part.partition(), readers, number, List.of(part), 0, pending, 0));
    } catch (RuntimeException e) {
      throw e;
    } catch (Exception e) {
      throw new AssertionError(e);
    }
    for (int edge = 0; edge < edges; edge++) {
      for (KV<Integer, Frame> frame :
          step.takeOutputElements(EdgeOutputs.<KV<Integer, Frame>>tag(edge))) {
        outlet.send(edge, frame.getKey(), frame.getValue(), 0);
      }
    }
  }
}
