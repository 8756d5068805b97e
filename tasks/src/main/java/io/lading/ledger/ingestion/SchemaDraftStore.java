package io.lading.ledger.ingestion;

import io.lading.LadingException;
import io.lading.ledger.db.LedgerDatabase;
import io.lading.ledger.file.FileTransition;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jdbi.v3.core.Handle;

/**
 * Stores each ingestion's schema draft and its epoch. A staged batch from an earlier epoch does not
 * fit the draft, and is read again.
 */
public final class SchemaDraftStore {
  /** The spec was changed after this process read it. */
  public static final class SpecChanged extends LadingException {
    SpecChanged(String name) {
      super("The spec of %s was changed meanwhile. Run this again.".formatted(name));
    }
  }

  /** The draft as JSON, and its epoch. */
  public record StoredDraft(String text, int epoch) {}

  /** The draft within a transaction that has it to itself. */
  public static final class DraftEditor {
    private final Handle handle;
    private final Ingestion ingestion;
    private final Optional<String> text;
    private final boolean readUnderOtherSpec;

    public DraftEditor(Handle handle, Ingestion ingestion) {
      this.handle = handle;
      this.ingestion = ingestion;
      int revision =
          handle
              .select("SELECT spec_revision FROM ingestions WHERE id = ?", ingestion.id())
              .mapTo(Integer.class)
              .one();
      if (revision != ingestion.specRevision()) {
        throw new SpecChanged(ingestion.name());
      }
      Optional<Map.Entry<String, Integer>> stored =
          handle
              .select(
                  "SELECT draft, spec_revision FROM schema_drafts WHERE ingestion_id = ?",
                  ingestion.id())
              .map((row, context) -> Map.entry(row.getString(1), row.getInt(2)))
              .findOne();
      this.text = stored.map(Map.Entry::getKey);
      this.readUnderOtherSpec = stored.isPresent() && stored.get().getValue() != revision;
    }

    public Optional<String> text() {
      return text;
    }

    /** Whether nothing that was written from the draft's files can still be published. */
    public boolean isUnused() {
      return readUnderOtherSpec
          || handle
              .select(
                  """
                  SELECT NOT EXISTS (SELECT FROM batches WHERE ingestion_id = ? AND state IN ('CLAIMED', 'STAGED'))
                  """,
                  ingestion.id())
              .mapTo(Boolean.class)
              .one();
    }

    /** Whether the draft's files were read under a spec that has been changed since. */
    public boolean readUnderOtherSpec() {
      return readUnderOtherSpec;
    }

    public void save(String draft) {
      if (readUnderOtherSpec || !text.equals(Optional.of(draft))) {
        handle.execute(
            """
            INSERT INTO schema_drafts (ingestion_id, spec_revision, draft) VALUES (?, ?, ?)
            ON CONFLICT (ingestion_id) DO UPDATE SET spec_revision = excluded.spec_revision, draft = excluded.draft
            """,
            ingestion.id(),
            ingestion.specRevision(),
            draft);
      }
    }

    public int epoch() {
      return SchemaDraftStore.epoch(handle, ingestion.id());
    }

    /** Declares every data file written so far stale. Their files will be read again. */
    public void nextEpoch() {
      SchemaDraftStore.nextEpoch(handle, ingestion.id());
    }

    /** The last commit that was settled, which a table's columns must be no older than. */
    public long commitNumber() {
      return handle
          .select("SELECT commit_number FROM ingestions WHERE id = ?", ingestion.id())
          .mapTo(Long.class)
          .one();
    }
  }

  private final LedgerDatabase database;

  public SchemaDraftStore(LedgerDatabase database) {
    this.database = database;
  }

  /** Reads the draft without waiting for anybody. Empty unless it was made under this spec. */
  public Optional<StoredDraft> read(Ingestion ingestion) {
    return database.statements(
        handle ->
            handle
                .select(
                    """
                    SELECT d.draft, i.schema_epoch
                    FROM ingestions i JOIN schema_drafts d ON d.ingestion_id = i.id AND d.spec_revision = i.spec_revision
                    WHERE i.id = ? AND i.spec_revision = ?
                    """,
                    ingestion.id(),
                    ingestion.specRevision())
                .map((row, context) -> new StoredDraft(row.getString(1), row.getInt(2)))
                .findOne());
  }

  /** The edit may run more than once. */
  public <T> T edit(Ingestion ingestion, Function<DraftEditor, T> edit) {
    return database.locked(
        ingestion.id(), handle -> edit.apply(new DraftEditor(handle, ingestion)));
  }

  public static int epoch(Handle handle, long ingestionId) {
    return handle
        .select("SELECT schema_epoch FROM ingestions WHERE id = ?", ingestionId)
        .mapTo(Integer.class)
        .one();
  }

  static void nextEpoch(Handle handle, long ingestionId) {
    handle.execute(
        "UPDATE ingestions SET schema_epoch = schema_epoch + 1 WHERE id = ?", ingestionId);
    sendBackStale(handle, ingestionId);
  }

  /**
   * Has some staged batches read again, but for those that an intent is publishing.
   *
   * @param batches a query for their tokens, which may use the values
   */
  public static void sendBack(
      Handle handle, long ingestionId, String batches, Map<String, Object> values) {
    String outdate =
        "UPDATE batches SET schema_epoch = 0 WHERE state = 'STAGED' AND intent_id IS NULL AND token IN (%s)";
    if (handle.createUpdate(outdate.formatted(batches)).bindMap(values).execute() > 0) {
      sendBackStale(handle, ingestionId);
    }
  }

  /** Revokes the staged batches of earlier epochs, but for those that an intent is publishing. */
  public static void sendBackStale(Handle handle, long ingestionId) {
    handle
        .createUpdate(
            """
            WITH stale AS (
                UPDATE batches SET state = 'REVOKED', closed_at = now(), data_files = NULL, reject_files = NULL
                WHERE ingestion_id = :ingestion AND state = 'STAGED' AND intent_id IS NULL
                  AND schema_epoch <> (SELECT schema_epoch FROM ingestions WHERE id = :ingestion)
                RETURNING token)
            """
                + FileTransition.SEND_BACK.update(
                    "batch_token = NULL, sent_back = true WHERE batch_token IN (SELECT token FROM stale)"))
        .bind("ingestion", ingestionId)
        .execute();
  }
}
