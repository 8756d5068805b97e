package io.lading.format.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import io.lading.QuantityFormat;
import io.lading.format.BadFileException;
import io.lading.format.BadFileException.BadFileKind;
import io.lading.format.BadRecord;
import io.lading.format.LineCounts;
import io.lading.format.ReadLimits;
import io.lading.format.ReaderItem;
import io.lading.format.RecordFields;
import io.lading.format.RecordReader;
import io.lading.format.Row;
import io.lading.format.text.TextWindow;
import io.lading.spec.format.FormatSpec;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Reads a sequence of JSON values, whatever the line breaks. Objects are records, and so are the
 * elements of an array at the top level or at {@code format.records}.
 *
 * <p>The window starts where the last record ended, so a bad record's text is still there when the
 * parser fails. A new parser then takes over behind it.
 */
final class JsonReader implements RecordReader {
  private final TextWindow window;
  private final FormatSpec spec;
  private final JsonFactory factory;
  private final JsonValueBuilder values;
  private final JsonEnvelopeTracker envelope;
  private final int maxRecordSize;
  private JsonParserInput feed;
  private JsonParser parser;
  private final JsonLineCounts lines = new JsonLineCounts();
  private long linesBefore;
  private long recordLine = 1;
  private boolean first = true;
  private Optional<EnvelopeHint> hint = Optional.empty();

  JsonReader(TextWindow window, FormatSpec spec, JsonFactory factory, KeyArrayCache keyArrays)
      throws IOException {
    this.window = window;
    this.spec = spec;
    this.factory = factory;
    this.maxRecordSize = spec.options().maxRecordSize();
    this.values = new JsonValueBuilder(keyArrays, maxRecordSize);
    this.envelope = new JsonEnvelopeTracker(spec.records().orElse(""));
    this.feed = new JsonParserInput(window, maxRecordSize, new byte[0]);
    this.parser = factory.createParser(feed);
    this.linesBefore = window.line() - 1;
  }

  @Override
  public @Nullable ReaderItem next() throws IOException {
    try {
      ReaderItem item = readOrRecover();
      if (item == null) {
        lines.finish(line(parser.currentLocation()), window.totalLines());
      } else {
        lines.add(item, window.line());
      }
      return item;
    } catch (JsonValueBuilder.TooLarge e) {
      throw ReadLimits.recordTooLarge(
          Math.max(recordLine, window.line()),
          maxRecordSize,
          " or "
              + QuantityFormat.format(maxRecordSize / ReadLimits.BYTES_PER_VALUE, "value")
              + (first ? ". If it holds the file's records, set format.records to their key" : ""));
    } catch (StreamConstraintsException e) {
      throw ReadLimits.exceeded(
          "line %s: past the limit of %s characters for a key, or %s for a number. Fix the file."
              .formatted(
                  line(parser.currentLocation()),
                  JsonReaderFactory.MAX_KEY,
                  JsonReaderFactory.MAX_DIGITS));
    }
  }

  private @Nullable ReaderItem readOrRecover() throws IOException {
    try {
      return read();
    } catch (JsonParseException e) {
      return recover(e);
    }
  }

