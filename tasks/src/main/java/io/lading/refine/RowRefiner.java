package io.lading.refine;

import static org.apache.spark.sql.functions.coalesce;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;

import io.lading.LadingException;
import io.lading.OutageException;
import io.lading.SpecException;
import io.lading.schema.ColumnRules;
import io.lading.schema.TableColumns;
import io.lading.schema.evolve.TransformedSchemaResolver;
import io.lading.spark.SparkJobErrors;
import io.lading.spark.SparkRuntime;
import io.lading.spark.SparkWorkspace;
import io.lading.spec.IngestionSpec;
import io.lading.spec.table.SortTerm;
import io.lading.spec.table.TableSpec;
import io.lading.table.StagedDataFiles;
import io.lading.table.TableChange;
import io.lading.table.TableDefinitions;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.iceberg.Schema;
import org.apache.iceberg.Table;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataTypes;

/**
 * Applies the transforms and the table's mode to a run's staged rows, and writes the data files for
 * one commit. It does not commit them.
 */
public final class RowRefiner {
  /**
   * What is staged.
   *
   * @param time the same for whoever refines it
   * @param mode the spec's, unless a preset says what each delivery replaces
   * @param files the staged source files
   * @param leaving the source files, staged or not, all of whose rows leave the table
   * @param absentMates source files that should be refined with these, and could not be read again
   * @param ranks for an overwrite, the order of the source files' deliveries, from 1
   */
  public record StagedInput(
      List<String> dataFiles,
      TransformedSchemaResolver.InputColumns input,
      Instant time,
      TableSpec.Mode mode,
      Set<String> files,
      Set<String> leaving,
      Set<String> absentMates,
      Map<String, Integer> ranks,
      MergePlaces places) {
    /** With the absent files' rows refined again, as if they were staged. */
    StagedInput withMatesStaged() {
      return new StagedInput(
          dataFiles,
          input,
          time,
          mode,
          union(files, absentMates),
          union(leaving, absentMates),
          Set.of(),
          ranks,
          places);
    }

    private static Set<String> union(Set<String> some, Set<String> others) {
      return Stream.concat(some.stream(), others.stream()).collect(Collectors.toSet());
    }
  }

  /**
   * What the commit does to one source file's rows.
   *
   * @param cleared whether all of its earlier rows leave
   * @param stamp the latest {@code _ingested_at} of those that arrive
   */
  public record FileRowChange(
      String path, long arrived, long departed, boolean cleared, Optional<Instant> stamp) {}

  /** A commit that holds for the table as it was, and what to tell the ledger of it. */
  public record RefinedCommit(
      TableChange change,
      List<StepCount> steps,
      List<FileRowChange> rowChanges,
      List<String> deletedKeyFiles) {}

  /** The transforms fail on some files' rows, and not on the others'. */
  public static final class BadFiles extends LadingException {
    private final transient Map<String, String> reasons;

    BadFiles(LadingException failure, Map<String, String> reasons) {
      super(LadingException.reason(failure), failure);
      this.reasons = reasons;
    }

    /** By path. */
    public Map<String, String> reasons() {
      return reasons;
    }
  }

  private final IngestionSpec spec;
  private final ColumnRules rules;
  private final SparkRuntime spark;
  private final Map<String, String> catalog;
  private final Consumer<String> warnings;
  private final Set<String> asText = new HashSet<>();

  /**
   * @param catalog the settings that let a query join other tables
   */
  public RowRefiner(
      IngestionSpec spec,
      SparkRuntime spark,
      Map<String, String> catalog,
      Consumer<String> warnings) {
    this.spec = spec;
    this.rules = new ColumnRules(spec);
    this.spark = spark;
    // Only a query or a plugin can name a table, and the settings hold the catalog's secrets.
    this.catalog =
        spec.transforms().stream().anyMatch(TransformChain::isOpaque) ? catalog : Map.of();
    this.warnings = warnings;
  }

  /** Makes a transformed column text when it is next retyped. False if that was known already. */
  public boolean fallBackToText(String column) {
    return asText.add(column);
  }

