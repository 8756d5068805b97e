package io.lading.schema.convert;

import io.lading.format.BadFileException;
import io.lading.format.DeclaredText;
import io.lading.format.RecordFields;
import io.lading.schema.ColumnRules;
import io.lading.schema.RowLayout;
import io.lading.schema.SchemaConflict;
import io.lading.schema.SourceKey;
import io.lading.schema.TableColumns;
import io.lading.schema.Tuple;
import io.lading.schema.convert.ColumnWarnings.ValueWatcher;
import io.lading.schema.infer.FileConventions;
import io.lading.schema.infer.RecordShape;
import io.lading.schema.infer.TypeInference;
import io.lading.schema.value.ScalarConverter;
import io.lading.schema.value.ValueFormatter;
import io.lading.schema.value.ValueKinds;
import io.lading.spec.table.SchemaSpec;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.lang3.StringUtils;
import org.apache.iceberg.types.Type;
import org.apache.iceberg.types.Types;
import org.apache.iceberg.types.Types.ListType;
import org.apache.iceberg.types.Types.MapType;
import org.apache.iceberg.types.Types.NestedField;
import org.apache.iceberg.types.Types.StructType;
import org.apache.iceberg.util.DateTimeUtil;
import org.jspecify.annotations.Nullable;

/**
 * Converts one file's records into rows of a {@link RowLayout}. Values that do not fit are reported
 * to its {@link ConversionFindings}.
 */
public final class RecordConverter {
  /** Converts the values at one place in the records. */
  private interface Binding {
    @Nullable Object convert(Object value);
  }

  private final ColumnRules rules;
  private final RowLayout layout;
  private final ConversionFindings findings;
  private final Map<Integer, Integer> conventions = new HashMap<>();
  private final Map<String, Object> rescued = new LinkedHashMap<>();
  private final StructBinding root;
  private final int sourceFileAt;
  private final int ingestedAtAt;
  private final int rescuedAt;
  private final boolean rescuesAll;
  private final String sourceFile;
  private final Long ingestedAt;
  private long line;

  /**
   * @param file the file's own shape, which the layout must cover
   * @param rescuesAll whether the user has approved this file with {@code rescue}
   */
  public RecordConverter(
      ColumnRules rules,
      RowLayout layout,
      RecordShape file,
      String sourceFile,
      Instant ingestedAt,
      boolean rescuesAll,
      ConversionFindings findings) {
    this.rules = rules;
    this.layout = layout;
    this.findings = findings;
    this.sourceFile = sourceFile;
    this.ingestedAt = DateTimeUtil.microsFromInstant(ingestedAt);
    StructType row = layout.schema().asStruct();
    this.root = new StructBinding("", RowLayout.ROOT, row, file);
    this.sourceFileAt = root.position(row.field(TableColumns.SOURCE_FILE));
    this.ingestedAtAt = root.position(row.field(TableColumns.INGESTED_AT));
    this.rescuedAt = root.position(row.field(TableColumns.RESCUED));
    this.rescuesAll = rescuesAll && rescuedAt >= 0;
  }

  public RowLayout layout() {
    return layout;
  }

  /** The row, which must not be written once the findings have a conflict. */
  public Tuple convert(RecordFields record, long recordLine) {
    line = recordLine;
    @Nullable Object[] values = root.values(record);
    values[sourceFileAt] = sourceFile;
    values[ingestedAtAt] = ingestedAt;
    root.checkRequired(values);
    if (!rescued.isEmpty()) {
      values[rescuedAt] = ValueFormatter.asJson(rescued);
      rescued.clear();
    }
    return new Tuple(values);
  }

  /** Whether the rows that the earlier converter made are what this one would have made. */
  public boolean agreesWith(RecordConverter earlier) {
    return layout.keeps(earlier.layout)
        && earlier.conventions.entrySet().stream()
            .allMatch(used -> used.getValue().equals(conventions.get(used.getKey())));
  }

  private Binding bind(String path, NestedField field, RecordShape shape) {
    Type type = field.type();
    if (layout.note(field.fieldId()).untyped()) {
      // It has seen only null, {} and words such as NA, or it would have a type.
      return value ->
          value instanceof RecordFields ? null : rules.scalars().convert(value, type, 0, false);
    } else if (type instanceof StructType structType) {
      StructBinding struct = new StructBinding(path, field.fieldId(), structType, shape);
      // With too many keys to tell apart, the object is a map, which a struct cannot hold.
      boolean fits = !ValueKinds.any(shape.kinds(), ValueKinds.MAP);
      return value ->
          fits && value instanceof RecordFields fields
              ? struct.tuple(fields)
              : misfit(path, field, value, shape, 0);
    } else if (type instanceof ListType) {
      return list(path, field, shape);
    } else if (type instanceof MapType) {
      return map(path, field, shape);
    }
    return scalar(path, field, shape);
  }

