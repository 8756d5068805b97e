package io.lading.schema.evolve;

import io.lading.SpecException;
import io.lading.format.BadFileException;
import io.lading.schema.ColumnNote;
import io.lading.schema.ColumnRules;
import io.lading.schema.TableColumns;
import io.lading.schema.infer.TypeInference;
import io.lading.spec.IngestionSpec;
import io.lading.spec.table.SchemaSpec;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.apache.iceberg.Schema;
import org.apache.iceberg.exceptions.ValidationException;
import org.apache.iceberg.types.Type;
import org.apache.iceberg.types.TypeUtil;
import org.apache.iceberg.types.Types;
import org.apache.iceberg.types.Types.ListType;
import org.apache.iceberg.types.Types.MapType;
import org.apache.iceberg.types.Types.NestedField;
import org.apache.iceberg.types.Types.StructType;
import org.apache.iceberg.types.Types.TimestampType;
import org.jspecify.annotations.Nullable;

/**
 * Works out the table's columns for the output of transforms. Columns are added and promoted
 * freely, and otherwise change only when the transforms' input has changed. Use an instance once.
 */
public final class TransformedSchemaResolver {
  /**
   * The columns that the transforms were given.
   *
   * @param before as the last commit left them
   * @param empty the top-level ones that have neither a type nor a value yet
   */
  public record InputColumns(TableColumns before, TableColumns after, List<String> empty) {}

  private record TypedField(int id, Type type) {}

  private final ColumnRules rules;
  private final TableColumns table;
  private final InputColumns input;
  private final Set<String> typeless;
  private final Set<String> asText;
  private final Map<Integer, ColumnNote> notes;
  private final Map<Integer, ColumnNote> inputNotes;
  private int lastId;

  /**
   * @param typeless the paths of the rows' columns that are null for want of a type
   * @param asText the table's columns whose old values have turned out to fit nothing but text
   */
  public TransformedSchemaResolver(
      IngestionSpec spec,
      TableColumns table,
      InputColumns input,
      Set<String> typeless,
      Set<String> asText) {
    this.rules = new ColumnRules(spec, spec.table().partitionBy());
    this.table = table;
    this.input = input;
    this.typeless = typeless;
    this.asText = asText;
    this.notes = ColumnNote.read(table.notes());
    this.inputNotes = ColumnNote.read(input.after().notes());
    this.lastId = table.lastId();
  }

  /**
   * The ids of the rows' schema mean nothing. Throws a {@link SpecException} if no table will do.
   */
  public TableColumns to(Schema rows) {
    List<NestedField> fields = fields("", table.schema().columns(), rows.asStruct());
    if (table.schema().columns().stream()
        .dropWhile(column -> !isOurs(column))
        .allMatch(TransformedSchemaResolver::isOurs)) {
      fields.sort(Comparator.comparing(TransformedSchemaResolver::isOurs));
    }
    try {
      Schema schema = new Schema(fields, table.schema().identifierFieldIds());
      notes
          .keySet()
          .removeIf(id -> schema.findField(id) == null || ColumnNote.NONE.equals(notes.get(id)));
      return new TableColumns(
          schema,
          ColumnNote.write(notes),
          PartitionBinder.resolve(rules, table, schema, notes),
          lastId,
          table.formerPartitions());
    } catch (BadFileException | ValidationException | IllegalArgumentException e) {
      throw new SpecException("No table holds the transforms' rows: " + e.getMessage());
    }
  }

  private static boolean isOurs(NestedField column) {
    return TableColumns.OURS.contains(column.name());
  }

  private List<NestedField> fields(String prefix, List<NestedField> existing, StructType rows) {
    List<NestedField> fields = new ArrayList<>();
    List<NestedField> unmatched = new ArrayList<>(rows.fields());
    for (NestedField old : existing) {
      String name = retiredName(prefix + old.name()).orElse(old.name());
      NestedField made = rows.caseInsensitiveField(name);
      if (made == null) {
        refuseFormerName(prefix, old, rows);
      }
      TypedField typed =
          made == null
              ? new TypedField(old.fieldId(), old.type())
              : type(prefix + name, old, made.type());
      fields.add(
          NestedField.from(old).withName(name).withId(typed.id()).ofType(typed.type()).build());
      unmatched.remove(made);
    }
    for (NestedField made : unmatched) {
      if (namesPartitionField(prefix + made.name())) {
        throw new SpecException(
            "The transforms make a column %s, and a partition field of the table has that name. Rename the column."
                .formatted(prefix + made.name()));
      }
      TypedField typed = type(prefix + made.name(), null, made.type());
      NestedField read = input.after().schema().findField(prefix + made.name());
      fields.add(
          NestedField.optional(
              typed.id(), made.name(), typed.type(), read == null ? null : read.doc()));
    }
    return fields;
  }

  /** A second column under the old name would split the values, and double a merge's keys. */
  private void refuseFormerName(String prefix, NestedField column, StructType rows) {
    for (String former : table.formerNames(column)) {
      if (rows.caseInsensitiveField(former) != null) {
        throw new SpecException(
            "The transforms give the column %s, which was renamed to %s in the table. Rename it back, or give it the new name in a sql step."
                .formatted(prefix + former, prefix + column.name()));
      }
    }
  }

  /** Iceberg lets no column but the field's own source have that name. */
  private boolean namesPartitionField(String path) {
    return table.allPartitions().anyMatch(partition -> partition.name().equals(path));
  }

