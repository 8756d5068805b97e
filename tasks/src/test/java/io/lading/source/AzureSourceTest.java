package io.lading.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;

import com.azure.core.util.BinaryData;
import com.azure.storage.blob.BlobClient;
import com.azure.storage.blob.models.AccessTier;
import com.azure.storage.blob.models.BlobHttpHeaders;
import io.lading.source.SourceException.SourceErrorKind;
import io.lading.testing.Azurite;
import io.lading.testing.FaultProxy;
import java.io.IOException;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("cloud-emulators")
class AzureSourceTest extends CloudContract {
  private static final String CONNECTION = "AZURE_STORAGE_CONNECTION_STRING";

  private final Azurite azure = new Azurite("vendor");

  AzureSourceTest() throws IOException {
    super(Azurite.PORT);
    environment.put(CONNECTION, azure.connectionString(proxy.port()));
  }

  private BlobClient blob(String name) {
    return azure.container.getBlobClient("data/" + name);
  }

  private static FaultProxy.Fault error(int status, String code) {
    return FaultProxy.http(
        status,
        "Content-Type: application/xml\r\nx-ms-error-code: " + code,
        "<Error><Code>" + code + "</Code></Error>");
  }

  @Override
  String location() {
    return azure.url() + "/data";
  }

  @Override
  void put(String name, String content) {
    azure.put("data/" + name, content);
  }

  @Override
  void putEncoded(String name, byte[] content) {
    blob(name).upload(BinaryData.fromBytes(content));
    blob(name).setHttpHeaders(new BlobHttpHeaders().setContentEncoding("gzip"));
  }

  @Override
  void delete(String name) {
    blob(name).delete();
  }

  @Override
  String listing() {
    return "comp=list";
  }

  @Override
  String download() {
    return "GET /vendor/" + azure.container.getBlobContainerName() + "/data";
  }

  @Override
  FaultProxy.Fault throttled() {
    return error(503, "ServerBusy");
  }

  @Override
  FaultProxy.Fault denied() {
    return error(403, "AuthorizationPermissionMismatch");
  }

  @Override
  FaultProxy.Fault conditionFailed() {
    return error(412, "ConditionNotMet");
  }

  @Override
  String copying() {
    return "comp=blocklist";
  }

  @Override
  String ifAbsent() {
    return "if-none-match: *";
  }

  @Override
  String deletePermission() {
    return "Storage Blob Data Contributor";
  }

  @Override
  FaultProxy.Fault emptyPage() {
    return FaultProxy.http(
        200, "<EnumerationResults><Blobs/><NextMarker>data/</NextMarker></EnumerationResults>");
  }

  @Override
  String missing() {
    return "abfss://missing@vendor.dfs.core.windows.net/data";
  }

  @Test
  void bothSchemesGiveAFileTheSamePath() {
    put("a", "x");
    try (FileSource source =
        open(location().replace("abfss", "wasbs").replace(".dfs.", ".blob."))) {
      assertThat(list(source, "")).extracting(SourceFile::path).containsExactly(location() + "/a");
    }
  }

  @Test
  void theFoldersOfAHierarchicalNamespaceAreNoFiles() {
    put("folder", "");
    blob("folder").setMetadata(Map.of("hdi_isfolder", "true"));
    put("a", "x");
    try (FileSource source = open(location());
        FileSource emptyFolder = open(location() + "/folder")) {
      assertThat(list(source, "")).extracting(SourceFile::path).containsExactly(location() + "/a");
      assertThat(list(emptyFolder, "")).isEmpty();
    }
  }

  @Test
  void aBlobInTheArchiveTierIsArchived() {
    put("a", "x");
    blob("a").setAccessTier(AccessTier.ARCHIVE);
    try (FileSource source = open(location())) {
      SourceFile file = list(source, "").get(0);
      assertThatThrownBy(() -> read(source, file))
          .hasFieldOrPropertyWithValue("kind", SourceErrorKind.ARCHIVED);
      assertThat(file.archived()).isTrue();
      assertThat(source.find(file.path()).orElseThrow().archived()).isTrue();

      blob("a").setAccessTier(AccessTier.COOL);
      assertThat(list(source, "").get(0).archived()).isFalse();
      assertThat(source.find(file.path()).orElseThrow().archived()).isFalse();
    }
  }