  private Binding scalar(String path, NestedField field, RecordShape shape) {
    Type type = field.type();
    int order = FileConventions.dateOrder(shape.kinds(), layout.note(field.fieldId()).dateOrder());
    int column = (shape.kinds() & ~ValueKinds.ORDERS) | order;
    boolean declared = layout.isDeclared(field.fieldId());
    int unclear = ValueKinds.UNCLEAR_ORDER | ValueKinds.UNCLEAR_COMMA;
    if (type.typeId() != Type.TypeID.STRING
        && ValueKinds.any(shape.kinds(), ValueKinds.MARKS | ValueKinds.ORDERS | unclear)) {
      conventions.put(field.fieldId(), column & (ValueKinds.MARKS | ValueKinds.ORDERS));
    }
    ScalarConverter scalars = rules.scalars();
    boolean exactFloats =
        layout.note(field.fieldId()).inferredFloat()
            && type.typeId() == Type.TypeID.FLOAT
            && !declared;
    ValueWatcher watcher =
        new ColumnWarnings(rules, findings, path, field, declared).start(shape.kinds(), order);
    return value -> {
      Object converted = scalars.convert(value, type, column, declared);
      if (converted == ScalarConverter.MISFIT
          || (exactFloats && isRounded(value, converted, column))) {
        return misfit(path, field, value, shape, column);
      } else if (watcher != null) {
        watcher.observe(value, converted, line);
      }
      return converted;
    };
  }

  /** 19.99 prints the same as a float, but no longer once the column is promoted to double. */
  private boolean isRounded(Object value, @Nullable Object converted, int column) {
    return converted instanceof Float single
        && !Double.valueOf(single)
            .equals(rules.scalars().convert(value, Types.DoubleType.get(), column, false));
  }

  private Binding list(String path, NestedField field, RecordShape shape) {
    NestedField element = field.type().asListType().fields().get(0);
    String inside = path + ".element";
    Binding binding = bind(inside, element, shape.inner());
    return value -> {
      if (!(value instanceof List<?> list)) {
        return misfit(path, field, value, shape, 0);
      }
      List<@Nullable Object> converted = new ArrayList<>(list.size());
      for (Object item : list) {
        converted.add(checked(inside, element, item == null ? null : binding.convert(item)));
      }
      return converted;
    };
  }

  private Binding map(String path, NestedField field, RecordShape shape) {
    MapType type = field.type().asMapType();
    NestedField inner = type.fields().get(1);
    String inside = path + ".value";
    Binding binding = bind(inside, inner, shape.values());
    return value -> {
      Map<?, ?> entries =
          value instanceof RecordFields fields
              ? entries(fields)
              : value instanceof Map<?, ?> map ? map : null;
      if (entries == null) {
        return misfit(path, field, value, shape, 0);
      }
      Map<Object, @Nullable Object> converted = new LinkedHashMap<>();
      for (Map.Entry<?, ?> entry : entries.entrySet()) {
        Object key =
            rules
                .scalars()
                .convert(new DeclaredText(entry.getKey().toString()), type.keyType(), 0, false);
        if (key == null || key == ScalarConverter.MISFIT || converted.containsKey(key)) {
          return misfit(path, field, value, shape, 0);
        }
        converted.put(
            key,
            checked(
                inside,
                inner,
                entry.getValue() == null ? null : binding.convert(entry.getValue())));
      }
      return converted;
    };
  }

  /** Null if a key is repeated, because a map would lose one of its values. */
  private static @Nullable Map<String, @Nullable Object> entries(RecordFields fields) {
    Map<String, @Nullable Object> entries = new LinkedHashMap<>();
    for (int i = 0; i < fields.size(); i++) {
      entries.put(fields.keys()[i], fields.value(i));
    }
    return entries.size() == fields.size() ? entries : null;
  }

  private @Nullable Object misfit(
      String path, NestedField field, Object value, RecordShape shape, int column) {
    Type type = field.type();
    if (type.isNestedType() && rules.scalars().isNullValue(value)) {
      return null;
    }
    Type wider =
        TypeInference.widen(
            type,
            shape,
            candidate ->
                rules.scalars().convert(value, candidate, column, false) != ScalarConverter.MISFIT);
    boolean lossless = TypeInference.promotes(type, wider) && !layout.isDeclared(field.fieldId());
    if ((rescuesAll || rules.spec().onConflict() == SchemaSpec.OnConflict.RESCUE) && !lossless) {
      rescue(path, value);
      return null;
    }
    findings.conflict(
        new SchemaConflict(
            SchemaConflict.ConflictKind.TYPE,
            path,
            TypeInference.describe(type),
            TypeInference.describe(wider)),
        () ->
            "line %s: column %s is %s, which cannot hold %s%s"
                .formatted(
                    line,
                    path,
                    TypeInference.describe(type),
                    StringUtils.abbreviate(ValueFormatter.asJson(value), 80),
                    FileConventions.hint(column)));
    return ScalarConverter.MISFIT;
  }

