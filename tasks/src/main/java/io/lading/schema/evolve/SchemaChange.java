package io.lading.schema.evolve;

import io.lading.schema.ColumnNote;
import io.lading.schema.RowLayout;
import io.lading.schema.SchemaConflict;
import io.lading.schema.TableColumns;
import io.lading.schema.infer.TypeInference;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.apache.iceberg.types.Types.NestedField;
import org.apache.iceberg.types.Types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * One line of the difference between two schemas.
 *
 * @param file the first file that has or lacks the column, where that is known
 */
public record SchemaChange(String column, String description, Optional<String> file) {
  public static List<SchemaChange> between(TableColumns before, RowLayout after) {
    List<SchemaChange> changes = new ArrayList<>();
    compare("", before.schema().asStruct(), after.schema().asStruct(), after, changes);
    Map<Integer, ColumnNote> notes = ColumnNote.read(before.notes());
    for (NestedField column : before.schema().columns()) {
      Optional<String> file = after.missingFrom(column.name());
      if (file.isPresent()
          && notes.getOrDefault(column.fieldId(), ColumnNote.NONE).presence()
              == ColumnNote.Presence.ALWAYS) {
        changes.add(
            new SchemaChange(
                column.name(), "- %s: missing from a file".formatted(column.name()), file));
      }
    }
    return changes;
  }

  private static void compare(
      String prefix,
      StructType before,
      StructType after,
      RowLayout layout,
      List<SchemaChange> changes) {
    for (NestedField now : after.fields()) {
      String path = prefix + now.name();
      NestedField old = before.field(now.fieldId());
      NestedField namesake = before.field(now.name());
      if (old == null && namesake != null && after.field(namesake.fieldId()) == null) {
        old = namesake;
      }
      String type = TypeInference.describe(now.type());
      List<String> lines = new ArrayList<>();
      if (old == null) {
        lines.add("+ %s: %s".formatted(path, type));
      } else if (!old.name().equals(now.name())) {
        lines.add("~ %s: renamed to %s".formatted(prefix + old.name(), now.name()));
        path = prefix + old.name();
      } else if (!TypeInference.describe(old.type()).equals(type)) {
        lines.add("~ %s: %s -> %s".formatted(path, TypeInference.describe(old.type()), type));
      } else if (old.isRequired() && now.isOptional()) {
        lines.add("~ %s: required -> optional".formatted(path));
      }
      for (String line : lines) {
        changes.add(new SchemaChange(path, line, layout.origin(now.fieldId())));
      }
      compare(prefix + now.name() + ".", fieldsOf(old), fieldsOf(now), layout, changes);
    }
  }

  /** The fields of a struct, or of the structs in a list or a map. */
  public static StructType fieldsOf(@Nullable NestedField field) {
    if (field == null || field.type().isPrimitiveType()) {
      return StructType.of();
    }
    List<NestedField> inner = field.type().asNestedType().fields();
    return field.type() instanceof StructType struct
        ? struct
        : fieldsOf(inner.get(inner.size() - 1));
  }

  /** Whether approving the conflict accounts for this change. */
  public boolean follows(SchemaConflict conflict) {
    return letters(column)
        .startsWith(letters(conflict.column().replaceAll("\\.(element|value)\\b", "")));
  }

  /** A path without what turning keys into names may change. */
  private static String letters(String path) {
    return path.toLowerCase(Locale.ROOT).replaceAll("[^\\p{L}\\p{N}.]", "") + ".";
  }
}
