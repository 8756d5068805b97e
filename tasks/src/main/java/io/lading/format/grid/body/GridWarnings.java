package io.lading.format.grid.body;

import io.lading.QuantityFormat;
import io.lading.format.LineCounts;
import io.lading.format.LineRole;
import io.lading.format.grid.GridRow;
import io.lading.format.grid.ReportText;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import org.apache.commons.lang3.StringUtils;

/** Collects what a person should know about the rows below a header. */
final class GridWarnings {
  private long shortRows;
  private long firstShortRow;
  private long notes;
  private String firstNote = "";
  private OptionalLong statedRows = OptionalLong.empty();
  private long records;

  void record(GridRow row, boolean isShort) {
    records++;
    if (isShort && shortRows++ == 0) {
      firstShortRow = row.line();
    }
  }

  void plainRecords(int count) {
    records += count;
  }

  void note(GridRow row) {
    OptionalLong count = ReportText.rowCount(row);
    if (count.isPresent() && statedRows.isEmpty()) {
      statedRows = count;
    } else if (notes++ == 0) {
      firstNote = "line %s ('%s')".formatted(row.line(), StringUtils.abbreviate(row.lead(), 40));
    }
  }

  List<String> all(LineCounts lines) {
    List<String> warnings = new ArrayList<>();
    if (shortRows > 0) {
      warnings.add(
          "%s had fewer fields than the header and got nulls for the rest, first on line %s."
              .formatted(QuantityFormat.format(shortRows, "short row"), firstShortRow));
    }
    if (lines.count(LineRole.REPEATED_HEADER) > 0) {
      warnings.add(
          "Left out %s that repeated the header, first on line %s."
              .formatted(
                  QuantityFormat.format(lines.count(LineRole.REPEATED_HEADER), "line"),
                  lines.firstLine(LineRole.REPEATED_HEADER)));
    }
    if (notes > 0) {
      warnings.add(
          "Left out %s below the table, from %s. If that is data, set format.options.skip_footer: 0."
              .formatted(QuantityFormat.format(notes, "note"), firstNote));
    }
    if (statedRows.isPresent() && statedRows.getAsLong() != records) {
      warnings.add(
          "The file says that it has %s, but it has %s. Export it again."
              .formatted(QuantityFormat.format(statedRows.getAsLong(), "row"), records));
    }
    return warnings;
  }
}