  @Test
  void theSpecsKeyOrSignatureIsUsedInPlaceOfTheEnvironments() throws IOException {
    put("a", "x");
    environment.put(CONNECTION, new Azurite("lake").connectionString(proxy.port()));
    environment.putAll(Map.of("KEY", Azurite.key("vendor"), "SAS", "?" + azure.signature("rl")));
    String endpoint = "source.azure.endpoint=" + azure.endpoint(proxy.port());
    try (FileSource key = open(location(), endpoint, "source.azure.key_variable=KEY");
        FileSource sas = open(location(), endpoint, "source.azure.sas_variable=SAS")) {
      assertThat(read(key, list(key, "").get(0))).isEqualTo("x");
      assertThat(read(sas, list(sas, "").get(0))).isEqualTo("x");
    }
  }

  @Test
  void wrongCredentialsAreNamedAndNeverQuoted() {
    String signature = azure.signature("r");
    environment.putAll(Map.of("KEY", Azurite.key("lake"), "SAS", signature, "TORN", "sig=a b"));
    try (FileSource key = open(location(), "source.azure.key_variable=KEY");
        FileSource sas = open(location(), "source.azure.sas_variable=SAS")) {
      assertThatThrownBy(() -> list(key, ""))
          .hasFieldOrPropertyWithValue("kind", SourceErrorKind.REFUSED)
          .hasMessageNotContaining(Azurite.key("lake"));
      assertThatThrownBy(() -> list(sas, ""))
          .hasMessageContaining("a signature that may read and list")
          .hasMessageNotContaining("sig=");
    }
    assertThatThrownBy(() -> open(location(), "source.azure.sas_variable=TORN"))
        .hasMessageStartingWith("The variable TORN does not hold a shared access signature")
        .hasMessageNotContaining("a b");
  }

  @Test
  void aSignatureMovesAFileIfItMayReadWriteAndDelete() throws IOException {
    environment.putAll(Map.of("READ", azure.signature("rl"), "WRITE", azure.signature("rwd")));
    try (FileSource reader = open(path("in"), "source.azure.sas_variable=READ");
        FileSource writer = open(path("in"), "source.azure.sas_variable=WRITE")) {
      SourceFile file = deliver(reader, "a", "x");
      assertThatThrownBy(() -> reader.move(file, path("done/a")))
          .hasMessageContaining("a signature that may read and delete, and for a move also write")
          .hasMessageNotContaining("sig=");

      assertThat(writer.move(file, path("done/a"))).isTrue();
      assertThat(stored()).containsOnly(entry("done/a", "x"));
    }
  }

  @Test
  void aMovedBlobKeepsItsHeadersAndMetadata() {
    put("in/a", "x");
    blob("in/a").setHttpHeaders(new BlobHttpHeaders().setContentType("text/csv"));
    blob("in/a").setMetadata(Map.of("vendor", "acme"));
    try (FileSource source = openInbox()) {
      assertThat(source.move(list(source, "").get(0), path("done/a"))).isTrue();
    }
    assertThat(blob("done/a").getProperties().getContentType()).isEqualTo("text/csv");
    assertThat(blob("done/a").getProperties().getMetadata()).containsOnly(entry("vendor", "acme"));
  }

  @Test
  void anArchivedTargetIsKeptAndAnArchivedFileIsNotMoved() throws IOException {
    put("done/a", "old");
    blob("done/a").setAccessTier(AccessTier.ARCHIVE);
    try (FileSource source = openInbox();
        FileSource done = open(path("done"))) {
      assertThat(source.move(deliver(source, "a", "new"), path("done/a"))).isTrue();

      put("in/a", "ice");
      blob("in/a").setAccessTier(AccessTier.ARCHIVE);
      assertThatThrownBy(() -> source.move(list(source, "").get(0), path("done/a")))
          .hasFieldOrPropertyWithValue("kind", SourceErrorKind.ARCHIVED)
          .hasMessageEndingWith(": it lies in cold storage. Restore it first.");
      assertThat(list(done, "")).hasSize(2);
    }
  }
}
