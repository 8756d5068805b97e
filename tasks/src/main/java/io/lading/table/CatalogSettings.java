package io.lading.table;

import io.lading.SpecException;
import io.lading.azure.AzureAccess;
import io.lading.settings.Settings;
import io.lading.spec.source.SourcePath;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import software.amazon.awssdk.core.exception.SdkClientException;
import software.amazon.awssdk.regions.providers.AwsProfileRegionProvider;

/** Iceberg's catalog properties: LADING_CATALOG_* over what the other variables imply. */
final class CatalogSettings {
  private CatalogSettings() {}

  /**
   * @param ledgerDatabase the {@code uri}, {@code jdbc.user} and {@code jdbc.password} of the
   *     default catalog
   */
  static Map<String, String> of(Settings settings, Map<String, String> ledgerDatabase) {
    Map<String, String> given = settings.properties("LADING_CATALOG_");
    Map<String, String> properties = new HashMap<>();
    String type = type(given);
    if (type.equals("jdbc")) {
      properties.putAll(given.containsKey("uri") ? Map.of() : ledgerDatabase);
      properties.put("type", "jdbc");
      properties.put("jdbc.schema-version", "V1");
      properties.put("retryable_status_codes", "57P01,57P02,57P03,08001,25006");
      if (given.getOrDefault("uri", "jdbc:postgresql:").startsWith("jdbc:postgresql:")) {
        properties.put("jdbc.socketTimeout", "120");
        properties.put("jdbc.targetServerType", "primary");
      }
    } else if (type.equals("rest")) {
      // A commit that waits for ever keeps its ingestion's turn to publish.
      properties.put("rest.client.connection-timeout-ms", "30000");
      properties.put("rest.client.socket-timeout-ms", "120000");
      // Iceberg would renew a token by exchanging it, which most identity providers refuse. Without
      // a credential, there is no other way.
      if (given.containsKey("credential")) {
        properties.put("token-exchange-enabled", "false");
      }
    }
    if (type.equals("glue")
        && settings.get("LADING_WAREHOUSE").isEmpty()
        && !given.containsKey("warehouse")) {
      throw new SpecException("A Glue catalog needs LADING_WAREHOUSE, such as s3://lake/tables.");
    }
    if (type.equals("jdbc") || settings.get("LADING_WAREHOUSE").isPresent()) {
      properties.put("warehouse", settings.warehouse());
    }
    properties.put("io-impl", WarehouseFileIO.class.getName());
    addAws(settings, type, properties);
    addAzure(settings, properties);
    addGoogle(settings, properties);
    properties.putAll(given);
    return properties;
  }

  private static String type(Map<String, String> given) {
    String type = given.containsKey("catalog-impl") ? "" : given.getOrDefault("type", "jdbc");
    if (!type.matches("|jdbc|rest|glue")) {
      throw new SpecException(
          "Invalid LADING_CATALOG_TYPE '%s': expected jdbc, rest or glue.".formatted(type));
    } else if (type.equals("rest") && !given.containsKey("uri")) {
      throw new SpecException("A REST catalog needs LADING_CATALOG_URI.");
    } else if (type.equals("jdbc") && !given.getOrDefault("uri", "jdbc:").startsWith("jdbc:")) {
      throw new SpecException(
          "LADING_CATALOG_URI is not a JDBC URL. For a REST catalog, set LADING_CATALOG_TYPE=rest.");
    } else if (given.getOrDefault("uri", "").matches("https?://[^/]*@.*")) {
      throw new SpecException(
          "LADING_CATALOG_URI holds credentials. Give them as LADING_CATALOG_CREDENTIAL or LADING_CATALOG_TOKEN.");
    }
    return type;
  }

  private static void addAws(Settings settings, String type, Map<String, String> properties) {
    settings
        .awsEndpoint("S3")
        .ifPresentOrElse(
            endpoint ->
                properties.putAll(Map.of("s3.endpoint", endpoint, "s3.path-style-access", "true")),
            () -> properties.put("s3.cross-region-access-enabled", "true"));
    settings.awsEndpoint("GLUE").ifPresent(endpoint -> properties.put("glue.endpoint", endpoint));
    // S3's client finds a bucket from any region. Each region has a Glue of its own, so that one
    // is left to the SDK's search.
    settings
        .awsRegion()
        .or(() -> type.matches("jdbc|rest") ? Optional.of(profileRegion()) : Optional.empty())
        .ifPresent(region -> properties.put("client.region", region));
  }

  /** The SDK's whole search would end by waiting for EC2's metadata service. */
  private static String profileRegion() {
    try {
      return new AwsProfileRegionProvider().getRegion().id();
    } catch (SdkClientException | IllegalArgumentException noneOrMalformed) {
      return "us-east-1";
    }
  }

  private static void addAzure(Settings settings, Map<String, String> properties) {
    SourcePath warehouse = settings.warehousePath();
    if (warehouse.store() != SourcePath.Store.AZURE) {
      return;
    }
    AzureAccess access = AzureAccess.of(warehouse, settings);
    // Iceberg looks them up by the host as the table's location spells it.
    for (String host : new String[] {access.host(), access.blobHost()}) {
      access.endpoint().ifPresent(url -> properties.put("adls.connection-string." + host, url));
      access.sas().ifPresent(sas -> properties.put("adls.sas-token." + host, sas));
    }
    access
        .key()
        .ifPresent(
            key -> {
              properties.put("adls.auth.shared-key.account.name", access.account());
              properties.put("adls.auth.shared-key.account.key", key);
            });
  }

  private static void addGoogle(Settings settings, Map<String, String> properties) {
    settings
        .gcsEmulator()
        .ifPresent(
            url ->
                properties.putAll(
                    Map.of(
                        "gcs.service.host",
                        url,
                        "gcs.no-auth",
                        "true",
                        "gcs.project-id",
                        "unused")));
  }
}
