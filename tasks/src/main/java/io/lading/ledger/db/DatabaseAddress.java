package io.lading.ledger.db;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lading.SpecException;
import io.lading.settings.Settings;
import java.net.URLDecoder;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Where a PostgreSQL database is. The password is kept out of the URL, and so out of messages. */
public record DatabaseAddress(String url, String user, String password) {
  // The user and password are matched only if the rest makes no sense without: a query may hold
  // '@'.
  private static final Pattern URL =
      Pattern.compile(
          "(?:jdbc:)?postgres(?:ql)?://(?:([^:/]*)(?::(.*))?@)??"
              + "((?:(?:\\[[^]]+]|[\\w.-]++)(?::\\d+)?,?)*)(/[^@?]*)?(?:\\?(.*))?");

  /** From LADING_DB_URL, in JDBC's or libpq's form, LADING_DB_USER and LADING_DB_PASSWORD. */
  public static Optional<DatabaseAddress> of(Settings settings) {
    return settings.get("LADING_DB_URL").map(url -> parse(url, settings));
  }

  private static DatabaseAddress parse(String text, Settings settings) {
    Matcher url = URL.matcher(text.strip());
    if (!url.matches()) {
      throw new SpecException(
          "Invalid LADING_DB_URL: expected postgresql://USER:PASSWORD@HOST:PORT/DATABASE.");
    }
    String user = decode(url.group(1));
    String password = decode(url.group(2));
    StringJoiner query = new StringJoiner("&", "?", "").setEmptyValue("");
    for (String parameter : Objects.toString(url.group(5), "").split("&", -1)) {
      if (parameter.startsWith("user=")) {
        user = decode(parameter.substring("user=".length()));
      } else if (parameter.startsWith("password=")) {
        password = decode(parameter.substring("password=".length()));
      } else if (!parameter.isEmpty()) {
        query.add(forJdbc(parameter));
      }
    }
    return new DatabaseAddress(
        "jdbc:postgresql://" + url.group(3) + Objects.toString(url.group(4), "/") + query,
        settings
            .get("LADING_DB_USER")
            .orElse(user.isEmpty() ? System.getProperty("user.name") : user),
        settings.get("LADING_DB_PASSWORD").orElse(password));
  }

  /** The driver passes over libpq's spellings in silence, even those that ask for safety. */
  private static String forJdbc(String parameter) {
    return switch (parameter) {
      case "sslrootcert=system" ->
          "sslmode=verify-full&sslfactory=org.postgresql.ssl.DefaultJavaSSLFactory";
      case "target_session_attrs=read-write", "target_session_attrs=primary" ->
          "targetServerType=primary";
      case "target_session_attrs=any" -> "targetServerType=any";
      default ->
          parameter
              .replaceFirst("^channel_binding=", "channelBinding=")
              .replaceFirst("^connect_timeout=", "connectTimeout=");
    };
  }

  private static String decode(@Nullable String text) {
    try {
      return text == null ? "" : URLDecoder.decode(text.replace("+", "%2B"), UTF_8);
    } catch (IllegalArgumentException notEncoded) {
      return Objects.toString(text);
    }
  }

  /** For an Iceberg JDBC catalog in the same database. */
  public Map<String, String> asCatalogProperties() {
    Map<String, String> properties = new HashMap<>(Map.of("uri", url, "jdbc.user", user));
    // With none at all, the driver looks in .pgpass.
    if (!password.isEmpty()) {
      properties.put("jdbc.password", password);
    }
    return properties;
  }

  @Override
  public String toString() {
    return url.replaceFirst("^jdbc:", "").replaceFirst("\\?.*", "");
  }

  /** The same, but a standby will do if no primary answers. */
  public DatabaseAddress orStandby() {
    return url.contains("targetServerType=")
        ? this
        : new DatabaseAddress(
            url + (url.contains("?") ? "&" : "?") + "targetServerType=preferPrimary",
            user,
            password);
  }
}
