package io.lading.format.spark;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.univocity.parsers.csv.CsvParser;
import java.io.CharConversionException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.MalformedInputException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.io.Text;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.csv.CSVInferSchema;
import org.apache.spark.sql.catalyst.csv.CSVOptions;
import org.apache.spark.sql.catalyst.csv.UnivocityParser$;
import org.apache.spark.sql.catalyst.json.JSONOptions;
import org.apache.spark.sql.catalyst.json.JSONOptionsInRead;
import org.apache.spark.sql.catalyst.json.JsonInferSchema;
import org.apache.spark.sql.catalyst.xml.StaxXMLRecordReader;
import org.apache.spark.sql.catalyst.xml.XmlInferSchema;
import org.apache.spark.sql.catalyst.xml.XmlInferSchema$;
import org.apache.spark.sql.catalyst.xml.XmlOptions;
import org.apache.spark.sql.execution.datasources.FileFormat;
import org.apache.spark.sql.execution.datasources.HadoopFileLinesReader;
import org.apache.spark.sql.execution.datasources.csv.CSVFileFormat;
import org.apache.spark.sql.execution.datasources.csv.CSVUtils;
import org.apache.spark.sql.execution.datasources.json.JsonFileFormat;
import org.apache.spark.sql.execution.datasources.xml.XmlFileFormat;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import scala.Option;
import scala.collection.Iterator;
import scala.collection.immutable.Map;
import scala.jdk.javaapi.CollectionConverters;

/**
 * Infers a UTF-8 file's schema as {@link FileFormat#inferSchema} does in permissive mode. It
 * applies Spark's rules to each record in the caller's thread, so it starts no Spark job.
 */
final class SparkSchemaInference {
  private final Path file;
  private final Map<String, String> settings;
  private final SQLConf conf;

  private SparkSchemaInference(Path file, Map<String, String> settings, SQLConf conf) {
    this.file = file;
    this.settings = settings;
    this.conf = conf;
  }

  static StructType infer(
      SparkSession session, FileFormat format, Path file, Map<String, String> settings)
      throws IOException {
    long size = Files.size(file);
    var files =
        CollectionConverters.asScala(
                List.of(new FileStatus(size, false, 1, size, 0, HadoopLocalFiles.path(file))))
            .toSeq();
    return session.withActive(
        () ->
            new SparkSchemaInference(file, settings, SQLConf.get())
                .fold(format)
                .orElseGet(
                    () -> format.inferSchema(session, settings, files).getOrElse(StructType::new)));
  }

