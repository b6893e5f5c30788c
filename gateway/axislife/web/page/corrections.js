// An edit of the plant file is a correction or a change. Each decision shows its figures before it is recorded.

import { lastWho, timeOf } from "./actions.js";
import { axisPath, write } from "./api.js";
import { ask, titled } from "./dialog.js";
import { element, html, show } from "./dom.js";
import { capital, dateAndTime, distance, figure, percent, plural } from "./format.js";
import { logRow } from "./log.js";
import { card, hasLife, sentence } from "./marks.js";

const TYPING_MS = 500;

const DECISIONS = {
  correct: {
    title: "The description was wrong",
    hint: "The history is rated again as the plant file now describes the axis.",
    when: ["True since", "(leave empty for all along)"],
    confirm: "Correct the history",
  },
  changed: {
    title: "The machine changed",
    hint: "Earlier wear keeps the loads and ratings that it had.",
    when: ["Changed on", "(leave empty for the time of the edit)"],
    confirm: "Record the change",
  },
  rename: { title: "The axis was renamed", hint: "It takes over the old name's history, service log and alerts.", confirm: "Take over the history" },
  retire: { title: "The axis is out of service", hint: "Its history stays in the ledger.", confirm: "Record" },
  undo: { title: "Undo this entry?", hint: "It stays in the list, marked as undone.", confirm: "Undo entry" },
};

const button = (kind, text, data = {}) => html("button", { "data-key": text, "data-action": "decide", "data-kind": kind, ...data }, text);

/** The answers to a `description` alert. */
export const choices = (axis, alert, departed) => [
  axis.edit && ["correct", "changed"].map((kind) => button(kind, DECISIONS[kind].title)),
  departed
    .filter((gone) => alert.message.includes(`"${gone.axis}"`))
    .map((gone) => button("rename", `It was called ${gone.axis}`, { "data-old": gone.axis, "data-name": axis.axis })),
];

export function correctionsCard(entries) {
  const row = (entry) => {
    const detail = entry.at && ` from ${dateAndTime(entry.at)}`;
    return logRow({ ...entry, at: entry.recorded }, entry.summary.replace(/\.$/, ""), detail, entry.action !== "upgrade" && "undo-decision");
  };
  return entries.length > 0 && card("Corrections and changes", {}, html("ol", { class: "log" }, entries.map(row)));
}

export function departedView(departed) {
  const row = ({ axis, last_seen: seen, alerts }) =>
    html("li", { "data-key": axis },
      html("p", {}, html("strong", {}, axis), html("span", { class: "quiet" }, ` last reported ${dateAndTime(seen)}`)),
      alerts.length > 0 && html("p", { class: "small" }, `${plural(alerts.length, "alert was", "alerts were")} open. `, sentence(alerts[0])),
      html("p", { class: "buttons" }, button("rename", "Renamed", { "data-old": axis }), button("retire", "Out of service", { "data-name": axis })));
  return departed.length > 0 && card("Left the plant file with a history", { class: "caveats" }, html("ol", { class: "lines" }, departed.map(row)));
}

function figuresView({ before, after, warnings }, axis) {
  if (!before) return null;
  const row = (name, was, is) =>
    html("tr", {}, html("th", { scope: "row" }, name), html("td", {}, was), html("td", {}, was === is ? is : html("strong", {}, is)));
  const rated = (part) => axis?.parts.every((own) => own.part !== part.part || hasLife(own)) ?? true;
  const used = (part) => `${figure(part.life_used * 100)}%`; // in full, because a young axis would show only zeros
  const shortest = ({ parts }) => distance(Math.min(...parts.map((part) => part.life_km ?? Infinity)), axis ?? {});
  return [
    html("table", {},
      html("thead", {}, html("tr", {}, ["Figure", "Before", "After"].map((name) => html("th", { scope: "col" }, name)))),
      html("tbody", {},
        after.parts.map((part, index) => rated(part) && row(`${part.part} has used`, used(before.parts[index]), used(part))),
        [before, after].every(({ parts }) => parts.some((part) => part.life_km)) && row("Shortest life", shortest(before), shortest(after)),
        row("Grease used", percent(before.lubrication_used), percent(after.lubrication_used)),
        row("Travel", distance(before.travel_km, axis ?? {}), distance(after.travel_km, axis ?? {})))),
    warnings.map((warning) => html("p", { class: "small" }, sentence(warning))),
  ];
}

/** `kind` is a key of DECISIONS. Without a `name`, the user gives the axis's. Resolves to whether it was recorded. */
function askForDecision({ kind, name, old, id }, axis) {
  const { title, hint, when, confirm } = DECISIONS[kind];
  const dialog = titled(element("decision-dialog"), `${title}${kind === "undo" ? "" : `: ${old ?? name}`}`, hint);
  const form = dialog.querySelector("form");
  const { renamed, at, who, note, record } = form.elements;
  form.reset();
  renamed.disabled = renamed.parentElement.hidden = Boolean(name);
  at.parentElement.hidden = !when;
  note.parentElement.hidden = kind === "undo";
  show(at.previousElementSibling, when && [when[0], " ", html("span", { class: "quiet" }, when[1])]);
  who.value = lastWho() ?? "";
  record.textContent = confirm;

  function send(dryRun) {
    const path = `${axisPath(name ?? renamed.value.trim())}/corrections`;
    const signed = { who: who.value || null, dry_run: dryRun };
    if (kind === "undo") return write(`${path}/${id}/undo`, signed);
    const action = kind === "retire" ? "changed" : kind;
    return write(path, { ...signed, action, at: timeOf(at.value), old_name: old, note: note.value || null });
  }

  let latest = 0;
  async function preview() {
    const own = ++latest;
    const wanted = name || renamed.value.trim();
    record.disabled = true;
    show(form.querySelector(".problem"));
    show(element("decision-figures"), wanted && html("p", { class: "quiet" }, "Working out the figures…"));
    if (!wanted) return;
    const outcome = await send(true).catch((error) => ({ error }));
    if (own !== latest || form.oninput !== changed) return;
    const problem = outcome.error?.message ?? (outcome.entry ? "" : "There is nothing to record: no edit is undecided.");
    show(element("decision-figures"), !outcome.error && figuresView(outcome, axis?.axis === wanted ? axis : null));
    show(form.querySelector(".problem"), capital(problem));
    record.disabled = Boolean(problem);
  }

  let typing;
  function changed({ target }) {
    if (target !== at && target !== renamed) return;
    latest++;
    record.disabled = true;
    clearTimeout(typing);
    typing = setTimeout(preview, TYPING_MS);
  }
  form.oninput = changed;
  const asked = ask(dialog, () => send(false).then(() => localStorage.setItem("who", who.value)));
  preview();
  return asked.finally(() => clearTimeout(typing));
}

export const CORRECTION_ACTIONS = {
  decide: async (axis, data) => (await askForDecision({ name: data.old ? undefined : axis?.axis, ...data }, axis)) && "The decision is recorded.",
  "undo-decision": async (axis, { id }) => (await askForDecision({ kind: "undo", name: axis.axis, id }, axis)) && "Entry undone.",
};
