package io.lading.ledger.claim;

import java.time.Duration;
import java.util.List;

/** A file whose rows are all in its batch's data files. */
public record StagedFile(
    ClaimedFile file, long records, long rejects, Duration took, List<String> warnings) {}
