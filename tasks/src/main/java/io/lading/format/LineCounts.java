package io.lading.format;

import java.util.EnumMap;
import java.util.Map;
import java.util.StringJoiner;

/** How many of a file's lines had each {@link LineRole}. */
public final class LineCounts {
  private static final LineRole[] ROLES = LineRole.values();

  private static final class LineTally {
    private long count;
    private long firstLine;
  }

  private final Map<LineRole, LineTally> tallies = new EnumMap<>(LineRole.class);

  /** Gives the role to {@code count} lines, starting at {@code line}. */
  public void add(LineRole role, long line, long count) {
    LineTally tally = tally(role);
    tally.firstLine = tally.count == 0 ? line : tally.firstLine;
    tally.count += count;
  }

  public void addAll(LineCounts other) {
    other.tallies.forEach((role, tally) -> add(role, tally.firstLine, tally.count));
  }

  public long count(LineRole role) {
    return tallies.containsKey(role) ? tally(role).count : 0;
  }

  public long firstLine(LineRole role) {
    return tally(role).firstLine;
  }

  public long total() {
    long total = 0;
    for (LineTally tally : tallies.values()) {
      total += tally.count;
    }
    return total;
  }

  private LineTally tally(LineRole role) {
    return tallies.computeIfAbsent(role, unused -> new LineTally());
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