  /**
   * Empty where the options leave it to Spark: a sample is drawn by partition, a single variant
   * column needs no reading, and XML has two other parsers.
   */
  private Optional<StructType> fold(FileFormat format) {
    String zone = conf.sessionLocalTimeZone();
    String corrupt = conf.columnNameOfCorruptRecord();
    try {
      if (format instanceof JsonFileFormat) {
        JSONOptions options = new JSONOptionsInRead(settings, zone, corrupt);
        if (options.samplingRatio() >= 1 && options.singleVariantColumn().isEmpty()) {
          return Optional.of(json(options));
        }
      } else if (format instanceof CSVFileFormat) {
        CSVOptions options = new CSVOptions(settings, conf.csvColumnPruning(), zone, corrupt);
        if (options.samplingRatio() >= 1 && options.singleVariantColumn().isEmpty()) {
          return Optional.of(options.multiLine() ? csvStream(options) : csvLines(options));
        }
      } else if (format instanceof XmlFileFormat) {
        XmlOptions options = new XmlOptions(settings, zone, corrupt, true);
        if (options.samplingRatio() >= 1
            && options.singleVariantColumn().isEmpty()
            && options.multiLine()
            && !options.useLegacyXMLParser()) {
          return Optional.of(xml(options));
        }
      }
      return Optional.empty();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private StructType xml(XmlOptions options) {
    boolean caseSensitive = conf.caseSensitiveAnalysis();
    XmlInferSchema rules = new XmlInferSchema(options, caseSensitive);
    DataType root = new StructType();
    StaxXMLRecordReader records = new StaxXMLRecordReader(this::open, options);
    try {
      while (records.hasMoreRecord()) {
        Option<DataType> type = rules.infer(records);
        if (type.isDefined()) {
          root =
              XmlInferSchema$.MODULE$.compatibleType(
                  caseSensitive, options.valueTag(), root, type.get());
        }
      }
    } finally {
      records.close();
    }
    return struct(rules.canonicalizeType(root));
  }

  private StructType json(JSONOptions options) throws IOException {
    JsonInferSchema rules = new JsonInferSchema(options);
    JsonFactory factory = options.buildJsonFactory();
    var merge =
        JsonInferSchema.compatibleRootType(
            options.columnNameOfCorruptRecord(), options.parseMode());
    DataType malformed =
        new StructType().add(options.columnNameOfCorruptRecord(), DataTypes.StringType);
    DataType root = new StructType();
    if (options.multiLine()) {
      try (InputStream in = open();
          JsonParser parser = factory.createParser(in)) {
        parser.nextToken();
        root = merge.apply(root, rules.inferField(parser));
      } catch (JsonProcessingException | MalformedInputException | CharConversionException e) {
        root = malformed;
      }
    } else {
      try (HadoopFileLinesReader lines = lines(options.lineSeparatorInRead())) {
        while (lines.hasNext()) {
          Text line = lines.next();
          DataType type;
          try (JsonParser parser = factory.createParser(line.getBytes(), 0, line.getLength())) {
            parser.nextToken();
            type = rules.inferField(parser);
          } catch (IOException | RuntimeException e) {
            // The line is in memory, so the fault is in its text.
            type = malformed;
          }
          root = merge.apply(root, type);
        }
      }
    }
    return struct(rules.canonicalizeType(root, options));
  }

  private StructType csvLines(CSVOptions options) throws IOException {
    try (HadoopFileLinesReader reader = lines(options.lineSeparatorInRead())) {
      Iterator<String> lines = reader.map(Text::toString);
      while (lines.hasNext()) {
        String first = lines.next();
        // Before the header Spark skips lines of spaces only; after it, of any white space.
        if (first.chars().allMatch(character -> character == ' ')
            || (options.isCommentSet() && first.charAt(0) == options.comment())) {
          continue;
        }
        CsvParser parser = new CsvParser(options.asParserSettings());
        String[] header = parser.parseLine(first);
        if (header == null) {
          break;
        }
        Iterator<String> rest =
            CSVUtils.filterHeaderLine(
                CSVUtils.filterCommentAndEmpty(lines, options), first, options);
        return csv(header, rest.map(parser::parseLine), options);
      }
      return new StructType();
    }
  }

  private StructType csvStream(CSVOptions options) throws IOException {
    try (InputStream in = open()) {
      Iterator<String[]> rows =
          UnivocityParser$.MODULE$.tokenizeStream(
              in, false, new CsvParser(options.asParserSettings()), options.charset());
      return rows.hasNext() ? csv(rows.next(), rows, options) : new StructType();
    }
  }

  private StructType csv(String[] first, Iterator<String[]> rest, CSVOptions options) {
    CSVInferSchema rules = new CSVInferSchema(options);
    String[] names = CSVUtils.makeSafeHeader(first, conf.caseSensitiveAnalysis(), options);
    DataType[] types = new DataType[names.length];
    Arrays.fill(types, DataTypes.NullType);
    if (options.inferSchemaFlag()) {
      if (!options.headerFlag()) {
        types = rules.inferRowType(types, first);
      }
      while (rest.hasNext()) {
        types = rules.inferRowType(types, rest.next());
      }
    }
    return new StructType(rules.toStructFields(types, names));
  }

  private static StructType struct(Option<DataType> root) {
    return root.isDefined() && root.get() instanceof StructType struct ? struct : new StructType();
  }

  private HadoopFileLinesReader lines(Option<byte[]> separator) throws IOException {
    return new HadoopFileLinesReader(
        SparkTextDecoder.whole(file), separator, HadoopLocalFiles.settings());
  }

  private InputStream open() {
    try {
      return Files.newInputStream(file);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
