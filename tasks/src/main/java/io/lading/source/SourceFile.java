package io.lading.source;

import java.time.Instant;

/**
 * One version of one file.
 *
 * @param path an absolute path or a URL, spelled as the store spells the key
 * @param version the ETag or the generation; on a local disk, the size and the time
 * @param archived whether the store says that it lies in cold storage and is not restored. {@link
 *     FileSource#find} may know that where a listing does not.
 */
public record SourceFile(
    String path, long size, Instant modified, String version, boolean archived) {
  public SourceFile(String path, long size, Instant modified, String version) {
    this(path, size, modified, version, false);
  }
}
