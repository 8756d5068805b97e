package io.lading.ledger.claim;

import io.lading.ledger.run.Run;
import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A worker's claim on a batch of files. More files may be added until it is staged.
 *
 * @param token the claim's id, which is valid while the lease is renewed, and is part of each data
 *     file's name
 * @param claimedAt the {@code _ingested_at} of the batch's rows
 */
public record FileClaim(UUID token, Run run, Instant claimedAt) {
  // The generated methods would compare the whole spec, and are slow to start.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof FileClaim that && token.equals(that.token);
  }

  @Override
  public int hashCode() {
    return token.hashCode();
  }

  long ingestionId() {
    return run.ingestion().id();
  }
}