  private void unknown(String parent, String key, Object value) {
    SchemaConflict conflict =
        new SchemaConflict(SchemaConflict.ConflictKind.NEW_COLUMN, parent, "", key);
    if (rescuesAll || rules.spec().newColumns() == SchemaSpec.NewColumns.RESCUE) {
      rescue(conflict.column(), value);
    } else {
      findings.conflict(
          conflict, () -> "line %s: column %s is new".formatted(line, conflict.column()));
    }
  }

  private void rescue(String path, Object value) {
    findings.rescued(line, path);
    String key = path;
    for (int repeat = 2; rescued.containsKey(key); repeat++) {
      key = path + "#" + repeat;
    }
    rescued.put(key, value);
  }

  private @Nullable Object checked(String path, NestedField field, @Nullable Object converted) {
    if (converted == null && field.isRequired()) {
      findings.conflict(
          new SchemaConflict(SchemaConflict.ConflictKind.NULL, path, "", ""),
          () -> "line %s: the table requires a value in column %s".formatted(line, path));
    }
    return converted;
  }

  /** Puts an object's values in the order of a struct's fields. */
  private final class StructBinding {
    private record Target(int position, Binding binding) {}

    private final String path;
    private final String prefix;
    private final List<NestedField> fields;
    private final List<Integer> required = new ArrayList<>();
    private final Map<Integer, Integer> positions = new HashMap<>();
    private final Map<SourceKey, Target> targets = new HashMap<>();
    private final boolean sharesColumns;
    private String[] lastKeys = {};
    private @Nullable Target[] lastTargets = {};

    StructBinding(String path, int id, StructType type, RecordShape shape) {
      this.path = path;
      this.prefix = path.isEmpty() ? "" : path + ".";
      this.fields = type.fields();
      for (NestedField field : fields) {
        if (field.isRequired()) {
          required.add(positions.size());
        }
        positions.put(field.fieldId(), positions.size());
      }
      for (Map.Entry<SourceKey, RecordShape.Member> member : shape.members().entrySet()) {
        Integer position = positions.get(layout.fieldId(id, member.getKey()));
        if (position != null) {
          NestedField field = fields.get(position);
          targets.put(
              member.getKey(),
              new Target(position, bind(prefix + field.name(), field, member.getValue().shape())));
        }
      }
      this.sharesColumns =
          targets.values().stream().map(Target::position).distinct().count() < targets.size();
    }

    /** A renamed column takes its old and its new name, but cannot hold a value for each. */
    private void refuseTwoKeysOfOneColumn() {
      Map<Integer, String> taken = new HashMap<>();
      for (int i = 0; i < lastTargets.length; i++) {
        Target target = lastTargets[i];
        String other = target == null ? null : taken.put(target.position(), lastKeys[i]);
        if (target != null
            && other != null
            && !rules.names().identity(other).equals(rules.names().identity(lastKeys[i]))) {
          throw new BadFileException(
              BadFileException.BadFileKind.UNSUPPORTED,
              "line %s: %s and %s are both names of the table's column %s, which was renamed. To keep them apart, add a column with the former name to the table, and retry."
                  .formatted(
                      line, other, lastKeys[i], prefix + fields.get(target.position()).name()));
        }
      }
    }

    /** -1 for a field that the struct does not have. */
    int position(@Nullable NestedField field) {
      return field == null ? -1 : positions.getOrDefault(field.fieldId(), -1);
    }

    Tuple tuple(RecordFields object) {
      @Nullable Object[] values = values(object);
      checkRequired(values);
      return new Tuple(values);
    }

    @Nullable Object[] values(RecordFields object) {
      if (!Arrays.equals(lastKeys, object.keys())) {
        lastKeys = object.keys();
        SourceKey[] keys = SourceKey.of(lastKeys);
        lastTargets = new Target[keys.length];
        Arrays.setAll(lastTargets, i -> targets.get(keys[i]));
        if (sharesColumns) {
          refuseTwoKeysOfOneColumn();
        }
      }
      @Nullable Object[] values = new Object[fields.size()];
      for (int i = 0; i < lastTargets.length; i++) {
        Object value = object.value(i);
        Target target = lastTargets[i];
        if (value != null && target != null) {
          values[target.position()] = target.binding().convert(value);
        } else if (value != null) {
          unknown(path, lastKeys[i], value);
        }
      }
      return values;
    }

    void checkRequired(@Nullable Object[] values) {
      for (int i = 0; i < required.size(); i++) {
        int position = required.get(i);
        if (values[position] == null) {
          checked(prefix + fields.get(position).name(), fields.get(position), null);
        }
      }
    }
  }
}
