package io.lading.format.log;

import io.lading.format.BadFileException;
import io.lading.format.BadRecord;
import io.lading.format.BatchingReader;
import io.lading.format.LineCounts;
import io.lading.format.LineRole;
import io.lading.format.ReaderItem;
import io.lading.format.RecordFields;
import io.lading.format.Row;
import io.lading.format.log.LineParser.Directive;
import io.lading.format.log.LineParser.LogEntry;
import io.lading.format.log.LineParser.Malformed;
import io.lading.format.log.LineParser.ParsedLine;
import io.lading.format.text.TextLines;
import io.lading.spec.format.FormatSpec;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads text that has one record on each line. */
final class LogReader extends BatchingReader {
  private record NumberedLine(String text, long number) {}

  private final TextLines lines;
  private final LineParser parser;
  private final FormatSpec spec;
  private final LineCounts counts;
  private final Optional<RecordFields> prototype;
  private final Deque<NumberedLine> possibleFooter = new ArrayDeque<>();

  LogReader(TextLines lines, LineParser parser, FormatSpec spec) {
    this.lines = lines;
    this.parser = parser;
    this.spec = spec;
    this.counts = lines.counts();
    this.prototype = parser.prototype();
  }

  @Override
  protected boolean readMore() throws IOException {
    return add(nextItem());
  }

  private @Nullable ReaderItem nextItem() throws IOException {
    for (NumberedLine line = nextLine(); line != null; line = nextLine()) {
      ParsedLine parsed =
          spec.options().comment().filter(line.text::startsWith).isPresent()
                  && !(parser instanceof FieldListParser)
              ? new Directive(LineRole.COMMENT)
              : parser.parse(line.text, line.number);
      if (parsed instanceof LogEntry entry) {
        counts.add(LineRole.ROWS, line.number, 1);
        return new Row(entry.fields(), line.number);
      } else if (parsed instanceof Malformed malformed) {
        BadRecord bad = new BadRecord(line.number, line.text, malformed.reason());
        if (!spec.quarantines()) {
          throw BadFileException.of(bad);
        }
        counts.add(LineRole.REJECTS, line.number, 1);
        return bad;
      }
      counts.add(((Directive) parsed).role(), line.number, 1);
    }
    possibleFooter.forEach(line -> counts.add(LineRole.SKIPPED, line.number, 1));
    possibleFooter.clear();
    counts.requireTotal(lines.window().totalLines());
    return null;
  }

  private @Nullable NumberedLine nextLine() throws IOException {
    while (possibleFooter.size() <= spec.options().skipFooter().orElse(0)) {
      String text = lines.next();
      if (text == null) {
        return null;
      }
      possibleFooter.addLast(new NumberedLine(text, lines.number()));
    }
    return possibleFooter.removeFirst();
  }

  @Override
  public Optional<RecordFields> prototype() {
    return prototype;
  }

  @Override
  public long position() {
    return lines.window().offset(lines.window().start());
  }

  @Override
  public Optional<LineCounts> lineCounts() {
    return Optional.of(counts);
  }

  @Override
  public String description() {
    return lines.window().describe(parser.description());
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
