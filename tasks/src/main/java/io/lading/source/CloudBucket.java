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

  /** Part of a listing. It may be empty, and still have a next one. */
  record Page(List<Entry> entries, Optional<String> next) {
    /** On the last page, a store gives either no token or an empty one. */
    public static Page of(List<Entry> entries, @Nullable String nextToken) {
      return new Page(entries, Optional.ofNullable(nextToken).filter(token -> !token.isEmpty()));
    }
  }

  /** Why a call failed, in words that follow "Cannot read the file: ". */
  record Cause(SourceException.SourceErrorKind kind, String why) {}

  /** Objects whose keys start with the prefix, in no set order: at most so many, or fewer. */
  Page list(String prefix, Optional<String> page, int limit);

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
