package io.lading.refine;

import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.struct;

import io.lading.StoredJson;
import io.lading.schema.value.ValueFormatter;
import java.io.Serializable;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.iceberg.FileScanTask;
import org.apache.iceberg.PartitionField;
import org.apache.iceberg.PartitionSpec;
import org.apache.iceberg.types.Type;
import org.apache.iceberg.types.TypeUtil;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/** Names the partition that a row or a data file belongs to, by Iceberg's own transforms. */
final class PartitionNames implements Serializable {
  private static final long serialVersionUID = 1;

  private final PartitionSpec spec;
  private transient @Nullable List<Function<Object, Object>> transforms;

  PartitionNames(PartitionSpec spec) {
    this.spec = spec;
  }

  /** The top-level columns that a row's partition follows from. */
  Set<String> columns() {
    return spec.fields().stream().map(field -> parts(field).get(0)).collect(Collectors.toSet());
  }

  Column ofRow() {
    if (spec.fields().isEmpty()) {
      return lit("");
    }
    Column[] sources =
        spec.fields().stream()
            .map(
                field ->
                    new FrameField(parts(field), DataTypes.NullType)
                        .column()
                        .as("c" + field.fieldId()))
            .toArray(Column[]::new);
    return functions
        .udf((UDF1<Row, String>) this::ofSources, DataTypes.StringType)
        .apply(struct(sources));
  }

  /** Empty if the file was written under another partitioning, so that only its rows can tell. */
  Optional<String> ofFile(FileScanTask task) {
    return task.spec().fields().equals(spec.fields())
        ? Optional.of(name(i -> task.partition().get(i, Object.class)))
        : Optional.empty();
  }

  @SuppressWarnings("unchecked") // Each transform is bound to its own source's type.
  private String ofSources(Row sources) {
    if (transforms == null) {
      transforms =
          spec.fields().stream()
              .map(field -> (Function<Object, Object>) field.transform().bind(source(field)))
              .toList();
    }
    List<Function<Object, Object>> bound = transforms;
    return name(
        i ->
            bound
                .get(i)
                .apply(SparkValues.toIceberg(sources.get(i), source(spec.fields().get(i)))));
  }

  private Type source(PartitionField field) {
    return spec.schema().findType(field.sourceId());
  }

  private String name(IntFunction<@Nullable Object> values) {
    return StoredJson.array(
        IntStream.range(0, spec.fields().size())
            .mapToObj(values)
            .map(
                value ->
                    value == null
                        ? ""
                        : "="
                            + ValueFormatter.asText(
                                value instanceof CharSequence text ? text.toString() : value))
            .toList());
  }

  private List<String> parts(PartitionField field) {
    Map<Integer, Integer> parents = TypeUtil.indexParents(spec.schema().asStruct());
    Deque<String> parts = new ArrayDeque<>();
    for (Integer id = field.sourceId(); id != null; id = parents.get(id)) {
      parts.push(spec.schema().findField(id).name());
    }
    return List.copyOf(parts);
  }
}
