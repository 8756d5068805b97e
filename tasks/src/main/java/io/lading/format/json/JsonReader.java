package io.lading.format.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import io.lading.QuantityFormat;
import io.lading.format.BadFileException;
import io.lading.format.BadFileException.BadFileKind;
import io.lading.format.BadRecord;
import io.lading.format.BatchingReader;
import io.lading.format.LineCounts;
import io.lading.format.ReadLimits;
import io.lading.format.RecordBatch;
import io.lading.format.text.TextBlocks;
import io.lading.format.text.TextWindow;
import io.lading.spec.format.FormatSpec;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Reads a sequence of JSON values, whatever the line breaks. Objects are records, and so are the
 * elements of an array at the top level or at {@code format.records}.
 *
 * <p>{@link JsonBlockParser} reads the records. Wherever it stops, a new parser of Jackson's takes
 * over: it follows the JSON around the records up to the next one, or says what is wrong. The
 * window starts where the last record ended, so a bad record's text is still there when that parser
 * fails.
 */
final class JsonReader extends BatchingReader {
  private final TextWindow window;
  private final TextBlocks blocks;
  private final FormatSpec spec;
  private final JsonFactory factory;
  private final JsonEnvelopeTracker envelope;
  private final int maxRecordSize;
  private final JsonLineCounts lines = new JsonLineCounts();
  private long recordLine = 1;
  private long firstReplacedLine;
  private boolean first = true;
  private Optional<EnvelopeHint> hint = Optional.empty();

  JsonReader(TextWindow window, FormatSpec spec, JsonFactory factory) {
    this.window = window;
    this.blocks = new TextBlocks(window, spec);
    this.spec = spec;
    this.factory = factory;
    this.maxRecordSize = spec.options().maxRecordSize();
    this.envelope = new JsonEnvelopeTracker(spec.records().orElse(""));
  }

  @Override
  protected boolean readMore() throws IOException {
    if (isAtEnd()) {
      lines.finish(
          window.line() + window.lineBreaks(window.start(), window.end()), window.totalLines());
      return false;
    }
    return ((envelope.atTop() || envelope.amongRecords())
            && readRecords(JsonBlockParser.AFTER_RECORD))
        || readUpToRecord();
  }

  /** Spares most files a parser that would find nothing but the last line break. */
  private boolean isAtEnd() {
    int at = window.start();
    while (at < window.end() && (window.bytes()[at] == '\n' || window.bytes()[at] == '\r')) {
      at++;
    }
    return at == window.end() && window.ended() && envelope.atTop();
  }

  /** False if no record is next, or it is not valid. */
  private boolean readRecords(int startsAt) throws IOException {
    TextBlocks.ParsedBlock block =
        blocks.next(
            new JsonBlockParser(envelope.amongRecords(), startsAt, maxRecordSize), openBatch());
    RecordBatch batch = block.batch();
    continueWith(batch);
    if (block.records() == 0) {
      return false;
    }
    int firstRecord = batch.size() - block.records();
    lines.addRecords(batch.line(firstRecord), window.line(), block.progress().recordLines());
    if (firstReplacedLine == 0 && block.progress().replacedLine() >= 0) {
      firstReplacedLine = block.line() + block.progress().replacedLine();
    }
    if (first && envelope.atTop()) {
      hint = EnvelopeHint.of(batch.fields(firstRecord));
    }
    if (!first || block.records() > 1) {
      hint = hint.filter(found -> !found.needsSingleRecord());
    }
    first = false;
    return true;
  }

