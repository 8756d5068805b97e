package io.lading.cli.output;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import de.siegmar.fastcsv.writer.QuoteStrategy;
import io.lading.format.RecordFields;
import io.lading.schema.evolve.SchemaChange;
import io.lading.schema.infer.TypeInference;
import io.lading.schema.value.ValueFormatter;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.apache.commons.lang3.StringUtils;
import org.apache.iceberg.types.Types.NestedField;
import org.jspecify.annotations.Nullable;

/** Prints rows as a table for people, or as JSON Lines or CSV for programs. */
public final class RowPrinter {
  /** The choices of {@code --format}. */
  public enum OutputFormat {
    TABLE,
    JSONL,
    CSV;

    /** As users type it, which is how help and completion show it. */
    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  private static final int CELL_WIDTH = 60;

  /** A table's columns are aligned within this many rows, so that any number can be shown. */
  private static final int PAGE = 1000;

  private final PrintWriter out;
  private final OutputFormat format;
  private final List<String> names;
  private final List<List<String>> page = new ArrayList<>();
  private long count;

  public RowPrinter(PrintWriter out, OutputFormat format, List<String> names) {
    this.out = out;
    this.format = format;
    this.names = names;
    if (format == OutputFormat.CSV) {
      csv(names.stream().map(RowPrinter::harmless).toList());
    }
  }

  /** False once nobody reads the output any more. */
  public boolean print(List<@Nullable Object> row) {
    switch (format) {
      case JSONL ->
          out.println(
              ValueFormatter.asJson(new RecordFields(names.toArray(String[]::new), row.toArray())));
      case CSV ->
          csv(
              row.stream()
                  .map(
                      value ->
                          value == null
                              ? null
                              : value instanceof Number
                                  ? ValueFormatter.asText(value)
                                  : harmless(ValueFormatter.asText(value)))
                  .toList());
      case TABLE -> {
        if (page.size() == PAGE) {
          finish();
        }
        page.add(
            row.stream()
                .map(value -> value == null ? "" : cell(ValueFormatter.asText(value)))
                .toList());
      }
    }
    return ++count % PAGE != 0 || !out.checkError();
  }

  /** Prints what is left, and gives the number of rows. */
  public long finish() {
    if (format == OutputFormat.TABLE && !names.isEmpty()) {
      TerminalFormat.printTable(out, names, page);
      page.clear();
    }
    return count;
  }

  /** The columns with their types, and the spellings that they came from. */
  public static void printSchema(PrintWriter out, List<NestedField> columns) {
    List<List<String>> rows = new ArrayList<>();
    columns.forEach(column -> describe("", column, rows));
    TerminalFormat.printTable(out, List.of("column", "type", "doc"), rows);
    out.println();
  }

  private static void describe(String indent, NestedField column, List<List<String>> rows) {
    rows.add(
        List.of(
            indent + column.name(),
            TypeInference.describe(column.type()) + (column.isRequired() ? " not null" : ""),
            Objects.toString(column.doc(), "")));
    SchemaChange.fieldsOf(column).fields().forEach(field -> describe(indent + "  ", field, rows));
  }

  private static String cell(String text) {
    return StringUtils.abbreviateMiddle(text, "...", CELL_WIDTH);
  }

  /** A spreadsheet would run text that starts like a formula. After an apostrophe, it shows it. */
  private static String harmless(String text) {
    return text.matches("(?s)([\\t\\r]|\\s*[=+\\-@\\uff1d\\uff0b\\uff0d\\uff20]).*")
        ? "'" + text
        : text;
  }

  private void csv(List<? extends @Nullable String> cells) {
    StringWriter line = new StringWriter();
    try (CsvWriter writer =
        CsvWriter.builder()
            .bufferSize(0)
            .lineDelimiter(LineDelimiter.LF)
            .quoteStrategy(new Quoting())
            .build(line)) {
      writer.writeRecord(cells.toArray(String[]::new));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    out.print(line);
  }

  /** Tells empty text from null, and keeps a cell whole where spreadsheets split on other marks. */
  private static final class Quoting implements QuoteStrategy {
    @Override
    public boolean quoteEmpty(int line, int column) {
      return true;
    }

    @Override
    public boolean quoteValue(int line, int column, String value) {
      return value.contains(";") || value.contains("\t");
    }
  }
}
