package io.lading.format;

import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The records of one file, in order, with memory that does not depend on the file's size. */
public interface RecordReader extends Closeable {
  /**
   * The next records, or null once the input has been read to its very end. A batch has a {@link
   * BadRecord} only under {@code bad_records: quarantine}.
   *
   * @throws BadFileException if the file cannot be read whole
   * @throws RereadException if the records so far were misread
   */
  @Nullable RecordBatch next() throws IOException;

  /**
   * The columns that the file declares apart from its rows, as one record that is not a row: a
   * header's names with nulls, or a schema's fields, each with a sample value of its type. Known as
   * soon as the reader is open.
   */
  default Optional<RecordFields> prototype() {
    return Optional.empty();
  }

  /** Roughly how many uncompressed bytes the records so far took. Callers size buffers by it. */
  long position();

  /** The character between cells, in delimited text. It hints at the decimal mark. */
  default Optional<Character> delimiter() {
    return Optional.empty();
  }

  /** The archive's member or the workbook's sheet that the last batch came from. */
  default Optional<String> member() {
    return Optional.empty();
  }

  /** What became of each line, in a format that has lines. Complete after the last record. */
  default Optional<LineCounts> lineCounts() {
    return Optional.empty();
  }

  /** What was detected, for people: "CSV, separated by ';', windows-1252, gzip". */
  String description();

  /** What was guessed or fixed, a few sentences at most. Complete after the last record. */
  default List<String> warnings() {
    return List.of();
  }
}
