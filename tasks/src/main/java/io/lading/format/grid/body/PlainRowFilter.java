package io.lading.format.grid.body;

import static io.lading.format.batch.AsciiDigits.isDigit;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.lading.ArraySpan;
import io.lading.EightBytes;
import io.lading.format.grid.GridLayout;
import io.lading.format.grid.PlainRows;
import java.util.Arrays;
import java.util.Locale;
import java.util.Set;

/**
 * Tests a row's bytes for what {@link GridRowClassifier#isOrdinary} and {@link TotalsCheck} look
 * for in its cells. It may fail a row that they pass, but never the other way round.
 */
final class PlainRowFilter implements PlainRows {
  private static final long LOWER_CASE = ' ' * EightBytes.ONES;
  private static final int TOTA = 0x61746F74;
  private static final int SUBT = 0x74627573;

  private final String[] keys;
  private final int mostCells;
  private final int digitColumn;
  private final byte[] headerStart;
  private final int usedWidth;
  private final Set<String> names;
  private final long nameStarts;

  /** The last four arguments are the {@link GridRowClassifier}'s. */
  PlainRowFilter(
      GridLayout layout,
      String[] keys,
      int digitColumn,
      String firstName,
      int usedWidth,
      Set<String> names) {
    this.keys = keys;
    this.mostCells = layout.trailingCells() ? Integer.MAX_VALUE : layout.width();
    this.digitColumn = digitColumn;
    this.headerStart = (firstName.isEmpty() ? "\uFEFF" : firstName).getBytes(UTF_8);
    this.usedWidth = usedWidth;
    this.names = names;
    this.nameStarts =
        names.stream().mapToLong(name -> 1L << name.charAt(0)).reduce(0, (a, b) -> a | b);
  }

  @Override
  public String[] keys() {
    return keys;
  }

  @Override
  public boolean include(byte[] text, long[] cells, int width) {
    if (width < keys.length || width > mostCells || digitColumn >= width) {
      return false;
    }
    for (int i = 0; i < width; i++) {
      int length = ArraySpan.length(cells[i]);
      if (length > 0 && (i >= keys.length || (length > 4 && mayBeLabel(text, cells[i])))) {
        return false;
      }
    }
    return digitColumn < 0 ? isUnlikeNames(text, cells, width) : hasDigits(text, cells);
  }

  private static boolean mayBeLabel(byte[] text, long cell) {
    int start = (int) (EightBytes.get(text, ArraySpan.start(cell)) | LOWER_CASE);
    int last = ArraySpan.end(cell) - 1;
    return start == TOTA
        || start == SUBT
        || text[last] == ':'
        || ((text[last] | ' ') == 'l'
            && (int) (EightBytes.get(text, last - 4) | LOWER_CASE) == TOTA);
  }

  private boolean hasDigits(byte[] text, long[] cells) {
    long cell = cells[digitColumn];
    if (ArraySpan.length(cell) == 0) {
      return false;
    }
    byte first = text[ArraySpan.start(cell)];
    int end = ArraySpan.end(cells[0]);
    return (isDigit(first) || (first >= 0 && first < 'A' && isDigit(text[ArraySpan.end(cell) - 1])))
        && !(ArraySpan.length(cells[0]) >= headerStart.length
            && Arrays.equals(
                text, end - headerStart.length, end, headerStart, 0, headerStart.length));
  }

  private boolean isUnlikeNames(byte[] text, long[] cells, int width) {
    if (width < 2
        || ArraySpan.length(cells[1]) == 0
        || (usedWidth < width && ArraySpan.length(cells[usedWidth]) > 0)) {
      return false;
    }
    byte first = text[ArraySpan.start(cells[0])];
    if (ArraySpan.length(cells[0]) == 0
        || (first > '-' && (nameStarts & 1L << Character.toLowerCase(first)) == 0)) {
      return true;
    }
    String cell = new String(text, ArraySpan.start(cells[0]), ArraySpan.length(cells[0]), UTF_8);
    return "-#\uFEFF".indexOf(cell.charAt(0)) < 0
        && !names.contains(cell.strip().toLowerCase(Locale.ROOT));
  }
}
