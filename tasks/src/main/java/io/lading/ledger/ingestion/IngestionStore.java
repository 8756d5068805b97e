package io.lading.ledger.ingestion;

import io.lading.IngestionStateException;
import io.lading.SpecException;
import io.lading.StoredJson;
import io.lading.ledger.db.LedgerDatabase;
import io.lading.ledger.file.FileRequeuer;
import io.lading.spec.IngestionSpec;
import io.lading.spec.parse.SpellingSuggestion;
import io.lading.spec.source.PresetName;
import io.lading.spec.source.SourcePath;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.result.ResultIterable;

/** Stores, finds, pauses and deletes ingestions. */
public final class IngestionStore {
  private static final String NAMED = "name = ? AND deleted_at IS NULL";

  private final LedgerDatabase database;

  public IngestionStore(LedgerDatabase database) {
    this.database = database;
  }

  /**
   * Creates an ingestion that belongs to its spec file, or gives it this spec.
   *
   * @param tableUuid that of the table that now has the spec's table name
   */
  public Ingestion register(IngestionSpec spec, Optional<String> tableUuid) {
    return database.transaction(
        handle ->
            find(handle, NAMED, spec.name())
                .filter(
                    known ->
                        known.owner() == IngestionOwner.FILE
                            && known.spec().json().equals(spec.json()))
                .orElseGet(
                    () ->
                        put(
                            handle,
                            spec,
                            tableUuid,
                            IngestionOwner.FILE,
                            known ->
                                known.ifPresent(old -> checkOwner(old, IngestionOwner.FILE)))));
  }

  /** Creates an ingestion that belongs to the API. One that was deleted gets its ledger back. */
  public Ingestion create(IngestionSpec spec, Optional<String> tableUuid) {
    return database.transaction(
        handle ->
            put(
                handle,
                spec,
                tableUuid,
                IngestionOwner.API,
                known -> {
                  if (known
                      .filter(other -> !other.spec().tenant().equals(spec.tenant()))
                      .isPresent()) {
                    throw notFree(spec);
                  } else if (known.isPresent()) {
                    throw new IngestionStateException(
                        "There is an ingestion named %s already, with the id %s."
                            .formatted(spec.name(), known.get().id()));
                  }
                }));
  }

  /**
   * Throws if another tenant's ingestion has or had the spec's name or table. The error does not
   * describe that ingestion.
   */
  public void requireFreeOfOtherTenants(IngestionSpec spec) {
    if (database.statements(
        handle ->
            handle
                .select(
                    "SELECT EXISTS (SELECT FROM ingestions WHERE tenant <> ? AND (name = ? OR table_name = ?))",
                    spec.tenant(),
                    spec.name(),
                    spec.table().name())
                .mapTo(Boolean.class)
                .one())) {
      throw notFree(spec);
    }
  }

  private static IngestionStateException notFree(IngestionSpec spec) {
    return new IngestionStateException(
        "The tenant %s cannot use this name or this table. Choose others."
            .formatted(spec.tenant()));
  }

  /** Throws unless the API may give this spec to the ingestion. */
  public static void requireReplaceable(Ingestion ingestion, IngestionSpec spec) {
    checkOwner(ingestion, IngestionOwner.API);
    if (!spec.name().equals(ingestion.name())) {
      throw new SpecException(
          "The spec is named %s, but the ingestion is %s, and keeps its name."
              .formatted(spec.name(), ingestion.name()));
    }
  }

  /** Gives a new spec to an ingestion of the API. */
  public Ingestion replace(Ingestion ingestion, IngestionSpec spec, Optional<String> tableUuid) {
    requireReplaceable(ingestion, spec);
    return database.transaction(
        handle ->
            put(
                handle,
                spec,
                tableUuid,
                IngestionOwner.API,
                known ->
                    checkOwner(
                        known.orElseThrow(
                            () ->
                                new IngestionStateException(
                                    spec.name() + " was deleted meanwhile.")),
                        IngestionOwner.API)));
  }

  /** The table and the files' rows in the ledger stay. A run that has begun goes on to its end. */
  public void delete(Ingestion ingestion, IngestionOwner by) {
    checkOwner(ingestion, by);
    database.transaction(
        handle ->
            handle.execute(
                "UPDATE ingestions SET deleted_at = now() WHERE id = ? AND owner = ?",
                ingestion.id(),
                by.key()));
  }

  /** The times of its schedule that pass meanwhile are not made up for. */
  public void pause(Ingestion ingestion, boolean paused) {
    database.transaction(
        handle ->
            handle.execute(
                "UPDATE ingestions SET paused = ?, scheduled_since = now() WHERE id = ? AND paused <> ?",
                paused,
                ingestion.id(),
                paused));
  }

