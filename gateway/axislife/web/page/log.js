// An axis's service log.

import { linkTo } from "./api.js";
import { html } from "./dom.js";
import { dateAndTime } from "./format.js";
import { card } from "./marks.js";

export const LOG_LENGTH = 20;

export function logCard(axis, entries) {
  const all = html("a", { href: linkTo("service.csv", { axis: axis.axis }), download: "" }, "The whole log as CSV");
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
