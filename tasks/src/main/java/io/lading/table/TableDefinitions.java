package io.lading.table;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.lading.LadingException;
import io.lading.SpecException;
import io.lading.StoredJson;
import io.lading.schema.TableColumns;
import io.lading.spec.IngestionSpec;
import io.lading.spec.table.TableSpec;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.iceberg.HasTableOperations;
import org.apache.iceberg.MetadataUpdate;
import org.apache.iceberg.PartitionField;
import org.apache.iceberg.PartitionSpec;
import org.apache.iceberg.PartitionSpecParser;
import org.apache.iceberg.SortOrder;
import org.apache.iceberg.Table;
import org.apache.iceberg.TableMetadata;
import org.apache.iceberg.TableOperations;
import org.apache.iceberg.TableProperties;
import org.apache.iceberg.io.FileIO;
import org.apache.iceberg.types.Types.NestedField;

/** Reads a table's {@link TableColumns} from its metadata, and writes them into it. */
public final class TableDefinitions {
  private static final String NOTES = "lading.columns";
  private static final int FIRST_SPEC = 0;

  private TableDefinitions() {}

  static TableMetadata metadata(Table table) {
    // After a commit, this asks the catalog.
    return WarehouseException.attempt(
        "open the table " + table.name(), ((HasTableOperations) table).operations()::current);
  }

  public static String uuid(Table table) {
    return metadata(table).uuid();
  }

  public static String metadataLocation(Table table) {
    return metadata(table).metadataFileLocation();
  }

  public static TableColumns columns(Table table) {
    return columns(metadata(table));
  }

  public static TableColumns columns(TableMetadata table) {
    List<TableColumns.Partition> partitions = partitions(table.spec()).toList();
    List<TableColumns.Partition> former =
        table.specs().stream()
            .flatMap(TableDefinitions::partitions)
            .filter(partition -> !partitions.contains(partition))
            .distinct()
            .toList();
    return new TableColumns(
        table.schema(),
        notes(table),
        partitions,
        table.lastColumnId(),
        former,
        new SchemaHistory(table).formerNames());
  }

  private static Stream<TableColumns.Partition> partitions(PartitionSpec spec) {
    return spec.fields().stream()
        .map(
            field ->
                new TableColumns.Partition(
                    field.name(), field.sourceId(), field.transform().toString()));
  }

  static String notes(TableMetadata table) {
    return table.property(NOTES, "{}");
  }

  /** Refuses a table that rows cannot be loaded into. */
  public static void requireLoadable(Table table, TableSpec spec) {
    TableMetadata base = metadata(table);
    if (base.formatVersion() > 2) {
      throw new SpecException(
          "The table %s is of Iceberg's format version %s, and Lading writes version 2."
              .formatted(spec.name(), base.formatVersion()));
    }
    for (NestedField ours : TableColumns.initial().schema().columns()) {
      NestedField theirs = base.schema().caseInsensitiveFindField(ours.name());
      if (theirs != null
          && !(theirs.name().equals(ours.name()) && theirs.type().equals(ours.type()))) {
        throw new SpecException(
            "The table %s has a column %s of type %s, and Lading needs that name for its own %s. Rename the column."
                .formatted(spec.name(), theirs.name(), theirs.type(), ours.type()));
      }
    }
  }

  /** Gives the table the spec's properties. */
  public static void setProperties(Table table, TableSpec spec) {
    Map<String, String> wanted = new HashMap<>(spec.properties());
    wanted.remove(TableProperties.FORMAT_VERSION);
    setProperties(table, wanted);
  }

  public static void setProperties(Table table, Map<String, String> wanted) {
    if (!table.properties().entrySet().containsAll(wanted.entrySet())) {
      // Not through updateProperties(), which refuses settings for columns that are yet to come.
      WarehouseException.attempt(
          "set the properties of " + table.name(),
          () -> {
            TableOperations operations = ((HasTableOperations) table).operations();
            TableMetadata latest = operations.refresh();
            operations.commit(
                latest, TableMetadata.buildFrom(latest).setProperties(wanted).build());
            return table;
          });
    }
  }

  /**
   * The columns that the ingestion's files are read into. They are the table's own unless
   * transforms come between, and then a property keeps them, so that they change in the same
   * commit.
   */
  public static TableColumns input(Table table, IngestionSpec spec) {
    if (spec.transforms().isEmpty()) {
      return columns(table);
    }
    String kept = table.properties().get(inputProperty(spec));
    if (kept != null) {
      return TableColumns.fromJson(StoredJson.parse(kept));
    }
    // What it has loaded without transforms is what its files hold. Any other table is their
    // output.
    return LastCommitMarker.of(table, spec.name()).number() > 0
        ? columns(table).unpartitioned()
        : TableColumns.initial();
  }

