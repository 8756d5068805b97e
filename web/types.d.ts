// The fields of the API's answers that the page uses. openapi.yaml has them all.

interface Page<T> {
  items: T[];
  next: string | null;
}

interface Ingestion {
  id: number;
  name: string;
  owner: "file" | "api";
  paused: boolean;
  table_name: string;
  source_path: string;
  spec: { labels?: Record<string, unknown> };
  created_at: string;
  health: "healthy" | "new" | "stale" | "attention" | "failing" | "paused";
  last_run_status: string | null;
  last_run_ended_at: string | null;
  last_loaded_at: string | null;
  last_new_file_at: string | null;
  files_loaded: number;
  files_pending: number;
  files_failed: number;
  files_skipped: number;
  pending_schema_versions: number;
  deliveries_waiting: number;
  deliveries_overdue: number;
  delta_problem: string | null;
  records_24h: number;
  files_loaded_24h: number;
  bytes_24h: number;
  open_run_id: number | null;
}

interface Run {
  id: number;
  status: string;
  trigger: string;
  started_at: string;
  ended_at: string | null;
  duration_seconds: number;
  records_ingested: number;
  errors: string[];
  warnings: string[];
  progress: {
    stage: "discover" | "reconcile" | "process-shard" | "finalize" | "ended";
    total: number;
    pending: number;
    processing: number;
    success: number;
    failed: number;
    skipped: number;
    percentage: number;
  };
}

interface Day {
  day: string;
  failed_runs: number;
  files_processed: number;
  files_failed: number;
  files_skipped: number;
  records_ingested: number;
}

interface Attempt {
  recorded_at: string;
  run_id: number | null;
  status: string;
  records_ingested: number;
  error_message: string | null;
}

interface LedgerFile {
  file_path: string;
  file_size_bytes: number;
  status: string;
  processed_at: string | null;
  records_ingested: number;
  error_type: string | null;
  error_message: string | null;
  warnings: string[];
  history: Attempt[];
}

interface Conflict {
  kind: "TYPE" | "NEW_COLUMN" | "MISSING" | "NULL";
  path: string;
  from: string;
  to: string;
}

interface SchemaVersion {
  id: number;
  version: number;
  status: string;
  action: string | null;
  changes: string[];
  files: string[];
  files_waiting: number;
  created_at: string;
  conflicts: Conflict[];
}

/** What a view gets from the frame around it. */
interface View {
  root: HTMLElement;
  /** Aborted when the user leaves the view. */
  signal: AbortSignal;
  query: URLSearchParams;
  mayWrite: boolean;
}

type Child = Node | string | false | null | undefined | Child[];
