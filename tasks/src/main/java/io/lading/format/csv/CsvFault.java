package io.lading.format.csv;

import io.lading.format.Cell;
import io.lading.format.ReadLimits;
import io.lading.format.csv.CsvRecordSplitter.SplitResult;
import io.lading.format.grid.GridRow;
import java.util.regex.Pattern;

/** Describes a line whose quotes are broken. */
final class CsvFault {
  private CsvFault() {}

  /** The line may still be a title or the header, which its rough width will show. */
  static GridRow row(
      long line, String text, boolean afterGap, CsvDialect dialect, SplitResult fault) {
    Object[] cells =
        Pattern.compile(dialect.delimiter(), Pattern.LITERAL)
            .splitAsStream(text)
            .limit(ReadLimits.COLUMNS)
            .map(Cell::new)
            .toArray();
    return new GridRow(line, 1, cells, afterGap, reason(fault));
  }

  private static String reason(SplitResult fault) {
    return switch (fault) {
      case UNCLOSED_QUOTE ->
          "a quote is never closed: the file is truncated, or needs format.options.quote: none.";
      case JOINED_ROWS ->
          "a stray quote joins it to the rows below. If quotes are ordinary text here, set format.options.quote: none.";
      default ->
          "text follows a closing quote: a quote is not closed or not doubled, or the file needs format.options.escape.";
    };
  }
}
