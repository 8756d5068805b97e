package io.lading.preview;

import io.lading.QuantityFormat;
import io.lading.SpecException;
import io.lading.ledger.ingestion.SourceState;
import io.lading.preset.FolderRecogniser;
import io.lading.preset.Preset;
import io.lading.preset.SourceRules;
import io.lading.source.FileSource;
import io.lading.source.SourceFile;
import io.lading.source.SourceSample;
import io.lading.spec.IngestionSpec;
import io.lading.spec.source.PresetName;
import io.lading.spec.source.SourceSpec;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * The first few files that a run would load, chosen from the start of the listing.
 *
 * @param start {@code source.modified_after} as a time
 */
public record PreviewSample(
    SourceRules rules,
    List<SourceFile> files,
    CurrentDeliveries deliveries,
    Optional<Instant> start,
    List<String> notes) {
  private static final int FILES = 10;

  public static PreviewSample of(
      IngestionSpec spec, Optional<SourceState> state, FileSource source) {
    SourceSpec keys = spec.source();
    SourceRules plain = new SourceRules(spec, Optional.empty());
    // The globs may rule out most of a large bucket, and such files must not use up the sample.
    List<SourceFile> listed =
        SourceSample.of(
            source,
            file ->
                keys.selects(keys.path().relative(file.path()))
                    || FolderRecogniser.isSign(keys, file.path()));
    PresetName named = keys.preset().orElse(PresetName.AUTO);
    boolean recognises =
        named != PresetName.NONE && state.filter(SourceState::predatesPresets).isEmpty();
    FolderRecogniser recogniser = FolderRecogniser.of(keys, recognises ? listed : List.of());
    for (FolderRecogniser.TableFolder table : recogniser.tables()) {
      if (listed.stream()
          .anyMatch(file -> file.path().startsWith(table.folder()) && plain.isData(file.path()))) {
        throw new SpecException(table.refusal());
      }
    }
    SourceRules rules =
        new SourceRules(
            spec,
            Optional.of(named)
                .filter(PresetName::isVendor)
                .or(() -> state.flatMap(SourceState::preset))
                .or(
                    () ->
                        recogniser
                            .preset()
                            .filter(unused -> keys.deliveries().pattern().isEmpty())
                            .map(Preset::name)));
    List<String> notes =
        new ArrayList<>(rules.preset().map(Preset::announcement).stream().toList());
    recogniser.doubt(rules.preset().map(Preset::name)).ifPresent(notes::add);
    SourceRules.describeLeftOut(
            listed.stream()
                .flatMap(file -> rules.whyNotData(file.path()).stream())
                .collect(
                    Collectors.groupingBy(
                        Function.identity(), TreeMap::new, Collectors.counting())))
        .ifPresent(notes::add);
    CurrentDeliveries deliveries = CurrentDeliveries.of(rules, keys, listed, source, FILES);
    Optional<Instant> start =
        keys.modifiedAfter()
            .map(
                after ->
                    after
                        .time()
                        .or(() -> state.flatMap(SourceState::modifiedAfter))
                        .orElseGet(Instant::now));
    List<SourceFile> current = deliveries.among(listed).toList();
    List<SourceFile> recent =
        current.stream().filter(file -> start.filter(file.modified()::isBefore).isEmpty()).toList();
    if (recent.size() < current.size()) {
      notes.add(
          "A run leaves out %s from before source.modified_after.%s"
              .formatted(
                  QuantityFormat.format(current.size() - recent.size(), "file"),
                  recent.isEmpty() ? " There is no newer one yet, so they are shown." : ""));
    }
    List<SourceFile> files =
        (recent.isEmpty() ? current : recent)
            .stream().sorted(Comparator.comparing(SourceFile::path)).limit(FILES).toList();
    return new PreviewSample(rules, files, deliveries, start, notes);
  }
}
