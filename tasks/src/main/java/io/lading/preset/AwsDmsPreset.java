package io.lading.preset;

import io.lading.delivery.CompletionMarkers;
import io.lading.format.BadFileException;
import io.lading.format.RecordReader;
import io.lading.source.SourceFile;
import io.lading.source.SourceSample;
import io.lading.spec.source.PresetName;
import io.lading.spec.source.SourcePath;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** AWS Database Migration Service: a table's full load, and then its changes. */
final class AwsDmsPreset implements Preset {
  static final String OPERATION = "Op";

  private static final String EXTENSION = "\\.(?:csv(?:\\.gz)?|parquet)";
  private static final Pattern FULL_LOAD =
      Pattern.compile("(.*/)(?:[^/]*_)?LOAD\\p{XDigit}{8}" + EXTENSION);
  // Change files may lie in folders for their dates.
  private static final Pattern CHANGES =
      Pattern.compile("(.*?/)(?:[\\d_-]+/)*(20\\d{6}-\\d{9,10})" + EXTENSION);

  private final SourcePath source;
  private final Map<String, DmsFileStart> siblings = new ConcurrentHashMap<>();

  AwsDmsPreset(SourcePath source) {
    this.source = source;
  }

  @Override
  public PresetName name() {
    return PresetName.AWS_DMS;
  }

  @Override
  public String contents() {
    return "AWS DMS files";
  }

  @Override
  public boolean recognises(String path) {
    return !path.contains("/awsdms_") && isDmsName(path);
  }

  private static boolean isDmsName(String path) {
    return (path.contains("LOAD") && FULL_LOAD.matcher(path).matches())
        || (path.startsWith("20", path.lastIndexOf('/') + 1) && CHANGES.matcher(path).matches());
  }

  @Override
  public Optional<String> doubt(String first, String last) {
    return tableFolder(first).equals(tableFolder(last))
        ? Optional.empty()
        : Optional.of(
            "The source holds several of DMS's tables, such as %s and %s, and their rows go into one table. Unless they have the same columns, make an ingestion for each."
                .formatted(tableFolder(first), tableFolder(last)));
  }

  private static String tableFolder(String path) {
    Matcher changes = CHANGES.matcher(path);
    return changes.matches() ? changes.group(1) : CompletionMarkers.folderOf(path);
  }

  @Override
  public Optional<NonDataFile> nonData(String path) {
    return source.relative(path).matches("(?s)(.*/)?awsdms_\\w+/.*")
        ? Optional.of(new NonDataFile("DMS control tables", "awsdms_"))
        : Optional.empty();
  }

  @Override
  public RecordReader open(PresetFile file) throws IOException {
    Matcher load = FULL_LOAD.matcher(file.path());
    Matcher changes = CHANGES.matcher(file.path());
    boolean changed = changes.matches();
    if (!changed && !load.matches()) {
      return file.open();
    }
    String order = changed ? changes.group(2) : "0";
    Optional<DmsFileStart> start = DmsFileStart.of(file, changed);
    Optional<Boolean> given = file.spec().format().options().header();
    if (start.isEmpty() || given.orElse(false) || start.get().namesOperation()) {
      return withHeader(file, order, List.of());
    }
    Optional<DmsFileStart> other = sibling(file, (changed ? changes : load).group(1), !changed);
    Optional<Boolean> header = given.or(() -> start.get().hasHeader(other));
    if (header.orElse(false)) {
      // One setting gives both kinds of file a header.
      boolean changesHaveNone =
          other.filter(sibling -> sibling.changes() && !sibling.namesOperation()).isPresent();
      return withHeader(
          file,
          order,
          changesHaveNone
              ? List.of(
                  "Line 1 was taken as the header, though the change files have none. If it is a row, set format.options.header: false.")
              : List.of());
    }
    List<String> names =
        other.stream()
            .filter(sibling -> sibling.hasHeader(start).orElse(false))
            .filter(sibling -> given.isEmpty() || sibling.namesOperation())
            .flatMap(sibling -> sibling.firstRow().stream())
            .filter(name -> !name.equalsIgnoreCase(OPERATION))
            .toList();
    return new DmsRecords(Optional.of(names), hasOperation(start.get(), other), order)
        .reader(
            file.open(format -> format.withDefaultHeader(false)),
            header.isPresent()
                ? List.of()
                : List.of(
                    "Line 1 was taken as a row, as DMS writes no header by default. If it is the header, set format.options.header: true."));
  }

  private static RecordReader withHeader(PresetFile file, String order, List<String> warnings)
      throws IOException {
    return new DmsRecords(Optional.empty(), false, order)
        .reader(file.open(format -> format.withDefaultHeader(true)), warnings);
  }

  /**
   * A first column of nothing but I is the table's own if the change files have one more column.
   */
  private static boolean hasOperation(DmsFileStart file, Optional<DmsFileStart> other) {
    return file.startsWithOperations()
        && (file.changes()
            || other
                .filter(changes -> changes.firstRow().size() == file.firstRow().size() + 1)
                .isEmpty());
  }

  /** The start of the same table's first file of the other kind, if it can be read. */
  private Optional<DmsFileStart> sibling(PresetFile file, String folder, boolean changes)
      throws IOException {
    String key = folder + (changes ? "2" : "LOAD");
    if (!siblings.containsKey(key) && source.contains(key)) {
      Pattern kind = changes ? CHANGES : FULL_LOAD;
      Optional<SourceFile> first =
          SourceSample.of(
                  file.source(),
                  source.relative(key),
                  other -> other.size() > 0 && kind.matcher(other.path()).matches(),
                  1)
              .stream()
              .findFirst();
      try {
        if (first.isPresent()) {
          DmsFileStart.of(file.sibling(first.get()), changes)
              .ifPresent(start -> siblings.put(key, start));
        }
      } catch (BadFileException failsByItself) {
        return Optional.empty();
      }
    }
    return Optional.ofNullable(siblings.get(key));
  }
}
