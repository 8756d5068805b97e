package io.lading.table;

import io.lading.SpecException;
import io.lading.spec.IngestionSpec;
import io.lading.spec.format.FormatSpec;
import io.lading.spec.table.TableSpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.apache.iceberg.Schema;
import org.apache.iceberg.Table;
import org.apache.iceberg.types.Types.NestedField;

/**
 * A table that Lading keeps beside an ingestion's own. A user's table that merely has its name is
 * never read or written.
 */
public enum SideTable {
  REJECTS(
      TableSpec::rejectsName,
      RejectsTable.COLUMNS.schema(),
      "format.bad_records: quarantine needs that name for the rejected records"),
  DELETED_KEYS(
      TableSpec::deletedKeysName,
      DeletedKeysTable.SCHEMA,
      "table.delete_when needs that name for the deleted keys");

  @SuppressWarnings("ImmutableEnumChecker") // A method reference.
  private final Function<TableSpec, String> name;

  @SuppressWarnings("ImmutableEnumChecker") // Only its caches change.
  private final Schema schema;

  private final String need;

  SideTable(Function<TableSpec, String> name, Schema schema, String need) {
    this.name = name;
    this.schema = schema;
    this.need = need;
  }

  /** The side tables that this spec writes to. */
  public static List<SideTable> neededBy(IngestionSpec spec) {
    List<SideTable> needed = new ArrayList<>();
    if (spec.format().badRecords() == FormatSpec.BadRecords.QUARANTINE) {
      needed.add(REJECTS);
    }
    spec.table().deleteWhen().ifPresent(unused -> needed.add(DELETED_KEYS));
    return needed;
  }

  public static List<Table> findAll(Warehouse warehouse, TableSpec spec) {
    return Arrays.stream(values()).flatMap(kind -> kind.find(warehouse, spec).stream()).toList();
  }

  /** Empty if there is no table of that name, or it is somebody else's. */
  public Optional<Table> find(Warehouse warehouse, TableSpec spec) {
    return warehouse.find(name(spec)).filter(this::isOurs);
  }

  /** Creates it if it is not there. Throws a {@link SpecException} if its name is taken. */
  public Table open(Warehouse warehouse, TableSpec spec) {
    return requireOurs(warehouse.findOrCreate(name(spec), schema), spec);
  }

  public void requireFreeName(Warehouse warehouse, TableSpec spec) {
    warehouse.find(name(spec)).ifPresent(table -> requireOurs(table, spec));
  }

  public String name(TableSpec spec) {
    return name.apply(spec);
  }

  private Table requireOurs(Table table, TableSpec spec) {
    if (!isOurs(table)) {
      throw new SpecException(
          "The table %s exists, but is not as Lading makes it, and %s. Rename it."
              .formatted(name(spec), need));
    }
    return table;
  }

  /** A copy of such a table has the same columns, but rows that no commit of Lading's brought. */
  private boolean isOurs(Table table) {
    return table.spec().fields().isEmpty()
        && schema.columns().stream().allMatch(ours -> has(table, ours))
        && (table.currentSnapshot() == null || LastCommitMarker.isInAny(table));
  }

  private static boolean has(Table table, NestedField ours) {
    NestedField theirs = table.schema().findField(ours.name());
    return theirs != null
        && theirs.fieldId() == ours.fieldId()
        && theirs.type().equals(ours.type());
  }
}
