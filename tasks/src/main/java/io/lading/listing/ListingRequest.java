package io.lading.listing;

import io.lading.ledger.run.Run;
import io.lading.source.SourceFile;
import io.lading.spec.source.SourceSpec;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * The files that a run asks for.
 *
 * @param whole whether that is every file of the source
 * @param prefixes paths below the source, of which every file is wanted
 * @param files finds the further files that events have named
 */
public record ListingRequest(
    boolean whole, List<String> prefixes, Supplier<Collection<SourceFile>> files) {
  public static final ListingRequest WHOLE = new ListingRequest(true, List.of(""), List::of);

  /** With a date layout, only the folders of the dates that matter are listed. */
  public static ListingRequest ofDates(Run run) {
    return ofDates(run.ingestion().spec().source(), run.date(), run.dateOnly());
  }

  /** For a run with this date. */
  public static ListingRequest ofDates(
      SourceSpec spec, Optional<LocalDate> date, boolean dateOnly) {
    if (spec.dateLayout().isEmpty()) {
      return new ListingRequest(false, List.of(""), List::of);
    }
    // It is tomorrow already where some vendors are.
    LocalDate tomorrow = LocalDate.now(ZoneOffset.UTC).plusDays(1);
    LocalDate own = date.orElse(tomorrow.minusDays(1));
    long lookback = spec.lookback().plusDays(1).minusMillis(1).toDays();
    Stream<LocalDate> dates =
        dateOnly
            ? Stream.of(own)
            : own.minusDays(lookback)
                .datesUntil((own.isAfter(tomorrow) ? own : tomorrow).plusDays(1));
    return new ListingRequest(
        false, outermost(dates.map(spec.dateLayout().get()::prefix)), List::of);
  }

  /** Without the prefixes that another one covers, as "day=1" covers "day=12". */
  static List<String> outermost(Stream<String> prefixes) {
    List<String> kept = new ArrayList<>();
    prefixes
        .sorted()
        .forEachOrdered(
            prefix -> {
              if (kept.isEmpty() || !prefix.startsWith(kept.get(kept.size() - 1))) {
                kept.add(prefix);
              }
            });
    return kept;
  }
}
