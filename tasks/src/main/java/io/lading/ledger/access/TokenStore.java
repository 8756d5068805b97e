package io.lading.ledger.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lading.SpecException;
import io.lading.ledger.db.LedgerDatabase;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.HexFormat;
import java.util.Optional;

/**
 * Stores the named tokens of the API, as hashes. A token is random and long, so a fast hash is
 * enough.
 */
public final class TokenStore {
  private static final String PREFIX = "lading_";
  private static final String SELECT =
      "SELECT name, tenant, upper(role COLLATE \"C\") FROM api_tokens WHERE ";

  /** A token, without its secret. */
  public record NamedToken(String name, String tenant, AccessRole role) {}

  private final LedgerDatabase database;

  public TokenStore(LedgerDatabase database) {
    this.database = database;
  }

  /** Random text that cannot be guessed. */
  public static String newSecret() {
    byte[] bytes = new byte[24];
    new SecureRandom().nextBytes(bytes);
    return HexFormat.of().formatHex(bytes);
  }

  /** Gives the secret, which cannot be found out again. */
  public String create(NamedToken token, Optional<Instant> expiry) {
    String secret = PREFIX + newSecret();
    database.statements(
        handle ->
            handle.execute(
                "INSERT INTO api_tokens (name, tenant, role, sha256, expires_at) VALUES (?, ?, ?, ?, CAST(? AS timestamptz)) ON CONFLICT DO NOTHING",
                token.name(),
                token.tenant(),
                token.role().toString(),
                hash(secret),
                expiry.map(Instant::toString).orElse(null)));
    if (select("sha256 = ?", hash(secret)).isEmpty()) {
      throw new SpecException(
          "The name %s is taken. Even a revoked token keeps its name, because the audit log refers to it."
              .formatted(token.name()));
    }
    return secret;
  }

  /** The token with this secret, unless it has expired or was revoked. */
  public Optional<NamedToken> withSecret(String secret) {
    return secret.startsWith(PREFIX)
        ? select(
            "sha256 = ? AND revoked_at IS NULL AND coalesce(expires_at > now(), true)",
            hash(secret))
        : Optional.empty();
  }

  /** The error leaves out the name, which may be a secret that was given in its place. */
  public NamedToken named(String name) {
    return select("name = ?", name)
        .orElseThrow(
            () -> new SpecException("There is no token of that name. See: lading token list"));
  }

  public void revoke(NamedToken token) {
    database.statements(
        handle ->
            handle.execute(
                "UPDATE api_tokens SET revoked_at = coalesce(revoked_at, now()) WHERE name = ?",
                token.name()));
  }

  private Optional<NamedToken> select(String condition, String value) {
    return database.statements(
        handle ->
            handle
                .select(SELECT + condition, value)
                .map(
                    (row, context) ->
                        new NamedToken(
                            row.getString(1),
                            row.getString(2),
                            AccessRole.valueOf(row.getString(3))))
                .findOne());
  }

  private static String hash(String secret) {
    try {
      return HexFormat.of()
          .formatHex(MessageDigest.getInstance("SHA-256").digest(secret.getBytes(UTF_8)));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }
}
