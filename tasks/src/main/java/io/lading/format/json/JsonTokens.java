package io.lading.format.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import io.lading.format.ReadLimits;
import io.lading.format.text.TextWindow;
import java.io.Closeable;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Jackson's tokens from a window's start on, with their places in the window and the file. */
final class JsonTokens implements Closeable {
  private final TextWindow window;
  private final JsonParserInput feed;
  private final JsonParser parser;
  private final long linesBefore;
  private final int maxRecordSize;

  /**
   * @param opening JSON that puts the parser inside the arrays and objects that are open there
   */
  JsonTokens(TextWindow window, JsonFactory factory, String opening, int maxRecordSize)
      throws IOException {
    this.window = window;
    this.maxRecordSize = maxRecordSize;
    this.feed = new JsonParserInput(window, maxRecordSize, opening.getBytes(UTF_8));
    this.parser = factory.createParser(feed);
    this.linesBefore = window.line() - 1;
    while (parser.currentLocation().getByteOffset() < opening.length()) {
      parser.nextToken();
    }
  }

  JsonParser parser() {
    return parser;
  }

  @Nullable JsonToken next() throws IOException {
    return parser.nextToken();
  }

  /** Reads the value that starts with the current token, and throws what is wrong with it. */
  void checkValue() throws IOException {
    long line = tokenLine();
    int valuesLeft = maxRecordSize / ReadLimits.BYTES_PER_VALUE + 1;
    int depth = 0;
    for (JsonToken token = parser.currentToken(); ; token = parser.nextToken()) {
      depth += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
      valuesLeft -= token.isStructStart() || token.isScalarValue() ? 1 : 0;
      parser.finishToken();
      if (depth > ReadLimits.NESTING) {
        throw ReadLimits.tooDeep("line " + line);
      } else if (valuesLeft < 0 || index() - window.start() > maxRecordSize) {
        throw new RecordTooLargeException();
      } else if (isTooLong(token)) {
        throw new StreamConstraintsException("The key or number is too long");
      } else if (depth == 0) {
        return;
      }
    }
  }

  /** Jackson has the same limits, but counts less exactly. */
  private boolean isTooLong(JsonToken token) throws IOException {
    return token == JsonToken.FIELD_NAME
        ? parser.currentName().getBytes(UTF_8).length > JsonReaderFactory.MAX_KEY
        : token.isNumeric() && parser.getTextLength() > JsonReaderFactory.MAX_DIGITS;
  }

  /** Releases the window's bytes up to where the parser is. */
  void release() {
    window.release(index(), line());
  }

  /** Where the parser is in the window. */
  int index() {
    return feed.index(parser.currentLocation().getByteOffset());
  }

  /** Where the current token starts in the window. */
  int tokenIndex() {
    return feed.index(parser.currentTokenLocation().getByteOffset());
  }

  long line() {
    return line(parser.currentLocation());
  }

  long tokenLine() {
    return line(parser.currentTokenLocation());
  }

  long line(JsonLocation location) {
    return linesBefore + Integer.toUnsignedLong(location.getLineNr());
  }

  @Override
  public void close() throws IOException {
    parser.close();
  }
}
