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
    List<String> lines = firstLines(text);
    return lines.isEmpty()
        ? Optional.empty()
        : recognise(lines, named).map(parser -> new LogReader(text, parser, spec));
  }

  /** Whether it is some program's log of messages, whose commas and spaces mark no columns. */
  public static boolean isMessageLog(TextLines text) {
    List<String> lines = firstLines(text);
    return !lines.isEmpty()
        && (TIMED_MESSAGE.matcher(StringUtils.left(lines.get(0), 500)).lookingAt()
            || lines.stream().limit(2).allMatch(line -> LEVEL.matcher(line).lookingAt()));
  }

  private static List<String> firstLines(TextLines text) {
    return text.peek(HEAD_LINES).stream().filter(line -> !line.isBlank()).toList();
  }

  private static Optional<LineParser> recognise(List<String> head, boolean named) {
    if (ZeekLogParser.recognises(head)) {
      return Optional.of(new ZeekLogParser().primed(head));
    } else if (W3cLogParser.recognises(head)) {
      return Optional.of(new W3cLogParser().primed(head));
    }
    List<String> lines = head.subList(0, Math.min(ENTRY_LINES, head.size()));
    if (named && lines.get(0).indexOf(' ') < 0 && lines.get(0).indexOf('=') < 0) {
      return Optional.empty();
    }
    // The first line may be damaged, as in a log that was rotated in the middle of a write.
    for (AccessLogFormat format : AccessLogFormat.ALL) {
      if (lines.stream().filter(format::starts).count() * 2 > lines.size() - (named ? 0 : 1)) {
        return Optional.of(new AccessLogParser(format));
      }
    }
    return PatternParser.recognise(lines).or(() -> KeyValueParser.recognise(lines, named));
  }
}
