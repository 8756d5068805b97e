package io.lading.preview;

import io.lading.LadingException;
import io.lading.SpareCores;
import io.lading.format.BadFileException;
import io.lading.format.ReadHints;
import io.lading.format.RereadException;
import io.lading.ledger.ingestion.SourceState;
import io.lading.load.ChunkedFileReader;
import io.lading.load.TableKnowledge;
import io.lading.preset.Preset;
import io.lading.preset.SourceReaders;
import io.lading.schema.ColumnRules;
import io.lading.schema.RowLayout;
import io.lading.schema.TableColumns;
import io.lading.schema.column.TypedBatch;
import io.lading.schema.convert.ConversionFindings;
import io.lading.schema.convert.PublishedRowConverter;
import io.lading.schema.convert.RecordConverter;
import io.lading.schema.convert.RequiredColumnCheck;
import io.lading.schema.evolve.SchemaDraft;
import io.lading.schema.infer.RecordShape;
import io.lading.source.FileSource;
import io.lading.source.SourceException;
import io.lading.source.SourceFile;
import io.lading.spark.SparkRuntime;
import io.lading.spec.IngestionSpec;
import io.lading.spec.source.PresetName;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.iceberg.types.Types.NestedField;
import org.jspecify.annotations.Nullable;

/**
 * Shows what loading a source would give, from the start of its first few files. It needs no
 * ledger.
 *
 * @param notes which preset was chosen, and what was left out
 * @param columns without Lading's own
 */
public record SourcePreview(
    Optional<PresetName> preset,
    List<String> notes,
    List<SourcePreview.PreviewedFile> files,
    List<NestedField> columns,
    List<List<@Nullable Object>> rows) {
  private static final int ROWS = 100;

  /**
   * What one file turned out to be.
   *
   * @param description the detected format, or else why the file cannot be loaded
   */
  public record PreviewedFile(
      String path, boolean good, String description, List<String> warnings) {}

  private record FileSample(
      String path, ChunkedFileReader reader, ChunkedFileReader.Chunk chunk, RecordShape shape) {}

  /**
   * Reads the first rows of a sample of the source's files.
   *
   * @param state what the ledger has settled, if the spec is a registered one
   */
  public static SourcePreview of(
      IngestionSpec spec, Optional<SourceState> state, FileSource source, SparkRuntime spark) {
    PreviewSample sample = PreviewSample.of(spec, state, source);
    ColumnRules rules = new ColumnRules(spec);
    SourceReaders readers = new SourceReaders(spec, sample.rules(), source, spark);
    SchemaDraft draft = new SchemaDraft(rules, TableColumns.initial());
    TableKnowledge known = TableKnowledge.of(rules, draft.base());
    Map<String, PreviewedFile> files = new TreeMap<>();
    List<FileSample> samples = new ArrayList<>();
    for (SourceFile file : sample.files()) {
      String path = spec.source().path().relative(file.path());
      try {
        FileSample read =
            start(
                source,
                input ->
                    readers.open(
                        file.path(), input, sample.deliveries().columnsOf(file), known.table()),
                known,
                file,
                path);
        draft.layoutWith(read.shape());
        draft.add(read.shape());
        samples.add(read);
      } catch (BadFileException | SourceException | IOException e) {
        files.put(path, new PreviewedFile(path, false, LadingException.reason(e), List.of()));
      }
    }
    RowLayout layout = draft.layout();
    List<NestedField> columns = layout.schema().columns();
    int width = columns.size() - TableColumns.initial().schema().columns().size();
    List<List<@Nullable Object>> rows = new ArrayList<>();
    for (FileSample read : samples) {
      ConversionFindings findings = new ConversionFindings();
      RecordConverter converter =
          new RecordConverter(
              rules, layout, read.shape(), read.path(), Instant.EPOCH, false, findings);
      RequiredColumnCheck.check(rules, read.shape(), false, findings);
      List<TypedBatch> converted = read.chunk().convert(converter);
      boolean good = !findings.hasConflicts();
      String description = good ? read.reader().description() : findings.explanation();
      files.put(
          read.path(),
          new PreviewedFile(
              read.path(),
              good,
              description,
              read.reader().warnings(read.shape(), layout, findings, spec.table().rejectsName())));
      converted.stream()
          .flatMap(batch -> IntStream.range(0, batch.size()).mapToObj(batch::row))
          .limit(good ? ROWS - rows.size() : 0)
          .forEach(
              row ->
                  rows.add(
                      IntStream.range(0, width)
                          .mapToObj(
                              i ->
                                  PublishedRowConverter.readable(
                                      row.get(i, Object.class), columns.get(i).type()))
                          .toList()));
    }
    return new SourcePreview(
        sample.rules().preset().map(Preset::name),
        sample.notes(),
        List.copyOf(files.values()),
        columns.subList(0, width),
        rows);
  }

  private static FileSample start(
      FileSource source,
      ChunkedFileReader.ReaderOpener opener,
      TableKnowledge known,
      SourceFile file,
      String path)
      throws IOException {
    ReadHints hints = known.hints();
    while (true) {
      try (ChunkedFileReader reader =
          new ChunkedFileReader(
              source, opener, known, hints, file, path, SpareCores.NONE, () -> {})) {
        return new FileSample(path, reader, reader.next(), reader.shape());
      } catch (RereadException e) {
        hints = hints.after(e);
      }
    }
  }
}
