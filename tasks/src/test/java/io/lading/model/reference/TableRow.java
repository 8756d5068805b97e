package io.lading.model.reference;

/**
 * A row of the table.
 *
 * @param file empty for another writer's row
 * @param restored whether a rollback has brought it back
 * @param place the commit that first merged its version of the file
 */
record TableRow(Upload.SourceRow row, String file, boolean restored, int place) {
  VisibleRow visible() {
    return new VisibleRow(row.serial(), row.id(), row.amount(), file);
  }
}
