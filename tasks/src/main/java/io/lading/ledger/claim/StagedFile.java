package io.lading.ledger.claim;

import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * A file whose rows are all in its batch's data files.
 *
 * @param lineCounts what became of its lines, as JSON
 * @param digest the checksum of its bytes, if the reader has read all of them
 */
public record StagedFile(
    ClaimedFile file,
    long records,
    long rejects,
    Duration took,
    List<String> warnings,
    Optional<String> lineCounts,
    Optional<Long> digest) {}
