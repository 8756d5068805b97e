// An ingestion's first tab: what is wrong and what to do, its volume, and its runs.

import { collect, get } from "./api.js";
import { dailyChart } from "./chart.js";
import { cell, empty, fill, h, numberCell, table } from "./dom.js";
import { ago, badge, belowSource, count, duration, size, utc, whole } from "./format.js";
import { action } from "./live.js";
import { requeueAndRun } from "./requeue.js";

const RUNS = 10;
const HEADINGS = [
  "Run",
  "Status",
  "Started (UTC)",
  "Trigger",
  "#Took",
  "#Loaded",
  "#Failed",
  "#Skipped",
  "#Rows",
];

/**
 * @param {View} view
 * @param {() => void} refresh
 * @returns {(ingestion: Ingestion) => Promise<void>}
 */
export function overviewTab(view, refresh) {
  let wanted = RUNS;
  const [advice, figures, history] = [
    h("div", { class: "view" }),
    h("div", { class: "view" }),
    h("div", { class: "view" }),
  ];
  view.root.append(advice, figures, history);

  function older() {
    wanted += 4 * RUNS;
    refresh();
  }

  return async (ingestion) => {
    const path = `/ingestions/${ingestion.id}`;
    const [days, runs, failed] = await Promise.all([
      get(`${path}/daily-volume`, {}, view.signal),
      collect(`${path}/runs`, {}, wanted, view.signal),
      get(`${path}/files`, { status: "FAILED", limit: "3" }, view.signal),
    ]);
    fill(advice, troubles(view, ingestion, runs.items, failed.items));
    fill(figures, tiles(ingestion), charts(days.items));
    fill(
      history,
      runs.items.length > 0
        ? [
            h("h2", {}, "Runs"),
            table(
              "Runs",
              HEADINGS,
              runs.items.map((run) => row(ingestion, run)),
            ),
          ]
        : empty("No runs yet", h("p", {}, "Start one with Run now, or wait for its schedule.")),
      runs.next &&
        h("button", { type: "button", class: "more", "data-key": "more", onclick: older }, "Show older runs"),
    );
  };
}

/**
 * @param {View} view
 * @param {Ingestion} ingestion
 * @param {Run[]} runs
 * @param {LedgerFile[]} failed
 */
function troubles(view, ingestion, runs, failed) {
  const here = `#/ingestions/${ingestion.id}`;
  const last = runs.find((run) => run.ended_at);
  /** @type {(tone: string, title: Child, lines: Child[], ...remedies: Child[]) => HTMLElement} */
  const callout = (tone, title, lines, ...remedies) =>
    h(
      "section",
      { class: `callout ${tone}` },
      h(
        "div",
        {},
        h("strong", {}, title),
        lines.map((line) => h("p", {}, line)),
      ),
      h("div", { class: "buttons" }, remedies),
    );
  /** @type {(text: string, to: string) => HTMLElement} */
  const link = (text, to) => h("a", { class: "button", href: `${here}/${to}`, "data-key": text }, text);
  const causes = failed.map((file) => [
    h("code", {}, belowSource(ingestion, file.file_path)),
    " ",
    file.error_message,
  ]);
  const explained =
    failed.length > 0 ||
    ingestion.pending_schema_versions > 0 ||
    ingestion.deliveries_overdue > 0 ||
    ingestion.delta_problem !== null;
  const warnings = last?.warnings.filter((warning) => warning !== ingestion.delta_problem) ?? [];
  return [
    last?.status === "FAILED" && callout("bad", `Run ${last.id} failed`, last.errors.slice(0, 1)),
    failed.length > 0 &&
      callout(
        "bad",
        `${count(ingestion.files_failed, "file")} failed`,
        causes,
        link("See the files", "files?status=FAILED"),
        action(view, "Retry all", {}, () => requeueAndRun(ingestion, "retry", {})),
      ),
    ingestion.pending_schema_versions > 0 &&
      callout(
        "warn",
        "A schema change waits for your decision",
        ["Its files are held until then. The others load as usual."],
        link("Review the change", "schema"),
      ),
    ingestion.delta_problem !== null &&
      callout("warn", "Delta readers see old rows", [ingestion.delta_problem]),
    last !== undefined && warnings.length > 0 && callout("warn", `Run ${last.id} warned`, warnings),
    ingestion.deliveries_waiting > 0 &&
      callout(
        "warn",
        ingestion.deliveries_overdue > 0 ? "A delivery is overdue" : "A delivery is not complete yet",
        ["The table keeps the earlier one until then. Each file says what it waits for."],
        link("See the waiting files", "files?status=PENDING"),
      ),
    ingestion.health === "attention" &&
      !explained &&
      callout(
        "warn",
        `${count(ingestion.files_skipped, "file")} skipped`,
        ["Each says what would let it load."],
        link("See the files", "files?status=SKIPPED"),
      ),
    ingestion.health === "stale" &&
      callout("warn", "No new files for longer than expected", [
        [
          "The last was found ",
          ago(ingestion.last_new_file_at ?? ingestion.created_at),
          ". Check whoever writes to the source, and that runs start.",
        ],
      ]),
  ];
}

