package io.lading.format.bytes;

import io.lading.format.ReadLimits;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** Limits how much larger a file may get through all of its layers of compression. */
public final class ExpansionLimit {
  /** Small files of repeated rows reach any ratio, and do no harm. */
  private static final long FREE_BYTES = 64_000_000;

  private final int maxRatio;
  private long stored;
  private long expanded;
  private @Nullable Exception storeFailure;

  ExpansionLimit(int maxRatio) {
    this.maxRatio = maxRatio;
  }

  /** Refuses a file of {@code stored} bytes that expands past the limit. */
  public static void check(long stored, long expanded, int maxRatio) {
    if (expanded > FREE_BYTES && expanded / maxRatio > stored) {
      throw ReadLimits.exceeded(
          "it expands past the limit of %s times its compressed size. If that is meant, raise"
                  .formatted(maxRatio)
              + " format.options.max_compression_ratio.");
    }
  }

  void add(long bytes) {
    expanded += bytes;
    check(stored, expanded, maxRatio);
  }

  /** Refuses early what an archive says that it will expand to. */
  void expect(long bytes) {
    check(stored, bytes, maxRatio);
  }

  /** Tells the store's failures, which a decoder may have wrapped, from faults in the data. */
  void rethrowStoreFailure() throws IOException {
    if (storeFailure instanceof IOException failure) {
      throw failure;
    }
    if (storeFailure instanceof RuntimeException failure) {
      throw failure;
    }
  }

  /** The store's stream, counted and watched. */
  InputStream stored(InputStream stream) {
    return new BulkStream() {
      @Override
      public int read(byte[] target, int offset, int length) throws IOException {
        try {
          int count = stream.read(target, offset, length);
          stored += Math.max(count, 0);
          return count;
        } catch (IOException | RuntimeException e) {
          storeFailure = e;
          throw e;
        }
      }

      @Override
      public void close() throws IOException {
        stream.close();
      }
    };
  }
}
