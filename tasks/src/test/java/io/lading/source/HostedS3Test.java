package io.lading.source;

import static io.lading.source.SourceContract.list;
import static io.lading.source.SourceContract.read;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lading.settings.Settings;
import io.lading.source.SourceException.SourceErrorKind;
import io.lading.source.connect.SourceFactory;
import io.lading.spec.SpecDocument;
import io.lading.testing.FaultProxy;
import io.lading.testing.ImitatedS3;
import io.lading.testing.ImitatedS3.Vendor;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The habits of Amazon's, Cloudflare's and Google's stores that the emulators lack. */
class HostedS3Test {
  private static final String DIRECTORY = "s3://landing--use1-az4--x-s3";

  @RegisterExtension final ImitatedS3 store = new ImitatedS3();
  private final Map<String, String> environment =
      new HashMap<>(Map.of("AWS_ENDPOINT_URL", store.endpoint()));
  private final Properties properties = (Properties) System.getProperties().clone();

  @AfterEach
  void restoreProperties() {
    System.setProperties(properties);
  }

  private FileSource open(String location, String... assignments) {
    SpecDocument document = SpecDocument.of(location, "a.b");
    Arrays.stream(assignments).forEach(document::set);
    return SourceFactory.openSource(document.validate().source(), new Settings(environment));
  }

  /** The store is its own proxy, so that a host name with a bucket in it needs no look-up. */
  private void useHostNames() {
    environment.put("AWS_ENDPOINT_URL", "http://localhost:" + store.port());
    System.setProperty("http.proxyHost", "127.0.0.1");
    System.setProperty("http.proxyPort", Integer.toString(store.port()));
    System.setProperty("http.nonProxyHosts", "none");
  }

  @ParameterizedTest
  @EnumSource(names = {"R2", "GOOGLE"})
  void anEncodedObjectIsReadFoundAndMovedAsItIsStored(Vendor vendor) throws IOException {
    store.vendor = vendor;
    String text =
        new Random(1).longs(20_000).mapToObj(Long::toString).collect(Collectors.joining("\n"));
    byte[] stored = store.putEncoded("in/encoded", text);
    store.put("in/plain", "plain");
    try (FaultProxy proxy = new FaultProxy(store.port());
        FileSource source = open("s3://landing/in", "source.s3.endpoint=" + proxy.url())) {
      List<SourceFile> files = list(source, "");
      AtomicInteger cuts =
          proxy.next(1, "Accept-Encoding: gzip", FaultProxy.Fault.cutAfter(70_000));

      try (InputStream in = source.open(files.get(0))) {
        assertThat(in.readAllBytes()).isEqualTo(stored);
      }
      assertThat(cuts).hasValue(0);
      assertThat(read(source, files.get(1))).isEqualTo("plain");
      assertThat(files).allSatisfy(file -> assertThat(source.find(file.path())).contains(file));
      assertThat(source.move(files.get(0), "s3://landing/done/encoded")).isTrue();
      assertThat(store.keys()).containsExactly("done/encoded", "in/plain");
    }
  }

  @Test
  void anEncodedObjectThatIsOverwrittenHasChanged() throws IOException {
    store.vendor = Vendor.R2;
    store.putEncoded("a", "old");
    try (FileSource source = open("s3://landing")) {
      SourceFile file = list(source, "").get(0);
      store.putEncoded("a", "new");

      assertThatThrownBy(() -> read(source, file))
          .hasFieldOrPropertyWithValue("kind", SourceErrorKind.CHANGED);
    }
  }

  @Test
  void aDirectoryBucketIsListedByAnyPrefixAndAsASingleFile() throws IOException {
    store.vendor = Vendor.AMAZON_DIRECTORY;
    useHostNames();
    List.of("in/day=1/a", "in/day=12/a", "in/day=2/a", "in-2/a")
        .forEach(key -> store.put(key, key));
    // They come first, and fill a page of which nothing is wanted.
    for (int n = 0; n < 1000; n++) {
      store.put("in/z" + n, "");
    }
    try (FileSource folder = open(DIRECTORY + "/in");
        FileSource bucket = open(DIRECTORY);
        FileSource single = open(DIRECTORY + "/in/day=2/a")) {
      assertThat(list(folder, "day=1"))
          .map(SourceFile::path)
          .containsExactlyInAnyOrder(DIRECTORY + "/in/day=1/a", DIRECTORY + "/in/day=12/a");
      assertThat(list(bucket, "in-")).hasSize(1);
      assertThat(read(single, list(single, "").get(0))).isEqualTo("in/day=2/a");
      single.probe();
    }
  }

