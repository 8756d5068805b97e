package io.lading.upkeep;

import io.lading.QuantityFormat;
import io.lading.ledger.file.LedgerFile;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.runtime.StageServices;
import io.lading.source.FileSource;
import io.lading.spec.source.PathGlob;
import io.lading.spec.source.SourceSpec;
import java.time.LocalDate;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Queues loaded files so that the next run replaces their rows. */
public final class FileReloader {
  private FileReloader() {}

  /**
   * Gives the number of files that match all that is given.
   *
   * @param glob for the path below the source, or for the whole path
   */
  public static long queue(
      StageServices services,
      Ingestion ingestion,
      Optional<PathGlob> glob,
      Optional<LocalDate> date) {
    return services.auditedFiles(
        ingestion,
        "reload",
        Map.of("path", glob, "date", date),
        () -> queueMatching(services, ingestion, glob, date));
  }

  private static long queueMatching(
      StageServices services,
      Ingestion ingestion,
      Optional<PathGlob> glob,
      Optional<LocalDate> date) {
    SourceSpec source = ingestion.spec().source();
    Predicate<LedgerFile> matches =
        file ->
            source.path().contains(file.path())
                && glob.map(pattern -> source.matches(pattern, file.path())).orElse(true)
                && date.map(day -> source.isOfDate(day, file.path(), file.modified())).orElse(true);
    PutBack putBack = new PutBack(services, source);
    long queued = services.ledger().requeuer().reload(ingestion.id(), matches.and(putBack));
    if (putBack.absent > 0) {
      services
          .listener()
          .warning(
              "Left out %s that source.after_load has moved or deleted. To reload such a file, put it back first."
                  .formatted(QuantityFormat.format(putBack.absent, "file")));
    }
    services.ledger().dumpReloads().promote(ingestion.id());
    return queued;
  }

  /** Accepts a file that Lading took away only if it is in the source again. */
  private static final class PutBack implements Predicate<LedgerFile> {
    private final StageServices services;
    private final SourceSpec spec;
    private @Nullable Set<String> listed;
    private long absent;

    PutBack(StageServices services, SourceSpec spec) {
      this.services = services;
      this.spec = spec;
    }

    @Override
    public boolean test(LedgerFile file) {
      boolean present = !file.takenAway() || listed().contains(file.path());
      absent += present ? 0 : 1;
      return present;
    }

    // Such a source is kept small, so one listing is cheaper than a request for each file.
    private Set<String> listed() {
      if (listed == null) {
        Set<String> paths = new HashSet<>();
        try (FileSource source = services.sources().apply(spec)) {
          source.list("", file -> paths.add(file.path()));
        }
        listed = paths;
      }
      return listed;
    }
  }
}
