package dev.upsertkafka.sql.internal.plan;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;

/** All the random choices of one {@link Trial}. */
final class Dice extends Random {
  private static final long serialVersionUID = 1L;

  /** Mixes the seed, since a {@link Random}'s first draws are alike for neighbouring seeds. */
  Dice(int seed) {
    super(new SplittableRandom(seed).nextLong());
  }

  @SafeVarargs
  final <T> T pick(T... choices) {
    return choices[nextInt(choices.length)];
  }

  boolean oneIn(int times) {
    return nextInt(times) == 0;
  }

  <T> List<T> shuffled(List<T> values) {
    List<T> copy = new ArrayList<>(values);
    Collections.shuffle(copy, this);
    return copy;
  }
}
