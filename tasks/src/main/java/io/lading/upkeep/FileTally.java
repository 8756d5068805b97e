package io.lading.upkeep;

import io.lading.PrintableText;
import io.lading.QuantityFormat;
import io.lading.ledger.file.LedgerFile;
import java.util.ArrayList;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.stream.Stream;

/**
 * Some files, as a command describes them before it removes their rows.
 *
 * @param rows their rows in the table
 * @param examples the first few paths
 */
public record FileTally(long files, long rows, List<String> examples) {
  private static final int EXAMPLES = 10;

  public static FileTally of(Stream<LedgerFile> files) {
    LongSummaryStatistics rows = new LongSummaryStatistics();
    List<String> examples = new ArrayList<>();
    files.forEachOrdered(
        file -> {
          rows.accept(file.rows());
          if (examples.size() < EXAMPLES) {
            examples.add(file.path());
          }
        });
    return new FileTally(rows.getCount(), rows.getSum(), examples);
  }

  /** Such as "3 rows of 2 files". */
  public String describe() {
    return QuantityFormat.format(rows, "row") + " of " + QuantityFormat.format(files, "file");
  }

  /** The examples, indented, and how many files they leave out. */
  public List<String> lines() {
    return Stream.concat(
            examples.stream(),
            files > examples.size()
                ? Stream.of("and %s more".formatted(files - examples.size()))
                : Stream.empty())
        .map(line -> "  " + PrintableText.line(line))
        .toList();
  }
}
