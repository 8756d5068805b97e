package io.lading.ledger.commit;

import java.util.Optional;

/**
 * The table's last commit according to the ledger.
 *
 * @param tableUuid empty until the table was first seen
 * @param number the last commit that was settled, whose id is {@code id}
 * @param intentOpen whether the table may rightly be one commit further
 */
public record CommitPosition(
    Optional<String> tableUuid, long number, String id, boolean intentOpen) {}
