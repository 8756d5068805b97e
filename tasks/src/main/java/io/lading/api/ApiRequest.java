package io.lading.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import io.lading.LadingException;
import io.lading.access.SpecAccessPolicy;
import io.lading.ledger.Ledger;
import io.lading.ledger.access.Actor;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.runtime.StageServices;
import io.lading.spec.IngestionSpec;
import io.lading.spec.SpecDocument;
import io.lading.spec.TenantName;
import io.lading.spec.parse.SpellingSuggestion;
import io.lading.upkeep.IngestionActions;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.Arrays;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.util.Fields;

/** One request's parameters and body. An invalid one causes an {@link ApiException}. */
final class ApiRequest {
  /** As much as a spec file may have under Airflow. */
  private static final int MAX_BODY_BYTES = 100_000;

  private final Request request;
  private final Map<String, String> path;
  private final Fields query;
  private final ApiCaller caller;

  ApiRequest(Request request, ApiRoute route, ApiCaller caller) {
    this.request = request;
    this.caller = caller;
    this.path = route.path().getPathParams(Request.getPathInContext(request));
    this.query = route.open() ? Fields.EMPTY : Request.extractQueryParameters(request, UTF_8);
    query.getNames().forEach(name -> checkKnown("parameter", name, route.query()));
  }

  ApiCaller caller() {
    return caller;
  }

  /** The services, with this request's token as the actor in the audit log. */
  StageServices acting(StageServices services) {
    return services.with(Actor.ofToken(caller.name()));
  }

  /** The changes that its token makes to the ingestion that {@code {id}} names. */
  IngestionActions actions(StageServices services) {
    return new IngestionActions(acting(services), ingestion(services.ledger()));
  }

  /** The spec in the body, if the policy allows it. */
  IngestionSpec spec(SpecAccessPolicy policy) {
    return policy.admit(body(), caller.tenant(), caller.tenant().orElse(TenantName.DEFAULT));
  }

  String segment(String name) {
    return requireNonNull(path.get(name));
  }

  /**
   * The one that {@code {id}} names, by its id or else by its name. Another tenant's does not
   * exist.
   */
  Ingestion ingestion(Ledger ledger) {
    String id = segment("id");
    return whole(id)
        .flatMap(number -> ledger.ingestions().find(number))
        .or(() -> ledger.ingestions().find(id))
        .filter(caller::sees)
        .orElseThrow(() -> ApiException.notFound("ingestion " + id));
  }

  /** What a number in the path names. */
  JsonNode named(String parameter, String what, Function<Long, Optional<JsonNode>> finder) {
    String id = segment(parameter);
    return whole(id).flatMap(finder).orElseThrow(() -> ApiException.notFound(what + " " + id));
  }

  List<String> all(String name) {
    return query.getValuesOrEmpty(name).stream()
        .filter(value -> !value.isEmpty())
        .map(value -> checked(name, value))
        .toList();
  }

  Optional<String> text(String name) {
    if (all(name).size() > 1) {
      throw new ApiException(400, "Give %s only once.".formatted(name));
    }
    return all(name).stream().findFirst();
  }

  Optional<Long> number(String name, long most) {
    return text(name)
        .map(
            text ->
                whole(text)
                    .filter(number -> number >= 1 && number <= most)
                    .orElseThrow(
                        () -> invalid(name, text, "expected a whole number from 1 to " + most)));
  }

  int limit() {
    return number("limit", 500).orElse(50L).intValue();
  }

  /** The key that an earlier page's {@code next} stands for. */
  Optional<String> cursor() {
    return text("cursor")
        .map(
            cursor ->
                parse(
                    "cursor",
                    cursor,
                    text ->
                        checked("cursor", new String(Base64.getUrlDecoder().decode(text), UTF_8))));
  }

  Optional<Long> numberCursor() {
    return cursor()
        .map(
            key ->
                whole(key)
                    .orElseThrow(
                        () -> new ApiException(400, "The cursor belongs to another list.")));
  }

  String body() {
    try (InputStream in = Request.asInputStream(request)) {
      byte[] bytes = in.readNBytes(MAX_BODY_BYTES + 1);
      if (bytes.length > MAX_BODY_BYTES) {
        throw new ApiException(413, "A body may have %s bytes at most.".formatted(MAX_BODY_BYTES));
      }
      return checked("body", UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString());
    } catch (CharacterCodingException e) {
      throw new ApiException(400, "The body is not UTF-8.");
    } catch (IOException e) {
      throw new ApiException(400, "Cannot read the body: " + LadingException.reason(e));
    }
  }

  /** The texts of a JSON object that may have these fields. No body is an empty object. */
  Map<String, String> fields(String... known) {
    String body = body();
    JsonNode json = SpecDocument.parse(body.isBlank() ? "{}" : body, "the body");
    if (!json.isObject()) {
      throw new ApiException(400, "The body must be a JSON object.");
    }
    Map<String, String> fields = new HashMap<>();
    for (Map.Entry<String, JsonNode> field : json.properties()) {
      checkKnown("field", field.getKey(), List.of(known));
      if (field.getValue().isTextual()) {
        fields.put(field.getKey(), checked(field.getKey(), field.getValue().asText()));
      } else if (!field.getValue().isNull()) {
        throw invalid(field.getKey(), field.getValue().toString(), "expected text");
      }
    }
    return fields;
  }

  /** Applies a parser that throws {@link IllegalArgumentException} with what it expected. */
  static <T> Optional<T> field(
      Map<String, String> fields, String name, Function<String, T> parser) {
    return Optional.ofNullable(fields.get(name)).map(text -> parse(name, text, parser));
  }

  static <E extends Enum<E>> E choice(String name, String text, E[] choices) {
    return Arrays.stream(choices)
        .filter(choice -> choice.name().equalsIgnoreCase(text))
        .findFirst()
        .orElseThrow(
            () ->
                invalid(
                    name,
                    text,
                    "expected one of " + Arrays.toString(choices).toLowerCase(Locale.ROOT)));
  }

  private static <T> T parse(String name, String text, Function<String, T> parser) {
    try {
      return parser.apply(text);
    } catch (IllegalArgumentException e) {
      throw invalid(name, text, String.valueOf(e.getMessage()));
    }
  }

  private static Optional<Long> whole(String text) {
    return text.matches("\\d{1,18}") ? Optional.of(Long.valueOf(text)) : Optional.empty();
  }

  private static String checked(String name, String text) {
    if (text.indexOf('\0') >= 0) {
      throw new ApiException(400, "The %s holds a NUL character.".formatted(name));
    }
    return text;
  }

  private static void checkKnown(String kind, String name, List<String> known) {
    if (!known.contains(name)) {
      throw new ApiException(
          400,
          "Unknown %s %s.%s".formatted(kind, name, SpellingSuggestion.didYouMean(name, known)));
    }
  }

  private static ApiException invalid(String name, String text, String why) {
    return new ApiException(400, "Invalid %s '%s': %s.".formatted(name, text, why));
  }
}