/** @param {Ingestion} ingestion */
function tiles(ingestion) {
  /** @type {(name: string, value: Child, note: Child) => HTMLElement} */
  const tile = (name, value, note) =>
    h(
      "div",
      { class: "card padded" },
      h("dt", {}, name),
      h("dd", { class: "figure" }, value),
      h("dd", {}, note),
    );
  return h(
    "dl",
    { class: "tiles" },
    tile("Last load", ago(ingestion.last_loaded_at), ["Last run: ", ago(ingestion.last_run_ended_at)]),
    tile(
      "Rows in 24 hours",
      whole(ingestion.records_24h),
      `${count(ingestion.files_loaded_24h, "file")}, ${size(ingestion.bytes_24h)}`,
    ),
    tile("Files loaded", whole(ingestion.files_loaded), `${whole(ingestion.files_pending)} pending`),
    tile("Files failed", whole(ingestion.files_failed), `${whole(ingestion.files_skipped)} skipped`),
  );
}

/** @param {Day[]} days */
function charts(days) {
  return h(
    "div",
    { class: "charts" },
    dailyChart(
      "Rows a day",
      days,
      [{ name: "Rows", tone: "busy", of: (day) => day.records_ingested }],
      "No rows in 30 days",
    ),
    dailyChart(
      "Failures a day",
      days,
      [
        { name: "Failed files", tone: "bad", of: (day) => day.files_failed },
        { name: "Skipped files", tone: "warn", of: (day) => day.files_skipped },
        { name: "Failed runs", tone: "plain", of: (day) => day.failed_runs },
      ],
      "No failures in 30 days",
    ),
  );
}

/**
 * @param {Ingestion} ingestion
 * @param {Run} run
 */
function row(ingestion, run) {
  const { total, success, failed, skipped } = run.progress;
  const files = `#/ingestions/${ingestion.id}/files?run=${run.id}`;
  return h(
    "tr",
    {},
    cell(
      total > 0
        ? h(
            "a",
            { href: files, "aria-label": `Files of run ${run.id}`, "data-key": `run ${run.id}` },
            String(run.id),
          )
        : String(run.id),
    ),
    cell(
      run.status === "SUCCESS" && total === 0 ? badge("PENDING", "Nothing new") : badge(run.status),
      run.status === "FAILED" &&
        h("div", { class: "muted small" }, belowSource(ingestion, run.errors[0] ?? "")),
    ),
    h("td", { class: "time" }, utc(run.started_at)),
    cell(run.trigger),
    [duration(run.duration_seconds), ...[success, failed, skipped, run.records_ingested].map(whole)].map(
      (text) => numberCell(text),
    ),
  );
}
