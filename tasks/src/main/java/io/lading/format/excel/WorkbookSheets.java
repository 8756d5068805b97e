package io.lading.format.excel;

import io.lading.LadingException;
import io.lading.QuantityFormat;
import io.lading.format.BadFileException;
import io.lading.format.BadFileException.BadFileKind;
import io.lading.format.KnownColumns;
import io.lading.format.MultiPartReader;
import io.lading.format.RecordReader;
import io.lading.format.bytes.ZipArchive;
import io.lading.format.grid.body.GridReader;
import io.lading.spec.format.FormatSpec;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.apache.commons.io.IOUtils;
import org.apache.commons.lang3.reflect.FieldUtils;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;

/** The sheets of an Excel workbook that the spec picks. By default that is the first with data. */
public final class WorkbookSheets implements MultiPartReader.Parts {
  private static final String ALL = "*";
  private static final int NAMES_SHOWN = 10;

  private final ZipArchive zip;
  private final ReadableWorkbook workbook;
  private final SpilledStrings strings;
  private final FormatSpec spec;
  private final KnownColumns known;
  private final boolean unsavedFormulas;
  private List<Sheet> picked = List.of();
  private List<Sheet> leftOut = List.of();
  private int index = -1;

  private WorkbookSheets(
      ZipArchive zip,
      ReadableWorkbook workbook,
      FormatSpec spec,
      KnownColumns known,
      boolean unsavedFormulas)
      throws IOException {
    this.zip = zip;
    this.unsavedFormulas = unsavedFormulas;
    this.workbook = workbook;
    this.strings = new SpilledStrings();
    this.spec = spec;
    this.known = known;
  }

  /** Closing the sheets closes the archive too. */
  public static MultiPartReader.Parts open(ZipArchive zip, FormatSpec spec, KnownColumns known)
      throws IOException {
    boolean unsavedFormulas = WorkbookPrescan.check(zip, spec.options().maxRecordSize());
    ReadableWorkbook workbook;
    try {
      workbook =
          new ReadableWorkbook(
              zip.path().toFile(), new ReadingOptions(zip.has("xl/styles.xml"), false));
    } catch (IOException | RuntimeException e) {
      throw WorkbookPrescan.damaged(LadingException.reason(e), e);
    }
    WorkbookSheets sheets = new WorkbookSheets(zip, workbook, spec, known, unsavedFormulas);
    try {
      sheets.keepStringsOnDisk();
      sheets.pick();
      return sheets;
    } catch (RuntimeException e) {
      sheets.close();
      throw e;
    }
  }

  /**
   * A workbook stores its texts in one table, which the library would keep in memory whole. It has
   * no setting for that, so its list is replaced.
   */
  private void keepStringsOnDisk() {
    try {
      Object table = FieldUtils.readDeclaredField(workbook, "sst", true);
      // Workbooks without such a table share one empty instance, which has no reader.
      if (FieldUtils.readDeclaredField(table, "reader", true) != null) {
        FieldUtils.writeDeclaredField(table, "values", strings, true);
      }
    } catch (IllegalAccessException e) {
      throw new IllegalStateException("Cannot replace fastexcel's table of shared strings", e);
    }
  }

  private void pick() {
    List<Sheet> all = workbook.getSheets().toList();
    Optional<String> wanted = spec.options().layout().sheet();
    List<Sheet> filled = all.stream().filter(this::hasRows).toList();
    List<Sheet> visible =
        filled.stream().filter(sheet -> sheet.getVisibility() == SheetVisibility.VISIBLE).toList();
    if (wanted.isEmpty()) {
      picked = visible.stream().limit(1).toList();
    } else {
      picked = wanted.get().equals(ALL) ? visible : List.of(find(all, wanted.get()));
    }
    leftOut = filled.stream().filter(sheet -> !picked.contains(sheet)).toList();
  }

  private boolean hasRows(Sheet sheet) {
    try (SheetSource rows = new SheetSource(sheet, strings, spec.options(), unsavedFormulas)) {
      return rows.next() != null || !rows.warnings().isEmpty();
    }
  }

  /** A name comes before a number, since a sheet may be called 2026. */
  private static Sheet find(List<Sheet> all, String wanted) {
    return all.stream()
        .filter(sheet -> sheet.getName().strip().equalsIgnoreCase(wanted.strip()))
        .findFirst()
        .or(
            () ->
                all.stream()
                    .filter(sheet -> wanted.equals("" + (sheet.getIndex() + 1)))
                    .findFirst())
        .orElseThrow(
            () ->
                new BadFileException(
                    BadFileKind.CORRUPT,
                    "the workbook has no sheet '%s', only %s. Correct format.options.sheet, or leave the file out with source.exclude."
                        .formatted(wanted, names(all))));
  }

  private static String names(List<Sheet> sheets) {
    return sheets.stream()
            .limit(NAMES_SHOWN)
            .map(sheet -> "'" + sheet.getName() + "'")
            .collect(Collectors.joining(", "))
        + (sheets.size() > NAMES_SHOWN ? " and more" : "");
  }

  @Override
  public Optional<String> next() {
    return ++index < picked.size() ? Optional.of(picked.get(index).getName()) : Optional.empty();
  }

  @Override
  public RecordReader open() throws IOException {
    return new GridReader(
        new SheetSource(picked.get(index), strings, spec.options(), unsavedFormulas),
        Optional.empty(),
        spec,
        known);
  }

  @Override
  public String label(String name) {
    return "sheet '" + name + "'";
  }

  @Override
  public String description(Optional<String> first) {
    return first.orElse("an empty Excel workbook")
        + (picked.size() > 1 ? ", of " + picked.size() + " sheets" : "");
  }

  @Override
  public List<String> warnings() {
    return leftOut.isEmpty()
        ? List.of()
        : List.of(
            "Left out %s with data: %s. format.options.sheet picks a sheet by its name or number, or with '*' all that are not hidden."
                .formatted(QuantityFormat.format(leftOut.size(), "sheet"), names(leftOut)));
  }

  @Override
  public void close() throws IOException {
    IOUtils.close(workbook, strings, zip);
  }
}
