package io.lading.stage;

import io.lading.LadingException;
import io.lading.QuantityFormat;
import io.lading.SpecException;
import io.lading.ledger.file.LongPaths;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.listing.ListingStore;
import io.lading.ledger.run.Run;
import io.lading.ledger.run.RunRequest;
import io.lading.runtime.StageServices;
import io.lading.source.FileSource;
import io.lading.source.SourceException;
import io.lading.source.SourceFile;
import io.lading.spec.source.SourcePath;
import io.lading.spec.source.SourceSpec;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The first stage: opens the run, and streams the source's files into the ledger. */
public final class DiscoverStage {
  private final StageServices services;

  public DiscoverStage(StageServices services) {
    this.services = services;
  }

  public Run open(Ingestion ingestion, RunRequest request) {
    return services.ledger().runs().open(ingestion, request);
  }

  public void list(Run run) {
    SourceSpec spec = run.ingestion().spec().source();
    try (FileSource source = services.sources().apply(spec)) {
      boolean whole = isFullListingDue(run);
      if (spec.queue().isEmpty() || run.dateOnly()) {
        list(run, source, whole);
        return;
      }
      // The queue comes first, so that a full listing includes the files that its messages named.
      EventListing eventListing = new EventListing(services, run);
      eventListing.drain(spec.queue().get());
      if (whole || !eventListing.store(source, (file, sink) -> offer(run, file, sink))) {
        list(run, source, true);
      }
    } catch (SourceException | SpecException e) {
      services.ledger().runs().recordError(run, LadingException.reason(e));
      throw e;
    }
  }

  private boolean isFullListingDue(Run run) {
    SourceSpec spec = run.ingestion().spec().source();
    return !run.dateOnly()
        && ((spec.dateLayout().isEmpty() && spec.queue().isEmpty())
            || services
                .ledger()
                .listings()
                .isFullListingDue(run.ingestion(), spec.fullListingEvery()));
  }

  private void list(Run run, FileSource source, boolean whole) {
    Consumer<ListingStore.ListingSink> listing =
        sink ->
            prefixes(run, whole)
                .forEach(prefix -> source.list(prefix, file -> offer(run, file, sink)));
    long files = services.ledger().listings().store(run, whole, listing).files();
    SourcePath path = run.ingestion().spec().source().path();
    services
        .listener()
        .event("Listed %s in %s".formatted(QuantityFormat.format(files, "file"), path));
  }

  private void offer(Run run, SourceFile file, ListingStore.ListingSink sink) {
    SourceSpec spec = run.ingestion().spec().source();
    boolean ofDate =
        run.date().map(date -> spec.isOfDate(date, file.path(), file.modified())).orElse(true);
    if (spec.selects(spec.path().relative(file.path()))
        && (ofDate || !run.dateOnly())
        && !services.warehouse().holds(file.path(), spec.path())) {
      sink.add(
          LongPaths.shortenIfNeeded(file.path()),
          file.size(),
          file.modified(),
          file.version(),
          ofDate);
    }
  }

  /** With a date layout, only the folders of the dates that matter are listed. */
  private static List<String> prefixes(Run run, boolean whole) {
    SourceSpec spec = run.ingestion().spec().source();
    if (whole || spec.dateLayout().isEmpty()) {
      return List.of("");
    }
    // It is tomorrow already where some vendors are.
    LocalDate tomorrow = LocalDate.now(ZoneOffset.UTC).plusDays(1);
    LocalDate own = run.date().orElse(tomorrow.minusDays(1));
    long lookback = spec.lookback().plusDays(1).minusMillis(1).toDays();
    Stream<LocalDate> dates =
        run.dateOnly()
            ? Stream.of(own)
            : own.minusDays(lookback)
                .datesUntil((own.isAfter(tomorrow) ? own : tomorrow).plusDays(1));
    List<String> all = dates.map(spec.dateLayout().get()::prefix).toList();
    // "day=1" lists "day=12" too.
    return all.stream()
        .filter(
            prefix ->
                all.stream().noneMatch(other -> !other.equals(prefix) && prefix.startsWith(other)))
        .toList();
  }
}
