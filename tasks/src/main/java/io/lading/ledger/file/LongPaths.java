package io.lading.ledger.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.UUID;

/**
 * Shortens a path that is too long for the ledger, so that its file can be recorded and fails
 * without affecting the others.
 */
public final class LongPaths {
  /** In bytes. An entry of a PostgreSQL index holds 2,704, and has other columns too. */
  public static final int LONGEST_PATH = 2600;

  public static final String ADVICE =
      "Its path is longer than the %s bytes that the ledger holds. Give it a shorter one."
          .formatted(LONGEST_PATH);

  private static final String MARK = "... (cut short)";

  /** At four bytes each, with room for the rest. */
  private static final int KEPT_CHARACTERS = 600;

  private LongPaths() {}

  /** The path itself, or else its start and a digest of the whole. */
  public static String shortenIfNeeded(String path) {
    if (path.length() <= KEPT_CHARACTERS || path.getBytes(UTF_8).length <= LONGEST_PATH) {
      return path;
    }
    return path.substring(0, path.offsetByCodePoints(0, KEPT_CHARACTERS))
        + "..."
        + UUID.nameUUIDFromBytes(path.getBytes(UTF_8))
        + MARK;
  }

  public static boolean isCut(String path) {
    return path.length() > KEPT_CHARACTERS && path.endsWith(MARK);
  }
}
