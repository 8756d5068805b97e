package io.lading.source;

import java.io.IOException;
import java.io.InputStream;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * A bucket or a container: all that differs between the clouds. Its methods throw whatever their
 * SDK throws once it has given up trying, and {@link #explain} says what that means. A {@link
 * SourceException} of their own has only the words of a {@link Cause}.
 */
public interface CloudBucket extends AutoCloseable {
  /** One version of an object. Its key starts at the bucket's root. */
  record Entry(String key, long size, Instant modified, String version) {}

  /** Part of a listing. It may be empty, and still have a next one. */
  record Page(List<Entry> entries, Optional<String> next) {}

  /** Why a call failed, in words that follow "Cannot read the file: ". */
  record Cause(SourceException.Failure kind, String why) {}

  /** Objects whose keys start with the prefix: at most so many, and fewer if the store likes. */
  Page list(String prefix, Optional<String> page, int limit);

  Optional<Entry> find(String key);

  /**
   * This version's bytes as they are stored, from an offset on. The stream may break or stop short.
   * Closing it early does not download the rest.
   */
  InputStream read(Entry entry, long from) throws IOException;

  Cause explain(Exception failure);

  @Override
  void close();
}
