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

/** Makes a file's converter for the draft schema, and widens the draft where that is allowed. */
final class SchemaFitter {
  /** Each widening moves a column towards text, which holds everything. */
  private static final int MAX_WIDENINGS = 6;

  private final FileClaim claim;
  private final SharedSchemaDraft draft;
  private final Map<Long, Integer> widenings = new HashMap<>();

  SchemaFitter(FileClaim claim, SharedSchemaDraft draft) {
    this.claim = claim;
    this.draft = draft;
  }

  RecordConverter converter(
      ClaimedFile file, RowLayout layout, RecordShape shape, ConversionFindings findings) {
    return new RecordConverter(
        draft.rules(), layout, shape, file.path(), claim.claimedAt(), file.rescued(), findings);
  }

  /** Widens the columns in conflict. False if that needs approval, so the file must be held. */
  boolean tryWidening(ClaimedFile file, ConversionFindings findings) {
    List<SchemaConflict> conflicts = findings.conflicts();
    if (conflicts.stream().allMatch(draft.view().draft()::resolvesItself)
        && widenings.merge(file.id(), 1, Integer::sum) <= MAX_WIDENINGS) {
      draft.change(shared -> conflicts.forEach(shared::resolve));
      return true;
    }
    return false;
  }
}
