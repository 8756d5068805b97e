package io.lading.schema.infer;

import io.lading.schema.ColumnNameRules;
import io.lading.schema.ColumnNote;
import io.lading.schema.RowLayout;
import io.lading.schema.SourceKey;
import io.lading.schema.TableColumns;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.iceberg.types.Types.NestedField;

/** Finds the columns that earlier files had and that a file lacks. */
public final class MissingColumnCheck {
  private static final int NAMES_SHOWN = 10;

  private final ColumnNameRules names;
  private final TableColumns table;

  /** The columns that every record so far has had, by the identity of their key. */
  private final Map<String, String> expected = new LinkedHashMap<>();

  public MissingColumnCheck(ColumnNameRules names, TableColumns table) {
    this.names = names;
    this.table = table;
    Map<Integer, ColumnNote> notes = ColumnNote.read(table.notes());
    for (NestedField column : table.schema().columns()) {
      ColumnNote note = notes.getOrDefault(column.fieldId(), ColumnNote.NONE);
      // A file may have a renamed column under any of its names.
      if (note.presence() == ColumnNote.Presence.ALWAYS && table.formerNames(column).isEmpty()) {
        expected.put(identity(column, note), column.name());
      }
    }
  }

  /** Records in a file's shape which of the table's columns it lacks. */
  public void mark(RecordShape file, String path, boolean declared) {
    if (!declared && !file.members.isEmpty()) {
      file.presence().setKeysOptional();
    }
    if (!expected.isEmpty() && !file.members.isEmpty()) {
      Set<String> present = identities(file);
      expected.forEach(
          (identity, column) -> {
            if (!present.contains(identity)) {
              file.presence().addMissing(column, path);
            }
          });
    }
  }

  /**
   * The warning for a file that lacks columns.
   *
   * @param declared whether the file lists its columns, as a header does. Only then is it compared
   *     with the other files of its run, since keys may be optional.
   */
  public Optional<String> warning(
      RecordShape file, String path, RowLayout layout, boolean declared) {
    List<String> missing = new ArrayList<>(file.presence().missing().keySet());
    if (declared) {
      missing.addAll(missingFromRun(file, path, layout));
    }
    if (missing.isEmpty()) {
      return Optional.empty();
    }
    return Optional.of(
        "%s %s%s %s missing, though earlier files had %s. The rows have null there. To hold such files, set schema.required."
            .formatted(
                missing.size() == 1 ? "Column" : "Columns",
                missing.stream().limit(NAMES_SHOWN).collect(Collectors.joining(", ")),
                missing.size() > NAMES_SHOWN
                    ? " and %s more".formatted(missing.size() - NAMES_SHOWN)
                    : "",
                missing.size() == 1 ? "is" : "are",
                missing.size() == 1 ? "it" : "them"));
  }

  /** The columns that the file lacks, of those that an earlier file of its run has added. */
  private List<String> missingFromRun(RecordShape file, String path, RowLayout layout) {
    Set<String> present = identities(file);
    List<String> missing = new ArrayList<>();
    for (NestedField column : layout.schema().columns()) {
      if (!present.contains(identity(column, layout.note(column.fieldId())))
          && layout.origin(column.fieldId()).filter(first -> first.compareTo(path) < 0).isPresent()
          && table.schema().findField(column.name()) == null) {
        missing.add(column.name());
      }
    }
    return missing;
  }

  private Set<String> identities(RecordShape file) {
    Set<String> identities = new HashSet<>();
    for (SourceKey key : file.members.keySet()) {
      identities.add(names.identity(key.key()));
    }
    return identities;
  }

  private String identity(NestedField column, ColumnNote note) {
    return names.identity(note.spelling() == null ? column.name() : note.spelling().key());
  }
}
