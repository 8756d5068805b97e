package io.lading.home;

/** How a home came to a place other than the one that it has recorded. */
public enum HomeOrigin {
  /** It is the same folder, under another path. */
  MOVED,
  /** The original is still in its place. */
  COPIED,
  /** It is another folder, and the original may be deleted, moved, or on another machine. */
  UNKNOWN
}
