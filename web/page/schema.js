// An ingestion's schema: the changes that wait for a decision, then the history.

import { collect, post } from "./api.js";
import { cell, empty, fill, h, table } from "./dom.js";
import { badge, belowSource, count, utc } from "./format.js";
import { action } from "./live.js";
import { requeueAndRun } from "./requeue.js";

/** @typedef {"merge" | "accept" | "rescue" | "reject"} Decision */

const PAGE = 50;

/** @type {Record<Decision, [title: string, effect: string]>} */
const DECISIONS = {
  merge: ["Merge", "The table changes to hold old and new values, and the held files load."],
  accept: [
    "Accept",
    "The new shape takes over. Old values stay in a renamed column, and the held files load.",
  ],
  rescue: [
    "Rescue",
    "The columns stay as they are. The held files load, with the values that do not fit in _rescued.",
  ],
  reject: [
    "Reject",
    "The table stays as it is. The held files are skipped for good, unless they are uploaded again.",
  ],
};

/**
 * @param {View} view
 * @param {() => void} refresh
 * @returns {(ingestion: Ingestion) => Promise<void>}
 */
export function schemaTab(view, refresh) {
  let wanted = PAGE;
  /** @type {Map<number, Decision>} */
  const chosen = new Map();

  function older() {
    wanted += PAGE;
    refresh();
  }

  return async (ingestion) => {
    /** @type {Page<SchemaVersion>} */
    const { items, next } = await collect(
      `/ingestions/${ingestion.id}/schema-versions`,
      {},
      wanted,
      view.signal,
    );
    const past = items.filter((version) => version.status !== "PENDING");

    function draw() {
      const cards = items
        .filter((version) => version.status === "PENDING")
        .map((version) =>
          pending(view, ingestion, version, chosen.get(version.id) ?? "merge", (decision) => {
            chosen.set(version.id, decision);
            draw();
          }),
        );
      fill(
        view.root,
        cards,
        items.length === 0 &&
          empty("No schema yet", h("p", {}, "The first run that loads a file settles it.")),
        past.length > 0 && [
          h("h2", {}, "History"),
          table("Schema versions", ["Version", "Status", "Since (UTC)", "Changes"], past.map(row)),
        ],
        next &&
          h(
            "button",
            { type: "button", class: "more", "data-key": "more", onclick: older },
            "Show older versions",
          ),
      );
    }
    draw();
  };
}

/**
 * @param {View} view
 * @param {Ingestion} ingestion
 * @param {SchemaVersion} version
 * @param {Decision} decision the one that is shown
 * @param {(decision: Decision) => void} choose
 */
function pending(view, ingestion, version, decision, choose) {
  const choices = /** @type {Decision[]} */ (Object.keys(DECISIONS)).map((value) =>
    h(
      "label",
      { class: "choice" },
      h("input", {
        type: "radio",
        name: `decision-${version.id}`,
        checked: value === decision,
        "data-key": `${version.id} ${value}`,
        onchange: () => choose(value),
      }),
      h("strong", {}, DECISIONS[value][0]),
      h("span", { class: "muted small" }, DECISIONS[value][1]),
    ),
  );
  const route = `schema-versions/${version.id}/approve`;
  async function decide() {
    if (decision !== "reject") return requeueAndRun(ingestion, route, { action: decision });
    const { files_rejected: files } = await post(`/ingestions/${ingestion.id}/${route}`, {
      action: decision,
    });
    return `Rejected version ${version.version}, and with it ${count(files, "file")}.`;
  }
  const held = count(version.files_waiting, "file");
  const confirm =
    decision === "reject" ? `Reject and skip ${held}` : `${DECISIONS[decision][0]} and load ${held}`;
  /** @type {(title: string, tone: string, lines: string[]) => HTMLElement} */
  const side = (title, tone, lines) =>
    h(
      "div",
      { role: "group", "aria-label": title },
      h("h3", {}, title),
      h("pre", { class: tone }, lines.join("\n")),
    );
  return h(
    "section",
    { class: "card padded view" },
    h(
      "div",
      {},
      h("h2", {}, `Version ${version.version} waits for your decision`),
      h(
        "p",
        { class: "muted" },
        `It holds ${held}, first `,
        h("code", {}, belowSource(ingestion, version.files[0] ?? "")),
        ". ",
        h(
          "a",
          { href: `#/ingestions/${ingestion.id}/files?status=SKIPPED`, "data-key": `held ${version.id}` },
          "See why",
        ),
      ),
    ),
    h("div", { class: "choices", role: "radiogroup", "aria-label": "Decision" }, choices),
    h(
      "div",
      { class: "diff" },
      side("Before", "plain", version.conflicts.map(before)),
      side(
        "After",
        decision === "reject" ? "plain" : "good",
        version.conflicts.map((conflict) => after(conflict, decision, version.version)),
      ),
    ),
    h("div", {}, action(view, confirm, { class: decision === "reject" ? "danger" : "primary" }, decide)),
  );
}

/** @param {Conflict} conflict */
const column = ({ kind, path, to }) => (kind === "NEW_COLUMN" ? [path, to].filter(Boolean).join(".") : path);

/** @param {Conflict} conflict */
function before(conflict) {
  const state = {
    TYPE: conflict.from,
    NEW_COLUMN: "no such column",
    MISSING: "must be in every file",
    NULL: "required",
  };
  return `${column(conflict)}: ${state[conflict.kind]}`;
}

/**
 * @param {Conflict} conflict
 * @param {Decision} decision
 * @param {number} version
 */
function after(conflict, decision, version) {
  const name = column(conflict);
  if (decision === "reject") return before(conflict);
  if (decision === "rescue" && conflict.kind !== "MISSING") {
    return `${before(conflict)}, and other values in _rescued`;
  }
  if (decision === "accept" && conflict.kind === "TYPE") {
    return `${name}: a new column, typed by the next files\n${name}_v${version - 1}: ${conflict.from}, with the old values`;
  }
  const state = {
    TYPE: conflict.to,
    NEW_COLUMN: "a new column",
    MISSING: "null in the held files",
    NULL: "optional",
  };
  return `${name}: ${state[conflict.kind]}`;
}

/** @param {SchemaVersion} version */
function row(version) {
  return h(
    "tr",
    {},
    cell(String(version.version)),
    cell(badge(version.status), version.action && h("div", { class: "muted small" }, version.action)),
    h("td", { class: "time" }, utc(version.created_at)),
    cell(h("pre", { class: "bare" }, version.changes.join("\n"))),
  );
}
