package io.lading.azure;

import io.lading.SpecException;
import io.lading.settings.Settings;
import io.lading.spec.source.AzureSpec;
import io.lading.spec.source.SourcePath;
import java.net.URI;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * How to reach the container of an Azure path. With neither a key nor a signature, the SDK's
 * default credentials apply.
 *
 * @param endpoint where the account is, if not at the path's own host
 */
public record AzureAccess(
    String container,
    String host,
    Optional<String> endpoint,
    Optional<String> key,
    Optional<String> sas) {
  private static final String CONNECTION = "AZURE_STORAGE_CONNECTION_STRING";

  /** As the connection string says, if it is for the path's account. */
  public static AzureAccess of(SourcePath path, Settings settings) {
    String[] authority = path.container().split("@", -1);
    Map<String, String> given = connection(settings, account(authority[1]));
    return new AzureAccess(
        authority[0],
        authority[1],
        // Azure ends it in a slash, after which the SDK would see a container without a name.
        Optional.ofNullable(given.get("BlobEndpoint")).map(url -> url.replaceFirst("/+$", "")),
        Optional.ofNullable(given.get("AccountKey")).map(key -> key(key, CONNECTION)),
        Optional.ofNullable(given.get("SharedAccessSignature")).map(sas -> sas(sas, CONNECTION)));
  }

  /** The same, with what the spec says in its place. */
  public static AzureAccess of(SourcePath path, AzureSpec spec, Settings settings) {
    AzureAccess usual = of(path, settings);
    Optional<String> key =
        spec.keyVariable().map(name -> key(settings.named("source.azure", name), name));
    Optional<String> sas =
        spec.sasVariable().map(name -> sas(settings.named("source.azure", name), name));
    boolean own = key.isPresent() || sas.isPresent();
    return new AzureAccess(
        usual.container,
        usual.host,
        spec.endpoint().map(URI::toString).or(usual::endpoint),
        own ? key : usual.key,
        own ? sas : usual.sas);
  }

  public String account() {
    return account(host);
  }

  public String blobEndpoint() {
    return endpoint.orElse("https://" + blobHost());
  }

  public String blobHost() {
    return host.replaceFirst("\\.dfs\\.", ".blob.");
  }

  private static String account(String host) {
    return host.substring(0, host.indexOf('.'));
  }

  private static Map<String, String> connection(Settings settings, String account) {
    Map<String, String> parts = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    for (String part : settings.get(CONNECTION).orElse("").split(";", -1)) {
      String[] pair = part.strip().split("=", 2);
      if (pair.length == 2) {
        parts.put(pair[0], pair[1]);
      }
    }
    // One with a signature has only endpoints to name its account.
    boolean fits =
        parts.containsKey("AccountName")
            ? account.equals(parts.get("AccountName"))
            : parts.getOrDefault("BlobEndpoint", "").startsWith("https://" + account + ".");
    return fits ? parts : Map.of();
  }

  // The SDK's own errors for these two would quote them.
  private static String key(String key, String variable) {
    if (!key.strip().matches("[A-Za-z0-9+/]+={0,2}")) {
      throw new SpecException(
          "The variable %s does not hold a storage account's key.".formatted(variable));
    }
    return key.strip();
  }

  private static String sas(String sas, String variable) {
    if (!sas.strip().matches("\\??([\\w%&=.:,+/~-]*&)?sig=[\\w%&=.:,+/~-]+")) {
      throw new SpecException(
          "The variable %s does not hold a shared access signature, such as sv=...&sig=..."
              .formatted(variable));
    }
    return sas.strip().replaceFirst("^\\?", "");
  }

  @Override
  public String toString() {
    return container + "@" + host;
  }
}
