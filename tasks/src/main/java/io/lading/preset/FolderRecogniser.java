package io.lading.preset;

import static java.util.Objects.requireNonNull;

import io.lading.UuidText;
import io.lading.source.SourceFile;
import io.lading.spec.source.PresetName;
import io.lading.spec.source.SourceSpec;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** Watches a listing for signs of a vendor's folder, or of another table format's. */
public final class FolderRecogniser {
  /** A folder that holds a table, whose data files include rows that have been deleted. */
  public record TableFolder(String format, String folder) {
    public String refusal() {
      return "%s is the folder of %s table. Its files include deleted rows and the table's log, so they cannot be loaded as data. Export the table's rows to another folder, or leave it out with a glob such as source.exclude: '%s/**'"
          .formatted(folder, format, ManifestJson.fileName(StringUtils.chop(folder)));
    }
  }

  private static final Pattern ICEBERG =
      Pattern.compile("(.*/)metadata/[^/]+\\.metadata\\.json(\\.gz)?");

  // A source may begin inside a table's folder, where only the data files' names show it.
  private static final Pattern ICEBERG_DATA =
      Pattern.compile("(.*/)data/(?:[^/]+/)*\\d{5}-\\d+-" + UuidText.REGEX + "[-\\d]*\\.parquet");
  private static final Pattern HUDI_DATA =
      Pattern.compile("(.*/)" + UuidText.REGEX + "-\\d+_\\d+-\\d+-\\d+_\\d{14,17}\\.parquet");

  /** The paths that point to one preset. */
  private record Signs(long count, String first, String last) {
    Signs and(Signs more) {
      return new Signs(
          count + more.count,
          first.compareTo(more.first) <= 0 ? first : more.first,
          last.compareTo(more.last) >= 0 ? last : more.last);
    }
  }

  private final SourceSpec spec;
  private final List<Preset> presets;
  private final Map<Preset, Signs> signs = new LinkedHashMap<>();
  private final Set<TableFolder> tables = new LinkedHashSet<>();

  private @Nullable String billManifest;

  public FolderRecogniser(SourceSpec spec) {
    this.spec = spec;
    this.presets = Preset.all(spec.path());
  }

  public static FolderRecogniser of(SourceSpec spec, List<SourceFile> files) {
    FolderRecogniser recogniser = new FolderRecogniser(spec);
    files.forEach(file -> recogniser.observe(file.path()));
    return recogniser;
  }

  /** Whether the file says what its folder is, so that it counts whatever the globs say. */
  public static boolean isSign(SourceSpec spec, String path) {
    FolderRecogniser recogniser = new FolderRecogniser(spec);
    recogniser.observe(path);
    return recogniser.preset().isPresent() || !recogniser.tables().isEmpty();
  }

  public void observe(String path) {
    observeTable(path, "/_delta_log/", "a Delta Lake");
    observeTable(path, "/.hoodie/", "an Apache Hudi");
    if (path.contains(".metadata.json")) {
      observeTable(path, ICEBERG, "an Apache Iceberg");
    } else if (path.endsWith(".parquet")) {
      observeTable(path, ICEBERG_DATA, "an Apache Iceberg");
      observeTable(path, HUDI_DATA, "an Apache Hudi");
    } else if (path.endsWith("-Manifest.json") && spec.selects(spec.path().relative(path))) {
      billManifest = path;
    }
    for (Preset preset : presets) {
      if (preset.recognises(path)
          && (spec.selects(spec.path().relative(path))
              || (preset instanceof ManifestPreset vendor && vendor.isManifest(path)))) {
        signs.merge(preset, new Signs(1, path, path), Signs::and);
      }
    }
  }

  private void observeTable(String path, String log, String format) {
    int at = path.indexOf(log);
    if (at >= 0) {
      tables.add(new TableFolder(format, path.substring(0, at + 1)));
    }
  }

  private void observeTable(String path, Pattern sign, String format) {
    Matcher found = sign.matcher(path);
    if (found.matches()) {
      tables.add(new TableFolder(format, found.group(1)));
    }
  }

  /** The preset that the most paths point to. */
  public Optional<Preset> preset() {
    return presets.stream()
        .filter(signs::containsKey)
        .max(Comparator.comparingLong(preset -> requireNonNull(signs.get(preset)).count()));
  }

  /** A warning, if what was seen may not give a right table with the preset that is in use. */
  public Optional<String> doubt(Optional<PresetName> inUse) {
    if (inUse.isEmpty()) {
      return Optional.ofNullable(billManifest)
          .filter(unused -> signs.isEmpty() && spec.deliveries().pattern().isEmpty())
          .map(
              path ->
                  "%s looks like the manifest of an AWS bill, but its folder is not named for a billing period, as 20260301-20260401 is. So every file is loaded, and the bill may be counted many times. Restore the folder's name, or set source.preset: none"
                      .formatted(spec.path().relative(path)));
    }
    return signs.entrySet().stream()
        .filter(seen -> seen.getKey().name() == inUse.get())
        .flatMap(
            seen -> seen.getKey().doubt(seen.getValue().first(), seen.getValue().last()).stream())
        .findFirst();
  }

  public Set<TableFolder> tables() {
    return tables;
  }
}
