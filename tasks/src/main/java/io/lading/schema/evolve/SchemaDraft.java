package io.lading.schema.evolve;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.lading.LadingException;
import io.lading.SpecException;
import io.lading.StoredJson;
import io.lading.schema.ColumnNote;
import io.lading.schema.ColumnRules;
import io.lading.schema.RowLayout;
import io.lading.schema.SchemaConflict;
import io.lading.schema.TableColumns;
import io.lading.schema.infer.RecordShape;
import io.lading.schema.infer.TypeInference;
import io.lading.spec.table.SchemaSpec;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.iceberg.Schema;
import org.apache.iceberg.types.Type;
import org.apache.iceberg.types.TypeUtil;
import org.apache.iceberg.types.Types;
import org.apache.iceberg.types.Types.NestedField;
import org.apache.iceberg.types.Types.StructType;

/**
 * The table's next schema while it is being worked out: the published columns, the shape of the
 * files read since, and the approved changes. Shards share it through the ledger, as JSON.
 */
public final class SchemaDraft {
  private final ColumnRules rules;
  private final ApprovedChanges decisions = new ApprovedChanges();
  private final FieldIdAllocator ids = new FieldIdAllocator();
  private TableColumns base;
  private RecordShape shape = new RecordShape();

  public SchemaDraft(ColumnRules rules, TableColumns base) {
    this.rules = rules;
    this.base = base;
    ids.usedUpTo(base.lastId());
  }

  public static SchemaDraft fromJson(ColumnRules rules, String text) {
    JsonNode json = StoredJson.parse(text);
    SchemaDraft draft = new SchemaDraft(rules, TableColumns.fromJson(json.path("base")));
    draft.shape.read(json.path("shape"));
    draft.decisions.read(json.path("decisions"));
    draft.ids.read(json.path("ids"));
    return draft;
  }

  public String toJson() {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    json.set("base", base.toJson());
    json.set("shape", shape.toJson());
    json.set("decisions", decisions.toJson());
    json.set("ids", ids.toJson());
    return json.toString();
  }

  public TableColumns base() {
    return base;
  }

  public RowLayout layout() {
    return new LayoutResolver(rules, base, decisions, ids).resolve(shape);
  }

  /** The layout to commit. Throws if the spec partitions by a column that it lacks. */
  public RowLayout publishable() {
    RowLayout layout = layout();
    PartitionBinder.requireColumns(rules, layout.columns());
    return layout;
  }

  /** Whether publishing now would give a column a type that further files could still change. */
  public boolean hasOpenTypes() {
    RowLayout layout = layout();
    Map<Integer, ColumnNote> published = ColumnNote.read(base.notes());
    return TypeUtil.indexById(layout.schema().asStruct()).values().stream()
        .filter(
            field -> field.type().isPrimitiveType() && !TableColumns.OURS.contains(field.name()))
        .map(NestedField::fieldId)
        .filter(id -> !layout.isDeclared(id) && !layout.note(id).untyped())
        .anyMatch(
            id ->
                base.schema().findField(id) == null
                    || published.getOrDefault(id, ColumnNote.NONE).untyped());
  }

  /** The layout if these records were added. They leave no trace but ids that stay reserved. */
  public RowLayout layoutWith(RecordShape records) {
    RecordShape joined = shape.copy();
    joined.add(records);
    return new LayoutResolver(rules, base, decisions, ids).resolve(joined);
  }

  /** Whether adding these records would change nothing. */
  public boolean covers(RecordShape records) {
    return !shape.copy().add(records);
  }

  /** Only files that were read whole may change the schema. */
  public void add(RecordShape records) {
    shape.add(records);
  }

  /** Starts from what the table has now. */
  public void rebase(TableColumns table) {
    base = table;
    ids.usedUpTo(table.lastId());
    decisions.forgetApplied(table);
  }

  /** Forgets the files read so far. No data file that was written from them may be waiting. */
  public void forgetFiles() {
    shape = new RecordShape();
  }

  /** Whether the conflict can be merged without asking. */
  public boolean resolvesItself(SchemaConflict conflict) {
    boolean widen = rules.spec().onConflict() == SchemaSpec.OnConflict.WIDEN;
    if (conflict.kind() != SchemaConflict.ConflictKind.TYPE) {
      return widen
          && conflict.kind() == SchemaConflict.ConflictKind.NULL
          && obstacle(conflict).isEmpty();
    }
    return (widen && obstacle(conflict).isEmpty())
        || ((isPromotion(conflict) || addsFractions(conflict))
            && rules.declared(conflict.path()).isEmpty());
  }

  /**
   * Whether a column of numbers only needs room for fractions. Its old values are checked later.
   */
  private boolean addsFractions(SchemaConflict conflict) {
    boolean unpublished = decisions.automatic().contains(conflict.path());
    return (TypeInference.addsFractions(conflict.from(), conflict.to())
            || (unpublished && conflict.to().startsWith("decimal")))
        && !decisions.needsApproval(conflict.path())
        && !rules.isKey(conflict.path())
        && obstacle(conflict).isEmpty();
  }

  /** Merges a conflict that {@link #resolvesItself}. */
  public void resolve(SchemaConflict conflict) {
    boolean approved =
        decisions.widenedType(conflict.path()).isPresent()
            && !decisions.automatic().contains(conflict.path());
    merge(conflict);
    decisions.setAutomatic(
        conflict.path(), !approved && rules.spec().onConflict() != SchemaSpec.OnConflict.WIDEN);
  }

