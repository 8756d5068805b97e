package io.lading.schema;

import io.lading.format.KnownColumns;
import io.lading.schema.value.ScalarConverter;
import io.lading.spec.IngestionSpec;
import io.lading.spec.table.DeclaredType;
import io.lading.spec.table.PartitionTerm;
import io.lading.spec.table.SchemaSpec;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The spec's rules for columns' names, types and partitioning. Safe to share between threads. */
public final class ColumnRules {
  private final SchemaSpec spec;
  private final List<PartitionTerm> partitionBy;
  private final List<String> keys;
  private final Optional<String> orderBy;
  private final ColumnNameRules names;
  private final ScalarConverter scalars;

  /** The rules for the rows as they are read. What transforms make of them is partitioned later. */
  public ColumnRules(IngestionSpec spec) {
    this(spec, spec.transforms().isEmpty() ? spec.table().partitionBy() : List.of());
  }

  public ColumnRules(IngestionSpec spec, List<PartitionTerm> partitionBy) {
    this.spec = spec.schema();
    this.partitionBy = partitionBy;
    this.keys = spec.table().keys();
    this.orderBy = spec.table().orderBy();
    this.names = new ColumnNameRules(spec.schema().columnNames());
    this.scalars = new ScalarConverter(spec.format().values());
  }

  /** Whether the user means the column with this path, by its name or as the files spell it. */
  public boolean refersTo(String written, String path) {
    return names.refersTo(written, path);
  }

  /** Whether a merge matches rows by the column. */
  public boolean isKey(String path) {
    return keys.stream().anyMatch(key -> names.refersTo(key, path));
  }

  /** The table's columns, as readers ask about them. */
  public KnownColumns known(TableColumns table) {
    if (!table.established()) {
      return KnownColumns.NONE;
    }
    Set<String> identities =
        table.schema().columns().stream()
            .flatMap(
                column ->
                    Stream.concat(Stream.of(column.name()), table.formerNames(column).stream()))
            .map(names::identity)
            .collect(Collectors.toSet());
    return KnownColumns.of(key -> identities.contains(names.identity(key)));
  }

  public SchemaSpec spec() {
    return spec;
  }

  public List<PartitionTerm> partitionBy() {
    return partitionBy;
  }

  public ColumnNameRules names() {
    return names;
  }

  public ScalarConverter scalars() {
    return scalars;
  }

  public Optional<DeclaredType> declared(String path) {
    DeclaredType exact = spec.columns().get(path);
    if (exact != null) {
      return Optional.of(exact);
    }
    return spec.columns().entrySet().stream()
        .filter(column -> names.refersTo(column.getKey(), path))
        .map(Map.Entry::getValue)
        .findFirst();
  }

  /** Whether a merge matches or orders rows by the column. */
  public boolean decidesMerge(String path) {
    return isKey(path) || orderBy.filter(column -> names.refersTo(column, path)).isPresent();
  }

  public boolean rescues() {
    return spec.onConflict() == SchemaSpec.OnConflict.RESCUE
        || spec.newColumns() == SchemaSpec.NewColumns.RESCUE;
  }
}
