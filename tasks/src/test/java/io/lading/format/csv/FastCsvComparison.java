package io.lading.format.csv;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import io.lading.SpareCores;
import io.lading.format.Cell;
import io.lading.format.ReadResult;
import io.lading.format.RecordFields;
import java.util.ArrayList;
import java.util.List;

/** Reads a table with Lading and with FastCSV, and requires the same cells on the same lines. */
public final class FastCsvComparison {
  private FastCsvComparison() {}

  /** A row of a table with three columns. Its number makes it data beyond doubt. */
  public static String row(int number, List<String> cells, char delimiter, boolean quotesAll) {
    StringBuilder row = new StringBuilder().append(number);
    for (String cell : cells) {
      boolean quotes =
          quotesAll || cell.chars().anyMatch(c -> c == delimiter || "\"\r\n".indexOf(c) >= 0);
      row.append(delimiter).append(quotes ? '"' + cell.replace("\"", "\"\"") + '"' : cell);
    }
    return row.toString();
  }

  public static void check(String rows, char delimiter, SpareCores cores) {
    String text = "id,left,right\n1,a,b\n".replace(',', delimiter) + rows;
    List<String> expected = new ArrayList<>();
    for (CsvRecord record : CsvReader.builder().fieldSeparator(delimiter).ofCsvRecord(text)) {
      expected.add(
          record.getStartingLineNumber() + ":" + String.join("\u0000|", record.getFields()));
    }

    ReadResult read =
        ReadResult.read(
            ReadResult.input("a.csv", text.getBytes(UTF_8), cores),
            "format.type=csv",
            "format.options={delimiter: \"%s\", quote: '\"', escape: none, header: true, trim: false, skip_rows: 0, skip_footer: 0, table: all, encoding: UTF-8}"
                .formatted(delimiter == '\t' ? "\\t" : delimiter));

    List<String> found = new ArrayList<>();
    List<Long> lines = read.lines();
    for (RecordFields record : read.records()) {
      List<String> cells =
          ReadResult.values(record).stream()
              .map(cell -> cell == null ? "" : ((Cell) cell).text())
              .toList();
      found.add(lines.get(found.size()) + ":" + String.join("\u0000|", cells));
    }
    assertThat(found).isEqualTo(expected.subList(1, expected.size()));
  }
}
