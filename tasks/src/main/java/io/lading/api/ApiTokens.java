package io.lading.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lading.SpecException;
import io.lading.ledger.access.AccessRole;
import io.lading.ledger.access.TokenStore;
import io.lading.settings.Settings;
import java.security.MessageDigest;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Finds whose bearer token a request has: one of the server's two, or a named one. */
public final class ApiTokens {
  private final String full;
  private final Optional<String> readOnly;
  private final boolean generated;

  public ApiTokens(Settings settings) {
    Optional<String> given = token(settings, "LADING_API_TOKEN");
    this.generated = given.isEmpty();
    this.full = given.orElseGet(TokenStore::newSecret);
    this.readOnly = token(settings, "LADING_API_READ_TOKEN");
    if (readOnly.equals(given) && !generated) {
      throw new SpecException("LADING_API_READ_TOKEN must differ from LADING_API_TOKEN.");
    }
  }

  // A secret that was made from a file often ends with a line break.
  private static Optional<String> token(Settings settings, String name) {
    Optional<String> token = settings.get(name).map(String::strip);
    if (token.isPresent() && !token.get().matches("[!-~]+")) {
      throw new SpecException(
          "Invalid %s: expected ASCII letters, digits and marks, with no space.".formatted(name));
    }
    return token;
  }

  /** The token to tell the user, if none was set. */
  public Optional<String> generated() {
    return generated ? Optional.of(full) : Optional.empty();
  }

  /** The server's own tokens need no ledger. */
  Optional<ApiCaller> callerOf(@Nullable String authorization, TokenStore named) {
    String scheme = "Bearer ";
    if (authorization == null
        || !authorization.regionMatches(true, 0, scheme, 0, scheme.length())) {
      return Optional.empty();
    }
    String offered = authorization.substring(scheme.length()).strip();
    // This comparison takes as long whatever the secret is.
    Predicate<String> matches =
        token -> MessageDigest.isEqual(offered.getBytes(UTF_8), token.getBytes(UTF_8));
    if (matches.test(full)) {
      return Optional.of(new ApiCaller("LADING_API_TOKEN", Optional.empty(), AccessRole.ADMIN));
    } else if (readOnly.filter(matches).isPresent()) {
      return Optional.of(
          new ApiCaller("LADING_API_READ_TOKEN", Optional.empty(), AccessRole.VIEWER));
    }
    return named
        .withSecret(offered)
        .map(token -> new ApiCaller(token.name(), Optional.of(token.tenant()), token.role()));
  }
}
