package io.lading.model.reference;

import java.util.Arrays;
import java.util.List;

/** What a run has found out about a file, and what the user has asked for. */
final class KnownFile {
  Upload listed;

  /** The version that was last published. */
  Upload loaded;

  /** The version that the user has unloaded or rejected. */
  Upload unwanted;

  Upload rescued;

  /** Whether it is to be read again even if it has not changed. */
  boolean reload;

  /** Whether the table is to have none of its rows. */
  boolean removed;

  /** Whether a rollback has brought such rows back, and a repair has found them. */
  boolean revived;

  /** Whether its delivery has gone on without it. */
  boolean dropped;

  int place;

  /** The listing that first had it. */
  int firstListing;

  KnownFile copy() {
    KnownFile copy = new KnownFile();
    copy.listed = listed;
    copy.loaded = loaded;
    copy.unwanted = unwanted;
    copy.rescued = rescued;
    copy.reload = reload;
    copy.removed = removed;
    copy.dropped = dropped;
    copy.revived = revived;
    copy.place = place;
    copy.firstListing = firstListing;
    return copy;
  }

  boolean wants(Upload upload) {
    return !upload.equals(unwanted) && (reload || removed || !upload.equals(loaded));
  }

  List<Object> state() {
    return Arrays.asList(
        listed, loaded, unwanted, rescued, reload, removed, revived, dropped, place, firstListing);
  }
}
