// An axis's service log. A pump's cycles are folded into a line for each part, so that they bury nothing.

import { linkTo } from "./api.js";
import { html } from "./dom.js";
import { date, dateAndTime, percent, plural } from "./format.js";
import { card, hasLife, plainButton } from "./marks.js";

export const LOG_LENGTH = 20;

const VERBS = { lubricated: "Greased", replaced: "Replaced", failed: "Replaced failed", inspected: "Inspected" };

export function logCard(axis, entries, pumps) {
  const sheet = (pump, text) => html("a", { href: linkTo("service.csv", { axis: axis.axis, pump }), download: "" }, text);
  const buttons = [plainButton("service", "Record inspection", { "data-kind": "inspected" }), plainButton("shutdown", "Shutdown")];
  return card("Service log", { buttons },
    entries.length + pumps.length
      ? html("ol", { class: "log" }, pumps.map(pumpRow), entries.map(entryRow))
      : html("p", { class: "quiet" }, "Nothing is recorded yet."),
    html("p", { class: "downloads" },
      entries.length === LOG_LENGTH && sheet(false, "Older entries as CSV"),
      pumps.length > 0 && sheet(true, "The pump's cycles as CSV")));
}

const subject = (part) => (part === "guide" ? "all blocks" : (part ?? "whole axis"));

const when = (time) => html("time", { class: "quiet", datetime: time }, dateAndTime(time));

const pumpRow = ({ part, cycles, first, last }) =>
  html("li", { "data-key": `pump ${part}` },
    when(last),
    html("div", {},
      html("strong", {}, `Pump greased ${subject(part)}`),
      html("span", { class: "quiet" }, ` ${plural(cycles, "time")} since ${date(first)}`)));

function entryRow(entry) {
  const worn = entry.old_parts.filter(hasLife).map((part) => part.life_used);
  const detail = worn.length > 0 && ` at ${worn.length > 1 ? "up to " : ""}${percent(Math.max(...worn))} of rated life`;
  return logRow(entry, `${VERBS[entry.action]} ${subject(entry.part)}`, detail, "undo");
}

/** `action` is what its Undo button does, if it has one. */
export function logRow({ id, at, who, note, undone }, what, detail, action) {
  const undo = { "data-action": action, "data-id": id, "aria-label": `Undo: ${what}, ${dateAndTime(at)}` };
  return html("li", { "data-key": id },
    when(at),
    html("div", {},
      html(undone ? "s" : "strong", {}, what),
      html("span", { class: "quiet" }, detail, who && [" by ", html("bdi", {}, who)]),
      note && html("p", { class: "note" }, note)),
    undone ? html("span", { class: "quiet" }, "Undone") : action && html("button", undo, "Undo"));
}
