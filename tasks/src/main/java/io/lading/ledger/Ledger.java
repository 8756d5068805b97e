package io.lading.ledger;

import io.lading.ledger.alert.AlertOutbox;
import io.lading.ledger.alert.IncidentFinder;
import io.lading.ledger.claim.AbandonedClaimRecovery;
import io.lading.ledger.claim.ClaimQueue;
import io.lading.ledger.claim.FileOutcomeStore;
import io.lading.ledger.commit.IntentSettler;
import io.lading.ledger.commit.IntentStore;
import io.lading.ledger.commit.RefinementStore;
import io.lading.ledger.db.LedgerDatabase;
import io.lading.ledger.delivery.ControlFileStore;
import io.lading.ledger.delivery.DumpReloads;
import io.lading.ledger.delivery.ManifestStore;
import io.lading.ledger.file.FileRequeuer;
import io.lading.ledger.ingestion.IngestionStore;
import io.lading.ledger.ingestion.SchemaDraftStore;
import io.lading.ledger.ingestion.SchemaVersionStore;
import io.lading.ledger.ingestion.SourceStateStore;
import io.lading.ledger.listing.ArchivedFileStore;
import io.lading.ledger.listing.DeletedFileStore;
import io.lading.ledger.listing.EventNoticeStore;
import io.lading.ledger.listing.ListingReconciler;
import io.lading.ledger.listing.ListingStore;
import io.lading.ledger.listing.ReuploadStore;
import io.lading.ledger.report.ApiReports;
import io.lading.ledger.report.CommandReports;
import io.lading.ledger.report.DeliveryReports;
import io.lading.ledger.report.FileSearch;
import io.lading.ledger.run.RunStore;
import io.lading.ledger.run.RunTotalsStore;
import io.lading.ledger.upkeep.AfterLoadStore;
import io.lading.ledger.upkeep.LedgerCleanup;
import io.lading.ledger.upkeep.LedgerRepair;

/** Gives access to every part of the ledger in one database. */
public record Ledger(
    IngestionStore ingestions,
    SourceStateStore sourceStates,
    RunStore runs,
    RunTotalsStore runTotals,
    ListingStore listings,
    ListingReconciler reconciler,
    ReuploadStore reuploads,
    ArchivedFileStore archivedFiles,
    DeletedFileStore deletedFiles,
    ControlFileStore controlFiles,
    ManifestStore manifests,
    DumpReloads dumpReloads,
    EventNoticeStore notices,
    ClaimQueue claims,
    AbandonedClaimRecovery abandonedClaims,
    FileOutcomeStore fileOutcomes,
    SchemaDraftStore drafts,
    SchemaVersionStore schemaVersions,
    IntentStore intents,
    IntentSettler intentSettler,
    RefinementStore refinements,
    FileRequeuer requeuer,
    LedgerRepair repair,
    LedgerCleanup cleanup,
    AfterLoadStore afterLoad,
    DeliveryReports deliveryReports,
    CommandReports reports,
    ApiReports apiReports,
    FileSearch fileSearch,
    IncidentFinder incidents,
    AlertOutbox outbox) {

  public Ledger(LedgerDatabase database) {
    this(
        new IngestionStore(database),
        new SourceStateStore(database),
        new RunStore(database),
        new RunTotalsStore(database),
        new ListingStore(database),
        new ListingReconciler(database),
        new ReuploadStore(database),
        new ArchivedFileStore(database),
        new DeletedFileStore(database),
        new ControlFileStore(database),
        new ManifestStore(database),
        new DumpReloads(database),
        new EventNoticeStore(database),
        new ClaimQueue(database),
        new AbandonedClaimRecovery(database),
        new FileOutcomeStore(database),
        new SchemaDraftStore(database),
        new SchemaVersionStore(database),
        new IntentStore(database),
        new IntentSettler(database),
        new RefinementStore(database),
        new FileRequeuer(database),
        new LedgerRepair(database),
        new LedgerCleanup(database),
        new AfterLoadStore(database),
        new DeliveryReports(database),
        new CommandReports(database),
        new ApiReports(database),
        new FileSearch(database),
        new IncidentFinder(database),
        new AlertOutbox(database));
  }
}
