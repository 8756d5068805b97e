package io.lading.spec;

/** The names of tenants. */
public final class TenantName {
  /**
   * The tenant of every ingestion whose spec names none. The server's variables are its allow
   * lists.
   */
  public static final String DEFAULT = "default";

  private TenantName() {}

  /** Throws {@link IllegalArgumentException} unless a tenant may have this name. */
  public static String check(String name) {
    if (!name.matches("[a-z][a-z0-9_-]{0,62}")) {
      throw new IllegalArgumentException(
          "expected a small letter, then up to 62 small letters, digits, '_' and '-'");
    }
    return name;
  }
}
