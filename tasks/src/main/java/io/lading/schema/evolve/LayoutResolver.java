package io.lading.schema.evolve;

import static java.util.Objects.requireNonNull;

import io.lading.SpecException;
import io.lading.format.BadFileException;
import io.lading.schema.ColumnLimit;
import io.lading.schema.ColumnNote;
import io.lading.schema.ColumnRules;
import io.lading.schema.RowLayout;
import io.lading.schema.SourceKey;
import io.lading.schema.TableColumns;
import io.lading.schema.infer.KeyPresence;
import io.lading.schema.infer.RecordShape;
import io.lading.schema.infer.TypeInference;
import io.lading.schema.value.ValueKinds;
import io.lading.spec.table.DeclaredType;
import io.lading.spec.table.SchemaSpec;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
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
 * Works out the {@link RowLayout} from a table's columns and the shape of the new files. Published
 * columns keep their types unless a change was approved. The others get the type that fits all of
 * their values. Use an instance once.
 */
public final class LayoutResolver {
  /** The origin of a column that only the spec has. It sorts after every file's path. */
  private static final String DECLARED = "\uffff";

  /** An object with more distinct keys than this has data for keys, and becomes a map. */
  private static final int MAX_STRUCT_KEYS = 200;

  private static final Type STRING = Types.StringType.get();

  /**
   * Where a column is.
   *
   * @param path its full name in Iceberg
   * @param written its name in a spec, which leaves out "element" and "value"
   */
  private record ColumnPath(String path, String written) {
    ColumnPath field(String name) {
      return path.isEmpty()
          ? new ColumnPath(name, name)
          : new ColumnPath(path + "." + name, written + "." + name);
    }

    ColumnPath inner(String name) {
      return new ColumnPath(path + "." + name, written);
    }
  }

  /** A field's id and type. */
  private record ResolvedField(int id, Type type, boolean untyped) {}

  private final ColumnRules rules;
  private final TableColumns base;
  private final Map<Integer, ColumnNote> baseNotes;
  private final ApprovedChanges decisions;
  private final FieldIdAllocator ids;
  private final Map<Integer, ColumnNote> notes = new HashMap<>();
  private final Map<RowLayout.Slot, Integer> slots = new HashMap<>();
  private final Set<Integer> declaredIds = new HashSet<>();
  private final Set<Integer> alwaysNull = new HashSet<>();
  private final Map<Integer, String> origins = new HashMap<>();
  private KeyPresence keysSeen = new KeyPresence();
  private int leaves;

  LayoutResolver(
      ColumnRules rules, TableColumns base, ApprovedChanges decisions, FieldIdAllocator ids) {
    this.rules = rules;
    this.base = base;
    this.baseNotes = ColumnNote.read(base.notes());
    this.decisions = decisions;
    this.ids = ids;
    this.leaves =
        (int)
            TypeUtil.indexById(base.schema().asStruct()).values().stream()
                .filter(
                    field ->
                        field.type().isPrimitiveType() && !TableColumns.OURS.contains(field.name()))
                .count();
  }

  /**
   * @throws BadFileException if no table can hold that shape
   */
  RowLayout resolve(RecordShape shape) {
    keysSeen = shape.presence();
    List<NestedField> existing =
        base.schema().columns().stream()
            .filter(column -> !TableColumns.OURS.contains(column.name()))
            .toList();
    List<NestedField> fields =
        fields(new ColumnPath("", ""), RowLayout.ROOT, existing, withDeclared(shape));
    for (String name : TableColumns.OURS) {
      NestedField ours = base.schema().asStruct().field(name);
      if (ours != null) {
        // In somebody else's table, they stay where they are.
        int place = isTrailing(ours) ? fields.size() : base.schema().columns().indexOf(ours);
        fields.add(Math.min(place, fields.size()), ours);
      } else if (!name.equals(TableColumns.RESCUED) || rules.rescues() || decisions.rescues()) {
        fields.add(TableColumns.ours(name, ids.of(name, "ours")));
      }
    }
    Schema schema = schema(fields);
    List<TableColumns.Partition> partitions = PartitionBinder.resolve(rules, base, schema, notes);
    int lastId = Math.max(base.lastId(), schema.highestFieldId());
    TableColumns columns =
        new TableColumns(
            schema, ColumnNote.write(notes), partitions, lastId, base.formerPartitions());
    return new RowLayout(
        columns, notes, slots, declaredIds, alwaysNull, origins, keysSeen.missing());
  }

