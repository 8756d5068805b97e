package io.lading.format.excel;

import io.lading.LadingException;
import io.lading.QuantityFormat;
import io.lading.format.BadFileException;
import io.lading.format.LineCounts;
import io.lading.format.LineRole;
import io.lading.format.ReadLimits;
import io.lading.format.grid.GridRow;
import io.lading.format.grid.GridSource;
import io.lading.spec.format.ReaderOptions;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.CellType;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.jspecify.annotations.Nullable;

/** Gives the rows of one sheet. A row's number stands for its line. */
final class SheetSource implements GridSource {
  private static final int BYTES_PER_CELL = 10;

  private final String name;
  private final Stream<Row> stream;
  private final Iterator<Row> rows;
  private final SpilledStrings strings;
  private final ReaderOptions options;
  private final boolean hasUnsavedFormulas;
  private final ExcelValues values = new ExcelValues();
  private final LineCounts counts = new LineCounts();
  private @Nullable GridRow last;
  private long line;
  private long position;
  private long emptyFormulas;
  private String firstEmptyFormula = "";

  SheetSource(
      Sheet sheet, SpilledStrings strings, ReaderOptions options, boolean hasUnsavedFormulas) {
    this.hasUnsavedFormulas = hasUnsavedFormulas;
    this.name = sheet.getName();
    this.options = options;
    this.strings = strings;
    try {
      this.stream = sheet.openStream();
    } catch (IOException | RuntimeException e) {
      throw WorkbookPrescan.damaged(LadingException.reason(e), e);
    }
    this.rows = stream.iterator();
  }

  @Override
  public @Nullable GridRow next() {
    long before = line;
    for (Row row = nextRow(); row != null; row = nextRow()) {
      // Rows that have never had a cell are not in the file, and some writers number none.
      long number = Math.max(line + 1, row.getRowNum());
      counts.add(LineRole.EMPTY, line + 1, number - line - 1);
      line = number;
      GridRow cells = new GridRow(line, 1, values(row), line > before + 1, null);
      if (cells.used() == 0) {
        counts.add(LineRole.EMPTY, line, 1);
      } else if (line <= options.skipRows().orElse(0)) {
        counts.add(LineRole.SKIPPED, line, 1);
      } else if (options.comment().filter(cells.written(0)::startsWith).isPresent()) {
        counts.add(LineRole.COMMENT, line, 1);
        before++;
      } else {
        last = cells;
        return cells;
      }
    }
    return null;
  }

  private @Nullable Row nextRow() {
    strings.allow(
        options.maxRecordSize(),
        () -> ReadLimits.recordTooLarge(line + 1, options.maxRecordSize(), ""));
    try {
      return rows.hasNext() ? rows.next() : null;
    } catch (BadFileException | UncheckedIOException notFromTheLibrary) {
      throw notFromTheLibrary;
    } catch (RuntimeException e) {
      throw WorkbookPrescan.damaged(
          "after row %s, %s".formatted(line, LadingException.reason(e)), e);
    }
  }

  private @Nullable Object[] values(Row row) {
    @Nullable Object[] cells = new Object[row.getCellCount()];
    int used = 0;
    long size = 0;
    for (int i = 0; i < cells.length; i++) {
      Cell cell = row.getCell(i);
      if (cell != null) {
        cells[i] = values.of(cell);
        used = cells[i] == null ? used : i + 1;
        size += cells[i] instanceof String text ? text.length() : BYTES_PER_CELL;
        if (cell.getType() == CellType.FORMULA
            && hasUnsavedFormulas
            && cell.getValue() == null
            && emptyFormulas++ == 0) {
          firstEmptyFormula = cell.getAddress().toString();
        }
      }
    }
    if (used > ReadLimits.COLUMNS) {
      throw ReadLimits.tooWide("line " + line);
    }
    position += size;
    return used == cells.length ? cells : Arrays.copyOf(cells, used);
  }

  @Override
  public String lastText() {
    GridRow row = last;
    return row == null
        ? ""
        : IntStream.range(0, row.width()).mapToObj(row::written).collect(Collectors.joining("\t"));
  }

  @Override
  public boolean hasFixedColumns() {
    return true;
  }

  @Override
  public LineCounts counts() {
    return counts;
  }

  @Override
  public long totalLines() {
    return line;
  }

  @Override
  public long position() {
    return position;
  }

  @Override
  public Optional<Character> delimiter() {
    return Optional.empty();
  }

  @Override
  public String description(String detail) {
    return "Excel workbook, sheet '%s'%s".formatted(name, detail);
  }

  @Override
  public List<String> warnings() {
    return emptyFormulas == 0
        ? List.of()
        : List.of(
            "%s had no saved result and became null, first in %s. Open the workbook in Excel and save it again."
                .formatted(QuantityFormat.format(emptyFormulas, "formula"), firstEmptyFormula));
  }

  @Override
  public void close() {
    stream.close();
  }
}
