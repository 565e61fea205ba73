package dev.upsertkafka.io.internal.beam;

import dev.upsertkafka.io.Change;
import dev.upsertkafka.io.internal.flow.Delta;
import dev.upsertkafka.io.internal.flow.Input;
import dev.upsertkafka.io.internal.flow.Step;
import dev.upsertkafka.io.internal.flow.Stream;
import dev.upsertkafka.io.internal.flow.Topology;
import dev.upsertkafka.io.internal.row.MapOrder;
import dev.upsertkafka.io.internal.row.RowCodec;
import dev.upsertkafka.io.internal.runtime.CollectionFeed;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.apache.beam.sdk.transforms.SerializableFunction;
import org.apache.beam.sdk.transforms.errorhandling.BadRecord;
import org.apache.beam.sdk.transforms.errorhandling.ErrorHandler;
import org.apache.beam.sdk.transforms.windowing.TimestampCombiner;
import org.apache.beam.sdk.values.PBegin;
import org.apache.beam.sdk.values.PCollection;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Brings users' collections, in any windowing, into a topology. No transform is applied until the
 * topology is expanded.
 *
 * @param retention for how long a delete still beats the older changes that arrive after it
 * @param badRecords takes the elements that the columns cannot hold; without it they fail the job
 */
public record CollectionInput(
    Topology topology,
    String name,
    Duration retention,
    @Nullable ErrorHandler<BadRecord, ?> badRecords) {

  private static final Logger LOG = LoggerFactory.getLogger(CollectionInput.class);

  /** An input that keeps deletes for a day, and fails on a bad element. */
  public static CollectionInput of(Topology topology, String name) {
    return new CollectionInput(topology, name, Duration.ofDays(1), null);
  }

  /** An append-only stream: each element is an insert at its timestamp. */
  public <T> Stream rows(Function<PBegin, PCollection<T>> rows, Mapping<T> mapping) {
    CollectionFeed.Converter<T> inserts =
        (element, time, pane, out) -> out.accept(Delta.of(null, mapping.toValues(element), time));
    return new CollectionFeed<>(rows, inserts).rows(topology, name, mapping.types());
  }

  /**
   * A changelog in which each {@code before} is an earlier {@code after}, whatever the order of the
   * changes.
   *
   * @param key the columns that the stream is then unique in and sharded by; may be empty
   */
  public <T> Stream changes(
      Function<PBegin, PCollection<Change<T>>> changes, Mapping<T> mapping, int[] key) {
    Claimant<Change<T>> claimant = new Claimant.OfChanges<>(keyed(mapping, key));
    Stream claims = claims(changes, collection -> claimant);
    if (key.length > 0) {
      return arbitrated(claims, mapping, true);
    }
    Stream tracked = arbitrated(claims.then(new Sieve(false), Claim.TYPES), mapping, false);
    Stream counted =
        topology.stage(
            name + " counts",
            new Tally(new RowCodec(mapping.types())),
            mapping.types(),
            Input.keyed(claims.then(new Sieve(true), Claim.TYPES), 0));
    return Stream.union(List.of(tracked, counted));
  }

  /** The changelog of the table in which each key has its latest row, unless that one deletes. */
  <T> Stream upserts(
      Function<PBegin, PCollection<T>> rows,
      Mapping<T> mapping,
      int[] key,
      SerializableFunction<T, Boolean> deletes) {
    Claimant.Encoding<T> encoding = keyed(mapping, key);
    Stream claims =
        claims(
            rows,
            collection ->
                new Claimant.OfRows<>(
                    encoding,
                    deletes,
                    collection.getWindowingStrategy().getTimestampCombiner()
                        != TimestampCombiner.END_OF_WINDOW));
    return arbitrated(claims, mapping, true);
  }

  /** Rows for a sink that only appends, where a row that would delete is a bad one. */
  <T> Stream appends(
      Function<PBegin, PCollection<T>> rows,
      Mapping<T> mapping,
      SerializableFunction<T, Boolean> deletes) {
    Claimant<T> claimant =
        new Claimant.OfAppends<>(new Claimant.Encoding<>(mapping, new int[0]), deletes);
    return claims(rows, collection -> claimant)
        .then(new ClaimedRows(new RowCodec(mapping.types())), mapping.types());
  }

  /**
   * Maps in these keys cannot be sorted: a shard that a job of format 1 never reached has no state
   * to tell that job's spelling of a key by.
   */
  private <T> Claimant.Encoding<T> keyed(Mapping<T> mapping, int[] key) {
    if (new MapOrder(mapping.types(), key).matters()) {
      LOG.warn(
          "The key of '{}' holds a map. In a PCollection, equal maps are one key only if they give"
              + " their entries in one order.",
          name);
    }
    return new Claimant.Encoding<>(mapping, key);
  }

  private <E> Stream claims(
      Function<PBegin, PCollection<E>> elements, Function<PCollection<E>, Claimant<E>> claimant) {
    CollectionFeed<Claim> feed =
        new CollectionFeed<>(
            elements.andThen(
                input -> ClaimFn.apply(name + " claims", input, claimant.apply(input), badRecords)),
            (claim, time, pane, out) -> out.accept(claim.toDelta()));
    return topology.feed(name, feed, Claim.TYPES);
  }

  private Stream arbitrated(Stream claims, Mapping<?> mapping, boolean keyed) {
    Arbiter arbiter = new Arbiter(new RowCodec(mapping.types()), retention.toMillis(), keyed);
    return topology.stage(name + " order", arbiter, mapping.types(), Input.keyed(claims, 0));
  }

  private record ClaimedRows(RowCodec codec) implements Step {
    @Override
    public Receiver open(Receiver next) {
      return delta -> {
        byte[] row = Claim.of(Objects.requireNonNull(delta.after())).row;
        next.accept(delta.with(null, codec.decode(row)));
      };
    }
  }

  /** Passes either the claims that have an identity or those that have none. */
  private record Sieve(boolean anonymous) implements Step {
    @Override
    public Receiver open(Receiver next) {
      return delta -> {
        if (Claim.of(Objects.requireNonNull(delta.after())).isAnonymous() == anonymous) {
          next.accept(delta);
        }
      };
    }
  }
}
