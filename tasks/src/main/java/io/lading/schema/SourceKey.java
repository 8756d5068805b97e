package io.lading.schema;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A key as a file spells it.
 *
 * @param repeat how many times the very same key came before it in its header or object
 */
public record SourceKey(String key, int repeat) implements Comparable<SourceKey> {
  public static SourceKey[] of(String[] keys) {
    SourceKey[] spellings = new SourceKey[keys.length];
    Map<String, Integer> seen = new HashMap<>();
    for (int i = 0; i < keys.length; i++) {
      spellings[i] = new SourceKey(keys[i], seen.merge(keys[i], 1, Integer::sum) - 1);
    }
    return spellings;
  }

  // The generated equals and hashCode are slow until optimized, and each file's keys need them.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof SourceKey that && repeat == that.repeat && key.equals(that.key);
  }

  @Override
  public int hashCode() {
    return 31 * key.hashCode() + repeat;
  }

  @Override
  public int compareTo(SourceKey other) {
    int order = key.compareTo(other.key);
    return order != 0 ? order : Integer.compare(repeat, other.repeat);
  }
}
