package io.lading.format.csv;

import io.lading.format.BackslashMeaning;
import io.lading.format.RereadException;
import io.lading.format.csv.CsvRecordSplitter.SplitResult;
import io.lading.format.grid.GridLayout;
import io.lading.format.text.TextWindow;
import java.io.IOException;
import java.util.Optional;
import java.util.stream.IntStream;

/** Works out from a file's records, as they are read, what its backslashes mean. */
final class BackslashEvidence {
  /** A record that one of the two readings takes further than this does not fit. */
  private static final int MOST_BYTES = 1 << 20;

  private final String name;
  private final String delimiter;
  private final boolean singleQuotes;
  private final boolean allowsSequences;
  private final CsvRecordSplitter plain;
  private final CsvRecordSplitter escaping;
  private BackslashMeaning meaning;
  private boolean settled;

  /** A record has the table's shape only if its backslashes are escapes. */
  private boolean needed;

  /** A backslash stands where no database would have put one, as in C:\Users. */
  private boolean foreign;

  /** The file has a dump's nulls, or a dump's look: no header, and tabs or bars. */
  private boolean dump;

  private long firstSequence;
  private long firstUnquotedSequence;

  /**
   * @param settled whether an earlier reading of the file has decided it
   * @param allowsSequences false if the user has ruled out sequences such as {@code \n}
   */
  BackslashEvidence(String name, CsvDialect dialect, boolean settled, boolean allowsSequences) {
    this.name = name;
    this.delimiter = dialect.delimiter();
    this.singleQuotes = dialect.quote().equals("'");
    this.allowsSequences = allowsSequences;
    this.plain = new CsvRecordSplitter(dialect.with(BackslashMeaning.TEXT));
    this.escaping = new CsvRecordSplitter(dialect.with(BackslashMeaning.ESCAPE));
    this.meaning = dialect.backslashes();
    this.settled = settled;
    this.needed = meaning != BackslashMeaning.TEXT;
  }

  /**
   * Looks at the record at the window's start, and gives the meaning to read it with.
   *
   * @throws RereadException if earlier records would have had other values under that meaning
   */
  BackslashMeaning observe(TextWindow window, GridLayout layout) throws IOException {
    if (settled) {
      return meaning;
    }
    boolean hadSequences = firstSequence > 0;
    SplitResult asText = split(plain, window);
    SplitResult asEscapes = split(escaping, window);
    // Reading on may have moved the bytes.
    asText = asText == SplitResult.NEEDS_MORE ? asText : split(plain, window);
    boolean plainFits = asText == SplitResult.RECORD && fits(plain, layout);
    boolean escapingFits = asEscapes == SplitResult.RECORD && fits(escaping, layout);
    if (escapingFits || asText == SplitResult.RECORD) {
      scan(window, escapingFits ? escaping : plain, layout);
    }
    if (plainFits && !escapingFits && !needed) {
      settled = true;
      foreign = true;
    } else if (escapingFits) {
      needed |=
          asText != SplitResult.RECORD
              || (!foreign && (!plainFits || plain.end() != escaping.end()));
    }
    BackslashMeaning now = verdict();
    if (now != meaning && hadSequences) {
      throw new RereadException(name, now);
    }
    meaning = now;
    return now;
  }

  /** Whether no further record can change the meaning. */
  boolean isSettled() {
    return settled;
  }

  private BackslashMeaning verdict() {
    BackslashMeaning dumps = allowsSequences ? BackslashMeaning.SEQUENCES : BackslashMeaning.ESCAPE;
    if (foreign) {
      return needed ? BackslashMeaning.ESCAPE : BackslashMeaning.TEXT;
    }
    return needed || (dump && firstSequence > 0) ? dumps : BackslashMeaning.TEXT;
  }

  private static SplitResult split(CsvRecordSplitter splitter, TextWindow window)
      throws IOException {
    while (true) {
      SplitResult result =
          splitter.split(window.bytes(), window.start(), window.end(), window.ended());
      if (result != SplitResult.NEEDS_MORE || window.end() - window.start() > MOST_BYTES) {
        return result;
      }
      window.more();
    }
  }

  private static boolean fits(CsvRecordSplitter record, GridLayout layout) {
    return record.cells().size() == layout.width()
        || (layout.trailingCells() && record.cells().size() == layout.body().width());
  }

  private void scan(TextWindow window, CsvRecordSplitter record, GridLayout layout) {
    boolean quoted = IntStream.range(0, record.cells().size()).anyMatch(record.cells()::isQuoted);
    long nulls =
        IntStream.range(0, record.cells().size()).filter(record.cells()::isNullMark).count();
    // Hive marks nulls as dumps do, but escapes nothing.
    dump |= nulls > 0 && !delimiter.equals("\u0001");
    String text = window.text(window.start(), record.end());
    // An apostrophe does not end such quotes, so the row's shape cannot show this escape.
    dump |= quoted && singleQuotes && text.contains("\\'");
    int sequences = 0;
    for (int at = text.indexOf('\\');
        at >= 0 && !text.equals("\\.");
        at = text.indexOf('\\', at + 2)) {
      if (nulls > 0 && isNullMark(text, at)) {
        at += text.charAt(at + 1) == '\\' ? 1 : 0;
      } else {
        sequences++;
        foreign |= !isWrittenByDumps(text, at, quoted);
      }
    }
    if (sequences > 0) {
      // A writer that doubles its quotes has no escapes.
      foreign |=
          IntStream.range(0, record.cells().size()).anyMatch(record.cells()::hasDoubledQuote);
      firstSequence = firstSequence == 0 ? window.line() : firstSequence;
      if (!quoted && !text.contains("{\"")) {
        firstUnquotedSequence = firstUnquotedSequence == 0 ? window.line() : firstUnquotedSequence;
        dump |= layout.header().isEmpty() && (delimiter.equals("\t") || delimiter.equals("|"));
      }
    }
  }

  private boolean isNullMark(String text, int at) {
    int end = text.startsWith("\\N", at) ? at + 2 : text.startsWith("\\\\N", at) ? at + 3 : -1;
    return end > 0
        && (end == text.length() || text.startsWith(delimiter, end) || text.charAt(end) == '"');
  }

  private boolean isWrittenByDumps(String text, int at, boolean quoted) {
    char next = at + 1 < text.length() ? text.charAt(at + 1) : '\n';
    boolean afterDrive =
        at > 1
            && text.charAt(at - 1) == ':'
            && Character.isLetter(text.charAt(at - 2))
            && (at == 2 || !Character.isLetter(text.charAt(at - 3)));
    if (next == '\\' || afterDrive) {
      return next == '\\';
    }
    return (next == '"' || next == '\'')
        ? quoted
        : next == '\n'
            || next == '\r'
            || next == delimiter.charAt(0)
            || CsvCells.SEQUENCE_LETTERS.indexOf(next) >= 0;
  }

  Optional<String> warning() {
    if (meaning != BackslashMeaning.TEXT) {
      return Optional.of(
          "Backslashes were read as escapes%s. If they are ordinary text, set format.options.escape: none."
              .formatted(
                  meaning == BackslashMeaning.SEQUENCES
                      ? ", and \\n and \\t as a line break and a tab"
                      : ""));
    }
    return foreign || firstUnquotedSequence == 0
        ? Optional.empty()
        : Optional.of(
            "Line %s has backslashes that may be a database's escapes, and they were kept as text. Set format.options.escape_sequences: true to read them, or escape: none to keep them."
                .formatted(firstUnquotedSequence));
  }
}