  public static String inputProperty(IngestionSpec spec) {
    return "lading.input." + spec.name();
  }

  /** The metadata as the revision defines it, not committed. */
  public static TableMetadata evolve(TableMetadata base, TableChange change) {
    TableMetadata evolved = evolve(base, change.target());
    TableMetadata.Builder next =
        TableMetadata.buildFrom(evolved).setProperties(change.properties());
    change.order().ifPresent(next::setDefaultSortOrder);
    return next.build();
  }

  /** The partition spec that the table gets with these columns. */
  public static PartitionSpec spec(Table table, TableColumns columns) {
    return spec(metadata(table), columns);
  }

  private static TableMetadata evolve(TableMetadata base, TableColumns target) {
    TableColumns now = columns(base);
    if (now.sameAs(target)) {
      return base;
    }
    now.allPartitions()
        .filter(partition -> target.schema().findField(partition.sourceId()) == null)
        .map(partition -> base.schema().findColumnName(partition.sourceId()))
        .filter(Objects::nonNull)
        .findFirst()
        .ifPresent(
            column -> {
              throw new LadingException(
                  "Cannot replace the column %s: a partition spec needs it, and the table would become unreadable."
                      .formatted(column));
            });
    TableMetadata.Builder next = TableMetadata.buildFrom(base);
    if (base.sortOrder().fields().stream()
        .anyMatch(field -> target.schema().findField(field.sourceId()) == null)) {
      next.setDefaultSortOrder(SortOrder.unsorted());
    }
    next.setCurrentSchema(target.schema(), target.lastId());
    if (!now.partitions().equals(target.partitions())) {
      next.setDefaultPartitionSpec(spec(base, target));
    }
    return next.setProperties(
            Map.of(
                NOTES,
                target.notes(),
                Warehouse.SOURCE_FILE_METRICS,
                base.property(Warehouse.SOURCE_FILE_METRICS, "full")))
        .build();
  }

  /**
   * Removes the empty partition spec that Lading created a table with, if no snapshot uses it. Some
   * readers take a second spec for partition evolution, and refuse the table. This is a commit of
   * its own, so that a catalog that cannot remove a spec still takes the rows.
   *
   * @throws WarehouseException if the spec may still be there
   */
  public static void removeUnusedFirstSpec(Table table) {
    TableOperations operations = ((HasTableOperations) table).operations();
    WarehouseException.attempt(
        "remove the unused partition spec of " + table.name(),
        () -> {
          TableMetadata latest = operations.refresh();
          if (hasUnusedFirstSpec(latest, table.io())) {
            TableMetadata.Builder next = TableMetadata.buildFrom(latest);
            new MetadataUpdate.RemovePartitionSpecs(Set.of(FIRST_SPEC)).applyTo(next);
            operations.commit(latest, next.build());
          }
          return table;
        });
  }

  private static boolean hasUnusedFirstSpec(TableMetadata table, FileIO io) {
    PartitionSpec first = table.spec(FIRST_SPEC);
    // In somebody else's table, a writer may be about to commit files of that spec.
    return first != null
        && first.fields().isEmpty()
        && table.defaultSpecId() != FIRST_SPEC
        && table.schemas().get(0).sameSchema(TableColumns.initial().schema())
        && table.snapshots().stream()
            .allMatch(
                snapshot ->
                    snapshot.allManifests(io).stream()
                        .noneMatch(manifest -> manifest.partitionSpecId() == FIRST_SPEC));
  }

  /** The partition spec of these columns. A field that the table once had gets its id back. */
  static PartitionSpec spec(TableMetadata table, TableColumns columns) {
    ObjectNode spec = JsonNodeFactory.instance.objectNode().put("spec-id", 0);
    ArrayNode fields = spec.putArray("fields");
    int lastId = table.lastAssignedPartitionId();
    for (TableColumns.Partition partition : columns.partitions()) {
      Optional<PartitionField> known =
          table.specs().stream()
              .flatMap(old -> old.fields().stream())
              .filter(
                  old ->
                      old.sourceId() == partition.sourceId()
                          && old.transform().toString().equals(partition.transform()))
              .findFirst();
      fields
          .addObject()
          .put("name", partition.name())
          .put("transform", partition.transform())
          .put("source-id", partition.sourceId())
          .put("field-id", known.isPresent() ? known.get().fieldId() : ++lastId);
    }
    return PartitionSpecParser.fromJson(columns.schema(), spec.toString());
  }
}
