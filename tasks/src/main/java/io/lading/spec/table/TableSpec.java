package io.lading.spec.table;

import io.lading.QuantityFormat;
import io.lading.SpecException;
import io.lading.spec.parse.SpecSection;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The spec's {@code table}: where the rows go.
 *
 * @param delta whether the table has a Delta log. If it is absent, the table stays as it is.
 */
public record TableSpec(
    String name,
    Mode mode,
    List<String> keys,
    Optional<String> orderBy,
    Optional<String> deleteWhen,
    List<PartitionTerm> partitionBy,
    List<SortTerm> sortBy,
    Optional<Boolean> delta,
    Map<String, String> properties) {

  /** How a run's rows meet those in the table. */
  public enum Mode {
    APPEND,
    MERGE,
    OVERWRITE,
    OVERWRITE_PARTITIONS;

    public boolean overwrites() {
      return this == OVERWRITE || this == OVERWRITE_PARTITIONS;
    }
  }

  public static TableSpec from(SpecSection table) {
    table.allowing(
        "name",
        "mode",
        "keys",
        "order_by",
        "delete_when",
        "partition_by",
        "sort_by",
        "delta",
        "properties");
    Mode mode = table.choice("mode", Mode.APPEND);
    if (mode != Mode.MERGE && (table.has("keys") || table.has("order_by"))) {
      throw new SpecException("table.keys and table.order_by are for table.mode: merge.");
    } else if (mode != Mode.MERGE && table.has("delete_when")) {
      throw new SpecException("table.delete_when is for table.mode: merge.");
    }
    Map<String, String> properties = table.textMap("properties");
    for (Map.Entry<String, String> property : properties.entrySet()) {
      String key = property.getKey();
      if (key.startsWith("lading.")
          || (key.equals("format-version") && !property.getValue().equals("2"))
          || (key.equals("write.format.default")
              && !property.getValue().equalsIgnoreCase("parquet"))) {
        throw table.invalid(
            "properties",
            "'%s': Lading writes Parquet in format version 2, and owns lading.*".formatted(key));
      }
    }
    return new TableSpec(
        table.parse("name", table.required("name"), TableSpec::checkName),
        mode,
        mode == Mode.MERGE ? table.requiredTexts("keys") : List.of(),
        table.text("order_by"),
        table.text("delete_when"),
        PartitionTerm.split(table.texts("partition_by")).stream()
            .map(term -> table.parse("partition_by", term, PartitionTerm::parse))
            .toList(),
        table.texts("sort_by").stream()
            .map(term -> table.parse("sort_by", term, SortTerm::parse))
            .toList(),
        table.parsed("delta", QuantityFormat::flag),
        properties);
  }

  /** Throws {@link IllegalArgumentException} unless this is NAMESPACE.TABLE. */
  public static String checkName(String name) {
    if (!name.matches("\\w[\\w-]*(\\.\\w[\\w-]*)+") || name.length() > 200) {
      throw new IllegalArgumentException(
          "expected NAMESPACE.TABLE, such as raw.events, in letters, digits, '_' and '-'");
    }
    return name;
  }

  /** Where quarantined records go. */
  public String rejectsName() {
    return name + "_rejects";
  }

  /** Where a merge remembers the keys that {@code delete_when} has deleted. */
  public String deletedKeysName() {
    return name + "_deleted_keys";
  }
}
