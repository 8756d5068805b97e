package io.lading.spec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lading.SpecException;
import io.lading.spec.source.PathGlob;
import io.lading.spec.table.PartitionTerm;
import io.lading.spec.table.SchemaSpec;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SpecTest {
  @TempDir Path folder;

  private static IngestionSpec spec(String... assignments) {
    SpecDocument document = SpecDocument.of("s3://bucket/in/", "raw.events");
    Arrays.stream(assignments).forEach(document::set);
    return document.validate();
  }

  @Test
  void sourceAndTableAreEnough() {
    IngestionSpec spec = spec();

    assertThat(spec.name()).isEqualTo("raw.events");
    assertThat(spec.source().path()).hasToString("s3://bucket/in");
    assertThat(spec.source().maxFileSize()).isEqualTo(5_000_000_000L);
    assertThat(spec.run().lease()).isEqualTo(Duration.ofSeconds(60));
    assertThat(spec.schema().onConflict()).isEqualTo(SchemaSpec.OnConflict.HOLD);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "source:\n  path: in\ntable:\n  name: a.b\n  partition_by: [day(ts), bucket(16, id)]\n",
        "\ufeff{\n\t\"source\": {\"path\": \"./in/\"}, \"table\": {\"name\": \"a.b\", \"partition_by\": [\"days(ts)\", \"bucket(16,id)\"]}}"
      })
  void yamlAndJsonMeanTheSameAndSurviveStorage(String text) throws IOException {
    IngestionSpec stored =
        IngestionSpec.parse(
            SpecDocument.read(Files.writeString(folder.resolve("spec"), text)).validate().json());

    assertThat(stored.source().path()).hasToString(folder.toRealPath().resolve("in").toString());
    assertThat(stored.table().partitionBy())
        .containsExactly(new PartitionTerm("day", "ts"), new PartitionTerm("bucket[16]", "id"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          source.inclued=[a]                    | Did you mean source.include?
          source.include=[*.json]               | begins with * needs quotes
          tabel.name=a.b                        | Did you mean table?
          table.name=events                     | expected NAMESPACE.TABLE
          source.max_file_size=big              | expected a size
          source.on_change=merge                | expected one of replace, append, ignore
          source.date_layout=day={dd}           | expected a relative path with {yyyy}
          source.path=ftp://host/in             | ftp:// is not a store that Lading knows
          source.path=abfss://account/in        | expected abfss://container@account
          source.queue=events                   | expected a queue's URL
          source={path: 'gs://b', queue: 'http://q/1/q'} | source.path does not begin with s3://
          source.azure.key_variable=KEY         | source.path does not begin with abfss://
          alerts=[{webhook: x}]                 | Unknown key alerts.webhook
          alerts={type: email}                  | expected a list
          alerts=[{type: email}]                | takes to, with its addresses
          alerts=[{type: email, to: nobody}]    | expected an address
          alerts=[{type: webhook}]              | either url or url_variable
          alerts=[{type: email, to: a@b, events: [fire]}] | expected one of run_failed
          table.mode=merge                      | table.keys needs at least one column
          table.order_by=v                      | are for table.mode: merge
          table.sort_by=[day(ts)]               | expected a column
          transforms={sql: x}                   | expected a list
          transforms=[drop_nulls]               | expected one name with its options
          transforms=[{drop_nulls: []}]         | transforms.drop_nulls needs at least one column
          transforms=[{deduplicate: {key: a}}]  | Did you mean transforms.deduplicate.keys?
          transforms=[{add_aqi: {column: a}}]   | transforms.add_aqi.scale is required
          transforms=[{validate_ranges: {a: [2, 1]}}] | expected [least, most]
          schema.columns.a=money                | decimal(P,S)
          schema.columns.a=decimal(50,2)        | 1 to 38 digits
          table.partition_by=[week(ts)]         | expected a column, year(c)
          table.properties.format-version=3     | format version 2
          format.options.date_format=d/M/y h:mm | needs an a for AM or PM
          run.lease=10ms                        | at least 1s
          run.max_failure_rate=10               | a share from 0 to 1
          run.schedule=daily                    | five cron fields
          run.max_shards                        | expected KEY=VALUE
          """)
  void aWrongKeyOrValueIsNamed(String assignment, String message) {
    assertThatThrownBy(() -> spec(assignment))
        .isInstanceOf(SpecException.class)
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "source.path=s3://key:hunter2@bucket/in",
        "source.path=gs://key:hunter2@bucket/in",
        "source.path=wasbs://c@a.blob.core.windows.net/in?sv=1&sig=hunter2",
        "source.path=https://a.blob.core.windows.net/c?sig=hunter2",
        "source.queue=https://key:hunter2@sqs/1/q",
        "source.s3.endpoint=https://key:hunter2@store",
        "alerts=[{type: slack, url: 'https://hooks.slack.com/services/hunter2'}]",
        "alerts=[{type: webhook, url: 'https://hooks.slack.com/services/hunter2'}]",
        "alerts=[{type: webhook, url: 'https://example.com/hook?key=hunter2'}]",
        "alerts=[{type: pagerduty, key_variable: hunter2}]",
        "source.s3={access_key_variable: A, secret_key_variable: hunter2}"
      })
  void aSecretInTheWrongPlaceIsRefusedAndNotRepeated(String assignment) {
    assertThatThrownBy(() -> spec(assignment))
        .isInstanceOf(SpecException.class)
        .hasMessageNotContaining("hunter2");
  }

  @ParameterizedTest
  @CsvSource({
    "wasbs://c@Acct.blob.core.windows.net/in/,   abfss://c@acct.dfs.core.windows.net/in",
    "abfs://c@blob.dfs.core.chinacloudapi.cn,    abfss://c@blob.dfs.core.chinacloudapi.cn",
    "s3a://bucket/in,                            s3://bucket/in"
  })
  void aPlaceHasOneSpelling(String written, String canonical) {
    assertThat(spec("source.path=" + written).source().path()).hasToString(canonical);
  }

  @ParameterizedTest
  @CsvSource({
    "https://sqs.eu-west-1.amazonaws.com/1/q.fifo, eu-west-1",
    "https://cn-north-1.queue.amazonaws.com.cn/1/q, cn-north-1",
    "http://127.0.0.1:9324/000/q,"
  })
  void aQueuesUrlNamesItsRegion(String url, String region) {
    assertThat(spec("source.queue=" + url).source().queue().orElseThrow().region().orElse(null))
        .isEqualTo(region);
  }

  @Test
  void brokenYamlIsReportedWithItsLine() {
    assertThatThrownBy(() -> SpecDocument.of("source:\n  path: a\n  path: b\n", "x.yaml", folder))
        .hasMessageContaining("x.yaml, line 3");
  }

  @ParameterizedTest
  @CsvSource({
    "*.csv,a/b.csv,true",
    "**/a.json,a.json,true",
    "a/*.csv,a/b/c.csv,false",
    "a/**,a/b/c.csv,true",
    "*.csv,b.csv.gz,false"
  })
  void globsMatchPathsBelowTheSource(String glob, String path, boolean matches) {
    assertThat(new PathGlob(glob).matches(path)).isEqualTo(matches);
  }
}