  private boolean isPromotion(SchemaConflict conflict) {
    NestedField column = base.schema().findField(conflict.path());
    return column != null
        && TypeInference.promotes(column.type(), Types.fromPrimitiveString(conflict.to()));
  }

  /** Why the column cannot be changed, if it cannot. */
  private Optional<String> obstacle(SchemaConflict conflict) {
    NestedField column =
        conflict.path().isEmpty() ? null : base.schema().findField(conflict.path());
    if (column == null
        || (conflict.kind() == SchemaConflict.ConflictKind.TYPE && isPromotion(conflict))) {
      return Optional.empty();
    }
    Set<Integer> within = TypeUtil.indexById(StructType.of(column)).keySet();
    if (base.schema().identifierFieldIds().stream().anyMatch(within::contains)) {
      return Optional.of("identifies the table's rows");
    }
    return base.isPartitionSource(column) && conflict.kind() == SchemaConflict.ConflictKind.TYPE
        ? Optional.of("partitions the table or did so before")
        : Optional.empty();
  }

  /** Makes the column fit old and new values. */
  public void merge(SchemaConflict conflict) {
    switch (conflict.kind()) {
      case TYPE -> {
        requireChangeable(conflict);
        decisions.setAutomatic(conflict.path(), false);
        Type wanted = Types.fromPrimitiveString(conflict.to());
        NestedField now = base.schema().findField(conflict.path());
        boolean changedSince =
            now != null && !TypeInference.describe(now.type()).equals(conflict.from());
        decisions.widen(
            conflict.path(),
            now != null && changedSince ? TypeInference.join(now.type(), wanted) : wanted);
      }
      case NULL -> {
        requireChangeable(conflict);
        decisions.relax(conflict.path());
      }
      case NEW_COLUMN -> decisions.admit(conflict.path(), conflict.to());
      case MISSING -> {} // The approval lets its own files through, and no others.
    }
  }

  /** Lets the new values have the column's name, and keeps the old ones under another. */
  public void accept(SchemaConflict conflict, int version) {
    if (conflict.kind() != SchemaConflict.ConflictKind.TYPE) {
      merge(conflict);
      return;
    }
    Schema schema = base.schema();
    NestedField column = schema.findField(conflict.path());
    if (column == null) {
      merge(conflict);
      return;
    }
    // An element has no name of its own, so its list or map steps aside.
    Map<Integer, Integer> parents = TypeUtil.indexParents(schema.asStruct());
    Integer parent = parents.get(column.fieldId());
    while (parent != null && !schema.findType(parent).isStructType()) {
      column = schema.findField(parent);
      parent = parents.get(parent);
    }
    String path = schema.findColumnName(column.fieldId());
    requireChangeable(
        new SchemaConflict(SchemaConflict.ConflictKind.TYPE, path, conflict.from(), "string"));
    refuseIfItDecidesMerge(path, "accept", "the rows in the table");
    String suffix = "_v" + (version - 1);
    while (schema.caseInsensitiveFindField(path + suffix) != null) {
      suffix += "_old";
    }
    decisions.retire(column.fieldId(), column.name() + suffix);
    decisions.relax(path + suffix);
    decisions.replace(path);
  }

  /**
   * Keeps the column as it is. The approved files' values that do not fit go to {@code _rescued}.
   */
  public void rescue(SchemaConflict conflict) {
    if (conflict.kind() == SchemaConflict.ConflictKind.NULL) {
      throw new SpecException(
          "Cannot rescue column %s, because the table requires a value there. Choose merge or reject."
              .formatted(conflict.path()));
    } else if (conflict.kind() != SchemaConflict.ConflictKind.MISSING) {
      refuseIfItDecidesMerge(conflict.column(), "rescue", "the new rows");
      decisions.rescue();
    }
  }

  private void refuseIfItDecidesMerge(String path, String action, String rows) {
    if (rules.decidesMerge(path)) {
      throw new SpecException(
          "Cannot %s column %s, because the merge matches or orders rows by it, and %s would have null there. Choose merge or reject, or fix the files."
              .formatted(action, path, rows));
    }
  }

  /**
   * An old value turned out not to fit a column's new type. A decimal is tried next, and then text,
   * but text only with approval.
   *
   * @return what happens now, for people
   */
  public String retreat(String path) {
    NestedField column = base.schema().findField(path);
    if (column != null
        && column.type().equals(Types.LongType.get())
        && decisions.widenedType(path).equals(Optional.of(Types.DoubleType.get()))
        && TypeInference.fitsWideDecimal(shape.at(path, rules::refersTo))) {
      decisions.widenInstead(path, TypeInference.WIDE_DECIMAL);
      return "becomes a decimal, because a double cannot hold its old values";
    } else if (decisions.automatic().contains(path)) {
      decisions.withdraw(path);
      return "stays as it is, because no type of number holds both its old and its new values";
    }
    decisions.widen(path, Types.StringType.get());
    return "becomes text, because no other type holds both its old and its new values";
  }

  /** The columns that are being widened without approval. */
  public Set<String> automaticWidenings() {
    return decisions.automatic();
  }

  private void requireChangeable(SchemaConflict conflict) {
    Optional<String> obstacle = obstacle(conflict);
    if (obstacle.isPresent()) {
      throw new LadingException(
          "Cannot change the column %s, which %s. Fix the files, reject them, or set schema.on_conflict: rescue."
              .formatted(conflict.path(), obstacle.get()));
    }
  }
}
