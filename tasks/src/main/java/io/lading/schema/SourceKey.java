package io.lading.schema;

import io.lading.format.batch.MemberColumn;
import org.jspecify.annotations.Nullable;

/**
 * A key as a file spells it.
 *
 * @param repeat how many times the very same key came before it in its header or object
 */
public record SourceKey(String key, int repeat) implements Comparable<SourceKey> {
  public static SourceKey of(MemberColumn member) {
    return new SourceKey(member.key(), member.repeat());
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