  /**
   * Does all of Spark's work.
   *
   * @param token names the data files
   */
  public RefinedCommit refine(
      Table table, Optional<Table> deletedKeys, StagedInput staged, UUID token) {
    try {
      return inSpark(workspace -> refine(table, deletedKeys, staged, token, workspace));
    } catch (SpecException | OutageException e) {
      throw e;
    } catch (LadingException e) {
      Map<String, String> reasons =
          spec.transforms().isEmpty() || staged.files().size() < 2
              ? Map.of()
              : new FailingFileSearch(
                      files -> inSpark(workspace -> transformOnly(table, staged, files, workspace)))
                  .among(staged.files());
      throw reasons.isEmpty() ? e : new BadFiles(e, reasons);
    }
  }

  private <R> R inSpark(Function<SparkWorkspace, R> work) {
    return spark.use(
        catalog,
        workspace -> SparkJobErrors.attempt("Refining the rows", () -> work.apply(workspace)));
  }

  private long transformOnly(
      Table table, StagedInput staged, Set<String> files, SparkWorkspace workspace) {
    Dataset<Row> rows =
        new DataFileFrames(workspace, table)
            .staged(staged.dataFiles(), staged.input().after().schema())
            .where(RowChangePlan.isFrom(files));
    TransformChain chain =
        new TransformChain(
            spec,
            spark.plugins(),
            withEmptyColumns(rows, staged),
            staged.time(),
            workspace,
            new OwnTableFilter(table, staged.leaving()),
            unused -> {});
    chain.run(0);
    return workspace.pin(chain.output()).count();
  }

  private static Dataset<Row> withEmptyColumns(Dataset<Row> given, StagedInput staged) {
    Dataset<Row> rows = given;
    for (String name : staged.input().empty()) {
      rows = rows.withColumn(name, lit(null));
    }
    return rows;
  }

  private RefinedCommit refine(
      Table table,
      Optional<Table> deletedKeys,
      StagedInput given,
      UUID token,
      SparkWorkspace workspace) {
    DataFileFrames frames = new DataFileFrames(workspace, table);
    StagedInput staged = given;
    TableColumns base = TableDefinitions.columns(table);
    TableColumns input = staged.input().after();
    boolean transforms = !spec.transforms().isEmpty();
    TableColumns target = transforms ? base : input;
    long count = staged.dataFiles().stream().mapToLong(StagedDataFiles::rows).sum();
    List<StepCount> steps = new ArrayList<>();
    Dataset<Row> rows = frames.staged(staged.dataFiles(), input.schema());
    // Files without a row have no columns for the spec to name.
    List<SortTerm> sortBy = count == 0 ? List.of() : spec.table().sortBy();
    if (transforms) {
      Instant now = staged.time();
      OwnTableFilter ownTable = new OwnTableFilter(table, staged.leaving());
      Optional<Dataset<Row>> mates =
          new AbsentMateRows(table, frames, staged.absentMates(), warnings)
              .asInput(
                  rows,
                  again ->
                      new TransformChain(
                              spec, spark.plugins(), again, now, workspace, ownTable, unused -> {})
                          .output());
      if (mates.isPresent()) {
        rows = rows.union(mates.get());
        count += mates.get().count();
        staged = staged.withMatesStaged();
      }
      rows = withEmptyColumns(rows, staged);
      if (count > 0 || input.established()) {
        TransformChain chain =
            new TransformChain(spec, spark.plugins(), rows, now, workspace, ownTable, warnings);
        rows = chain.output();
        checkNames(rows);
        target = resolveColumns(base, staged, stamped(rows, now));
        steps.addAll(chain.run(count));
      } else {
        target = resolveColumns(base, staged, rows);
      }
      rows = frames.pin(conform(stamped(rows, now), target.schema()));
    } else if (count > 0) {
      checkNames(rows);
    }

    Optional<DeletedKeys> deletes = deletedKeys.map(side -> new DeletedKeys(side, frames, token));
    RowChangePlan plan =
        planRowChanges(table, target, frames, rows, staged, deletes, count)
            .alsoRemoving(table, staged.leaving());
    RowChangeCounter counter =
        new RowChangeCounter(plan, frames, target.schema(), staged.files(), staged.leaving());
    if (staged.mode() != TableSpec.Mode.APPEND) {
      steps.add(
          new StepCount(
              staged.mode().name().toLowerCase(Locale.ROOT),
              steps.isEmpty() ? count : steps.get(steps.size() - 1).rowsOut(),
              counter.rowChanges().stream().mapToLong(FileRowChange::arrived).sum()));
    }

    TableSortOrder sortOrder = new TableSortOrder(rules, rows, sortBy);
    long bytes =
        counter.bytesMoved() + staged.dataFiles().stream().mapToLong(StagedDataFiles::size).sum();
    List<String> written =
        frames.write(
            counter.toWrite(frames, target.schema()), target, sortOrder.columns(), bytes, token);
    Map<String, String> properties =
        transforms
            ? Map.of(TableDefinitions.inputProperty(spec), input.toJson().toString())
            : Map.of();
    return new RefinedCommit(
        new TableChange(
            base,
            target,
            written,
            Set.of(),
            Optional.empty(),
            counter.removed(),
            plan.range(),
            properties,
            sortOrder.order(target.schema())),
        steps,
        counter.rowChanges(),
        deletes.map(DeletedKeys::written).orElse(List.of()));
  }

