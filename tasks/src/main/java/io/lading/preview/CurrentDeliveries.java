package io.lading.preview;

import io.lading.LadingException;
import io.lading.delivery.ArrivedFile;
import io.lading.delivery.CompletionMarkers;
import io.lading.delivery.DeliveryKey;
import io.lading.delivery.DeliveryLayout;
import io.lading.delivery.DeliveryManifest;
import io.lading.preset.SourceRules;
import io.lading.source.FileSource;
import io.lading.source.SourceFile;
import io.lading.spec.source.SourceSpec;
import java.io.IOException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Tells which listed files a run would load, without a ledger.
 *
 * @param manifests the newest of each scope, among those that were read
 */
public record CurrentDeliveries(
    SourceRules rules, SourceSpec spec, List<DeliveryManifest> manifests) {
  /** Reads the manifests that were written last, up to this many. */
  public static CurrentDeliveries of(
      SourceRules rules,
      SourceSpec spec,
      List<SourceFile> listed,
      FileSource source,
      int mostManifests) {
    return new CurrentDeliveries(
        rules, spec, newestManifests(rules, listed, source, mostManifests));
  }

  private static List<DeliveryManifest> newestManifests(
      SourceRules rules, List<SourceFile> listed, FileSource source, int most) {
    Map<String, DeliveryManifest> newest = new HashMap<>();
    Comparator<DeliveryManifest> order =
        Comparator.comparing(
                (DeliveryManifest manifest) -> manifest.role() != DeliveryManifest.ManifestRole.OWN)
            .thenComparing(DeliveryManifest::rank);
    List<SourceFile> files =
        listed.stream()
            .filter(file -> rules.isManifest(file.path()))
            .sorted(Comparator.comparing(SourceFile::modified).reversed())
            .limit(most)
            .toList();
    for (SourceFile file : files) {
      try {
        rules
            .readManifest(file, source)
            .ifPresent(
                manifest -> newest.merge(manifest.scope(), manifest, BinaryOperator.maxBy(order)));
      } catch (IOException e) {
        throw new LadingException(
            "Cannot read the manifest %s: %s".formatted(file.path(), LadingException.reason(e)), e);
      }
    }
    return List.copyOf(newest.values());
  }

  /** The data files, without those of deliveries that a newer one replaces. */
  public Stream<SourceFile> among(List<SourceFile> listed) {
    List<SourceFile> data = listed.stream().filter(file -> rules.isData(file.path())).toList();
    if (!manifests.isEmpty()) {
      Set<String> parts =
          manifests.stream()
              .flatMap(manifest -> manifest.parts().stream())
              .collect(Collectors.toSet());
      return data.stream().filter(file -> parts.contains(file.path()));
    }
    CompletionMarkers markers = new CompletionMarkers(spec.path(), Map.of());
    Function<SourceFile, Optional<DeliveryKey>> delivery =
        file ->
            rules
                .layout()
                .filter(layout -> layout.replaces() == DeliveryLayout.Replaces.SCOPE)
                .flatMap(
                    layout ->
                        layout.deliveryOf(
                            new ArrivedFile(
                                file.path(), file.size(), file.modified(), 0, "", markers)));
    Map<String, DeliveryKey> newest =
        data.stream()
            .flatMap(file -> delivery.apply(file).stream())
            .collect(
                Collectors.toMap(
                    DeliveryKey::scope,
                    Function.identity(),
                    BinaryOperator.maxBy(Comparator.comparing(DeliveryKey::rank))));
    return data.stream()
        .filter(
            file ->
                delivery
                    .apply(file)
                    .map(
                        key ->
                            key.version().equals(newest.getOrDefault(key.scope(), key).version()))
                    .orElse(true));
  }

  public List<DeliveryManifest.ManifestColumn> columnsOf(SourceFile file) {
    return manifests.stream()
        .filter(manifest -> manifest.parts().contains(file.path()))
        .findFirst()
        .map(DeliveryManifest::columns)
        .orElse(List.of());
  }
}