  /** Throws a {@link SpecException} that suggests a name, if there is none like it. */
  public Ingestion named(String name) {
    return find(name)
        .orElseThrow(
            () ->
                new SpecException(
                    "There is no ingestion named %s.%s"
                        .formatted(
                            name,
                            SpellingSuggestion.didYouMean(
                                name, all().stream().map(Ingestion::name).toList()))));
  }

  /** The same, but it finds a deleted one too, for the later stages of its last run. */
  public Ingestion namedOrDeleted(String name) {
    return findEver(name).orElseGet(() -> named(name));
  }

  /** Finds a deleted one too. */
  public Optional<Ingestion> findEver(String name) {
    return database.statements(handle -> find(handle, "name = ?", name));
  }

  /** Finds a deleted one too. */
  public static Ingestion withId(Handle handle, long id) {
    return select(handle, "id = ?", id).one();
  }

  public Optional<Ingestion> find(String name) {
    return database.statements(handle -> find(handle, NAMED, name));
  }

  public Optional<Ingestion> find(long id) {
    return database.statements(handle -> find(handle, "id = ? AND deleted_at IS NULL", id));
  }

  /** In the order of their names. */
  public List<Ingestion> all() {
    return database.transaction(
        handle -> select(handle, "deleted_at IS NULL ORDER BY name").list());
  }

  /** When it was created, resumed or given another schedule. */
  public Instant scheduledSince(Ingestion ingestion) {
    return database.transaction(
        handle ->
            handle
                .select("SELECT scheduled_since FROM ingestions WHERE id = ?", ingestion.id())
                .mapTo(Instant.class)
                .one());
  }

  private static Optional<Ingestion> find(Handle handle, String condition, Object value) {
    return select(handle, condition, value).findOne();
  }

  private static ResultIterable<Ingestion> select(
      Handle handle, String condition, Object... values) {
    return handle
        .select(
            "SELECT id, spec, spec_revision, upper(owner COLLATE \"C\"), paused, preset, predates_presets, modified_after FROM ingestions WHERE "
                + condition,
            values)
        .map(
            (row, context) ->
                new Ingestion(
                    row.getLong(1),
                    IngestionSpec.parse(row.getString(2)),
                    row.getInt(3),
                    IngestionOwner.valueOf(row.getString(4)),
                    row.getBoolean(5),
                    new SourceState(
                        Optional.ofNullable(row.getString(6)).map(PresetName::of),
                        row.getBoolean(7),
                        Optional.ofNullable(row.getObject(8, OffsetDateTime.class))
                            .map(OffsetDateTime::toInstant))));
  }

  private static void checkOwner(Ingestion ingestion, IngestionOwner caller) {
    if (ingestion.owner() != caller) {
      throw new IngestionStateException(
          (caller == IngestionOwner.API
                  ? "The ingestion %1$s belongs to its spec file. Change it there, or hand it over with: lading delete %1$s"
                  : "The ingestion %s belongs to the API. Change it there, or delete it there to hand it over.")
              .formatted(ingestion.name()));
    }
  }

  /** The check sees the ingestion of that name, while nobody else can register one. */
  private static Ingestion put(
      Handle handle,
      IngestionSpec spec,
      Optional<String> tableUuid,
      IngestionOwner owner,
      Consumer<Optional<Ingestion>> check) {
    handle.execute("SELECT pg_advisory_xact_lock(hashtext('lading ingestions'))");
    check.accept(find(handle, NAMED, spec.name()));
    refuseOverlap(handle, spec, tableUuid);
    Optional<Ingestion> old = find(handle, "name = ?", spec.name());
    old.ifPresentOrElse(
        known -> update(handle, known, spec, tableUuid), () -> insert(handle, spec));
    handle.execute(
        """
        UPDATE ingestions SET owner = ?, tenant = ?, paused = paused AND deleted_at IS NULL, deleted_at = NULL,
            scheduled_since = CASE WHEN deleted_at IS NULL AND ? THEN scheduled_since ELSE now() END,
            expect_files_every = CAST(? AS bigint) * interval '1 ms'
        WHERE name = ?
        """,
        owner.key(),
        spec.tenant(),
        old.filter(known -> known.spec().run().schedule().equals(spec.run().schedule()))
            .isPresent(),
        spec.source().expectFilesEvery().map(Duration::toMillis).orElse(null),
        spec.name());
    SourceStateStore.followSpec(handle, spec, old);
    return find(handle, NAMED, spec.name()).orElseThrow();
  }

