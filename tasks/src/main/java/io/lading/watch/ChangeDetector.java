package io.lading.watch;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lading.SpecException;
import io.lading.delivery.OverwriteLayout;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.run.WatchedRunStore;
import io.lading.listing.ListingRequest;
import io.lading.preset.SourceRules;
import io.lading.runtime.StageServices;
import io.lading.source.EventQueue;
import io.lading.source.FileSource;
import io.lading.spec.source.SourceSpec;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.LongAdder;
import org.apache.commons.codec.digest.MurmurHash3;

/**
 * Tells cheaply whether a run of one spec may find work. It keeps a checksum of the listing, so its
 * memory does not grow with the source.
 */
final class ChangeDetector implements AutoCloseable {
  /** A stop and a change of the spec wait for this long. */
  private static final Duration QUEUE_WAIT = Duration.ofSeconds(5);

  private final StageServices services;
  private final Ingestion ingestion;
  private final SourceSpec spec;
  private final SourceRules rules;
  private final WatchOptions options;

  /**
   * Nothing says when such a delivery, or a local part of one, is whole. So the source has to be
   * quiet.
   */
  private final boolean needsQuiet;

  private final FileSource opened;
  private final FileSource source;
  private final Optional<EventQueue> queue;
  private long listing;
  private long listingSince = System.nanoTime();
  private WatchedRunStore.LedgerState ledger = new WatchedRunStore.LedgerState(0, "");
  private Optional<Long> loadedListing = Optional.empty();
  private WatchedRunStore.LedgerState loadedLedger = ledger;

  ChangeDetector(StageServices services, Ingestion ingestion, WatchOptions options) {
    this.services = services;
    this.ingestion = ingestion;
    this.options = options;
    this.spec = ingestion.spec().source();
    this.rules = new SourceRules(ingestion.spec(), ingestion.sourceState().preset());
    requireWatchable(ingestion, options);
    this.needsQuiet =
        rules.replacesDeliveries()
            && (spec.path().isLocal()
                || (rules.manifests().isEmpty() && spec.deliveries().marker().isEmpty()));
    this.opened = services.sources().apply(spec);
    // A delivery would take a part that is left out for one that its sender has dropped.
    this.source =
        new SettledSource(
            opened, spec.path().isLocal() && !needsQuiet ? options.settleTime() : Duration.ZERO);
    this.queue = spec.queue().map(unused -> services.queues().apply(spec));
  }

  /**
   * An overwrite takes whatever is new for one dump, so parts that arrive in two rounds would
   * replace each other.
   */
  static void requireWatchable(Ingestion ingestion, WatchOptions options) {
    SourceSpec spec = ingestion.spec().source();
    if (new SourceRules(ingestion.spec(), ingestion.sourceState().preset())
            .layout()
            .filter(OverwriteLayout.class::isInstance)
            .isPresent()
        && spec.dateLayout().isEmpty()
        && spec.deliveries().marker().isEmpty()
        && options.settle().isEmpty()) {
      throw new SpecException(
          "Cannot watch %s: nothing says which files make one dump, so a part could replace the parts before it. Set source.complete_when, source.deliveries or source.date_layout. Or give --settle a time that is longer than any pause between the parts, such as 10m."
              .formatted(ingestion.name()));
    }
  }

  /** Whether it was made for the ingestion as it is now. */
  boolean isFor(Ingestion current) {
    return hasSpecOf(current) && current.sourceState().equals(ingestion.sourceState());
  }

  boolean hasSpecOf(Ingestion current) {
    return current.spec().json().equals(ingestion.spec().json());
  }

  /** The source for the runs. */
  FileSource source() {
    return source;
  }

  Duration interval() {
    return options.interval(lists() && !spec.path().isLocal());
  }

  private boolean lists() {
    return queue.isEmpty() || needsQuiet;
  }

  /**
   * Whether a run should start now. With a queue and nothing to do, it waits a few seconds for an
   * event.
   *
   * @param anyway whether one is wanted even if nothing has changed
   */
  boolean isRunDue(boolean anyway) {
    ledger = services.ledger().watchedRuns().state(ingestion);
    if (queue.isPresent() && !anyway && !hasChanged()) {
      queue
          .get()
          .await(
              QUEUE_WAIT,
              paths -> services.ledger().notices().add(spec.queue().orElseThrow(), paths));
      ledger = services.ledger().watchedRuns().state(ingestion);
    }
    if (lists()) {
      long now = checksumOfListing();
      listingSince = now == listing ? listingSince : System.nanoTime();
      listing = now;
    }
    if (ledger.work().isEmpty()) {
      // The same work may be asked for a second time.
      loadedLedger = new WatchedRunStore.LedgerState(loadedLedger.commitNumber(), "");
    }
    return (anyway || hasChanged()) && isQuiet();
  }

  /** False while a run could take part of a delivery for all of it. */
  private boolean isQuiet() {
    return !needsQuiet || System.nanoTime() - listingSince >= options.settleTime().toNanos();
  }

  /**
   * Whether a run's listing, which came after the last look, can have no part of a further
   * delivery.
   */
  boolean isStillQuiet() {
    return !needsQuiet || checksumOfListing() == listing;
  }

  private boolean hasChanged() {
    return !loadedListing.equals(Optional.of(listing))
        || ledger.commitNumber() != loadedLedger.commitNumber()
        || (!ledger.work().isEmpty() && !ledger.work().equals(loadedLedger.work()));
  }

  /** A run has dealt with what the last look showed. Gives the number of its commit. */
  long markLoaded() {
    loadedListing = Optional.of(listing);
    loadedLedger =
        new WatchedRunStore.LedgerState(
            services.ledger().watchedRuns().state(ingestion).commitNumber(), ledger.work());
    return loadedLedger.commitNumber();
  }

  /** A sum, because a listing has no set order. */
  private long checksumOfListing() {
    LongAdder sum = new LongAdder();
    for (String prefix : ListingRequest.ofDates(spec, Optional.empty(), false).prefixes()) {
      source.list(
          prefix,
          file -> {
            if (!services.warehouse().holds(file.path(), spec.path())
                && (rules.isData(file.path()) || rules.isControlFile(file.path()))) {
              sum.add(MurmurHash3.hash128x64(file.toString().getBytes(UTF_8))[0]);
            }
          });
    }
    return sum.sum();
  }

  @Override
  public void close() {
    queue.ifPresent(EventQueue::close);
    opened.close();
  }
}
