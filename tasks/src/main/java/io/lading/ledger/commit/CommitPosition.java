package io.lading.ledger.commit;

import java.util.Optional;

/**
 * The table's last commit according to the ledger.
 *
 * @param tableUuid empty until the table was first seen
 * @param number the last commit that was settled, whose id is {@code id}
 * @param intentOpen whether a commit is in progress, so that the table may be one commit ahead
 * @param resetting whether a reset has begun and not ended
 */
public record CommitPosition(
    Optional<String> tableUuid, long number, String id, boolean intentOpen, boolean resetting) {}
