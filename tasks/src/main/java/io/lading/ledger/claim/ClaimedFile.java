package io.lading.ledger.claim;

import java.time.Instant;
import java.util.Optional;

/**
 * The version of a file that a worker is to read.
 *
 * @param alreadyLoaded whether the table has this version, or has an earlier one and {@code
 *     on_change} is {@code ignore}
 * @param suspect whether it was in the batch of a worker that died
 * @param approved whether it was held for a schema change that the user has since approved
 * @param rescued whether that approval keeps its values that do not fit in {@code _rescued}
 */
public record ClaimedFile(
    long id,
    String path,
    long size,
    Instant modified,
    String etag,
    int retries,
    boolean alreadyLoaded,
    boolean suspect,
    boolean approved,
    boolean rescued,
    Optional<Long> delivery) {}
