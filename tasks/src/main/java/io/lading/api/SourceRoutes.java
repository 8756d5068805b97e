package io.lading.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.util.RawValue;
import io.lading.access.SpecAccessPolicy;
import io.lading.estimate.LoadEstimator;
import io.lading.format.RecordFields;
import io.lading.ledger.ingestion.Ingestion;
import io.lading.ledger.ingestion.SourceState;
import io.lading.preview.ConnectionCheck;
import io.lading.preview.SourcePreview;
import io.lading.runtime.StageServices;
import io.lading.schema.infer.TypeInference;
import io.lading.schema.value.ValueFormatter;
import io.lading.settings.Settings;
import io.lading.source.FileSource;
import io.lading.spec.IngestionSpec;
import io.lading.spec.source.PresetName;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.function.Function;
import org.apache.iceberg.types.Types.NestedField;

/**
 * Previews, estimates and checks a source without loading it. The spec is a registered one, or is
 * in the request.
 */
final class SourceRoutes {
  private final StageServices services;
  private final SpecAccessPolicy policy;
  private final Settings settings;

  /** Each look holds parsed files in the heap that the server's runs need. */
  private final Semaphore looks = new Semaphore(2, true);

  SourceRoutes(StageServices services, SpecAccessPolicy policy, Settings settings) {
    this.settings = settings;
    this.services = services;
    this.policy = policy;
  }

  List<ApiRoute> routes() {
    return List.of(
        ApiRoute.api("POST /test-connection", request -> test(request.spec(policy))),
        ApiRoute.api("POST /preview", request -> preview(request.spec(policy), Optional.empty())),
        ApiRoute.api("POST /ingestions/{id}/test-connection", request -> test(registered(request))),
        ApiRoute.api("POST /ingestions/{id}/preview", this::previewRegistered),
        ApiRoute.api("POST /estimate", this::estimate),
        ApiRoute.api("POST /ingestions/{id}/estimate", this::estimateRegistered));
  }

  private IngestionSpec registered(ApiRequest request) {
    return policy.admit(request.ingestion(services.ledger())).spec();
  }

  private ApiResponse test(IngestionSpec spec) {
    List<ConnectionCheck.Check> checks = ConnectionCheck.of(services, spec);
    ObjectNode json =
        JsonNodeFactory.instance
            .objectNode()
            .put("ok", checks.stream().allMatch(ConnectionCheck.Check::ok));
    ArrayNode list = json.putArray("checks");
    checks.forEach(
        check ->
            list.addObject()
                .put("name", check.name())
                .put("ok", check.ok())
                .put("message", check.message()));
    return ApiResponse.ok(json);
  }

  private ApiResponse previewRegistered(ApiRequest request) {
    Ingestion ingestion = policy.admit(request.ingestion(services.ledger()));
    return preview(ingestion.spec(), Optional.of(ingestion.sourceState()));
  }

  private ApiResponse preview(IngestionSpec spec, Optional<SourceState> state) {
    return look(spec, source -> describe(SourcePreview.of(spec, state, source, services.spark())));
  }

  private ApiResponse estimate(ApiRequest request) {
    IngestionSpec spec = request.spec(policy);
    return look(
        spec, source -> LoadEstimator.ofSpec(spec, source, services.spark(), settings).toJson());
  }

  private ApiResponse estimateRegistered(ApiRequest request) {
    Ingestion ingestion = policy.admit(request.ingestion(services.ledger()));
    return look(
        ingestion.spec(),
        source -> LoadEstimator.ofIngestion(services, ingestion, source, settings).toJson());
  }

  private ApiResponse look(IngestionSpec spec, Function<FileSource, JsonNode> reading) {
    looks.acquireUninterruptibly();
    try (FileSource source = services.sources().apply(spec.source())) {
      return ApiResponse.ok(reading.apply(source));
    } finally {
      looks.release();
    }
  }

  private static JsonNode describe(SourcePreview preview) {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    json.put("preset", preview.preset().map(PresetName::key).orElse(null));
    preview.notes().forEach(json.putArray("notes")::add);
    ArrayNode files = json.putArray("files");
    for (SourcePreview.PreviewedFile file : preview.files()) {
      ObjectNode entry =
          files
              .addObject()
              .put("path", file.path())
              .put("ok", file.good())
              .put("description", file.description());
      file.warnings().forEach(entry.putArray("warnings")::add);
    }
    ArrayNode columns = json.putArray("columns");
    preview
        .columns()
        .forEach(
            column ->
                columns
                    .addObject()
                    .put("name", column.name())
                    .put("type", TypeInference.describe(column.type())));
    String[] names = preview.columns().stream().map(NestedField::name).toArray(String[]::new);
    ArrayNode rows = json.putArray("rows");
    // As they are written, because parsing them again would round their numbers.
    preview
        .rows()
        .forEach(
            row ->
                rows.addRawValue(
                    new RawValue(ValueFormatter.asJson(new RecordFields(names, row.toArray())))));
    return json;
  }
}
