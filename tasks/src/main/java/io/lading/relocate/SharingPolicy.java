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
    refuseFormerWarehouse();
    if (!location.holdsLedger()) {
      shares("the ledger of LADING_DB_URL", "");
    } else if (location.usesOutsideCatalog() || record.outsideCatalog()) {
      shares("the catalog of LADING_CATALOG_*", "");
    }
  }

  /** New tables would be made in the original. */
  private void refuseFormerWarehouse() {
    location
        .localWarehouse()
        .map(HomeLocation::withoutLinks)
        .filter(folder -> !folder.startsWith(location.home()))
        .filter(folder -> record.places().stream().anyMatch(folder::startsWith))
        .ifPresent(
            folder -> {
              throw new LadingException(
                  "Cannot relocate %s: its warehouse %s is in the home's old place. Unset LADING_WAREHOUSE, or set it to the new folder."
                      .formatted(location.home(), folder));
            });
  }

  /** Throws if there is an original that uses this file of the table too. */
  void sharesTable(String table, String file) {
    shares(
        "the table %s, since %s is outside the home".formatted(table, file),
        FolderMapping.localPath(file).isPresent()
            ? " Copy the warehouse too, set LADING_WAREHOUSE to the copy, and relocate again."
            : "");
  }

  private void shares(String what, String remedy) {
    if (!hasOriginal()) {
      return;
    }
    Path original = location.formerPlace(record);
    throw new LadingException(
        origin == HomeOrigin.COPIED
            ? "Cannot relocate this copy: it would share with the original %s.%s To use the original instead, start with: %s"
                .formatted(what, remedy, HomeLocation.commandFor(original, "status"))
            : "Cannot relocate this home, which may be a copy of %s: the two would share %s.%s If the original is no longer used, run: %s"
                .formatted(original, what, remedy, location.command("relocate --take-over")));
  }
}
