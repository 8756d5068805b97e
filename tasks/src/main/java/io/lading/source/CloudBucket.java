package io.lading.source;

import java.io.IOException;
import java.io.InputStream;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A bucket or a container: the interface that each cloud implements. Its methods throw whatever the
 * SDK throws after its own retries, and {@link #explain} interprets that. A {@link SourceException}
 * that they throw themselves has only the text of a {@link Cause} as its message.
 */
public interface CloudBucket extends AutoCloseable {
  /**
   * One version of an object. Its key starts at the bucket's root.
   *
   * @param archived see {@link SourceFile#archived}
   */
  record Entry(String key, long size, Instant modified, String version, boolean archived) {
    public Entry(String key, long size, Instant modified, String version) {
      this(key, size, modified, version, false);
    }

    /** For a store whose version is an ETag, which it may give with or without quotes. */
    public static Entry ofETag(
        String key, long size, Instant modified, String eTag, boolean archived) {
      return new Entry(key, size, modified, unquoted(eTag), archived);
    }

    /** The version as an {@code If-Match} header needs it. */
    public String quotedETag() {
      return '"' + version + '"';
    }

    public boolean hasETag(@Nullable String eTag) {
      return eTag != null && version.equals(unquoted(eTag));
    }

    private static String unquoted(String eTag) {
      return eTag.replace("\"", "");
    }
  }

  /**
   * Asks for objects whose keys start with the prefix: at most so many, or fewer.
   *
   * @param token where the last page ended
   * @param oneLevel whether each folder below the prefix stands for the objects in it
   */
  record PageRequest(String prefix, Optional<String> token, int limit, boolean oneLevel) {
    static PageRequest first(String prefix, int limit) {
      return new PageRequest(prefix, Optional.empty(), limit, false);
    }

    PageRequest continuedAt(String next) {
      return new PageRequest(prefix, Optional.of(next), limit, oneLevel);
    }

    PageRequest ofOneLevel() {
      return new PageRequest(prefix, token, limit, true);
    }
  }

  /**
   * Part of a listing, in no set order. It may be empty, and still have a next one.
   *
   * @param folders in a listing of one level, the prefixes that end in the next slash
   */
  record Page(List<Entry> entries, List<String> folders, Optional<String> next) {
    /** On the last page, a store gives either no token or an empty one. */
    public static Page of(List<Entry> entries, List<String> folders, @Nullable String nextToken) {
      return new Page(
          entries, folders, Optional.ofNullable(nextToken).filter(token -> !token.isEmpty()));
    }
  }

  /** Why a call failed, in words that follow "Cannot read the file: ". */
  record Cause(SourceException.SourceErrorKind kind, String why) {}

  Page list(PageRequest request);

  Optional<Entry> find(String key);

  /**
   * This version's bytes as they are stored, from an offset on. The stream may break or stop short.
   * Closing it early does not download the rest.
   */
  InputStream read(Entry entry, long from) throws IOException;

  /** Throws unless the key still holds this version. */
  default void requireCurrent(Entry entry) {
    if (find(entry.key()).filter(now -> now.version().equals(entry.version())).isEmpty()) {
      throw new SourceException(
          SourceException.SourceErrorKind.CHANGED, "it was replaced or deleted", null);
    }
  }

  /**
   * Copies this version to a key, on condition that the key is free. It appears only when whole.
   */
  void copy(Entry entry, String key) throws IOException;

  /** Deletes the object, on condition that it is this version. */
  void delete(Entry entry);

  Cause explain(Exception failure);

  /**
   * The same for any call of a delete or a move. A failed condition is {@code CHANGED}, and a
   * denial names the permissions that writing needs.
   */
  Cause explainRemoval(Exception failure);

  @Override
  void close();
}