  /** The name under which the input now keeps the old values of its column at this path. */
  private Optional<String> retiredName(String path) {
    NestedField before = input.before().schema().findField(path);
    NestedField after = before == null ? null : input.after().schema().findField(before.fieldId());
    return after == null
            || namesPartitionField(path)
            || table.schema().findField(input.after().schema().findColumnName(after.fieldId()))
                != null
        ? Optional.empty()
        : Optional.of(after.name());
  }

  private TypedField type(String path, @Nullable NestedField old, Type made) {
    NestedField read = input.after().schema().findField(path);
    ColumnNote note =
        read == null ? ColumnNote.NONE : inputNotes.getOrDefault(read.fieldId(), ColumnNote.NONE);
    boolean untyped =
        typeless.contains(path)
            || (note.untyped()
                && !input.empty().contains(path)
                && made.equals(Types.StringType.get()));
    if (old != null && untyped) {
      return new TypedField(old.fieldId(), old.type());
    }
    Type type =
        old == null
                || (notes.getOrDefault(old.fieldId(), ColumnNote.NONE).untyped()
                    && !table.isPartitionSource(old))
            ? made
            : meet(path, old, made);
    NestedField kept = old != null && old.type().typeId() == type.typeId() ? old : null;
    TypedField typed;
    if (type instanceof StructType struct) {
      List<NestedField> existing = kept == null ? List.of() : kept.type().asStructType().fields();
      typed =
          new TypedField(
              kept == null ? ++lastId : kept.fieldId(),
              StructType.of(fields(path + ".", existing, struct)));
    } else if (type.isNestedType()) {
      typed = container(path, kept, type.asNestedType());
    } else {
      typed =
          new TypedField(
              old != null && TypeInference.promotes(old.type(), type) ? old.fieldId() : ++lastId,
              type);
    }
    ColumnNote known = notes.getOrDefault(typed.id(), note);
    boolean retyped =
        old != null
            && old.fieldId() != typed.id()
            && !notes.getOrDefault(old.fieldId(), ColumnNote.NONE).untyped();
    notes.put(
        typed.id(),
        new ColumnNote(
            known.spelling(),
            untyped,
            known.dateOrder(),
            known.widened() || retyped,
            known.inferredFloat(),
            known.presence()));
    return typed;
  }

  /** A list or a map. With a new element or key it is a new column. */
  private TypedField container(String path, @Nullable NestedField old, Type.NestedType made) {
    List<NestedField> before = old == null ? List.of() : old.type().asNestedType().fields();
    List<TypedField> inner = new ArrayList<>();
    for (NestedField part : made.fields()) {
      inner.add(
          type(
              path + "." + part.name(),
              before.isEmpty() ? null : before.get(inner.size()),
              part.type()));
    }
    boolean kept =
        inner.stream()
            .map(TypedField::id)
            .toList()
            .equals(before.stream().map(NestedField::fieldId).toList());
    TypedField last = inner.get(inner.size() - 1);
    Type type =
        made.isListType()
            ? ListType.ofOptional(last.id(), last.type())
            : MapType.ofOptional(
                kept ? inner.get(0).id() : ++lastId, last.id(), inner.get(0).type(), last.type());
    return new TypedField(old != null && kept ? old.fieldId() : ++lastId, type);
  }

  /** The type for a published column that is given values of another. */
  private Type meet(String path, NestedField old, Type made) {
    Type was = old.type();
    if ((was.isNestedType() && was.typeId() == made.typeId())
        || TypeInference.promotes(was, made)) {
      return made;
    }
    boolean scalars = was.isPrimitiveType() && made.isPrimitiveType();
    Type wider = asText.contains(path) || !scalars ? Types.StringType.get() : wider(was, made);
    if (scalars && wider.equals(was)) {
      return was;
    }
    boolean approved =
        rules.spec().onConflict() == SchemaSpec.OnConflict.WIDEN || inputWasRetyped();
    boolean fixed =
        table.isPartitionSource(old) || table.schema().identifierFieldIds().contains(old.fieldId());
    if (!approved || fixed || made.isNestedType()) {
      throw new SpecException(
          "The transforms make %s a column of type %s, and the table has it as %s. Cast it in a sql step%s."
              .formatted(
                  path,
                  TypeInference.describe(made),
                  TypeInference.describe(was),
                  approved || fixed ? "" : ", or set schema.on_conflict: widen"));
    }
    return wider;
  }

  private static Type wider(Type one, Type other) {
    Set<Type> both = new HashSet<>(List.of(one, other));
    if (both.equals(Set.of(Types.DateType.get(), TimestampType.withoutZone()))) {
      return TimestampType.withoutZone();
    } else if (TypeInference.promotes(other, one)) {
      return one;
    }
    UnaryOperator<Type> promoted =
        type ->
            switch (type.typeId()) {
              case INTEGER -> Types.LongType.get();
              case FLOAT -> Types.DoubleType.get();
              default -> type;
            };
    return TypeInference.join(promoted.apply(one), promoted.apply(other));
  }

  private boolean inputWasRetyped() {
    Schema after = input.after().schema();
    return TypeUtil.indexByName(input.before().schema().asStruct()).entrySet().stream()
        .anyMatch(
            old ->
                after.findField(old.getKey()) != null
                    && after.findField(old.getKey()).fieldId() != old.getValue());
  }
}
