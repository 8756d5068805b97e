package io.lading.refine;

import static org.apache.spark.sql.functions.col;

import io.lading.SpecException;
import io.lading.schema.ColumnRules;
import io.lading.spec.parse.SpellingSuggestion;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;

/** A column of a data frame, or a field of a struct within one. */
record FrameField(List<String> parts, DataType type) {
  /** The field that the user means, by its name or as the files spell it. */
  static Optional<FrameField> find(ColumnRules rules, Dataset<Row> rows, String written) {
    List<FrameField> all = within(List.of(), rows.schema()).toList();
    return all.stream()
        .filter(field -> field.path().equals(written))
        .findFirst()
        .or(() -> all.stream().filter(field -> rules.refersTo(written, field.path())).findFirst());
  }

  /**
   * The same, for a field that has to be there.
   *
   * @param who the key or step of the spec that names it
   */
  static FrameField named(ColumnRules rules, Dataset<Row> rows, String written, String who) {
    return find(rules, rows, written)
        .orElseThrow(
            () ->
                new SpecException(
                    "%s names the column %s, which the rows do not have.%s"
                        .formatted(
                            who,
                            written,
                            SpellingSuggestion.didYouMean(
                                written,
                                within(List.of(), rows.schema()).map(FrameField::path).toList()))));
  }

  private static Stream<FrameField> within(
      List<String> parents, org.apache.spark.sql.types.StructType struct) {
    return Arrays.stream(struct.fields())
        .filter(field -> !field.name().equals(DataFileFrames.POSITION))
        .flatMap(
            field -> {
              List<String> parts =
                  Stream.concat(parents.stream(), Stream.of(field.name())).toList();
              return Stream.concat(
                  Stream.of(new FrameField(parts, field.dataType())),
                  field.dataType() instanceof org.apache.spark.sql.types.StructType inner
                      ? within(parts, inner)
                      : Stream.empty());
            });
  }

  /** A top-level column, whatever characters its name has. */
  static Column column(String name) {
    return col(quoted(List.of(name)));
  }

  Column column() {
    return col(quoted(parts));
  }

  /** Its name in Iceberg and in messages. */
  String path() {
    return String.join(".", parts);
  }

  boolean isText() {
    return type instanceof org.apache.spark.sql.types.StringType;
  }

  /** No file has had a value for it yet. */
  boolean isTypeless() {
    return type.equals(DataTypes.NullType);
  }

  /** The rows with another value for this field. */
  Dataset<Row> replace(Dataset<Row> rows, Column value) {
    String top = parts.get(0);
    return rows.withColumn(
        top,
        parts.size() == 1
            ? value
            : column(top).withField(quoted(parts.subList(1, parts.size())), value));
  }

  private static String quoted(List<String> parts) {
    return parts.stream()
        .map(part -> "`" + part.replace("`", "``") + "`")
        .collect(Collectors.joining("."));
  }
}
