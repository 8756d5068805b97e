package io.lading.schema.convert;

import io.lading.QuantityFormat;
import io.lading.schema.SchemaConflict;
import io.lading.schema.TableColumns;
import io.lading.schema.infer.TypeInference;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.apache.iceberg.types.Type;
import org.apache.iceberg.types.Types;

/** The conflicts and warnings from converting one file. */
public final class ConversionFindings {
  private static final int MAX_CONFLICTS = 200;
  private static final int MAX_WARNINGS = 20;

  private final Map<List<Object>, SchemaConflict> conflicts = new LinkedHashMap<>();
  private final List<String> explanations = new ArrayList<>();
  private final Set<String> warnings = new LinkedHashSet<>();
  private final Map<String, StrayWordCheck> strayWords = new LinkedHashMap<>();
  private long rescued;
  private String firstRescued = "";

  public List<SchemaConflict> conflicts() {
    return List.copyOf(conflicts.values());
  }

  public boolean hasConflicts() {
    return !conflicts.isEmpty();
  }

  /** The first few conflicts, each with the line and the value that showed it. */
  public String explanation() {
    return String.join("; ", explanations)
        + (conflicts.size() > explanations.size() ? "; and more." : ".");
  }

  public List<String> warnings() {
    List<String> all = new ArrayList<>(warnings);
    strayWords.forEach((column, check) -> check.warning(column).ifPresent(all::add));
    all.subList(Math.min(MAX_WARNINGS, all.size()), all.size()).clear();
    if (rescued > 0) {
      all.add(
          "Kept %s in %s, the first at %s."
              .formatted(
                  QuantityFormat.format(rescued, "value"), TableColumns.RESCUED, firstRescued));
    }
    return all;
  }

  void conflict(SchemaConflict conflict, Supplier<String> explanation) {
    List<Object> key =
        conflict.kind() == SchemaConflict.ConflictKind.TYPE
            ? List.of(conflict.path())
            : List.of(conflict);
    SchemaConflict known = conflicts.get(key);
    if (known == null && conflicts.size() < MAX_CONFLICTS) {
      conflicts.put(key, conflict);
      if (explanations.size() < 3) {
        explanations.add(explanation.get());
      }
    } else if (known != null && !known.equals(conflict)) {
      Type both =
          TypeInference.join(
              Types.fromPrimitiveString(known.to()), Types.fromPrimitiveString(conflict.to()));
      conflicts.put(
          key,
          new SchemaConflict(
              known.kind(), known.path(), known.from(), TypeInference.describe(both)));
    }
  }

  void rescued(long line, String column) {
    if (rescued++ == 0) {
      firstRescued = "line %s, column %s".formatted(line, column);
    }
  }

  StrayWordCheck strayWords(String column) {
    return strayWords.computeIfAbsent(column, unused -> new StrayWordCheck());
  }

  void warn(String warning) {
    warnings.add(warning);
  }
}
