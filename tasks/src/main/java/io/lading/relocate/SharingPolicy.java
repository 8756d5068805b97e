package io.lading.relocate;

import io.lading.LadingException;
import io.lading.home.HomeLocation;
import io.lading.home.HomeOrigin;
import io.lading.home.HomeRecord;
import java.nio.file.Path;

/** Lets a moved home keep what lies outside it, and refuses that to a copy. */
final class SharingPolicy {
  private final HomeLocation location;
  private final HomeRecord record;
  private final HomeOrigin origin;
  private final boolean takeOver;

  /**
   * @param takeOver whether the user vouches that the original is no longer used
   */
  SharingPolicy(HomeLocation location, HomeRecord record, boolean takeOver) {
    this.location = location;
    this.record = record;
    this.origin = location.origin(record);
    this.takeOver = takeOver;
  }

  HomeOrigin origin() {
    return origin;
  }

  /** Whether another home may be using the same sources and outside tables. */
  boolean hasOriginal() {
    return origin != HomeOrigin.MOVED && !takeOver;
  }

  /** The checks that come before any database is opened. */
  void checkDatabases() {
    Path control = Path.of("postgres/data/global/pg_control");
    for (String place : record.places()) {
      if (location.holdsLedger()
          && !HomeLocation.isSameFile(Path.of(place), location.home())
          && HomeLocation.isSameFile(
              Path.of(place).resolve(control), location.home().resolve(control))) {
        throw new LadingException(
            "Cannot relocate %s: its PostgreSQL files are links to those of %s. Copy the files themselves."
                .formatted(location.home(), place));
      }
    }
    if (!location.holdsLedger()) {
      shares("the ledger of LADING_DB_URL");
    } else if (location.usesOutsideCatalog() || record.outsideCatalog()) {
      shares("the catalog of LADING_CATALOG_*");
    }
  }

  /** Throws if there is an original that uses this too. */
  void shares(String what) {
    if (!hasOriginal()) {
      return;
    }
    Path original = location.formerPlace(record);
    throw new LadingException(
        origin == HomeOrigin.COPIED
            ? "Cannot relocate this copy: it would share with the original %s. Use the original, as in: %s"
                .formatted(what, HomeLocation.commandFor(original, "status"))
            : "Cannot relocate this home, which may be a copy of %s: the two would share %s. If the original is no longer used, run: %s"
                .formatted(original, what, location.command("relocate --take-over")));
  }
}
