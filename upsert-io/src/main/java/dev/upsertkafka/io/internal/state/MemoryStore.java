package dev.upsertkafka.io.internal.state;

import dev.upsertkafka.io.internal.row.Bytes;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** State that lasts only as long as this object, for running an operator outside a pipeline. */
public final class MemoryStore implements Store {
  private final Map<Bytes, byte[]> entries;

  public MemoryStore() {
    this(new HashMap<>());
  }

  /** Keeps the state in a map that the caller can copy, as a checkpoint would. */
  public MemoryStore(Map<Bytes, byte[]> entries) {
    this.entries = entries;
  }

  @Override
  public byte @Nullable [] get(Bytes key) {
    return entries.get(key);
  }

  @Override
  public void put(Bytes key, byte[] value) {
    entries.put(key, value);
  }

  @Override
  public void remove(Bytes key) {
    entries.remove(key);
  }

  public int size() {
    return entries.size();
  }
}
