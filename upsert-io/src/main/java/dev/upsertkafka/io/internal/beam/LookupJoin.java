package dev.upsertkafka.io.internal.beam;

import dev.upsertkafka.io.format.DataType;
import dev.upsertkafka.io.internal.flow.Delta;
import dev.upsertkafka.io.internal.flow.Input;
import dev.upsertkafka.io.internal.flow.Stream;
import dev.upsertkafka.io.internal.flow.Target;
import dev.upsertkafka.io.internal.flow.Topology;
import dev.upsertkafka.io.internal.row.RowCodec;
import dev.upsertkafka.io.internal.runtime.CollectionFeed;
import dev.upsertkafka.io.internal.runtime.Expansion;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.beam.sdk.coders.ByteArrayCoder;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.KvCoder;
import org.apache.beam.sdk.coders.NullableCoder;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.SerializableFunction;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.apache.beam.sdk.transforms.windowing.PaneInfo;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.WindowedValue;
import org.apache.beam.sdk.values.WindowedValues;
import org.joda.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * The transforms around a {@link Lookup}. The table's state is in the global window, so each fact
 * travels there as bytes, and comes out with its own window, pane and timestamp.
 */
public final class LookupJoin {
  private LookupJoin() {}

  /** Joins the facts with a table, and expands the topology that the table is in. */
  public static <F, T> PCollection<KV<F, T>> expand(
      PCollection<F> facts,
      SerializableFunction<F, ?> keyOf,
      Topology topology,
      Stream table,
      Mapping<T> mapping,
      int[] key) {
    List<DataType> factTypes = new ArrayList<>();
    IntStream.of(key).forEach(column -> factTypes.add(table.types().get(column)));
    factTypes.add(DataType.BYTES);
    RowCodec factCodec = new RowCodec(factTypes);
    Coder<WindowedValue<F>> whole =
        WindowedValues.getFullCoder(
            facts.getCoder(), facts.getWindowingStrategy().getWindowFn().windowCoder());

    PCollection<byte[]> packed =
        facts
            .apply("Pack facts", ParDo.of(new PackFn<>(keyOf, mapping, key, factCodec, whole)))
            .setCoder(ByteArrayCoder.of());
    CollectionFeed<byte[]> feed =
        new CollectionFeed<>(
            begin -> packed,
            (bytes, time, pane, out) -> out.accept(Delta.of(null, factCodec.decode(bytes), time)),
            true);
    Stream pairs =
        topology.stage(
            "Look up",
            new Lookup(factCodec),
            List.of(DataType.BYTES, DataType.BYTES),
            Input.keyed(table, key),
            Input.keyed(
                topology.feed("Facts", feed, factTypes), IntStream.range(0, key.length).toArray()));
    Topology.Result<KV<byte[], byte[]>> result = topology.exit("Pairs", pairs, new PairExit());

    return Expansion.of(topology, facts.getPipeline().begin())
        .get(result)
        .apply("Unpack facts", ParDo.of(new UnpackFn<>(mapping, table.codec(), whole)))
        .setCoder(KvCoder.of(facts.getCoder(), NullableCoder.of(mapping.coder())))
        .setWindowingStrategyInternal(facts.getWindowingStrategy());
  }

  private record PairExit() implements Target.Exit<KV<byte[], byte[]>> {
    @Override
    public Coder<KV<byte[], byte[]>> coder() {
      return KvCoder.of(ByteArrayCoder.of(), NullableCoder.of(ByteArrayCoder.of()));
    }

    @Override
    public KV<byte[], byte[]> convert(Delta delta, long sequence) {
      @Nullable Object[] pair = Objects.requireNonNull(delta.after());
      return KV.of((byte[]) pair[0], (byte[]) pair[1]);
    }
  }

  private static final class PackFn<F> extends DoFn<F, byte[]> {
    private static final long serialVersionUID = 1L;

    private final SerializableFunction<F, ?> keyOf;
    private final Mapping<?> mapping;
    private final int[] key;
    private final RowCodec factCodec;
    private final Coder<WindowedValue<F>> whole;

    PackFn(
        SerializableFunction<F, ?> keyOf,
        Mapping<?> mapping,
        int[] key,
        RowCodec factCodec,
        Coder<WindowedValue<F>> whole) {
      this.keyOf = keyOf;
      this.mapping = mapping;
      this.key = key;
      this.factCodec = factCodec;
      this.whole = whole;
    }

    @ProcessElement
    public void pack(
        @Element F fact,
        @Timestamp Instant timestamp,
        BoundedWindow window,
        PaneInfo pane,
        OutputReceiver<byte[]> out) {
      @Nullable Object[] columns = new Object[key.length + 1];
      Object given = keyOf.apply(fact);
      List<?> parts = given == null ? List.of() : parts(given);
      for (int i = 0; i < parts.size(); i++) {
        Object part = parts.get(i);
        columns[i] = part == null ? null : mapping.toValue(key[i], part);
      }
      columns[key.length] = Coders.encode(whole, WindowedValues.of(fact, timestamp, window, pane));
      out.output(factCodec.encode(columns));
    }

    private List<?> parts(Object given) {
      if (key.length == 1) {
        return List.of(given);
      } else if (given instanceof List<?> list && list.size() == key.length) {
        return list;
      }
      throw new IllegalArgumentException(
          "The table's key has "
              + key.length
              + " fields, so a fact's key must be a List of as many values, but is "
              + given
              + ".");
    }
  }

  private static final class UnpackFn<F, T> extends DoFn<KV<byte[], byte[]>, KV<F, T>> {
    private static final long serialVersionUID = 1L;

    private final Mapping<T> mapping;
    private final RowCodec rowCodec;
    private final Coder<WindowedValue<F>> whole;

    UnpackFn(Mapping<T> mapping, RowCodec rowCodec, Coder<WindowedValue<F>> whole) {
      this.mapping = mapping;
      this.rowCodec = rowCodec;
      this.whole = whole;
    }

    @ProcessElement
    public void unpack(@Element KV<byte[], byte[]> pair, OutputReceiver<KV<F, T>> out) {
      WindowedValue<F> fact = Coders.decode(whole, pair.getKey());
      byte[] row = pair.getValue();
      out.outputWindowedValue(
          KV.of(fact.getValue(), row == null ? null : mapping.fromValues(rowCodec.decode(row))),
          fact.getTimestamp(),
          fact.getWindows(),
          fact.getPaneInfo());
    }
  }
}
