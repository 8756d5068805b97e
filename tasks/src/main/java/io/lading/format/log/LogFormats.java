package io.lading.format.log;

import io.lading.format.RecordReader;
import io.lading.format.text.TextLines;
import io.lading.spec.format.FormatSpec;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;

/** Recognises a log by its first lines, and opens the reader for it. */
public final class LogFormats {
  private static final int HEAD_LINES = 20;
  private static final int ENTRY_LINES = 6;

  /** A time, perhaps in brackets, and then words. */
  private static final Pattern TIMED_MESSAGE =
      Pattern.compile(
          "(<\\d+>1? ?|[A-Z]+ +)?\\[?(\\d{2,4}[-/.]\\w{2,3}[-/.]\\d{2,4}[ T]|[A-Z][a-z]{2} [ \\d]\\d )\\d\\d:\\d\\d:\\d\\d([.,]\\d{3,9})?"
              + "(Z| ?[-+]\\d\\d:?\\d\\d| UTC)?]?:? (?![AP]M\\b)[^,;|\t]*\\p{L}[^,;|\t]* \\S");

  private static final Pattern LEVEL =
      Pattern.compile("\\[?(TRACE|DEBUG|INFO|WARN(ING)?|ERROR|FATAL)]?[ :]+[^,;|\t ]");

  private LogFormats() {}

  /** The reader for {@code format.type: text}. */
  public static RecordReader openText(TextLines text, FormatSpec spec) {
    LineParser parser =
        spec.options()
            .layout()
            .pattern()
            .map(PatternParser::ofUser)
            .orElseGet(WholeLineParser::new);
    return new LogReader(text, parser, spec);
  }

  /**
   * Empty if it is no log that Lading knows.
   *
   * @param named whether the file's name says that it is CSV
   */
  public static Optional<RecordReader> open(TextLines text, FormatSpec spec, boolean named) {
    return recognise(text, named).map(parser -> new LogReader(text, parser, spec));
  }

  /** Whether it is some program's log of messages, whose commas and spaces mark no columns. */
  public static boolean isMessageLog(TextLines text) {
    List<String> lines = text.peekNonBlank(2);
    return !lines.isEmpty()
        && (TIMED_MESSAGE.matcher(StringUtils.left(lines.get(0), 500)).lookingAt()
            || lines.stream().allMatch(line -> LEVEL.matcher(line).lookingAt()));
  }

  private static Optional<LineParser> recognise(TextLines text, boolean named) {
    List<String> top = text.peekNonBlank(1);
    String first = top.isEmpty() ? "" : top.get(0);
    if (first.startsWith("#")) {
      List<String> head = text.peekNonBlank(HEAD_LINES);
      if (ZeekLogParser.recognises(head)) {
        return Optional.of(new ZeekLogParser().primed(head));
      } else if (W3cLogParser.recognises(head)) {
        return Optional.of(new W3cLogParser().primed(head));
      }
    }
    if (first.isEmpty() || (named && first.indexOf(' ') < 0 && first.indexOf('=') < 0)) {
      return Optional.empty();
    }
    List<String> lines = text.peekNonBlank(ENTRY_LINES);
    // The first line may be damaged, as in a log that was rotated in the middle of a write.
    int mostMisses = (lines.size() - (named ? 1 : 0)) / 2;
    for (AccessLogFormat format : AccessLogFormat.ALL) {
      if (format.startsAllBut(mostMisses, lines)) {
        return Optional.of(new AccessLogParser(format));
      }
    }
    return PatternParser.recognise(lines).or(() -> KeyValueParser.recognise(lines, named));
  }
}
