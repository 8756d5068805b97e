package io.lading.format.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lading.format.bytes.DecompressedContent;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Converts a file's text to valid UTF-8. Without a byte-order mark or an option, the encoding is
 * decided by the first bytes that are not ASCII, however late in the file they are.
 */
final class Utf8Transcoder {
  /** The next bytes are no text. Thrown once all the text before them has been given. */
  static final class Undecodable extends IOException {
    Undecodable(String message) {
      super(message);
    }
  }

  private static final int CHUNK = 1 << 16;
  private static final int CONTEXT = 16;

  private final DecompressedContent content;
  private ByteBuffer raw;
  private ByteBuffer ready = ByteBuffer.allocate(0);
  private boolean ended;
  private boolean unclear;
  private @Nullable Charset charset;
  private @Nullable CharsetDecoder decoder;
  private List<String> warnings = List.of();

  Utf8Transcoder(DecompressedContent content, Optional<Charset> stated) throws IOException {
    this.content = content;
    this.raw = ByteBuffer.allocate((int) Math.min(CHUNK, content.sizeHint() + 1024)).limit(0);
    Optional<EncodingDetector.ByteOrderMark> mark = EncodingDetector.mark(content.head());
    content.readNBytes(mark.map(found -> found.bytes().length()).orElse(0));
    charset =
        mark.map(EncodingDetector.ByteOrderMark::charset)
            .or(() -> stated.filter(name -> !name.name().equals("UTF-16")))
            .or(() -> EncodingDetector.unmarked(content.head()))
            .or(() -> stated)
            .orElse(null);
  }

  Charset charset() {
    return charset == null ? UTF_8 : charset;
  }

  List<String> warnings() {
    return warnings;
  }

  /** As {@link java.io.InputStream#read(byte[], int, int)}. */
  int read(byte[] target, int offset, int length) throws IOException {
    while (!ready.hasRemaining()) {
      refill();
      if (!raw.hasRemaining()) {
        return -1;
      }
      if (charset == null) {
        settle();
      } else if (charset.equals(UTF_8)) {
        validate();
      } else {
        transcode(charset);
      }
    }
    int count = Math.min(length, ready.remaining());
    ready.get(target, offset, count);
    return count;
  }

  private void refill() throws IOException {
    if (!ended) {
      boolean grow = raw.limit() == raw.capacity() && raw.capacity() < CHUNK;
      raw = grow ? ByteBuffer.allocate(CHUNK).put(raw) : raw.compact();
      int count = content.readNBytes(raw.array(), raw.position(), raw.remaining());
      ended = count < raw.remaining();
      raw.position(raw.position() + count).flip();
    }
  }

  private void pass(int end) {
    ready = raw.slice(raw.position(), end - raw.position());
    raw.position(end);
  }

  private void settle() throws Undecodable {
    if (unclear) {
      throw new Undecodable(
          "the text is not UTF-8, and its code page is unclear. Set format.options.encoding, such"
              + " as windows-1250 or Shift_JIS.");
    }
    int ascii = Utf8Validator.endOfAscii(raw.array(), raw.position(), raw.limit());
    if (ascii == raw.limit() || ascii > raw.position() + CONTEXT) {
      // Holding some text back gives the guess a full chunk that starts with a whole word.
      pass(ascii == raw.limit() ? ascii : ascii - CONTEXT);
      return;
    }
    byte[] sample = Arrays.copyOfRange(raw.array(), raw.position(), raw.limit());
    if (EncodingDetector.isMostlyUtf8(sample)) {
      charset = UTF_8;
      return;
    }
    Optional<Charset> guess = EncodingDetector.codePage(sample);
    if (guess.isEmpty()) {
      unclear = true;
      pass(ascii);
      return;
    }
    charset = guess.get();
    warnings =
        List.of(
            "The text is not UTF-8 and was read as %s, which gives '%s'. If that is wrong, set"
                    .formatted(charset, EncodingDetector.example(sample, charset))
                + " format.options.encoding.");
  }

  private void validate() throws Undecodable {
    int end = Utf8Validator.endOfValid(raw.array(), raw.position(), raw.limit());
    if (end == raw.position()) {
      throw undecodable(
          Utf8Validator.sequenceLength(raw.array(), end, raw.limit()) == Utf8Validator.INCOMPLETE);
    }
    pass(end);
  }

  private void transcode(Charset from) throws Undecodable {
    if (decoder == null) {
      decoder = from.newDecoder();
    }
    int start = raw.position();
    int limit = raw.limit();
    boolean guessed = !warnings.isEmpty() && from.equals(EncodingDetector.WESTERN);
    int end = guessed ? startOfUtf8(raw.array(), start, limit) : limit;
    if (end == start) {
      throw new Undecodable(
          "the text mixes UTF-8 with a legacy code page. Save the file in one encoding, or set"
              + " format.options.encoding.");
    }
    CharBuffer chars = CharBuffer.allocate(end - start + 2);
    CoderResult result = decoder.decode(raw.limit(end), chars, false);
    raw.limit(limit);
    if (raw.position() == start) {
      throw undecodable(!result.isError());
    }
    ready = ByteBuffer.wrap(chars.flip().toString().getBytes(UTF_8));
  }

  /** Finds UTF-8's accented letters and punctuation, which spell nothing in windows-1252. */
  private static int startOfUtf8(byte[] bytes, int from, int to) {
    int at = Utf8Validator.endOfAscii(bytes, from, to);
    while (at < to) {
      int length = Utf8Validator.sequenceLength(bytes, at, to);
      if (length > 2 ? bytes[at + 1] != (byte) 0xA0 : length == 2 && bytes[at] < (byte) 0xC4) {
        break;
      }
      at = Utf8Validator.endOfAscii(bytes, at + 1, to);
    }
    return at;
  }

  private Undecodable undecodable(boolean incomplete) {
    return new Undecodable(
        incomplete
            ? "the file is truncated: it ends inside a %s character. Upload it again."
                .formatted(charset)
            : String.format(
                Locale.ROOT,
                "the byte 0x%02X is not valid in %s, the encoding of the text so far. Save the"
                    + " file in one encoding, or set format.options.encoding.",
                raw.get(raw.position()),
                charset));
  }
}