  private boolean isTrailing(NestedField ours) {
    List<NestedField> columns = base.schema().columns();
    return columns.subList(columns.indexOf(ours), columns.size()).stream()
        .allMatch(column -> TableColumns.OURS.contains(column.name()));
  }

  private Schema schema(List<NestedField> fields) {
    try {
      return new Schema(fields, base.schema().identifierFieldIds());
    } catch (ValidationException | IllegalArgumentException e) {
      throw new BadFileException(
          BadFileException.BadFileKind.UNSUPPORTED,
          "its columns do not make an Iceberg schema: " + e.getMessage(),
          e);
    }
  }

  /** A declared column exists whether or not a file has it. */
  private RecordShape withDeclared(RecordShape shape) {
    RecordShape all = shape.copy();
    Set<String> present = new HashSet<>();
    shape
        .members()
        .keySet()
        .forEach(spelling -> present.add(rules.names().identity(spelling.key())));
    base.schema().columns().forEach(column -> present.add(rules.names().identity(column.name())));
    for (String name : rules.spec().columns().keySet()) {
      boolean mayBeTwin =
          name.matches(".*_\\d+") && present.contains(name.replaceFirst("_\\d+$", ""));
      if (!name.contains(".") && !mayBeTwin && present.add(rules.names().identity(name))) {
        all.addKey(new SourceKey(name, 0), DECLARED);
      }
    }
    return all;
  }

  private List<NestedField> fields(
      ColumnPath at, int structId, List<NestedField> existing, RecordShape shape) {
    List<KeyToColumnMatcher.MatchedColumn> places = new ArrayList<>();
    for (NestedField field : existing) {
      Optional<String> retired = decisions.retiredName(field.fieldId());
      KeyToColumnMatcher.MatchedColumn place =
          new KeyToColumnMatcher.MatchedColumn(
              field,
              retired.orElse(field.name()),
              retired.isPresent() ? null : note(field).spelling());
      if (retired.isEmpty() && !base.formerNames(field).isEmpty()) {
        place.aliases.add(field.name());
        place.aliases.addAll(base.formerNames(field));
      }
      places.add(place);
    }
    // A retired column's name and spelling go to a new one, and never to its twin.
    existing.stream()
        .filter(field -> decisions.retiredName(field.fieldId()).isPresent())
        .forEach(
            field ->
                places.add(
                    new KeyToColumnMatcher.MatchedColumn(
                        null, field.name(), note(field).spelling())));
    boolean gated =
        rules.spec().newColumns() != SchemaSpec.NewColumns.ADD
            && (structId == RowLayout.ROOT ? base.established() : !existing.isEmpty());
    List<NestedField> fields = new ArrayList<>();
    KeyToColumnMatcher matcher =
        new KeyToColumnMatcher(
            rules.names(), places, structId == RowLayout.ROOT ? reserved() : List.of());
    for (KeyToColumnMatcher.MatchedColumn place : matcher.assign(shape.members())) {
      ColumnPath here = at.field(place.name);
      boolean admitted =
          !gated
              || place.existing != null
              || rules.declared(here.written()).isPresent()
              || place.spellings.stream().anyMatch(key -> decisions.admits(at.path(), key.key()))
              || decisions.isReplaced(here.path());
      if (admitted) {
        NestedField field = field(here, place);
        place.spellings.forEach(
            spelling -> slots.put(new RowLayout.Slot(structId, spelling), field.fieldId()));
        fields.add(field);
      }
    }
    return fields;
  }

  /** Iceberg refuses a column with the name of a partition field that is not its own. */
  private List<String> reserved() {
    return Stream.concat(
            TableColumns.OURS.stream(), base.allPartitions().map(TableColumns.Partition::name))
        .toList();
  }