  private void checkNames(Dataset<Row> rows) {
    TableSpec table = spec.table();
    table.keys().forEach(key -> FrameField.named(rules, rows, key, "table.keys"));
    table.orderBy().ifPresent(column -> FrameField.named(rules, rows, column, "table.order_by"));
    table
        .partitionBy()
        .forEach(term -> FrameField.named(rules, rows, term.column(), "table.partition_by"));
    table.sortBy().forEach(term -> FrameField.named(rules, rows, term.column(), "table.sort_by"));
  }

  private TableColumns resolveColumns(TableColumns base, StagedInput staged, Dataset<Row> rows) {
    Set<String> typeless = new HashSet<>();
    Schema schema = SparkTypes.toIceberg(rows.drop(DataFileFrames.POSITION).schema(), typeless);
    return new TransformedSchemaResolver(spec, base, staged.input(), typeless, asText).to(schema);
  }

  /** A query may have left {@code _ingested_at} out. */
  private static Dataset<Row> stamped(Dataset<Row> rows, Instant now) {
    boolean kept = List.of(rows.columns()).contains(TableColumns.INGESTED_AT);
    return rows.withColumn(
        TableColumns.INGESTED_AT,
        kept ? coalesce(col(TableColumns.INGESTED_AT).cast("timestamp"), lit(now)) : lit(now));
  }

  private static Dataset<Row> conform(Dataset<Row> rows, Schema target) {
    var schema = SparkTypes.toSpark(target);
    return rows.to(
        DataFileFrames.hasPosition(rows)
            ? schema.add(DataFileFrames.POSITION, DataTypes.LongType)
            : schema);
  }

  private RowChangePlan planRowChanges(
      Table table,
      TableColumns target,
      DataFileFrames frames,
      Dataset<Row> rows,
      StagedInput staged,
      Optional<DeletedKeys> deletes,
      long count) {
    // An empty dump empties the table. A commit with no dump at all only removes files' rows.
    if (count == 0 && (staged.mode() != TableSpec.Mode.OVERWRITE || staged.ranks().isEmpty())) {
      return RowChangePlan.append(rows);
    }
    return switch (staged.mode()) {
      case APPEND -> RowChangePlan.append(rows);
      case MERGE ->
          new MergePlanner(spec, table, target.schema(), frames, rows, staged.places())
              .plan(staged.leaving(), deletes, warnings);
      case OVERWRITE -> new OverwritePlanner(table, target, frames, staged).table(rows);
      case OVERWRITE_PARTITIONS -> {
        if (target.partitions().isEmpty() && spec.table().partitionBy().isEmpty()) {
          throw new SpecException(
              "table.mode is overwrite_partitions, and the table has none. Set table.partition_by.");
        } else if (target.partitions().size() < new HashSet<>(spec.table().partitionBy()).size()) {
          throw new LadingException(
              "Cannot tell which partitions to overwrite: a column of table.partition_by is null in every row. Declare its type in schema.columns.");
        }
        yield new OverwritePlanner(table, target, frames, staged).partitions(rows);
      }
    };
  }
}
