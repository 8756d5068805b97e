package io.lading.load;

import io.lading.ledger.claim.ClaimedFile;
import io.lading.ledger.claim.FileClaim;
import io.lading.runtime.SharedSchemaDraft;
import io.lading.schema.RowLayout;
import io.lading.schema.SchemaConflict;
import io.lading.schema.convert.ConversionFindings;
import io.lading.schema.convert.RecordConverter;
import io.lading.schema.infer.RecordShape;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Fits a claim's files to the draft schema, which gives way where it may. */
final class ConflictResolver {
  /** Each widening moves a column towards text, which holds everything. */
  private static final int MAX_WIDENINGS = 6;

  private final FileClaim claim;
  private final SharedSchemaDraft draft;
  private final OutcomeRecorder failures;
  private final Map<Long, Integer> widenings = new HashMap<>();

  ConflictResolver(FileClaim claim, SharedSchemaDraft draft, OutcomeRecorder failures) {
    this.claim = claim;
    this.draft = draft;
    this.failures = failures;
  }

  RecordConverter converter(
      ClaimedFile file, RowLayout layout, RecordShape shape, ConversionFindings findings) {
    return new RecordConverter(
        draft.rules(), layout, shape, file.path(), claim.claimedAt(), findings);
  }

  /**
   * Widens the columns if that needs no approval. Otherwise it holds the file, and answers false.
   */
  boolean resolve(ClaimedFile file, ConversionFindings findings) {
    List<SchemaConflict> conflicts = findings.conflicts();
    if (conflicts.stream().allMatch(draft.view().draft()::resolvesItself)
        && widenings.merge(file.id(), 1, Integer::sum) <= MAX_WIDENINGS) {
      draft.change(shared -> conflicts.forEach(shared::merge));
      return true;
    }
    failures.hold(file, findings);
    return false;
  }
}
