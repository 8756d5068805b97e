package io.lading.format;

import java.util.StringJoiner;

/** How many of a file's lines had each {@link LineRole}. */
public final class LineCounts {
  private static final LineRole[] ROLES = LineRole.values();

  // Both are indexed by the role.
  private final long[] counts = new long[ROLES.length];
  private final long[] firstLines = new long[ROLES.length];

  /** Gives the role to {@code count} lines, starting at {@code line}. */
  public void add(LineRole role, long line, long count) {
    int index = role.ordinal();
    firstLines[index] = counts[index] == 0 ? line : firstLines[index];
    counts[index] += count;
  }

  public void addAll(LineCounts other) {
    for (LineRole role : ROLES) {
      add(role, other.firstLine(role), other.count(role));
    }
  }

  public long count(LineRole role) {
    return counts[role.ordinal()];
  }

  public long firstLine(LineRole role) {
    return firstLines[role.ordinal()];
  }

  public long total() {
    long total = 0;
    for (long count : counts) {
      total += count;
    }
    return total;
  }

  /**
   * Fails unless every line has exactly one role.
   *
   * @param lines how many the file has, counted apart from the reader
   */
  public void requireTotal(long lines) {
    if (total() != lines) {
      throw new IllegalStateException(
          "The file has %s lines, but the reader accounted for %s".formatted(lines, toJson()));
    }
  }

  /** As the ledger stores it. */
  public String toJson() {
    StringJoiner json = new StringJoiner(",", "{", "}").add("\"total\":" + total());
    StringJoiner leftOut = new StringJoiner(",", "\"left_out\":{", "}");
    for (LineRole role : ROLES) {
      if (!role.isLeftOut() || count(role) > 0) {
        (role.isLeftOut() ? leftOut : json).add('"' + role.key() + "\":" + count(role));
      }
    }
    return json.add(leftOut.toString()).toString();
  }
}
