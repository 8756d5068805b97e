package io.lading.preset;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.UuidText;
import io.lading.delivery.ArrivedFile;
import io.lading.delivery.CompletionMarkers;
import io.lading.delivery.DeliveryKey;
import io.lading.delivery.DeliveryManifest;
import io.lading.delivery.DeliveryRank;
import io.lading.format.RecordReader;
import io.lading.source.FileSource;
import io.lading.source.SourceFile;
import io.lading.spec.source.PresetName;
import io.lading.spec.source.SourcePath;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;

/** Azure Cost Management exports. Each run of an export holds its whole period so far. */
record AzureCostPreset(SourcePath source) implements ManifestPreset {
  private static final Pattern PATH =
      Pattern.compile(
          "(?<export>.*/)(?<year>\\d{4})(?<month>\\d\\d)(?<day>\\d\\d)-\\d{8}/(?<run>(?:[^/]+/){0,2})(?<name>[^/]+)");
  private static final Pattern SINGLE_FILE =
      Pattern.compile(".+_" + UuidText.REGEX + "\\.(csv|parquet|snappy).*");
  private static final Pattern PART =
      Pattern.compile(".*/(part_\\d+_\\d+|" + UuidText.REGEX + "/\\d{6})\\.[^/]+");
  private static final Pattern RUN_TIME = Pattern.compile("\\d{12,14}(?=/)");

  @Override
  public PresetName name() {
    return PresetName.AZURE_COST;
  }

  @Override
  public String contents() {
    return "Azure cost exports";
  }

  private static Optional<Matcher> parse(String path) {
    return Optional.of(PATH.matcher(path)).filter(Matcher::matches);
  }

  private static boolean isSingleFile(Matcher path) {
    return path.group("run").isEmpty() && SINGLE_FILE.matcher(path.group("name")).matches();
  }

  @Override
  public boolean recognises(String path) {
    return (path.contains("1-20") || path.contains("/part_"))
        && parse(path)
            .filter(found -> isSingleFile(found) || PART.matcher(path).matches())
            .isPresent();
  }

  @Override
  public Optional<NonDataFile> nonData(String path) {
    return Optional.empty();
  }

  @Override
  public boolean isManifest(String path) {
    return (path.endsWith("/manifest.json") || path.endsWith("/_manifest.json"))
        && parse(path).isPresent();
  }

  @Override
  public Optional<String> scopeOf(String path) {
    return parse(path).map(this::scope);
  }

  /** By the period's first day alone, in case its last day moves. */
  private String scope(Matcher path) {
    return ManifestJson.below(source, path.group("export"))
        + path.group("year")
        + "-"
        + path.group("month")
        + (path.group("day").equals("01") ? "" : "-" + path.group("day"));
  }

  @Override
  public Optional<DeliveryKey> deliveryOf(ArrivedFile file) {
    return parse(file.path())
        .map(
            path -> {
              boolean single = isSingleFile(path);
              String version = single ? path.group("name") : StringUtils.chop(path.group("run"));
              // Files that were copied together have lost their times, and the larger export is
              // then the later.
              String time = DeliveryRank.ofTime(file.modified());
              String byArrival =
                  String.format(
                      Locale.ROOT,
                      "%s|%019d%019d%s",
                      time.substring(0, "yyyyMMddHH".length()),
                      file.run(),
                      single ? file.size() : 0,
                      time);
              return new DeliveryKey(
                  scope(path),
                  version,
                  version.isEmpty() ? "" : folderTime(path).orElse(byArrival),
                  "",
                  DeliveryKey.Grouping.PATH,
                  single ? DeliveryKey.ManifestNeed.NEVER : DeliveryKey.ManifestNeed.IF_EVER_SENT);
            });
  }

  private static Optional<String> folderTime(Matcher path) {
    return Optional.of(RUN_TIME.matcher(path.group("run")))
        .filter(Matcher::lookingAt)
        .map(time -> StringUtils.rightPad(time.group(), 20, '0'));
  }

  @Override
  public DeliveryManifest readManifest(SourceFile file, FileSource store) throws IOException {
    Matcher path = parse(file.path()).orElseThrow();
    JsonNode manifest = ManifestJson.object(store, file);
    String folder = CompletionMarkers.folderOf(file.path());
    String submitted = manifest.at("/runInfo/submittedTime").asText().replaceAll("\\D", "");
    boolean inPlace = path.group("run").isEmpty();
    return new DeliveryManifest(
        scope(path),
        inPlace
            ? manifest.at("/runInfo/runId").asText(file.modified().toString())
            : StringUtils.chop(path.group("run")),
        submitted.isEmpty()
            ? folderTime(path).orElse(DeliveryRank.ofTime(file.modified()))
            : StringUtils.rightPad(submitted, 20, '0'),
        inPlace
            ? DeliveryManifest.ManifestRole.CURRENT_IN_PLACE
            : DeliveryManifest.ManifestRole.OWN,
        ManifestJson.list(manifest, "blobs").stream()
            .map(blob -> folder + ManifestJson.fileName(blob.path("blobName").asText()))
            .toList(),
        List.of(),
        file.modified());
  }

  @Override
  public RecordReader open(PresetFile file) throws IOException {
    return scopeOf(file.path()).isEmpty()
        ? file.open()
        : TypedCells.reader(
            file.open(format -> format.withDefaultHeader(true)),
            file,
            List.of(),
            CellType::ofBillColumn);
  }
}
