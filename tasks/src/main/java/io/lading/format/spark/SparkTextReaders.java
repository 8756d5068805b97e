package io.lading.format.spark;

import io.lading.LadingException;
import io.lading.format.Cell;
import io.lading.format.ReadLimits;
import io.lading.format.RecordReader;
import io.lading.format.bytes.LocalFileCopy;
import io.lading.format.text.TextWindow;
import io.lading.spark.SparkRuntime;
import io.lading.spec.format.FormatSpec;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.execution.datasources.csv.CSVFileFormat;
import org.apache.spark.sql.execution.datasources.json.JsonFileFormat;
import org.apache.spark.sql.execution.datasources.xml.XmlFileFormat;
import org.jspecify.annotations.Nullable;

/** Opens XML, and under {@code engine: spark} JSON and CSV, with Spark's readers. Thread-safe. */
public final class SparkTextReaders {
  private static final Pattern DECLARATION = Pattern.compile("\\s*<\\?xml\\s[\\s!-=?-~]*\\?>");
  private static final SparkRowConverters.FileType AS_SPARK_READS =
      new SparkRowConverters.FileType() {};

  /** Takes off the marks that keep attributes and text apart from elements inside Spark. */
  private static final SparkRowConverters.FileType UNMARKED =
      new SparkRowConverters.FileType() {
        @Override
        public String name(String sparkName) {
          return sparkName.replaceFirst("^[@#]", "");
        }
      };

  private final FormatSpec spec;
  private final SparkRuntime spark;
  private @Nullable SparkSession session;

  public SparkTextReaders(FormatSpec spec, SparkRuntime spark) {
    this.spec = spec;
    this.spark = spark;
  }

  public RecordReader open(FormatSpec.Format type, TextWindow window) throws IOException {
    Map<String, String> options = new HashMap<>(spec.sparkOptions());
    options.remove("encoding");
    options.remove("charset");
    // Spark holds a line in memory whole, and with multiLine a JSON file's text too.
    boolean wholeFile =
        type == FormatSpec.Format.JSON && "true".equalsIgnoreCase(options.get("multiline"));
    Matcher declaration = DECLARATION.matcher(window.head());
    if (type == FormatSpec.Format.XML && declaration.lookingAt()) {
      // The copy is UTF-8, whatever the declaration says.
      window.release(window.start() + declaration.end(), window.line());
    }
    LocalFileCopy copy =
        LocalFileCopy.of(
            window.stream(type == FormatSpec.Format.XML ? Integer.MAX_VALUE : limit()));
    return LocalCopyReader.open(
        copy,
        type.name(),
        window.describe(type + ", read by Spark"),
        (file, conversion) -> {
          window.warnings().forEach(conversion::warn);
          if (wholeFile && Files.size(file) > limit()) {
            throw ReadLimits.recordTooLarge(
                1, limit(), ". With multiLine, Spark reads the file as one");
          }
          SparkTextDecoder.Request request =
              switch (type) {
                case JSON -> json(options);
                case CSV -> csv(options);
                default -> xml(options, file, conversion);
              };
          return new SparkTextDecoder(session(), file, request, conversion, spec.quarantines());
        });
  }

  private int limit() {
    return spec.options().maxRecordSize();
  }

  private static SparkTextDecoder.Request json(Map<String, String> options) {
    return new SparkTextDecoder.Request(
        new JsonFileFormat(), options, text -> text, AS_SPARK_READS, OptionalLong.empty());
  }

  private static SparkTextDecoder.Request csv(Map<String, String> options) {
    options.putIfAbsent("header", "true");
    return new SparkTextDecoder.Request(
        new CSVFileFormat(), options, Cell::new, AS_SPARK_READS, OptionalLong.empty());
  }

  private SparkTextDecoder.Request xml(
      Map<String, String> options, Path file, DeclaredValueConverter conversion)
      throws IOException {
    XmlPrescan outline = XmlPrescan.of(file, limit());
    Optional<String> stated = Optional.ofNullable(options.get("rowtag")).or(spec::records);
    String tag = outline.recordTag(stated, conversion);
    options.put("rowtag", tag.isEmpty() ? "_no_records" : tag);
    options.putIfAbsent("inferschema", "false");
    options.putIfAbsent("attributeprefix", "@");
    options.putIfAbsent("valuetag", "#value");
    return new SparkTextDecoder.Request(
        new XmlFileFormat(),
        options,
        text -> text.isEmpty() ? null : new Cell(text),
        UNMARKED,
        OptionalLong.of(outline.count(tag)));
  }

  private synchronized SparkSession session() {
    if (session == null) {
      try {
        session = spark.session(Map.of("spark.sql.caseSensitive", "true"));
      } catch (LadingException e) {
        throw e;
      } catch (RuntimeException e) {
        // Any other exception would be put down to the file.
        throw new LadingException("Cannot use Spark: " + LadingException.reason(e), e);
      }
    }
    return session;
  }
}
