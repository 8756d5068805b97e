package io.lading.format.detect;

import io.lading.format.BadFileException;
import io.lading.format.BadFileException.BadFileKind;
import io.lading.format.bytes.FileSignature;
import io.lading.spec.format.FormatSpec;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Detects one file's format from its bytes. If the spec, or else the file's name, states a format,
 * the bytes must match it.
 */
final class FormatDetector {
  private static final Set<String> COMPRESSED =
      Set.of("gz", "gzip", "zst", "zstd", "bz2", "snappy", "sz", "zip", "xz", "lz4", "deflate");
  private static final Map<String, FormatSpec.Format> EXTENSIONS =
      Map.of(
          "json", FormatSpec.Format.JSON,
          "jsonl", FormatSpec.Format.JSON,
          "ndjson", FormatSpec.Format.JSON,
          "csv", FormatSpec.Format.CSV,
          "tsv", FormatSpec.Format.CSV,
          "psv", FormatSpec.Format.CSV,
          "parquet", FormatSpec.Format.PARQUET,
          "orc", FormatSpec.Format.ORC,
          "avro", FormatSpec.Format.AVRO,
          "xml", FormatSpec.Format.XML);

  // Headers such as [id],[name] and <id>,<name> are neither JSON nor XML.
  private static final Pattern JSON =
      Pattern.compile("\\s*+(\\[\\s*+)*+(\\{\\s*+(\"|}|$)|]\\s*+$)");
  private static final Pattern JSON_LINE = Pattern.compile("(?m)^\\s*+[{\\[]");
  private static final Pattern JSON_RECORD = Pattern.compile("(?m)^\\{\\s*+\"[^\"]*+\"\\s*+:");
  private static final Pattern HTML =
      Pattern.compile("(?is)\\s*+(<\\?xml[^>]*+>\\s*+)?(<!--.*?-->\\s*+)?<(!doctype html|html\\b)");
  private static final Pattern XML =
      Pattern.compile("\\s*+<([?!]|[\\p{L}_][^<>]*+(>\\s*+(<|$)|>[^<]*+</|$))");

  private final FormatSpec spec;
  private final FormatSpec.Format expected;

  FormatDetector(FormatSpec spec, String name) {
    this.spec = spec;
    this.expected = spec.type() == FormatSpec.Format.AUTO ? byName(name) : spec.type();
  }

  private static FormatSpec.Format byName(String name) {
    String[] parts = name.toLowerCase(Locale.ROOT).split("\\.", -1);
    int last = parts.length - 1;
    while (last > 0 && COMPRESSED.contains(parts[last])) {
      last--;
    }
    return last == 0
        ? FormatSpec.Format.AUTO
        : EXTENSIONS.getOrDefault(parts[last], FormatSpec.Format.AUTO);
  }

  /** Whether the spec or the name says which format this is. */
  boolean isExpected() {
    return expected != FormatSpec.Format.AUTO;
  }

  /** The format of text that starts so. */
  FormatSpec.Format ofText(String head) {
    if (spec.type() == FormatSpec.Format.TEXT || !spec.options().layout().widths().isEmpty()) {
      return FormatSpec.Format.TEXT;
    }
    if (head.isBlank()) {
      return expected == FormatSpec.Format.CSV || expected == FormatSpec.Format.XML
          ? expected
          : FormatSpec.Format.JSON;
    }
    if (spec.type() == FormatSpec.Format.CSV && spec.options().delimiter().isPresent()) {
      return FormatSpec.Format.CSV;
    }
    if (JSON.matcher(head).lookingAt()) {
      return confirm(FormatSpec.Format.JSON);
    }
    if (HTML.matcher(head).lookingAt()) {
      throw FileSignature.unsupported(
          "an HTML page", "A failed download may have left it: fetch the data again.");
    }
    if (XML.matcher(head).lookingAt()) {
      if (head.contains("urn:schemas-microsoft-com:office:spreadsheet")) {
        throw FileSignature.unsupported("an Excel workbook in XML", "Save it as .xlsx or CSV.");
      }
      return confirm(FormatSpec.Format.XML);
    }
    // JSON whose first record is bad is still JSON.
    if (expected == FormatSpec.Format.JSON
        ? JSON_LINE.matcher(head).find()
        : expected == FormatSpec.Format.AUTO && JSON_RECORD.matcher(head).find()) {
      return FormatSpec.Format.JSON;
    }
    if (expected == FormatSpec.Format.AUTO || expected == FormatSpec.Format.CSV) {
      return FormatSpec.Format.CSV;
    }
    boolean delimited = head.lines().findFirst().orElseThrow().matches(".*\\S[,;\t|]\\S.*");
    throw mismatch(delimited ? "CSV" : "other text, from line 1 on");
  }

  FormatSpec.Format confirm(FormatSpec.Format found) {
    if (isExpected() && expected != found) {
      throw mismatch(found.label());
    }
    return found;
  }

  private BadFileException mismatch(String found) {
    return new BadFileException(
        BadFileKind.CORRUPT,
        spec.type() == FormatSpec.Format.AUTO
            ? "it is named as %s, but holds %s. Fix or rename the file, or set format.type."
                .formatted(expected.label(), found)
            : "format.type is %s, but the file holds %s. Change format.type, or leave the file out"
                    .formatted(expected.label(), found)
                + " with source.exclude.");
  }
}
