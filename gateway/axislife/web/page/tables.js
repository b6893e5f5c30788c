// An axis's parts and its service log.

import { html } from "./dom.js";
import { FAR_OFF, date, dateAndTime, distance, figure, isFarOff, percent } from "./format.js";
import { bar, card } from "./marks.js";

export const LOG_LENGTH = 20;

export function partsCard(axis) {
  const dueText = (part) => (isFarOff(part) ? FAR_OFF : date(part.due));
  const columns = {
    "Life used": (part) => html("span", { class: "used" }, bar(part.life_used), percent(part.life_used)),
    Left: (part) => distance(part.remaining_km),
    Due: dueText,
    "Live load": (part) => figure(axis.live.loads_N[part.part], "N"),
    "Mean load": (part) => figure(part.mean_load_N, "N"),
    "Static safety": ({ static_safety: safety }) => (safety && safety < 100 ? safety.toPrecision(3) : figure(safety)),
    "Grease used": ({ lubrication: { used, grease_cc: cc } }) => percent(used) + (cc ? ` (${figure(cc, "cc")})` : ""),
  };
  const row = (part) =>
    html("tr", {},
      html("th", { scope: "row" }, part.part, " ", html("span", { class: "quiet" }, part.ratings.model)),
      Object.values(columns).map((cell) => html("td", {}, cell(part))));
  return card("Parts", {},
    html("div", { class: "scroll", tabindex: 0, role: "group", "aria-label": "Parts" },
      html("table", {},
        html("thead", {}, html("tr", {}, ["Part", ...Object.keys(columns)].map((name) => html("th", { scope: "col" }, name)))),
        html("tbody", {}, axis.parts.map(row)))));
}

export function logCard(axis, entries) {
  const all = html("a", { href: `api/v1/service.csv?axis=${axis.axis}`, download: "" }, "The whole log as CSV");
  return card("Service log", {},
    entries.length
      ? html("ol", { class: "log" }, entries.map(logRow))
      : html("p", { class: "quiet" }, "Nothing is recorded yet."),
    entries.length === LOG_LENGTH && html("p", {}, all));
}

function logRow(entry) {
  const subject = { guide: "all blocks" }[entry.part] ?? entry.part ?? "whole axis";
  const what = `${entry.action === "replaced" ? "Replaced" : "Greased"} ${subject}`;
  const undo = { "data-action": "undo", "data-id": entry.id, "aria-label": `Undo: ${what}, ${dateAndTime(entry.at)}` };
  return html("li", { "data-key": entry.id },
    html("time", { class: "quiet", datetime: entry.at }, dateAndTime(entry.at)),
    html("div", {},
      html(entry.undone ? "s" : "strong", {}, what),
      entry.who && html("span", { class: "quiet" }, " by ", html("bdi", {}, entry.who)),
      entry.note && html("p", { class: "note" }, entry.note)),
    entry.undone ? html("span", { class: "quiet" }, "Undone") : html("button", undo, "Undo"));
}
