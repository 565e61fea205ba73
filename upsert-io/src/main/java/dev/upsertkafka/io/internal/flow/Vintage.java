package dev.upsertkafka.io.internal.flow;

/**
 * The format that a job's state began with, as far as a sender knows. A key's bytes decide its
 * shard, and state cannot move between shards, so a job keeps its first format's keys for life.
 */
enum Vintage {
  /** Format 1, in which a key's maps have their entries in the order of their arrival. */
  FIRST,
  /** A key's maps are sorted. */
  CURRENT,
  /**
   * A reader has no state to tell by. It sends a key with an unsorted map in both ways, and each
   * shard takes the entries of its own vintage. All of them have state, since all get each frame.
   */
  EITHER,
  /** The keys are not the table's own, and stay as they are. */
  NONE
}
