package io.lading.spec.source;

import io.lading.QuantityFormat;
import io.lading.SpecException;
import io.lading.spec.parse.SpecSection;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The spec's {@code source}: where the files are and which of them count. */
public record SourceSpec(
    SourcePath path,
    List<PathGlob> include,
    List<PathGlob> exclude,
    Optional<DateLayout> dateLayout,
    Duration lookback,
    Duration fullListingEvery,
    long maxFileSize,
    Optional<Duration> maxFileAge,
    Optional<Integer> maxFilesPerRun,
    boolean requireFiles,
    Optional<Duration> expectFilesEvery,
    boolean followLinks,
    OnChange onChange,
    OnDelete onDelete,
    Optional<ModifiedAfter> modifiedAfter,
    Optional<AfterLoadSpec> afterLoad,
    DeliverySpec deliveries,
    Optional<PresetName> preset,
    Optional<QueueUrl> queue,
    S3Spec s3,
    AzureSpec azure,
    GcsSpec gcs) {

  /** What happens when a loaded file is overwritten. */
  public enum OnChange {
    REPLACE,
    APPEND,
    IGNORE
  }

  /** What happens to a loaded file's rows when it leaves the source. */
  public enum OnDelete {
    KEEP,
    REMOVE
  }

  public static SourceSpec from(SpecSection source) {
    source.allowing(
        "path",
        "include",
        "exclude",
        "date_layout",
        "lookback",
        "full_listing_every",
        "max_file_size",
        "max_file_age",
        "max_files_per_run",
        "require_files",
        "expect_files_every",
        "follow_links",
        "on_change",
        "on_delete",
        "modified_after",
        "after_load",
        "deliveries",
        "complete_when",
        "complete_within",
        "preset",
        "queue",
        "s3",
        "azure",
        "gcs");
    SourcePath path = SourcePath.of(source.required("path"));
    onlyFor(source, "queue", "s3", path);
    onlyFor(source, "s3", "s3", path);
    onlyFor(source, "azure", "abfss", path);
    onlyFor(source, "gcs", "gs", path);
    return new SourceSpec(
        path,
        globs(source, "include"),
        globs(source, "exclude"),
        source.parsed("date_layout", DateLayout::new),
        source.duration("lookback").orElse(Duration.ofDays(7)),
        source.duration("full_listing_every").orElse(Duration.ofDays(7)),
        source.parsed("max_file_size", QuantityFormat::size).orElse(QuantityFormat.size("5GB")),
        source.duration("max_file_age"),
        source.count("max_files_per_run", 1),
        source.flag("require_files", false),
        source.duration("expect_files_every"),
        source.flag("follow_links", true),
        source.choice("on_change", OnChange.REPLACE),
        source.choice("on_delete", OnDelete.KEEP),
        source.parsed("modified_after", ModifiedAfter::parse),
        AfterLoadSpec.from(source.section("after_load"), path),
        DeliverySpec.from(source),
        source.text("preset").map(unused -> source.choice("preset", PresetName.AUTO)),
        QueueUrl.from(source),
        S3Spec.from(source.section("s3")),
        AzureSpec.from(source.section("azure")),
        GcsSpec.from(source.section("gcs")));
  }

  private static void onlyFor(SpecSection source, String key, String scheme, SourcePath path) {
    if (source.has(key) && !path.scheme().equals(scheme)) {
      throw new SpecException(
          "source.%s is set, but source.path does not begin with %s://.".formatted(key, scheme));
    }
  }

  /** The names of the variables that hold its keys. */
  public List<String> variables() {
    return Stream.of(
            s3.accessKeyVariable(),
            s3.secretKeyVariable(),
            azure.keyVariable(),
            azure.sasVariable(),
            gcs.credentialsVariable())
        .flatMap(Optional::stream)
        .toList();
  }

  /** Whether the globs take this path below the source. */
  public boolean selects(String relativePath) {
    return (include.isEmpty() || include.stream().anyMatch(glob -> glob.matches(relativePath)))
        && (exclude.isEmpty() || exclude.stream().noneMatch(glob -> glob.matches(relativePath)));
  }

  /** Whether a command's glob matches the path below the source, or the whole path. */
  public boolean matches(PathGlob glob, String filePath) {
    return glob.matches(filePath)
        || (path.contains(filePath) && glob.matches(path.relative(filePath)));
  }

  /**
   * The start of the paths whose rows in the table are all this ingestion's. Empty with {@code
   * modified_after}, since another tool may have loaded the earlier files.
   */
  public Optional<String> ownFolder() {
    return modifiedAfter.isPresent() ? Optional.empty() : Optional.of(path.prefix());
  }

  /** Whether the other one takes the same files, and does the same with their changes. */
  public boolean takesSameFilesAs(SourceSpec other) {
    return path.equals(other.path)
        && include.toString().equals(other.include.toString())
        && exclude.toString().equals(other.exclude.toString())
        && modifiedAfter.equals(other.modifiedAfter)
        && maxFileSize == other.maxFileSize
        && maxFileAge.equals(other.maxFileAge)
        && onChange == other.onChange
        && preset.equals(other.preset);
  }

  /**
   * Whether a file belongs to a date: by the date layout, or else by when it was written, in UTC.
   */
  public boolean isOfDate(LocalDate date, String filePath, Instant modified) {
    return dateLayout
        .map(layout -> layout.holds(date, path.relative(filePath)))
        .orElseGet(() -> LocalDate.ofInstant(modified, ZoneOffset.UTC).equals(date));
  }

  private static List<PathGlob> globs(SpecSection source, String key) {
    return source.texts(key).stream().map(text -> source.parse(key, text, PathGlob::new)).toList();
  }
}
