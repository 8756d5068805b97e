package io.lading.preset;

import io.lading.format.LineCounts;
import io.lading.format.RecordBatch;
import io.lading.format.RecordFields;
import io.lading.format.RecordReader;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Changes the records that another reader gives. */
final class MappedRecordReader implements RecordReader {
  private final RecordReader reader;
  private final UnaryOperator<RecordBatch> rows;
  private final UnaryOperator<RecordFields> prototype;
  private final List<String> warnings;

  /**
   * @param prototype changes the {@link RecordReader#prototype} to match
   */
  MappedRecordReader(
      RecordReader reader,
      UnaryOperator<RecordBatch> rows,
      UnaryOperator<RecordFields> prototype,
      List<String> warnings) {
    this.reader = reader;
    this.rows = rows;
    this.prototype = prototype;
    this.warnings = warnings;
  }

  @Override
  public @Nullable RecordBatch next() throws IOException {
    RecordBatch batch = reader.next();
    return batch == null ? null : rows.apply(batch);
  }

  @Override
  public Optional<RecordFields> prototype() {
    return reader.prototype().map(prototype);
  }

  @Override
  public long position() {
    return reader.position();
  }

  @Override
  public Optional<Character> delimiter() {
    return reader.delimiter();
  }

  @Override
  public Optional<String> member() {
    return reader.member();
  }

  @Override
  public Optional<LineCounts> lineCounts() {
    return reader.lineCounts();
  }

  @Override
  public String description() {
    return reader.description();
  }

  @Override
  public List<String> warnings() {
    return Stream.concat(warnings.stream(), reader.warnings().stream()).toList();
  }

  @Override
  public void close() throws IOException {
    reader.close();
  }
}
