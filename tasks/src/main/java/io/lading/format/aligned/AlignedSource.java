package io.lading.format.aligned;

import io.lading.format.Cell;
import io.lading.format.LineCounts;
import io.lading.format.LineRole;
import io.lading.format.grid.CellCategory;
import io.lading.format.grid.GridLayout;
import io.lading.format.grid.GridRow;
import io.lading.format.grid.GridSource;
import io.lading.format.grid.ReportText;
import io.lading.format.text.TextLines;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Splits lines at fixed positions. */
final class AlignedSource implements GridSource {
  private static final Pattern WIDE_GAP = Pattern.compile(" {2,}");
  private static final Pattern ANY_GAP = Pattern.compile(" +");

  private final TextLines lines;
  private final ColumnBoundaries boundaries;
  private final Optional<String> comment;
  private boolean spellsNull;
  private String last = "";

  AlignedSource(TextLines lines, ColumnBoundaries boundaries, Optional<String> comment) {
    this.lines = lines;
    this.boundaries = boundaries;
    this.comment = comment;
  }

  @Override
  public void expect(GridLayout layout) {
    // The SQL clients that underline their header print a null as NULL.
    spellsNull = layout.underlined();
  }

  @Override
  public @Nullable GridRow next() throws IOException {
    for (String line = lines.next(); line != null; line = lines.next()) {
      if (comment.filter(line::startsWith).isEmpty()) {
        last = line;
        return row(line, lines.number(), lines.isAfterGap());
      }
      lines.counts().add(LineRole.COMMENT, lines.number(), 1);
    }
    return null;
  }

  GridRow row(String line, long number, boolean afterGap) {
    Object[] whole = {new Cell(line.strip())};
    if (ReportText.isRowCount(line.strip())) {
      return new GridRow(number, 1, whole, afterGap, null);
    }
    Optional<List<String>> cells = boundaries.split(line);
    if (ReportText.isDashes(line) || (cells.isPresent() && isSentence(line, cells.get()))) {
      return new GridRow(number, 1, whole, afterGap, ReportText.isDashes(line) ? null : fault());
    }
    boolean overflows =
        cells.isEmpty()
            || (!cells.get().contains("")
                && cells.get().stream().anyMatch(cell -> cell.contains("  ")));
    return (overflows ? overflowing(line).or(() -> cells) : cells)
        .map(
            texts ->
                new GridRow(number, 1, texts.stream().map(this::value).toArray(), afterGap, null))
        .orElseGet(() -> new GridRow(number, 1, whole, afterGap, fault()));
  }

  /** Running text whose spaces happen to fall into the gutters. */
  private boolean isSentence(String line, List<String> cells) {
    return boundaries.end().isEmpty()
        && !line.strip().contains("  ")
        && cells.get(cells.size() - 1).isEmpty()
        && !cells.get(1).isEmpty()
        && cells.get(0).contains(" ");
  }

  /** A value that is too long pushes the rest aside. The gaps may still show whose they are. */
  private Optional<List<String>> overflowing(String line) {
    for (Pattern gap : List.of(WIDE_GAP, ANY_GAP)) {
      List<String> cells = List.of(gap.split(line.strip(), boundaries.width() + 1));
      if (cells.size() == boundaries.width()
          && boundaries.end().isEmpty()
          && (line.strip().contains("  ")
              || cells.stream().allMatch(cell -> CellCategory.of(cell).isData()))) {
        return Optional.of(cells);
      }
    }
    return Optional.empty();
  }

  private String fault() {
    return boundaries
        .end()
        .map("it is longer than the %s characters of format.options.widths."::formatted)
        .orElse(
            "its text crosses the gap between two columns. If there is no gap, set format.options.widths.");
  }

  private @Nullable Object value(String text) {
    return text.isEmpty() || (spellsNull && text.equals("NULL")) ? null : new Cell(text);
  }

  @Override
  public String lastText() {
    return last;
  }

  @Override
  public boolean hasFixedColumns() {
    return true;
  }

  @Override
  public LineCounts counts() {
    return lines.counts();
  }

  @Override
  public long totalLines() {
    return lines.window().totalLines();
  }

  @Override
  public long position() {
    return lines.window().offset(lines.window().start());
  }

  @Override
  public Optional<Character> delimiter() {
    return Optional.of(' ');
  }

  @Override
  public String description(String detail) {
    return lines.window().describe("text in aligned columns" + detail);
  }

  @Override
  public List<String> warnings() {
    return lines.window().warnings();
  }

  @Override
  public void close() throws IOException {
    lines.window().close();
  }
}
