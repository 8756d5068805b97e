package io.lading.preview;

import io.lading.LadingException;
import io.lading.format.BadFileException;
import io.lading.format.detect.RecordReaderFactory;
import io.lading.load.ChunkedFileReader;
import io.lading.schema.ColumnRules;
import io.lading.schema.RowLayout;
import io.lading.schema.TableColumns;
import io.lading.schema.Tuple;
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
import io.lading.spec.source.SourceSpec;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.iceberg.types.Types.NestedField;
import org.jspecify.annotations.Nullable;

/**
 * Shows what loading a source would give, from the start of its first few files. It needs no
 * ledger.
 *
 * @param columns without Lading's own
 */
public record SourcePreview(
    List<SourcePreview.PreviewedFile> files,
    List<NestedField> columns,
    List<List<@Nullable Object>> rows) {
  private static final int FILES = 10;
  private static final int ROWS = 100;
  private static final int LISTED = 1000;

  /**
   * What one file turned out to be.
   *
   * @param description the detected format, or else why the file cannot be loaded
   */
  public record PreviewedFile(
      String path, boolean good, String description, List<String> warnings) {}

  private record FileSample(
      String path, ChunkedFileReader reader, ChunkedFileReader.Chunk chunk, RecordShape shape) {}

  private static final class ListedEnough extends RuntimeException {}

  public static SourcePreview of(IngestionSpec spec, FileSource source, SparkRuntime spark) {
    ColumnRules rules = new ColumnRules(spec);
    RecordReaderFactory readers = new RecordReaderFactory(spec.format(), spark);
    SchemaDraft draft = new SchemaDraft(rules, TableColumns.initial());
    Map<String, PreviewedFile> files = new TreeMap<>();
    List<FileSample> samples = new ArrayList<>();
    for (SourceFile file : firstFiles(spec.source(), source)) {
      String path = spec.source().path().relative(file.path());
      try (ChunkedFileReader reader =
          new ChunkedFileReader(source, readers, rules, file, path, () -> {})) {
        ChunkedFileReader.Chunk chunk = reader.next();
        RecordShape shape = reader.shapeCollector().shape();
        draft.layoutWith(shape);
        draft.add(shape);
        samples.add(new FileSample(path, reader, chunk, shape));
      } catch (BadFileException | SourceException | IOException e) {
        files.put(path, new PreviewedFile(path, false, LadingException.reason(e), List.of()));
      }
    }
    RowLayout layout = draft.layout();
    List<NestedField> columns = layout.schema().columns();
    int width = columns.size() - TableColumns.initial().schema().columns().size();
    List<List<@Nullable Object>> rows = new ArrayList<>();
    for (FileSample sample : samples) {
      ConversionFindings findings = new ConversionFindings();
      RecordConverter converter =
          new RecordConverter(
              rules, layout, sample.shape(), sample.path(), Instant.EPOCH, findings);
      RequiredColumnCheck.check(rules, sample.shape(), false, findings);
      List<Tuple> converted = sample.chunk().convert(converter);
      boolean good = !findings.hasConflicts();
      String description = good ? sample.reader().description() : findings.explanation();
      files.put(
          sample.path(),
          new PreviewedFile(
              sample.path(),
              good,
              description,
              sample.reader().warnings(findings, spec.table().rejectsName())));
      converted.stream()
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
    return new SourcePreview(List.copyOf(files.values()), columns.subList(0, width), rows);
  }

  static List<SourceFile> firstFiles(SourceSpec spec, FileSource source) {
    List<SourceFile> listed = new ArrayList<>();
    try {
      source.list(
          "",
          file -> {
            if (spec.selects(spec.path().relative(file.path()))
                && listed.add(file)
                && listed.size() == LISTED) {
              throw new ListedEnough();
            }
          });
    } catch (ListedEnough expected) {
      // A preview of a large bucket does not wait for its whole listing.
    }
    return listed.stream().sorted(Comparator.comparing(SourceFile::path)).limit(FILES).toList();
  }
}
