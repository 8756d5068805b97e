package io.lading.schema;

import java.util.HashMap;
import java.util.Map;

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

  @Override
  public int compareTo(SourceKey other) {
    int order = key.compareTo(other.key);
    return order != 0 ? order : Integer.compare(repeat, other.repeat);
  }
}
