package io.lading.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lading.SpecException;
import io.lading.settings.Settings;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Finds what a request's bearer token is allowed to do. */
public final class ApiTokens {
  enum Permission {
    NONE,
    READ,
    WRITE
  }

  private final String full;
  private final Optional<String> readOnly;
  private final boolean generated;

  public ApiTokens(Settings settings) {
    Optional<String> given = token(settings, "LADING_API_TOKEN");
    this.generated = given.isEmpty();
    this.full = given.orElseGet(ApiTokens::generate);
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

  private static String generate() {
    byte[] bytes = new byte[24];
    new SecureRandom().nextBytes(bytes);
    return HexFormat.of().formatHex(bytes);
  }

  /** The token to tell the user, if none was set. */
  public Optional<String> generated() {
    return generated ? Optional.of(full) : Optional.empty();
  }

  Permission permissionOf(@Nullable String authorization) {
    String scheme = "Bearer ";
    if (authorization == null
        || !authorization.regionMatches(true, 0, scheme, 0, scheme.length())) {
      return Permission.NONE;
    }
    byte[] offered = authorization.substring(scheme.length()).strip().getBytes(UTF_8);
    // This comparison takes as long whatever the secret is.
    Predicate<String> matches = token -> MessageDigest.isEqual(offered, token.getBytes(UTF_8));
    return matches.test(full)
        ? Permission.WRITE
        : readOnly.filter(matches).isPresent() ? Permission.READ : Permission.NONE;
  }
}
