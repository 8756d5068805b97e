package io.lading.runtime;

import static java.util.Objects.requireNonNull;

import io.lading.LadingException;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.ingestion.SchemaDraftStore;
import io.lading.schema.ColumnRules;
import io.lading.schema.RowLayout;
import io.lading.schema.TableColumns;
import io.lading.schema.evolve.SchemaDraft;
import io.lading.schema.infer.RecordShape;
import io.lading.table.LastCommitMarker;
import io.lading.table.TableDefinitions;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.apache.iceberg.Table;
import org.jspecify.annotations.Nullable;

/**
 * One thread's copy of the schema draft that the shards share. It asks the ledger only when a file
 * has something new, and starts a new epoch when a change makes written data files unusable.
 */
public final class SharedSchemaDraft {
  /** The draft as it was last seen. */
  public record DraftView(SchemaDraft draft, RowLayout layout, int epoch) {}

  private final StageServices services;
  private final Ingestion ingestion;
  private final ColumnRules rules;
  private @Nullable DraftView view;

  public SharedSchemaDraft(StageServices services, Ingestion ingestion) {
    this.services = services;
    this.ingestion = ingestion;
    this.rules = new ColumnRules(ingestion.spec());
  }

  public ColumnRules rules() {
    return rules;
  }

  /** It takes the ledger's lock only if working out the layout changes the stored draft. */
  public DraftView refresh() {
    Optional<SchemaDraftStore.StoredDraft> stored = services.ledger().drafts().read(ingestion);
    if (stored.isPresent()) {
      SchemaDraft draft = SchemaDraft.fromJson(rules, stored.get().text());
      RowLayout layout = draft.layout();
      if (draft.toJson().equals(stored.get().text())) {
        view = new DraftView(draft, layout, stored.get().epoch());
        return view;
      }
    }
    return change(draft -> {});
  }

  public DraftView view() {
    return view == null ? refresh() : view;
  }

  /** The layout for records whose files may yet turn out bad. */
  public RowLayout plan(RecordShape records) {
    if (view().draft().covers(records)) {
      return view().layout();
    }
    AtomicReference<RowLayout> planned = new AtomicReference<>();
    change(draft -> planned.set(draft.layoutWith(records)));
    return requireNonNull(planned.get());
  }

  /** Adds the shape of files that were read whole to the draft. */
  public RowLayout admit(RecordShape records) {
    return view().draft().covers(records)
        ? view().layout()
        : change(draft -> draft.add(records)).layout();
  }

  public void rebase(Table table) {
    view = services.ledger().drafts().edit(ingestion, editor -> rebase(editor, table));
  }

  /** Takes in what the table has now, unless the table was read before the last commit. */
  public DraftView rebase(SchemaDraftStore.DraftEditor editor, Table table) {
    TableColumns columns = TableDefinitions.input(table, ingestion.spec());
    boolean current =
        LastCommitMarker.of(table, ingestion.name()).number() >= editor.commitNumber();
    SchemaDraft draft = editor.text().isEmpty() ? new SchemaDraft(rules, columns) : load(editor);
    if (editor.isUnused()) {
      draft.forgetFiles();
      draft.rebase(current ? columns : draft.base());
      return apply(editor, draft, unused -> {});
    }
    return apply(editor, draft, unused -> draft.rebase(current ? columns : draft.base()));
  }

  public DraftView change(Consumer<SchemaDraft> change) {
    view = services.ledger().drafts().edit(ingestion, editor -> change(editor, change));
    return view;
  }

  public DraftView change(SchemaDraftStore.DraftEditor editor, Consumer<SchemaDraft> change) {
    return apply(editor, load(editor), change);
  }

  private SchemaDraft load(SchemaDraftStore.DraftEditor editor) {
    SchemaDraft draft =
        SchemaDraft.fromJson(
            rules,
            editor
                .text()
                .orElseThrow(
                    () ->
                        new LadingException(
                            "The ledger of %s was repaired meanwhile. Run it again."
                                .formatted(ingestion.name()))));
    if (editor.readUnderOtherSpec()) {
      draft.forgetFiles();
    }
    return draft;
  }

  private static DraftView apply(
      SchemaDraftStore.DraftEditor editor, SchemaDraft draft, Consumer<SchemaDraft> change) {
    RowLayout before = draft.layout();
    change.accept(draft);
    RowLayout after = draft.layout();
    if (!after.keeps(before)) {
      editor.nextEpoch();
    }
    editor.save(draft.toJson());
    return new DraftView(draft, after, editor.epoch());
  }
}
