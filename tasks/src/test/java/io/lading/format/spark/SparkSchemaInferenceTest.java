package io.lading.format.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.lading.spark.SparkRuntime;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.execution.datasources.FileFormat;
import org.apache.spark.sql.execution.datasources.csv.CSVFileFormat;
import org.apache.spark.sql.execution.datasources.json.JsonFileFormat;
import org.apache.spark.sql.execution.datasources.xml.XmlFileFormat;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import scala.collection.immutable.Map$;
import scala.jdk.javaapi.CollectionConverters;

class SparkSchemaInferenceTest {
  private static final SparkRuntime SPARK = new SparkRuntime();

  @AfterAll
  static void stopSpark() {
    SPARK.close();
  }

  static Stream<Arguments> files() {
    FileFormat json = new JsonFileFormat();
    FileFormat csv = new CSVFileFormat();
    FileFormat xml = new XmlFileFormat();
    String objects =
        """
        {"n":1,"N":"x","s":{"b":[1],"e":{}},"z":null,"t":"2026-01-31T10:00:00Z"}

        {oops
        7
        [{"n":1.5},{"s":{"a":true,"b":["x"]}}]
        {"big":123456789012345678901234567890}
        """;
    String table = "  \n#note\nn,n,N,,day\n1,a,,2,2026-01-31\n\t\nn,n,N,,day\n2.5,b\n3,c,,4,,9\n";
    String elements =
        """
        <r><o id="1"><n>1</n><N>x</N><fee unit="EUR">1.5</fee><e/></o>
        <o><n>2.5</n><n>3</n><fee>2</fee><day>2026-01-31</day>text</o><o/></r>
        """;
    Map<String, String> typed = Map.of("header", "true", "inferSchema", "true", "comment", "#");
    return Stream.of(
        arguments(json, objects, Map.of()),
        arguments(json, objects, Map.of("inferTimestamp", "true", "dropFieldIfAllNull", "true")),
        arguments(json, objects, Map.of("samplingRatio", "0.5")),
        arguments(json, "{\"a\":1}|{\"b\":2}", Map.of("lineSep", "|")),
        arguments(json, "[{\"a\":1},\n{\"a\":0.5,\"b\":[]}]", Map.of("multiLine", "true")),
        arguments(json, "[{\"a\":1},\n{", Map.of("multiLine", "true")),
        arguments(json, "\n", Map.of()),
        arguments(csv, table, typed),
        arguments(csv, table, Map.of("header", "true")),
        arguments(csv, "\t\na,b\n", typed),
        arguments(csv, " \n", typed),
        arguments(csv, "1.5,a\n2,3\n", Map.of("inferSchema", "true")),
        arguments(csv, "1.5,\"a\nb\"\n2,3\n", Map.of("inferSchema", "true", "multiLine", "true")),
        arguments(
            csv,
            "n,\"a\nb\"\n2,true\n",
            Map.of("header", "true", "inferSchema", "true", "multiLine", "true")),
        arguments(xml, elements, Map.of("rowTag", "o")),
        arguments(xml, elements, Map.of("rowTag", "o", "inferSchema", "false")),
        arguments(xml, elements, Map.of("rowTag", "r", "excludeAttribute", "true")),
        arguments(xml, elements, Map.of("rowTag", "absent")));
  }

  @ParameterizedTest
  @MethodSource("files")
  void theSchemaIsTheOneThatSparksJobInfers(
      FileFormat format, String text, Map<String, String> options, @TempDir Path folder)
      throws IOException {
    SparkSession session = SPARK.session(Map.of("spark.sql.caseSensitive", "true"));
    Path file = Files.writeString(folder.resolve("file"), text);
    var settings = Map$.MODULE$.from(CollectionConverters.asScala(new HashMap<>(options)));
    long size = Files.size(file);
    var files =
        CollectionConverters.asScala(
                List.of(new FileStatus(size, false, 1, size, 0, HadoopLocalFiles.path(file))))
            .toSeq();
    StructType expected =
        session.withActive(() -> format.inferSchema(session, settings, files).get());
    assertThat(SparkSchemaInference.infer(session, format, file, settings).json())
        .isEqualTo(expected.json());
  }
}