  @Test
  void theSpecSaysWhetherTheBucketGoesIntoTheHostName() {
    store.vendor = Vendor.AMAZON_DIRECTORY;
    useHostNames();
    store.put("a", "x");
    try (FileSource byDefault = open("s3://landing");
        FileSource inHost = open("s3://landing", "source.s3.path_style=false")) {
      assertThatThrownBy(byDefault::probe).hasMessageEndingWith("answered InvalidRequest.");
      assertThat(list(inHost, "")).hasSize(1);
    }
  }

  @Test
  void everyRequestToARequesterPaysBucketAcceptsTheCharge() throws IOException {
    store.requesterPays = true;
    store.put("in/a", "x");
    try (FileSource unwilling = open("s3://landing/in");
        FileSource source = open("s3://landing/in", "source.s3.requester_pays=true")) {
      assertThatThrownBy(unwilling::probe).hasMessageContaining("access was denied");

      SourceFile file = list(source, "").get(0);
      assertThat(read(source, file)).isEqualTo("x");
      assertThat(source.move(file, "s3://landing/done/a")).isTrue();
      assertThat(store.keys()).containsExactly("done/a");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "requester_pays: true",
        "role_arn: reader",
        "access_key_variable: KEY, secret_key_variable: SECRET"
      })
  void anonymousGoesWithNoCredentials(String other) {
    assertThatThrownBy(() -> open("s3://landing", "source.s3={anonymous: true, " + other + "}"))
        .hasMessageContaining("source.s3.anonymous sends no credentials");
  }

  @Test
  void anErrorHasTheStoresOwnWords() throws IOException {
    String words =
        "User: arn:aws:iam::123456789012:user/reader is not authorized to perform: kms:Decrypt on resource: arn:aws:kms:us-east-1:123456789012:key/1 because no identity-based policy allows the kms:Decrypt action";
    store.put("in/a", "x");
    try (FaultProxy proxy = new FaultProxy(store.port());
        FileSource source = open("s3://landing/in", "source.s3.endpoint=" + proxy.url())) {
      SourceFile file = list(source, "").get(0);
      proxy.on(request -> request.startsWith("HEAD") ? FaultProxy.Fault.NONE : denial(words));

      assertThatThrownBy(() -> read(source, file))
          .hasFieldOrPropertyWithValue("kind", SourceErrorKind.REFUSED)
          .hasMessage(
              "Cannot read %s: access was denied to these credentials. The store said: %s.",
              file.path(), words);
      assertThatThrownBy(() -> source.move(file, "s3://landing/done/a"))
          .hasMessageContainingAll("s3:PutObject", words);
    }
  }

  @Test
  void anErrorThatQuotesTheRequestShowsNoCredentials() throws IOException {
    System.setProperty("aws.accessKeyId", "key-id");
    System.setProperty("aws.secretAccessKey", "secret");
    System.setProperty("aws.sessionToken", "session/token+1");
    try (FaultProxy proxy = new FaultProxy(store.port());
        FileSource source = open("s3://landing", "source.s3.endpoint=" + proxy.url())) {
      proxy.on(
          request ->
              denial(
                  request
                          .lines()
                          .filter(
                              line -> line.matches("(?i)(authorization|x-amz-security-token).*"))
                          .collect(Collectors.joining(" "))
                      + " session%2Ftoken%2B1\nA second line"));

      assertThatThrownBy(source::probe)
          .hasMessageContainingAll("Credential=***/", "Signature=***", "Token: *** ***")
          .hasMessageNotContaining("second line")
          .cause()
          .hasMessageNotContainingAny("key-id", "session/token", "session%2Ftoken");
    }
  }

  private static FaultProxy.Fault denial(String words) {
    return FaultProxy.http(
        403, "<Error><Code>AccessDenied</Code><Message>" + words + "</Message></Error>");
  }
}
