package io.lading.format.text;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.ibm.icu.text.CharsetDetector;
import com.ibm.icu.text.CharsetMatch;
import io.lading.format.bytes.FileSignature;
import java.io.ByteArrayOutputStream;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Detects a text's encoding from its bytes. */
final class EncodingDetector {
  /** A byte-order mark. */
  record ByteOrderMark(String bytes, Charset charset) {}

  static final Charset WESTERN = Charset.forName("windows-1252");

  private static final List<ByteOrderMark> MARKS =
      List.of(
          new ByteOrderMark("\u00ef\u00bb\u00bf", UTF_8),
          new ByteOrderMark("\u00ff\u00fe\0\0", Charset.forName("UTF-32LE")),
          new ByteOrderMark("\0\0\u00fe\u00ff", Charset.forName("UTF-32BE")),
          new ByteOrderMark("\u00ff\u00fe", UTF_16LE),
          new ByteOrderMark("\u00fe\u00ff", UTF_16BE));
  private static final int LEAST_CONFIDENCE = 40;
  private static final int LEAST_EVIDENCE = 32;
  private static final Pattern DECLARATION =
      Pattern.compile("<\\?xml[^>]*encoding\\s*=\\s*[\"']([A-Za-z][\\w.-]*)");
  private static final Pattern RUN = Pattern.compile("[^\\x00-\\x7F]+");
  private static final Pattern WORD =
      Pattern.compile("(?<![A-Za-z])[A-Za-z]*+[^\\x00-\\x7F]\\p{L}{0,15}");

  /** What text in another code page looks like when it is read as windows-1252. */
  private static final Pattern GARBLED =
      Pattern.compile(
          "[^\\x00-\\x7F\u00a0]{4,}|(?<![A-Za-z])[\u00c0-\u00ff]{3}(?![A-Za-z])"
              + "|[A-Za-z][^\\x00-\\x7F\\p{L}\u00a0\u00ad’‘´–—…·•®™°×€£][a-z]");

  private EncodingDetector() {}

  static Optional<ByteOrderMark> mark(byte[] head) {
    for (ByteOrderMark mark : MARKS) {
      if (FileSignature.has(head, 0, mark.bytes)) {
        return Optional.of(mark);
      }
    }
    return Optional.empty();
  }

  /** UTF-16 by the zeros in every other byte, or what an XML declaration says. */
  static Optional<Charset> unmarked(byte[] head) {
    int[] zeros = new int[2];
    for (int i = 0; i < head.length; i++) {
      zeros[i % 2] += head[i] == 0 ? 1 : 0;
    }
    int most = Math.max(zeros[0], zeros[1]);
    if (most > 1 && most > head.length / 16 && Math.min(zeros[0], zeros[1]) <= most / 3) {
      return Optional.of(zeros[0] > zeros[1] ? UTF_16BE : UTF_16LE);
    }
    if (!FileSignature.has(head, 0, "<?xml")) {
      return Optional.empty();
    }
    Matcher declared = DECLARATION.matcher(new String(head, WESTERN));
    // A declaration that can be read byte by byte is not in UTF-16, whatever it says.
    return declared.lookingAt() && Charset.isSupported(declared.group(1))
        ? Optional.of(Charset.forName(declared.group(1)))
            .filter(charset -> !charset.name().startsWith("UTF-16"))
        : Optional.empty();
  }

  /** Whether so much of a sample is UTF-8 that its invalid bytes are strays. */
  static boolean isMostlyUtf8(byte[] sample) {
    int valid = 0;
    int invalid = 0;
    int at = Utf8Validator.endOfAscii(sample, 0, sample.length);
    while (at < sample.length) {
      int length = Utf8Validator.sequenceLength(sample, at, sample.length);
      valid += Math.max(length, 0);
      invalid += length == Utf8Validator.INVALID ? 1 : 0;
      at = Utf8Validator.endOfAscii(sample, at + Math.max(length, 1), sample.length);
    }
    return valid >= 2 * invalid && valid > 0;
  }

  /** The code page of a sample that is not UTF-8, if it is clear enough. */
  static Optional<Charset> codePage(byte[] sample) {
    String western = new String(sample, WESTERN);
    long garbled = GARBLED.matcher(western).results().count();
    if (western.indexOf('\uFFFD') < 0 && garbled * 10 <= RUN.matcher(western).results().count()) {
      return Optional.of(WESTERN);
    }
    byte[] cells = foreignCells(sample);
    CharsetMatch match =
        cells.length < LEAST_EVIDENCE ? null : new CharsetDetector().setText(cells).detect();
    return Optional.ofNullable(match)
        .filter(found -> found.getConfidence() >= LEAST_CONFIDENCE)
        .map(found -> windowsName(found.getName()))
        .filter(name -> Charset.isSupported(name) && !name.startsWith("UTF"))
        .map(Charset::forName)
        .filter(charset -> !charset.equals(WESTERN));
  }

  /** The first word beyond ASCII, by which a person can tell whether the guess was right. */
  static String example(byte[] sample, Charset charset) {
    Matcher word = WORD.matcher(new String(sample, charset));
    return word.find() ? word.group() : "";
  }

  // ICU judges by the language, which numbers and English names would drown.
  private static byte[] foreignCells(byte[] sample) {
    ByteArrayOutputStream cells = new ByteArrayOutputStream();
    int start = 0;
    for (int at = 0; at <= sample.length; at++) {
      if (at == sample.length || ",;\t\"\r\n".indexOf(sample[at]) >= 0) {
        if (Utf8Validator.endOfAscii(sample, start, at) < at) {
          cells.writeBytes(Arrays.copyOfRange(sample, start, at));
          cells.write(' ');
        }
        start = at + 1;
      }
    }
    return cells.toByteArray();
  }

  // ICU names the standard; files come from Windows, whose code pages add characters to it.
  private static String windowsName(String name) {
    return switch (name) {
      case "ISO-8859-1" -> "windows-1252";
      case "ISO-8859-2" -> "windows-1250";
      case "ISO-8859-7" -> "windows-1253";
      case "ISO-8859-9" -> "windows-1254";
      case "ISO-8859-8-I" -> "windows-1255";
      case "Shift_JIS" -> "windows-31j";
      case "EUC-KR" -> "x-windows-949";
      default -> name;
    };
  }
}