  private @Nullable ReaderItem read() throws IOException {
    for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
      recordLine = line(parser.currentTokenLocation());
      boolean strayArray = token == JsonToken.START_ARRAY && envelope.atTop() && !holdsObjects();
      if (strayArray || envelope.isRecord(parser, recordLine)) {
        return record();
      }
      // The parser has looked past a key, and has not yet read a string.
      if (token.isStructStart() || token.isStructEnd()) {
        release();
      }
    }
    return null;
  }

  /** Looks into the array that just opened: a line such as {@code [1, 2]} is one bad record. */
  private boolean holdsObjects() {
    byte[] bytes = window.bytes();
    int at = feed.index(parser.currentLocation().getByteOffset());
    while (at < window.end() && bytes[at] >= 0 && bytes[at] <= ' ') {
      at++;
    }
    return at == window.end() || bytes[at] == '{' || bytes[at] == ']';
  }

  private ReaderItem record() throws IOException {
    long offset = parser.currentTokenLocation().getByteOffset();
    Object value = values.read(parser, recordLine);
    if (value instanceof RecordFields fields) {
      if (first && envelope.atTop()) {
        hint = EnvelopeHint.of(fields);
      } else if (hint.isPresent() && hint.get().needsSingleRecord()) {
        hint = Optional.empty();
      }
      first = false;
      release();
      return new Row(fields, recordLine);
    }
    int end = feed.index(parser.currentLocation().getByteOffset());
    String reason =
        "a record must be a JSON object, but this is %s."
            .formatted(value instanceof List ? "an array of other values" : "a single value");
    BadRecord bad = new BadRecord(recordLine, window.text(feed.index(offset), end).strip(), reason);
    if (!spec.quarantines()) {
      throw BadFileException.of(bad);
    }
    if (envelope.atTop()) {
      // Text such as "404 not found" starts with a value too: its line is one bad record.
      return restartAfter(new BadRecordScanner(window, maxRecordSize).takeRecord(reason));
    }
    release();
    return bad;
  }

  private ReaderItem recover(JsonParseException error) throws IOException {
    String reason = JsonErrorMessages.explain(error);
    long line = line(error.getLocation());
    Optional<BadRecord> taken = take(reason);
    if (taken.isEmpty()) {
      String advice = JsonErrorMessages.isTruncation(error) ? "Upload it again." : "Fix the file.";
      throw new BadFileException(
          BadFileKind.CORRUPT, "line %s: %s %s".formatted(line, reason, advice), error);
    }
    BadRecord bad = taken.get();
    if (line > window.line() && !JsonErrorMessages.isTruncation(error)) {
      // The parser ran on into the next record, and what it says is about that one.
      bad = new BadRecord(bad.line(), bad.raw(), "invalid JSON: the record is not closed.");
    }
    if (!spec.quarantines()) {
      throw BadFileException.of(
          new BadRecord(Math.min(line, window.line()), bad.raw(), bad.reason()));
    }
    return restartAfter(bad);
  }

  /** The record that the parser failed in, if it failed in one and its end can be found. */
  private Optional<BadRecord> take(String reason) throws IOException {
    BadRecordScanner scanner = new BadRecordScanner(window, maxRecordSize);
    try {
      if (envelope.atTop()) {
        return Optional.of(scanner.takeRecord(reason));
      }
      return envelope.amongRecords() ? scanner.takeElement(reason) : Optional.empty();
    } catch (JsonValueBuilder.TooLarge endless) {
      return Optional.empty();
    }
  }

  private BadRecord restartAfter(BadRecord bad) throws IOException {
    parser.close();
    String opening = envelope.opening();
    feed = new JsonParserInput(window, maxRecordSize, opening.getBytes(UTF_8));
    parser = factory.createParser(feed);
    linesBefore = window.line() - 1;
    while (parser.currentLocation().getByteOffset() < opening.length()) {
      parser.nextToken();
    }
    return bad;
  }

  private void release() {
    JsonLocation at = parser.currentLocation();
    window.release(feed.index(at.getByteOffset()), line(at));
  }

  private long line(JsonLocation location) {
    return linesBefore + Integer.toUnsignedLong(location.getLineNr());
  }

  @Override
  public long position() {
    return window.offset(window.start());
  }

  @Override
  public Optional<LineCounts> lineCounts() {
    return Optional.of(lines.counts());
  }

  @Override
  public String description() {
    return window.describe(spec.records().map(path -> "JSON under " + path).orElse("JSON"));
  }

  @Override
  public List<String> warnings() {
    List<String> warnings = new ArrayList<>(window.warnings());
    hint.map(EnvelopeHint::warning).ifPresent(warnings::add);
    warnings.addAll(values.warnings());
    return warnings;
  }

  @Override
  public void close() throws IOException {
    try (window) {
      parser.close();
    }
  }
}
