// All ingestions, those in trouble first.

import { collect } from "./api.js";
import { cell, empty, fill, h, numberCell, table } from "./dom.js";
import { ago, badge, count, whole } from "./format.js";
import { keepFresh } from "./live.js";

const URGENCY = ["failing", "attention", "stale", "healthy", "new", "paused"];
const HEADINGS = ["Ingestion", "Health", "Last load", "Last run", "#Rows in 24 h", "#Files loaded"];

/** @param {View} view */
export function showIngestions(view) {
  /** @type {Ingestion[]} */
  let all = [];
  const summary = h("p", { class: "muted" });
  const list = h("div");
  const search = h("input", {
    type: "search",
    placeholder: "Filter by name, source or label  ( / )",
    "aria-label": "Filter ingestions",
    oninput: draw,
  });
  view.root.append(
    h("div", { class: "heading" }, h("div", {}, h("h1", {}, "Ingestions"), summary), search),
    list,
  );

  function draw() {
    const text = search.value.trim().toLowerCase();
    const shown = all.filter((one) =>
      [one.name, one.source_path, ...labels(one)].join(" ").toLowerCase().includes(text),
    );
    const troubled = all.filter((one) => URGENCY.indexOf(one.health) < URGENCY.indexOf("healthy")).length;
    fill(summary, all.length > 0 && `${count(all.length, "ingestion")}, ${troubled || "none"} in trouble`);
    if (all.length === 0) fill(list, firstSteps());
    else if (shown.length === 0) fill(list, empty("No ingestion matches"));
    else fill(list, table("Ingestions", HEADINGS, shown.map(row)));
  }

  keepFresh(view, async () => {
    all = (await collect("/ingestions", {}, Infinity, view.signal)).items;
    all.sort((a, b) => URGENCY.indexOf(a.health) - URGENCY.indexOf(b.health));
    draw();
    return false;
  });
}

/** @param {Ingestion} ingestion */
const labels = (ingestion) =>
  Object.entries(ingestion.spec.labels ?? {}).map(([key, value]) => `${key}=${value}`);

/** @param {Ingestion} one */
function row(one) {
  const causes = [
    one.files_failed > 0 && count(one.files_failed, "failed file"),
    one.pending_schema_versions > 0
      ? "a schema change waits"
      : one.health === "attention" &&
        one.deliveries_overdue === 0 &&
        one.delta_problem === null &&
        one.files_skipped > 0 &&
        count(one.files_skipped, "skipped file"),
    one.deliveries_waiting > 0 && (one.deliveries_overdue > 0 ? "a delivery is overdue" : "a delivery waits"),
    one.delta_problem !== null && "the Delta log is behind",
    one.health === "stale" && "no new files",
  ];
  return h(
    "tr",
    {},
    cell(
      h("a", { class: "name", href: `#/ingestions/${one.id}`, "data-key": one.name }, one.name),
      labels(one).map((text) => h("span", { class: "tag" }, text)),
      h("div", { class: "muted small path" }, one.source_path),
    ),
    cell(badge(one.health), h("div", { class: "muted small" }, causes.filter(Boolean).join(", "))),
    cell(ago(one.last_loaded_at)),
    cell(one.open_run_id ? badge("RUNNING") : ago(one.last_run_ended_at)),
    numberCell(whole(one.records_24h)),
    numberCell(whole(one.files_loaded)),
  );
}

function firstSteps() {
  return empty(
    "No ingestions yet",
    h("p", {}, "Load a folder or a bucket, and it will appear here."),
    h("pre", {}, "lading ingest s3://vendor/bills --table raw.bills"),
    h("p", {}, "Or send a spec to ", h("code", {}, "POST /api/v1/ingestions"), "."),
  );
}