  private static void insert(Handle handle, IngestionSpec spec) {
    handle.execute(
        "INSERT INTO ingestions (name, table_name, source_path, spec) VALUES (?, ?, ?, ?::json)",
        spec.name(),
        spec.table().name(),
        spec.source().path().toString(),
        spec.json());
  }

  private static void update(
      Handle handle, Ingestion old, IngestionSpec spec, Optional<String> tableUuid) {
    Optional<String> loaded =
        handle
            .select(
                "SELECT table_uuid FROM ingestions WHERE id = ? AND table_uuid IS NOT NULL",
                old.id())
            .mapTo(String.class)
            .findOne();
    boolean sameTable = loaded.isPresent() && loaded.equals(tableUuid);
    if (!sameTable && !old.spec().table().name().equals(spec.table().name())) {
      throw new SpecException(
          "The ingestion %s loads %s, and its ledger refers to that table. To load %s, give the spec another name."
              .formatted(spec.name(), old.spec().table().name(), spec.table().name()));
    }
    refuseFormerSource(handle, old, spec.source().path());
    boolean readsAnew = !spec.readsLike(old.spec());
    handle.execute(
        """
        UPDATE ingestions
        SET spec = ?::json, table_name = ?, source_path = ?, spec_revision = spec_revision + ?, updated_at = now(),
            last_full_listing_at = NULL
        WHERE id = ?
        """,
        spec.json(),
        spec.table().name(),
        spec.source().path().toString(),
        readsAnew ? 1 : 0,
        old.id());
    if (readsAnew) {
      SchemaDraftStore.nextEpoch(handle, old.id());
    }
    if (readsAnew
        || !StoredJson.parse(spec.json())
            .path("transforms")
            .equals(StoredJson.parse(old.spec().json()).path("transforms"))) {
      // The messages of failed and held files say to change the spec, so that is their cue.
      FileRequeuer.failed(handle, old.id());
    }
  }

  /**
   * After a relocation, a spec file may still name the old folder, whose files would all look new.
   */
  private static void refuseFormerSource(Handle handle, Ingestion old, SourcePath wanted) {
    List<String> former =
        handle
            .select("SELECT unnest(former_sources) FROM ingestions WHERE id = ?", old.id())
            .mapTo(String.class)
            .list();
    if (former.stream().map(SourcePath::of).anyMatch(wanted::overlaps)
        && !wanted.overlaps(old.spec().source().path())) {
      throw new SpecException(
          "The ingestion %s has moved with its home, and now reads %s. The files of %s would be loaded twice, so give it the new path."
              .formatted(old.name(), old.spec().source().path(), wanted));
    }
  }

  /** Two ingestions that read one file into one table would each load it once. */
  private static void refuseOverlap(Handle handle, IngestionSpec spec, Optional<String> tableUuid) {
    SourcePath path = spec.source().path();
    handle
        .createQuery(
            """
            SELECT i.name, i.source_path,
                   EXISTS (SELECT FROM processed_files f
                           WHERE f.ingestion_id = i.id
                             AND (f.file_path = :path
                                  OR f.file_path >= :prefix AND f.file_path < :beyond)),
                   i.deleted_at IS NULL
                       OR EXISTS (SELECT FROM runs r WHERE r.ingestion_id = i.id AND r.ended_at IS NULL),
                   i.table_name <> :table
            FROM ingestions i
            WHERE (i.table_name = :table OR i.table_uuid = :uuid) AND i.name <> :name
            """)
        .bind("path", path.toString())
        .bind("prefix", path.prefix())
        .bind("beyond", path.prefix().replaceFirst("/$", "0"))
        .bind("table", spec.table().name())
        .bind("name", spec.name())
        .bind("uuid", tableUuid.orElse(""))
        .map(
            (row, context) ->
                row.getBoolean(3)
                        || (row.getBoolean(4) && path.overlaps(SourcePath.of(row.getString(2))))
                    ? "The ingestion %s%s already loads files of %s into %s, so their rows would arrive twice.%s"
                        .formatted(
                            row.getString(1),
                            row.getBoolean(4) ? "" : " (deleted, and free to be made again)",
                            path,
                            spec.table().name(),
                            row.getBoolean(5)
                                ? " The table was renamed. To go on with that ingestion, give the spec its name (for ingest: --set name=%s)."
                                    .formatted(row.getString(1))
                                : "")
                    : "")
        .filter(message -> !message.isEmpty())
        .findFirst()
        .ifPresent(
            message -> {
              throw new SpecException(message);
            });
  }
}
