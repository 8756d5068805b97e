openapi: 3.1.0
info:
  title: Lading
  version: "1"
  description: Creates ingestions, runs them, and says of each file whether it was loaded.
  license: {name: Apache-2.0, identifier: Apache-2.0}
security:
  - token: []
paths:
  /api/v1/ingestions:
    get:
      operationId: listIngestions
      summary: List the ingestions by name, with their health
      parameters:
        - $ref: "#/components/parameters/label"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/cursor"
      responses:
        "200":
          description: OK
          content: {application/json: {schema: {$ref: "#/components/schemas/Ingestions"}}}
        default: {$ref: "#/components/responses/Problem"}
    post:
      operationId: createIngestion
      x-role: admin
      summary: Create an ingestion
      requestBody: {$ref: "#/components/requestBodies/Spec"}
      responses:
        "201":
          description: Created. Location has its address.
          content: {application/json: {schema: {$ref: "#/components/schemas/Ingestion"}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/ingestions/{id}:
    get:
      operationId: getIngestion
      summary: Get an ingestion
      parameters:
        - $ref: "#/components/parameters/id"
      responses:
        "200":
          description: OK
          content: {application/json: {schema: {$ref: "#/components/schemas/Ingestion"}}}
        default: {$ref: "#/components/responses/Problem"}
    put:
      operationId: replaceIngestion
      x-role: admin
      summary: Replace its spec
      description: >-
        It keeps its name and its table. One that belongs to a spec file answers 409.
      parameters:
        - $ref: "#/components/parameters/id"
      requestBody: {$ref: "#/components/requestBodies/Spec"}
      responses:
        "200":
          description: OK
          content: {application/json: {schema: {$ref: "#/components/schemas/Ingestion"}}}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      operationId: deleteIngestion
      x-role: admin
      summary: Delete it
      description: >-
        Its table and the record of its files stay, so that made again it loads nothing twice.
      parameters:
        - $ref: "#/components/parameters/id"
      responses:
        "204":
          description: Deleted
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/ingestions/{id}/pause:
    post:
      operationId: pauseIngestion
      summary: Keep it from starting runs
      parameters:
        - $ref: "#/components/parameters/id"
      responses:
        "200":
          description: OK
          content: {application/json: {schema: {$ref: "#/components/schemas/Ingestion"}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/ingestions/{id}/resume:
    post:
      operationId: resumeIngestion
      summary: Let it run again
      parameters:
        - $ref: "#/components/parameters/id"
      responses:
        "200":
          description: OK
          content: {application/json: {schema: {$ref: "#/components/schemas/Ingestion"}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/ingestions/{id}/test-connection:
    post:
      operationId: testIngestion
      summary: Try its source and the catalog
      parameters:
        - $ref: "#/components/parameters/id"
      responses:
        "200":
          description: OK
          content: {application/json: {schema: {$ref: "#/components/schemas/Checks"}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/ingestions/{id}/preview:
    post:
      operationId: previewIngestion
      summary: Read the start of its first files
      parameters:
        - $ref: "#/components/parameters/id"
      responses:
        "200":
          description: OK
          content: {application/json: {schema: {$ref: "#/components/schemas/Preview"}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/test-connection:
    post:
      operationId: testSpec
      summary: Try the source of a spec and the catalog
      requestBody: {$ref: "#/components/requestBodies/Spec"}
      responses:
        "200":
          description: OK
          content: {application/json: {schema: {$ref: "#/components/schemas/Checks"}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/preview:
    post:
      operationId: previewSpec
      summary: Read the start of the first files of a spec
      requestBody: {$ref: "#/components/requestBodies/Spec"}
      responses:
        "200":
          description: OK
          content: {application/json: {schema: {$ref: "#/components/schemas/Preview"}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/estimate:
    post:
      operationId: estimateSpec
      summary: Estimate the rows, size, time and monthly cost of a spec
      description: It lists the whole source, and reads a sample for a few seconds.
      requestBody: {$ref: "#/components/requestBodies/Spec"}
      responses:
        "200":
          description: OK
          content: {application/json: {schema: {$ref: "#/components/schemas/Estimate"}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/ingestions/{id}/estimate:
    post:
      operationId: estimateIngestion
      summary: Estimate the same, with the ledger's counts for what is loaded
      parameters:
        - $ref: "#/components/parameters/id"
      responses:
        "200":
          description: OK
          content: {application/json: {schema: {$ref: "#/components/schemas/Estimate"}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/ingestions/{id}/run:
    post:
      operationId: startRun
      summary: Start a run
      description: >-
        Airflow carries it out if one is configured, and otherwise the server. A paused ingestion answers 409.
      parameters:
        - $ref: "#/components/parameters/id"
      requestBody:
        required: false
        content: {application/json: {schema: {$ref: "#/components/schemas/RunRequest"}}}
      responses:
        "202":
          description: Opened. Location has its address.
          content: {application/json: {schema: {$ref: "#/components/schemas/Run"}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/ingestions/{id}/runs:
    get:
      operationId: listRuns
      summary: List its runs, the newest first
      parameters:
        - $ref: "#/components/parameters/id"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/cursor"
      responses:
        "200":
          description: OK
          content: {application/json: {schema: {$ref: "#/components/schemas/Runs"}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/ingestions/{id}/runs/{run_id}:
    get:
      operationId: getRunOfIngestion
      summary: Get one of its runs
      parameters:
        - $ref: "#/components/parameters/id"
        - $ref: "#/components/parameters/run"
      responses:
        "200":
          description: OK
          content: {application/json: {schema: {$ref: "#/components/schemas/Run"}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/runs/{run_id}:
    get:
      operationId: getRun
      summary: Get a run
      parameters:
        - $ref: "#/components/parameters/run"
      responses:
        "200":
          description: OK
          content: {application/json: {schema: {$ref: "#/components/schemas/Run"}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/runs/{run_id}/abandon:
    post:
      operationId: abandonRun
      summary: End a run as FAILED that nothing is carrying out any more
      description: >-
        It stops no work. If the run is alive after all, its finalize gives the verdict anew.
      parameters:
        - $ref: "#/components/parameters/run"
      responses:
        "200":
          description: OK
          content: {application/json: {schema: {$ref: "#/components/schemas/Run"}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/ingestions/{id}/daily-volume:
    get:
      operationId: getDailyVolume
      summary: Total its runs by the UTC day on which they ended
      parameters:
        - $ref: "#/components/parameters/id"
        - $ref: "#/components/parameters/days"
      responses:
        "200":
          description: OK
          content: {application/json: {schema: {$ref: "#/components/schemas/Days"}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/ingestions/{id}/files:
    get:
      operationId: findFiles
      summary: Find its files, with their history
      description: >-
        The last paths come first. One request looks at 2,000 files, so a page may be short or empty
        though more follow. The list has ended only when next is null.
      parameters:
        - $ref: "#/components/parameters/id"
        - $ref: "#/components/parameters/status"
        - $ref: "#/components/parameters/run_id"
        - $ref: "#/components/parameters/path"
        - $ref: "#/components/parameters/prefix"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/cursor"
      responses:
        "200":
          description: OK
          content: {application/json: {schema: {$ref: "#/components/schemas/Files"}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/ingestions/{id}/retry:
    post:
      operationId: retryFiles
      summary: Queue failed and held files for the next run
      parameters:
        - $ref: "#/components/parameters/id"
      requestBody:
        required: false
        content: {application/json: {schema: {$ref: "#/components/schemas/RetryRequest"}}}
      responses:
        "200":
          description: OK
          content: {application/json: {schema: {$ref: "#/components/schemas/Requeued"}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/ingestions/{id}/reload:
    post:
      operationId: reloadFiles
      summary: Queue files so that the next run replaces their rows
      parameters:
        - $ref: "#/components/parameters/id"
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/ReloadRequest"}}}
      responses:
        "200":
          description: OK
          content: {application/json: {schema: {$ref: "#/components/schemas/Requeued"}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/ingestions/{id}/dismiss:
    post:
      operationId: dismissFiles
      summary: Give up on failed or held files
      description: They load again when they change or are reloaded.
      parameters:
        - $ref: "#/components/parameters/id"
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/DismissRequest"}}}
      responses:
        "200":
          description: OK
          content: {application/json: {schema: {$ref: "#/components/schemas/Dismissed"}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/ingestions/{id}/unload:
    post:
      operationId: unloadFiles
      x-role: admin
      summary: Take some files' rows out of the table
      description: Without `confirm`, it only says what would go.
      parameters:
        - $ref: "#/components/parameters/id"
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/UnloadRequest"}}}
      responses:
        "200":
          description: OK
          content: {application/json: {schema: {$ref: "#/components/schemas/Removal"}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/ingestions/{id}/reset:
    post:
      operationId: resetIngestion
      x-role: admin
      summary: Take out the ingestion's rows, and forget its files and schema decisions
      description: Without `confirm`, it only says what would go.
      parameters:
        - $ref: "#/components/parameters/id"
      requestBody:
        required: false
        content: {application/json: {schema: {$ref: "#/components/schemas/ResetRequest"}}}
      responses:
        "200":
          description: OK
          content: {application/json: {schema: {$ref: "#/components/schemas/Removal"}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/ingestions/{id}/confirm-deletes:
    post:
      operationId: confirmDeletes
      x-role: admin
      summary: Let the next run remove the rows of the deleted files that stopped the last one
      parameters:
        - $ref: "#/components/parameters/id"
      responses:
        "200":
          description: OK
          content: {application/json: {schema: {$ref: "#/components/schemas/Confirmed"}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/ingestions/{id}/deliveries:
    get:
      operationId: listDeliveries
      summary: List which deliveries are in the table, and what the others wait for
      description: The delivery that was found last comes first.
      parameters:
        - $ref: "#/components/parameters/id"
        - $ref: "#/components/parameters/scope"
        - $ref: "#/components/parameters/all"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/cursor"
      responses:
        "200":
          description: OK
          content: {application/json: {schema: {$ref: "#/components/schemas/Deliveries"}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/ingestions/{id}/schema-versions:
    get:
      operationId: listSchemaVersions
      summary: List its schema versions, the newest first
      parameters:
        - $ref: "#/components/parameters/id"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/cursor"
      responses:
        "200":
          description: OK
          content: {application/json: {schema: {$ref: "#/components/schemas/SchemaVersions"}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/ingestions/{id}/schema-versions/{version_id}/approve:
    post:
      operationId: decideSchemaVersion
      summary: Decide a version that waits
      description: >-
        The table changes with the next run. A version that does not wait answers 409.
      parameters:
        - $ref: "#/components/parameters/id"
        - $ref: "#/components/parameters/version"
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/Decision"}}}
      responses:
        "200":
          description: OK
          content: {application/json: {schema: {$ref: "#/components/schemas/Decided"}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/audit:
    get:
      operationId: listAudit
      summary: List the audit log of the token's tenant, the newest first
      description: Only an admin sees the entries about tokens and the tenant itself.
      parameters:
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/cursor"
      responses:
        "200":
          description: OK
          content: {application/json: {schema: {$ref: "#/components/schemas/AuditEntries"}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/ingestions/{id}/audit:
    get:
      operationId: listAuditOfIngestion
      summary: List its entries in the audit log, the newest first
      parameters:
        - $ref: "#/components/parameters/id"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/cursor"
      responses:
        "200":
          description: OK
          content: {application/json: {schema: {$ref: "#/components/schemas/AuditEntries"}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/token:
    get:
      operationId: getToken
      summary: Say what the token may do
      responses:
        "200":
          description: OK
          content: {application/json: {schema: {$ref: "#/components/schemas/Token"}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/openapi.json:
    get:
      operationId: getDescription
      summary: This document
      responses:
        "200":
          description: OK
          content: {application/json: {schema: {type: object}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/health:
    get:
      operationId: getApiHealth
      summary: The same as /health
      security: []
      responses:
        "200":
          description: OK
          content: {application/json: {schema: {$ref: "#/components/schemas/Health"}}}
        default: {$ref: "#/components/responses/Problem"}
  /health:
    get:
      operationId: getHealth
      summary: Whether the server can use its ledger and the catalog
      security: []
      responses:
        "200":
          description: OK
          content: {application/json: {schema: {$ref: "#/components/schemas/Health"}}}
        default: {$ref: "#/components/responses/Problem"}
  /health/ledger:
    get:
      operationId: getLedgerHealth
      summary: Whether the server can use its ledger, for readiness probes
      security: []
      responses:
        "200":
          description: OK
          content: {application/json: {schema: {$ref: "#/components/schemas/Health"}}}
        default: {$ref: "#/components/responses/Problem"}
  /metrics:
    get:
      operationId: getMetrics
      summary: Metrics for Prometheus
      responses:
        "200":
          description: OK
          content: {text/plain: {schema: {type: string}}}
        default: {$ref: "#/components/responses/Problem"}
components:
  securitySchemes:
    token:
      type: http
      scheme: bearer
      description: >-
        GET needs the role viewer, and other methods the role operator, unless x-role names a higher one.
        A named token sees only its own tenant.
  parameters:
    id: {name: id, in: path, required: true, schema: {type: string}, description: "The ingestion's id, or its name."}
    run: {name: run_id, in: path, required: true, schema: {type: integer, format: int64}}
    version: {name: version_id, in: path, required: true, schema: {type: integer}, description: "Its id, not its number."}
    limit: {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 500, default: 50}}
    cursor: {name: cursor, in: query, schema: {type: string}, description: The next of the page before.}
    label: {name: label, in: query, schema: {type: array, items: {type: string}}, description: KEY=VALUE}
    days: {name: days, in: query, schema: {type: integer, minimum: 1, maximum: 366, default: 30}}
    status: {name: status, in: query, schema: {$ref: "#/components/schemas/FileStatus"}, description: The status now.}
    run_id: {name: run_id, in: query, schema: {type: integer, format: int64}, description: The files of this run.}
    path: {name: path, in: query, schema: {type: string}, description: Any part of the path.}
    prefix: {name: prefix, in: query, schema: {type: string}, description: "Its start, whole or from the source on."}
    scope: {name: scope, in: query, schema: {type: string}, description: "Text that the period or folder must contain."}
    all: {name: all, in: query, schema: {type: boolean, default: false}, description: "Also the superseded ones."}
  requestBodies:
    Spec:
      required: true
      content:
        application/json: {schema: {$ref: "#/components/schemas/Spec"}}
        application/yaml: {schema: {$ref: "#/components/schemas/Spec"}}
  responses:
    Problem:
      description: >-
        400 wrong request or spec. 401 no valid token. 403 too low a role, or a spec that the operator does not
        allow. 404 no such thing. 409 not in this state. 413 body too large. 502 the source, the catalog or Airflow
        failed. 503 the ledger does not answer, or too many runs wait.
      content: {application/problem+json: {schema: {$ref: "#/components/schemas/Problem"}}}
  schemas:
    Problem:
      type: object
      description: RFC 9457.
      additionalProperties: false
      required: [type, title, status, detail]
      properties:
        type: {type: string}
        title: {type: string}
        status: {type: integer}
        detail: {type: string, description: "The cause, and what to do."}
    Next: {type: [string, "null"], description: "The cursor of the next page, or null at the end."}
    Preset: {type: [string, "null"], description: "The vendor's preset that is in force, such as aws_cur."}
    FileStatus: {enum: [PENDING, PROCESSING, STAGED, SUCCESS, FAILED, SKIPPED, PERMANENTLY_SKIPPED]}
    Spec:
      type: object
      description: An ingestion spec, with the keys of docs/reference.md.
      required: [source, table]
      examples:
        - {source: {path: "s3://landing/bills"}, table: {name: raw.bills}}
    Ingestion:
      type: object
      additionalProperties: false
      required: [id, name, tenant, owner, paused, table_name, source_path, spec, created_at, updated_at, health,
        last_run_status, last_run_ended_at, last_loaded_at, last_new_file_at, files_loaded, files_pending,
        files_failed, files_skipped, pending_schema_versions, runs_24h, failed_runs_24h, files_loaded_24h,
        files_failed_24h, records_24h, bytes_24h, open_run_id, preset, deliveries_waiting, deliveries_overdue,
        deliveries_failed, delta_problem]
      properties:
        id: {type: integer, format: int64}
        name: {type: string}
        tenant: {type: string}
        owner: {enum: [file, api]}
        paused: {type: boolean}
        table_name: {type: string}
        source_path: {type: string}
        spec: {$ref: "#/components/schemas/Spec"}
        created_at: {type: string, format: date-time}
        updated_at: {type: string, format: date-time}
        health: {enum: [healthy, new, stale, attention, failing, paused]}
        last_run_status: {enum: [SUCCESS, PARTIAL, FAILED, null]}
        last_run_ended_at: {type: [string, "null"], format: date-time}
        last_loaded_at: {type: [string, "null"], format: date-time}
        last_new_file_at: {type: [string, "null"], format: date-time}
        files_loaded: {type: integer, format: int64}
        files_pending: {type: integer, format: int64}
        files_failed: {type: integer, format: int64}
        files_skipped: {type: integer, format: int64}
        pending_schema_versions: {type: integer, format: int64}
        runs_24h: {type: integer, format: int64}
        failed_runs_24h: {type: integer, format: int64}
        files_loaded_24h: {type: integer, format: int64}
        files_failed_24h: {type: integer, format: int64}
        records_24h: {type: integer, format: int64}
        bytes_24h: {type: integer, format: int64}
        preset: {$ref: "#/components/schemas/Preset"}
        deliveries_waiting: {type: integer, format: int64}
        deliveries_overdue: {type: integer, format: int64, description: "Those of the waiting ones that are late."}
        deliveries_failed: {type: integer, format: int64}
        delta_problem: {type: [string, "null"], description: "Why the Delta log is behind the table."}
        open_run_id: {type: [integer, "null"], format: int64, description: "Its oldest open run, but for one that later runs left behind over a day ago."}
    Ingestions:
      type: object
      additionalProperties: false
      required: [items, next]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/Ingestion"}}
        next: {$ref: "#/components/schemas/Next"}
    Run:
      type: object
      description: Its totals are filled in when it ends. Until then, see progress.
      additionalProperties: false
      required: [id, ingestion_id, run_key, attempt, trigger, status, run_date, started_at, ended_at,
        duration_seconds, files_listed, shards, files_processed, files_failed, files_skipped, records_ingested,
        records_rejected, bytes_read, snapshot_id, metadata_location, errors, transforms, progress, preset,
        files_left_out, notes, warnings, bytes_written, cpu_seconds, requests]
      properties:
        id: {type: integer, format: int64}
        ingestion_id: {type: integer, format: int64}
        run_key: {type: string}
        attempt: {type: integer, format: int64}
        trigger: {enum: [manual, scheduled, backfill, api, watch]}
        status: {enum: [RUNNING, SUCCESS, PARTIAL, FAILED]}
        run_date: {type: [string, "null"], format: date}
        started_at: {type: string, format: date-time}
        ended_at: {type: [string, "null"], format: date-time}
        duration_seconds: {type: number}
        files_listed: {type: integer, format: int64}
        shards: {type: integer, format: int64}
        files_processed: {type: integer, format: int64}
        files_failed: {type: integer, format: int64}
        files_skipped: {type: integer, format: int64}
        records_ingested: {type: integer, format: int64}
        records_rejected: {type: integer, format: int64}
        bytes_read: {type: integer, format: int64}
        bytes_written: {type: integer, format: int64, description: "Of the data files that it added to the table."}
        cpu_seconds: {type: number}
        requests: {$ref: "#/components/schemas/Requests"}
        snapshot_id: {type: [integer, "null"], format: int64}
        metadata_location: {type: [string, "null"]}
        errors: {type: array, items: {type: string}}
        transforms: {type: array, items: {type: object}}
        preset: {$ref: "#/components/schemas/Preset"}
        files_left_out: {type: object, additionalProperties: {type: integer}, description: "Counts by reason."}
        notes: {type: array, items: {type: string}}
        warnings: {type: array, items: {type: string}, description: "About the source. Each file has its own too."}
        progress: {$ref: "#/components/schemas/Progress"}
    Progress:
      type: object
      additionalProperties: false
      required: [stage, total, pending, processing, success, failed, skipped, percentage]
      properties:
        stage: {enum: [discover, reconcile, process-shard, finalize, ended]}
        total: {type: integer, format: int64}
        pending: {type: integer, format: int64}
        processing: {type: integer, format: int64, description: "Being read, or read and waiting for the commit."}
        success: {type: integer, format: int64}
        failed: {type: integer, format: int64}
        skipped: {type: integer, format: int64}
        percentage: {type: integer, minimum: 0, maximum: 100, description: "A file that is being read counts half."}
    Runs:
      type: object
      additionalProperties: false
      required: [items, next]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/Run"}}
        next: {$ref: "#/components/schemas/Next"}
    RunRequest:
      type: object
      additionalProperties: false
      properties:
        date: {type: string, format: date, description: "Load only the files of this UTC date."}
    Day:
      type: object
      additionalProperties: false
      required: [day, runs, failed_runs, files_processed, files_failed, files_skipped, records_ingested,
        bytes_read]
      properties:
        day: {type: string, format: date}
        runs: {type: integer, format: int64}
        failed_runs: {type: integer, format: int64}
        files_processed: {type: integer, format: int64}
        files_failed: {type: integer, format: int64}
        files_skipped: {type: integer, format: int64}
        records_ingested: {type: integer, format: int64}
        bytes_read: {type: integer, format: int64}
    Days:
      type: object
      additionalProperties: false
      required: [items, next]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/Day"}}
        next: {$ref: "#/components/schemas/Next"}
    File:
      type: object
      additionalProperties: false
      required: [ingestion_id, run_id, file_path, file_size_bytes, file_modified_at, file_etag, status,
        discovered_at, processing_started_at, processed_at, records_ingested, records_rejected, records_in_table,
        bytes_read, processing_duration_ms, error_type, error_message, retry_count, warnings, line_counts, history]
      properties:
        ingestion_id: {type: integer, format: int64}
        run_id: {type: [integer, "null"], format: int64}
        file_path: {type: string}
        file_size_bytes: {type: integer, format: int64}
        file_modified_at: {type: string, format: date-time}
        file_etag: {type: string}
        status: {$ref: "#/components/schemas/FileStatus"}
        discovered_at: {type: string, format: date-time}
        processing_started_at: {type: [string, "null"], format: date-time}
        processed_at: {type: [string, "null"], format: date-time}
        records_ingested: {type: integer, format: int64}
        records_rejected: {type: integer, format: int64}
        records_in_table: {type: integer, format: int64}
        bytes_read: {type: integer, format: int64}
        processing_duration_ms: {type: [integer, "null"], format: int64}
        error_type: {type: [string, "null"]}
        error_message: {type: [string, "null"]}
        retry_count: {type: integer, format: int64}
        warnings: {type: array, items: {type: string}}
        line_counts:
          type: [object, "null"]
          description: What became of each line of a text file or a sheet.
          required: [total, header, rows, rejects, left_out]
          properties:
            total: {type: integer, format: int64}
            header: {type: integer, format: int64}
            rows: {type: integer, format: int64}
            rejects: {type: integer, format: int64}
            left_out: {type: object, additionalProperties: {type: integer, format: int64}}
        history: {type: array, items: {$ref: "#/components/schemas/Attempt"}}
    Attempt:
      type: object
      additionalProperties: false
      required: [recorded_at, run_id, file_etag, status, records_ingested, error_type, error_message]
      properties:
        recorded_at: {type: string, format: date-time}
        run_id: {type: [integer, "null"], format: int64}
        file_etag: {type: string}
        status: {$ref: "#/components/schemas/FileStatus"}
        records_ingested: {type: integer, format: int64}
        error_type: {type: [string, "null"]}
        error_message: {type: [string, "null"]}
    Files:
      type: object
      additionalProperties: false
      required: [items, next]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/File"}}
        next: {$ref: "#/components/schemas/Next"}
    RetryRequest:
      type: object
      additionalProperties: false
      properties:
        path: {type: string, description: "Only this file, whole or from the source on."}
    ReloadRequest:
      type: object
      description: One of the two, or both.
      additionalProperties: false
      properties:
        path: {type: string, description: "A glob."}
        date: {type: string, format: date}
    DismissRequest:
      type: object
      additionalProperties: false
      required: [path]
      properties:
        path: {type: string, description: "A glob."}
    Dismissed:
      type: object
      additionalProperties: false
      required: [files_dismissed]
      properties:
        files_dismissed: {type: integer, format: int64}
    UnloadRequest:
      type: object
      additionalProperties: false
      required: [path]
      properties:
        path: {type: string, description: "A glob."}
        confirm: {type: string, description: "The ingestion's name."}
    ResetRequest:
      type: object
      additionalProperties: false
      properties:
        confirm: {type: string, description: "The ingestion's name."}
    Removal:
      type: object
      additionalProperties: false
      required: [done, removes]
      properties:
        done: {type: boolean}
        removes: {$ref: "#/components/schemas/FileTally"}
        gone_from_source:
          $ref: "#/components/schemas/FileTally"
          description: For a reset, the files whose rows cannot come back.
    FileTally:
      type: object
      additionalProperties: false
      required: [files, rows, examples]
      properties:
        files: {type: integer, format: int64}
        rows: {type: integer, format: int64}
        examples: {type: array, items: {type: string}, description: "The first few paths."}
    Requeued:
      type: object
      additionalProperties: false
      required: [files_requeued]
      properties:
        files_requeued: {type: integer, format: int64}
    Confirmed:
      type: object
      additionalProperties: false
      required: [files_confirmed]
      properties:
        files_confirmed: {type: integer, format: int64}
    Delivery:
      type: object
      additionalProperties: false
      required: [id, scope, version, status, in_table, files, records_in_table, missing, bad_files, discovered_at,
        waiting_since, overdue, published_at, snapshot_id]
      properties:
        id: {type: integer, format: int64}
        scope: {type: string, description: "Its period or folder. Empty for the whole table."}
        version: {type: string}
        status: {enum: [WAITING, PENDING, FAILED, LOADED, SUPERSEDED, SKIPPED]}
        in_table: {type: boolean}
        files: {type: integer, format: int64}
        records_in_table: {type: integer, format: int64}
        missing: {type: array, items: {type: string}, description: "The marker, manifest or parts that it waits for."}
        bad_files: {type: array, items: {type: string}}
        discovered_at: {type: string, format: date-time}
        waiting_since: {type: [string, "null"], format: date-time}
        overdue: {type: boolean}
        published_at: {type: [string, "null"], format: date-time}
        snapshot_id: {type: [integer, "null"], format: int64}
    Deliveries:
      type: object
      additionalProperties: false
      required: [items, next]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/Delivery"}}
        next: {$ref: "#/components/schemas/Next"}
    SchemaVersion:
      type: object
      additionalProperties: false
      required: [id, version, status, action, changes, files, files_waiting, created_at, decided_at, applied_at,
        table_schema, conflicts]
      properties:
        id: {type: integer, format: int64}
        version: {type: integer, format: int64}
        status: {enum: [PENDING, APPROVED, APPLIED, REJECTED, OBSOLETE]}
        action: {enum: [accept, merge, rescue, reject, null]}
        changes: {type: array, items: {type: string}}
        files: {type: array, items: {type: string}, description: "The first 20 that brought it."}
        files_waiting: {type: integer, format: int64}
        created_at: {type: string, format: date-time}
        decided_at: {type: [string, "null"], format: date-time}
        applied_at: {type: [string, "null"], format: date-time}
        table_schema: {type: [object, "null"], description: "Iceberg's JSON form, once it is applied."}
        conflicts: {type: array, items: {$ref: "#/components/schemas/Conflict"}}
    Conflict:
      type: object
      additionalProperties: false
      required: [kind, path, from, to]
      properties:
        kind: {enum: [TYPE, NEW_COLUMN, MISSING, "NULL"]}
        path: {type: string, description: "The column. For a new one, the struct that it would join."}
        from: {type: string, description: "Its type now."}
        to: {type: string, description: "The type that merge gives it. For a new column, its key."}
    SchemaVersions:
      type: object
      additionalProperties: false
      required: [items, next]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/SchemaVersion"}}
        next: {$ref: "#/components/schemas/Next"}
    Decision:
      type: object
      additionalProperties: false
      required: [action]
      properties:
        action: {enum: [accept, merge, rescue, reject]}
    Decided:
      type: object
      additionalProperties: false
      required: [files_requeued, files_rejected, schema_version]
      properties:
        files_requeued: {type: integer, format: int64}
        files_rejected: {type: integer, format: int64}
        schema_version: {$ref: "#/components/schemas/SchemaVersion"}
    Checks:
      type: object
      additionalProperties: false
      required: [ok, checks]
      properties:
        ok: {type: boolean}
        checks: {type: array, items: {$ref: "#/components/schemas/Check"}}
    Check:
      type: object
      additionalProperties: false
      required: [name, ok, message]
      properties:
        name: {enum: [list, read, queue, catalog]}
        ok: {type: boolean}
        message: {type: string}
    Preview:
      type: object
      additionalProperties: false
      required: [preset, notes, files, columns, rows]
      properties:
        preset: {$ref: "#/components/schemas/Preset"}
        notes: {type: array, items: {type: string}}
        files: {type: array, items: {$ref: "#/components/schemas/PreviewFile"}}
        columns: {type: array, items: {$ref: "#/components/schemas/Column"}}
        rows: {type: array, items: {type: object}, maxItems: 100}
    PreviewFile:
      type: object
      additionalProperties: false
      required: [path, ok, description, warnings]
      properties:
        path: {type: string}
        ok: {type: boolean}
        description: {type: string, description: "Its format, or why it cannot be loaded."}
        warnings: {type: array, items: {type: string}}
    Column:
      type: object
      additionalProperties: false
      required: [name, type]
      properties:
        name: {type: string}
        type: {type: string}
    Requests:
      type: object
      description: Requests to the stores by kind, which is list, get, head, put, delete or queue.
      additionalProperties: {type: integer, format: int64}
    Estimate:
      type: object
      additionalProperties: false
      required: [source_path, ingestion, files, bytes, files_to_load, bytes_to_load, files_sampled, bytes_sampled,
        rows, table_bytes, load_seconds, monthly_cost, month, prices, notes]
      properties:
        source_path: {type: string}
        ingestion: {type: [string, "null"], description: "Whose ledger gave the counts for what is loaded."}
        files: {type: integer, format: int64, description: "The source's data files, loaded or not."}
        bytes: {type: integer, format: int64}
        files_to_load: {type: integer, format: int64}
        bytes_to_load: {type: integer, format: int64}
        files_sampled: {type: integer, format: int64}
        bytes_sampled: {type: integer, format: int64}
        rows: {type: integer, format: int64, description: "In the table, once every file is loaded."}
        table_bytes: {type: integer, format: int64}
        load_seconds: {type: number, description: "For the files to load, on the server's machine."}
        monthly_cost: {type: number}
        month:
          type: object
          additionalProperties: false
          required: [measured, runs, files, bytes, stored_bytes, cpu_seconds, requests, storage_cost, compute_cost,
            request_cost]
          properties:
            measured: {type: boolean, description: "Whether it is from the ledger's runs, and not from a model."}
            runs: {type: integer, format: int64}
            files: {type: integer, format: int64}
            bytes: {type: integer, format: int64}
            stored_bytes: {type: integer, format: int64}
            cpu_seconds: {type: number}
            requests: {$ref: "#/components/schemas/Requests"}
            storage_cost: {type: number}
            compute_cost: {type: number}
            request_cost: {type: number}
        prices:
          type: object
          additionalProperties: false
          required: [currency, storage_gb_month, cpu_hour, per_1000_writes, per_1000_reads]
          properties:
            currency: {type: string}
            storage_gb_month: {type: number}
            cpu_hour: {type: number}
            per_1000_writes: {type: number}
            per_1000_reads: {type: number}
        notes: {type: array, items: {type: string}}
    Token:
      type: object
      additionalProperties: false
      required: [name, tenant, role, may_write]
      properties:
        name: {type: string}
        tenant: {type: [string, "null"], description: "Null for the server's own tokens, which see every tenant."}
        role: {enum: [viewer, operator, admin]}
        may_write: {type: boolean}
    AuditEntry:
      type: object
      additionalProperties: false
      required: [id, recorded_at, actor, channel, tenant, ingestion, action, details, completed]
      properties:
        id: {type: integer, format: int64}
        recorded_at: {type: string, format: date-time}
        actor: {type: string, description: "The token's name, or the account that ran the command."}
        channel: {enum: [cli, api]}
        tenant: {type: string}
        ingestion: {type: [string, "null"]}
        action: {type: string}
        details: {type: object}
        completed: {type: boolean, description: "False if the change is under way, failed or was interrupted."}
    AuditEntries:
      type: object
      additionalProperties: false
      required: [items, next]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/AuditEntry"}}
        next: {$ref: "#/components/schemas/Next"}
    Health:
      type: object
      additionalProperties: false
      required: [status]
      properties:
        status: {enum: [ok]}