  private NestedField field(ColumnPath at, KeyToColumnMatcher.MatchedColumn place) {
    NestedField old = place.existing;
    ResolvedField typed = type(at, old, place.shape, rules.declared(at.written()).orElse(null));
    SourceKey owner = new SourceKey(place.name, 0).equals(place.owner) ? null : place.owner;
    ColumnNote.Presence before = note(old).presence();
    List<String> keys =
        place.spellings.stream().map(key -> rules.names().identity(key.key())).toList();
    remember(
        at,
        typed,
        old,
        place.shape,
        owner,
        at.path().equals(place.name) ? keysSeen.after(before, keys) : before);
    if (place.first != null && !place.first.origin().equals(DECLARED)) {
      origins.put(typed.id(), place.first.origin());
    }
    if (typed.untyped() && place.shape.kinds() == 0) {
      alwaysNull.add(typed.id());
    }
    if (old != null) {
      boolean optional = old.isOptional() || decisions.isRelaxed(at.path());
      return NestedField.from(old)
          .withId(typed.id())
          .withName(place.name)
          .ofType(typed.type())
          .isOptional(optional)
          .build();
    }
    String doc =
        owner != null
            ? owner.key()
            : place.spellings.stream()
                .map(SourceKey::key)
                .filter(key -> !key.equals(place.name))
                .findFirst()
                .orElse(null);
    return NestedField.optional(typed.id(), place.name, typed.type(), doc);
  }

  private void remember(
      ColumnPath at,
      ResolvedField typed,
      @Nullable NestedField old,
      RecordShape shape,
      @Nullable SourceKey owner,
      ColumnNote.Presence presence) {
    ColumnNote before = note(old);
    boolean published = old != null && old.fieldId() == typed.id();
    boolean timed =
        typed.type().typeId() == Type.TypeID.DATE || typed.type() instanceof TimestampType;
    int order =
        published || !timed || before.dateOrder() != 0
            ? before.dateOrder()
            : ValueKinds.one(shape.kinds(), ValueKinds.ORDERS);
    boolean widened =
        before.widened()
            || decisions.widenedType(at.path()).isPresent()
            || decisions.isReplaced(at.path());
    boolean inferredFloat =
        typed.type().typeId() == Type.TypeID.FLOAT && (!published || before.inferredFloat());
    ColumnNote note =
        new ColumnNote(owner, typed.untyped(), order, widened, inferredFloat, presence);
    if (!note.equals(ColumnNote.NONE)) {
      notes.put(typed.id(), note);
    }
  }

  private ResolvedField type(
      ColumnPath at,
      @Nullable NestedField old,
      RecordShape shape,
      @Nullable DeclaredType declared) {
    ResolvedField typed = infer(at, old, shape, declared);
    // Even once it is widened, a declared column takes the spellings that it took before.
    if (declared instanceof DeclaredType.Scalar) {
      declaredIds.add(typed.id());
    }
    return typed;
  }

  private ResolvedField infer(
      ColumnPath at,
      @Nullable NestedField old,
      RecordShape shape,
      @Nullable DeclaredType declared) {
    boolean closed = old != null && (!note(old).untyped() || base.isPartitionSource(old));
    Optional<Type> widened = decisions.widenedType(at.path());
    if (widened.isPresent()) {
      return scalar(at, old, widened.get(), false);
    }
    if (declared != null && !overrules(old, declared) && !decisions.isReplaced(at.path())) {
      return declared(at, old, closed, shape, declared);
    }
    if (old != null && closed) {
      return switch (old.type().typeId()) {
        case STRUCT -> struct(at, old, shape);
        case LIST, MAP -> container(at, old, old.type().isMapType(), shape, null);
        default -> scalar(at, old, old.type(), false);
      };
    }
    int nested = shape.kinds() & (ValueKinds.OBJECT | ValueKinds.MAP | ValueKinds.LIST);
    if (ValueKinds.any(shape.kinds(), ValueKinds.SCALARS)
        || (ValueKinds.any(nested, ValueKinds.LIST) && nested != ValueKinds.LIST)) {
      boolean text = nested != 0 || rules.spec().infer() == SchemaSpec.Infer.TEXT;
      // NULL and NA alone do not say whether they are words, or gaps among numbers yet to come.
      boolean untyped = !text && (shape.kinds() & ValueKinds.SCALARS) == ValueKinds.NULL_WORD;
      return scalar(at, old, text ? STRING : TypeInference.of(shape), untyped);
    } else if (nested == ValueKinds.LIST) {
      return container(at, null, false, shape, null);
    } else if (ValueKinds.any(nested, ValueKinds.MAP) || shape.members().size() > MAX_STRUCT_KEYS) {
      return container(at, null, true, shape, null);
    }
    // Parquet has no struct without fields, so {} waits for a type as null does.
    return shape.members().isEmpty() ? scalar(at, old, STRING, true) : struct(at, null, shape);
  }

