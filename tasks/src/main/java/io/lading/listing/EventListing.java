package io.lading.listing;

import io.lading.QuantityFormat;
import io.lading.delivery.OverwriteLayout;
import io.lading.ledger.listing.EventNoticeStore;
import io.lading.ledger.listing.ListingStore;
import io.lading.ledger.run.Run;
import io.lading.preset.SourceRules;
import io.lading.runtime.StageServices;
import io.lading.source.EventQueue;
import io.lading.source.FileSource;
import io.lading.source.ParallelRequests;
import io.lading.source.SourceException;
import io.lading.source.SourceFile;
import io.lading.source.SourceSample;
import io.lading.spec.source.QueueUrl;
import io.lading.spec.source.SourceSpec;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Collectors;
import org.apache.commons.lang3.StringUtils;

/** Finds a run's files through {@code source.queue}, so that it need not list the source. */
public final class EventListing {
  /** A listing brings a thousand files a request, so for more than this it is the cheaper way. */
  private static final int MOST_PATHS = 100_000;

  /** Listing this many files costs about as much as asking for one. */
  private static final long LISTED_PER_REQUEST = 100;

  private static final int ONE_PAGE = 1000;
  private static final int PARALLEL_REQUESTS = 32;

  private final StageServices services;
  private final Run run;
  private final SourceSpec spec;
  private final SourceRules rules;
  private final EventNoticeStore notices;

  public EventListing(StageServices services, Run run) {
    this.services = services;
    this.run = run;
    this.spec = run.ingestion().spec().source();
    this.rules = new SourceRules(run.ingestion().spec(), run.ingestion().sourceState().preset());
    this.notices = services.ledger().notices();
  }

  /** Moves the queue's messages into the ledger. */
  public void drain(QueueUrl url) {
    try (EventQueue queue = services.queues().apply(spec)) {
      EventQueue.Drained drained = queue.drain(paths -> notices.add(url, paths));
      services
          .listener()
          .event(
              "Took %s from %s".formatted(QuantityFormat.format(drained.taken(), "message"), url));
      if (drained.foreign() > 0) {
        services
            .listener()
            .warning(
                "Left %s in %s, for not being S3's events. A dead-letter queue would take them."
                    .formatted(QuantityFormat.format(drained.foreign(), "message"), url));
      }
    }
  }

  /**
   * Makes the named files the run's listing, as they are now and whatever their events said. False
   * if the source has to be listed after all.
   */
  public boolean store(FileSource source) {
    List<String> paths = notices.waiting(run.ingestion(), MOST_PATHS + 1);
    if (paths.size() > MOST_PATHS || paths.stream().anyMatch(this::isOfUndatedDump)) {
      return false;
    }
    Set<String> archived = services.ledger().archivedFiles().paths(run.ingestion());
    ListingStore.Counts counts =
        new SourceLister(services, run, source)
            .store(new ListingRequest(false, List.of(), () -> findAll(source, paths, archived)));
    notices.dismissUnlisted(run, paths);
    services.listener().event("Found " + QuantityFormat.format(counts.files(), "file"));
    // Events cannot tell a date that has no files from one whose files came earlier.
    return counts.ofDate() > 0 || !spec.requireFiles();
  }

  private Collection<SourceFile> findAll(
      FileSource source, List<String> paths, Set<String> archived) {
    Map<String, SourceFile> listed = list(source, archived);
    Collection<SourceFile> files = new ConcurrentLinkedQueue<>(listed.values());
    ParallelRequests.forEach(
        paths.stream().filter(path -> isSelected(path) && !listed.containsKey(path)).toList(),
        PARALLEL_REQUESTS,
        path -> find(source, path).ifPresent(files::add));
    return files;
  }

  /**
   * Every run looks at the archived files, since a restore may send no event. One listing of their
   * common folder does that for many, and is given up if the folder holds too much else.
   */
  private Map<String, SourceFile> list(FileSource source, Set<String> archived) {
    Set<String> paths = archived.stream().filter(this::isSelected).collect(Collectors.toSet());
    String common = StringUtils.getCommonPrefix(paths.toArray(String[]::new));
    if (!common.startsWith(spec.path().prefix())) {
      return Map.of();
    }
    String folder = spec.path().relative(common.substring(0, common.lastIndexOf('/') + 1));
    return SourceSample.among(
        source, folder, paths, Math.max(ONE_PAGE, paths.size() * LISTED_PER_REQUEST));
  }

  private boolean isSelected(String path) {
    return spec.path().contains(path) && (rules.isData(path) || rules.isControlFile(path));
  }

  /** Such a dump is whatever is new, and the event of one of its parts may be late. */
  private boolean isOfUndatedDump(String path) {
    return isSelected(path)
        && rules
            .layout()
            .filter(layout -> layout instanceof OverwriteLayout && layout.unitOf(path).isEmpty())
            .isPresent();
  }

  // A file that may not be read must get into the ledger, and fail there without the others.
  private Optional<SourceFile> find(FileSource source, String path) {
    try {
      return source.find(path);
    } catch (SourceException e) {
      if (e.kind() != SourceException.SourceErrorKind.REFUSED) {
        throw e;
      }
      List<SourceFile> listed = new ArrayList<>();
      source.list(spec.path().relative(path), listed::add);
      return listed.stream().filter(file -> file.path().equals(path)).findFirst();
    }
  }
}