  /** Reads on until it has had one record, good or bad. False if the file ends first. */
  private boolean readUpToRecord() throws IOException {
    try (JsonTokens tokens = new JsonTokens(window, factory, envelope.opening(), maxRecordSize)) {
      try {
        return readUpToRecord(tokens);
      } catch (JsonParseException e) {
        reject(recover(e, tokens.line(e.getLocation())));
        return true;
      } catch (StreamConstraintsException e) {
        throw ReadLimits.exceeded(
            "line %s: past the limit of %s characters for a key, or %s for a number. Fix the file."
                .formatted(tokens.line(), JsonReaderFactory.MAX_KEY, JsonReaderFactory.MAX_DIGITS));
      }
    } catch (RecordTooLargeException e) {
      throw ReadLimits.recordTooLarge(
          Math.max(recordLine, window.line()),
          maxRecordSize,
          " or "
              + QuantityFormat.format(maxRecordSize / ReadLimits.BYTES_PER_VALUE, "value")
              + (first ? ". If it holds the file's records, set format.records to their key" : ""));
    }
  }

  private boolean readUpToRecord(JsonTokens tokens) throws IOException {
    for (JsonToken token = tokens.next(); token != null; token = tokens.next()) {
      recordLine = tokens.tokenLine();
      boolean strayArray =
          token == JsonToken.START_ARRAY && envelope.atTop() && !holdsObjects(tokens);
      if (strayArray || envelope.isRecord(tokens.parser(), recordLine)) {
        if (token == JsonToken.START_OBJECT) {
          record(tokens);
        } else {
          reject(otherValue(tokens, token));
        }
        return true;
      }
      // The parser has looked past a key, and has not yet read a string.
      if (token.isStructStart() || token.isStructEnd()) {
        tokens.release();
      }
    }
    lines.finish(tokens.line(), window.totalLines());
    return false;
  }

  /** Looks into the array that just opened: a line such as {@code [1, 2]} is one bad record. */
  private boolean holdsObjects(JsonTokens tokens) {
    byte[] bytes = window.bytes();
    int at = tokens.index();
    while (at < window.end() && bytes[at] >= 0 && bytes[at] <= ' ') {
      at++;
    }
    return at == window.end() || bytes[at] == '{' || bytes[at] == ']';
  }

  private void record(JsonTokens tokens) throws IOException {
    if (!readRecords(tokens.tokenIndex() - window.start())) {
      tokens.checkValue();
      throw new IllegalStateException(
          "The record on line " + recordLine + " is valid, but was refused");
    }
  }

  private BadRecord otherValue(JsonTokens tokens, JsonToken token) throws IOException {
    long offset = window.offset(tokens.tokenIndex());
    tokens.checkValue();
    String reason =
        "a record must be a JSON object, but this is %s."
            .formatted(
                token == JsonToken.START_ARRAY ? "an array of other values" : "a single value");
    BadRecord bad =
        new BadRecord(
            recordLine, window.text(window.index(offset), tokens.index()).strip(), reason);
    if (!spec.quarantines()) {
      throw BadFileException.of(bad);
    }
    if (envelope.atTop()) {
      // Text such as "404 not found" starts with a value too: its line is one bad record.
      return new BadRecordScanner(window, maxRecordSize).takeRecord(reason);
    }
    tokens.release();
    return bad;
  }

  private void reject(BadRecord bad) {
    lines.addBad(bad);
    add(bad);
  }

  private BadRecord recover(JsonParseException error, long line) throws IOException {
    String reason = JsonErrorMessages.explain(error);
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
    return bad;
  }

  /** The record that the parser failed in, if it failed in one and its end can be found. */
  private Optional<BadRecord> take(String reason) throws IOException {
    BadRecordScanner scanner = new BadRecordScanner(window, maxRecordSize);
    try {
      if (envelope.atTop()) {
        return Optional.of(scanner.takeRecord(reason));
      }
      return envelope.amongRecords() ? scanner.takeElement(reason) : Optional.empty();
    } catch (RecordTooLargeException endless) {
      return Optional.empty();
    }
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
    if (firstReplacedLine > 0) {
      warnings.add(
          "Line %s has half of a surrogate pair, which is no character. Each became U+FFFD."
              .formatted(firstReplacedLine));
    }
    return warnings;
  }

  @Override
  public void close() throws IOException {
    window.close();
  }
}