  /** An approved widening goes before the declaration, unless that is wider still. */
  private boolean overrules(@Nullable NestedField old, DeclaredType declared) {
    return old != null
        && note(old).widened()
        && !(declared instanceof DeclaredType.Scalar scalar
            && TypeInference.promotes(old.type(), Types.fromPrimitiveString(scalar.name())));
  }

  private ResolvedField declared(
      ColumnPath at,
      @Nullable NestedField old,
      boolean closed,
      RecordShape shape,
      DeclaredType declared) {
    NestedField kept = closed ? old : null;
    if (declared instanceof DeclaredType.Scalar scalar) {
      Type type = Types.fromPrimitiveString(scalar.name());
      if (kept == null || TypeInference.promotes(kept.type(), type)) {
        return scalar(at, old, type, false);
      }
    } else if (declared instanceof DeclaredType.ListOf list
        && (kept == null || kept.type().isListType())) {
      return container(at, kept, false, shape, list.element());
    } else if (declared instanceof DeclaredType.MapOf map
        && (kept == null || kept.type().isMapType())) {
      return container(at, kept, true, shape, map.value());
    }
    throw new SpecException(
        "schema.columns gives %s another type than the table, where it is %s. Declare that type, or start afresh with lading reset."
            .formatted(at.written(), TypeInference.describe(requireNonNull(old).type())));
  }

  private ResolvedField scalar(
      ColumnPath at, @Nullable NestedField old, Type type, boolean untyped) {
    if (old == null && ++leaves > ColumnLimit.MAX_COLUMNS) {
      throw ColumnLimit.exceeded();
    }
    boolean kept = old != null && TypeInference.promotes(old.type(), type);
    return new ResolvedField(
        old != null && kept ? old.fieldId() : ids.of(at.path(), type.toString()), type, untyped);
  }

  private ResolvedField struct(ColumnPath at, @Nullable NestedField old, RecordShape shape) {
    if (ValueKinds.any(shape.kinds(), ValueKinds.OVERFLOW)) {
      throw ColumnLimit.exceeded();
    }
    int id = old != null ? old.fieldId() : ids.of(at.path(), "struct");
    List<NestedField> existing = old != null ? old.type().asStructType().fields() : List.of();
    return new ResolvedField(id, StructType.of(fields(at, id, existing, shape)), false);
  }

  /** A list or a map. Readers need its element, so with a new element it is a new column. */
  private ResolvedField container(
      ColumnPath at,
      @Nullable NestedField old,
      boolean map,
      RecordShape shape,
      @Nullable DeclaredType declared) {
    ColumnPath inside = at.inner(map ? "value" : "element");
    NestedField oldInner = old == null ? null : old.type().asNestedType().fields().get(map ? 1 : 0);
    RecordShape contents = map ? shape.values() : shape.inner();
    ResolvedField inner = type(inside, oldInner, contents, declared);
    remember(inside, inner, oldInner, contents, null, ColumnNote.Presence.UNKNOWN);
    boolean kept = oldInner != null && oldInner.fieldId() == inner.id();
    int id = old != null && kept ? old.fieldId() : ids.of(at.path(), "of " + inner.id());
    boolean optional =
        oldInner == null || oldInner.isOptional() || decisions.isRelaxed(inside.path());
    if (!map) {
      return new ResolvedField(
          id,
          optional
              ? ListType.ofOptional(inner.id(), inner.type())
              : ListType.ofRequired(inner.id(), inner.type()),
          false);
    }
    int keyId =
        old != null && kept
            ? old.type().asMapType().keyId()
            : ids.of(at.path(), "key of " + inner.id());
    Type key = old != null ? old.type().asMapType().keyType() : STRING;
    return new ResolvedField(
        id,
        optional
            ? MapType.ofOptional(keyId, inner.id(), key, inner.type())
            : MapType.ofRequired(keyId, inner.id(), key, inner.type()),
        false);
  }

  private ColumnNote note(@Nullable NestedField field) {
    return field == null
        ? ColumnNote.NONE
        : baseNotes.getOrDefault(field.fieldId(), ColumnNote.NONE);
  }
}
