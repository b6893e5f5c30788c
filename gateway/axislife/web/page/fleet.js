// The list of axes, which the gateway has already searched and put in order of urgency.

import { html } from "./dom.js";
import { due, figure, outlasts, percent } from "./format.js";
import { alertTitle, badge, bar, earliest, firstDue, greaseUsed, icon, isUnheard, lifeUsed, mostWorn, stateOf, stateWord } from "./marks.js";

export function countsView({ counts }) {
  const states = ["critical", "warning", "ok", ...(counts.unknown ? ["unknown"] : [])];
  return states.map((state) =>
    html("p", { class: counts[state] ? "count" : "count none" },
      html("strong", {}, figure(counts[state])), " ",
      html("span", {}, icon(state), stateWord(state))));
}

export function listView({ axes, matching }, selected) {
  if (!axes.length) return html("p", { class: "empty" }, "No axis matches.");
  const rest = matching - axes.length;
  return [
    html("ol", {}, axes.map((axis) => row(axis, axis.axis === selected))),
    rest > 0 && html("button", { "data-action": "more" }, `Show more (${figure(rest)} less urgent)`),
  ];
}

function row(axis, selected) {
  const gauge = (name, used) => [html("span", {}, name), bar(used), html("b", {}, percent(used))];
  return html("li", { "data-key": axis.axis },
    html("a", { href: `#${axis.axis}`, class: "row", "aria-current": selected && "true" },
      html("span", { class: "names" }, html("strong", {}, axis.axis), " ", html("span", { class: "quiet" }, axis.machine)),
      badge(stateOf(axis)),
      html("span", { class: "gauges" },
        gauge("Life used", lifeUsed(axis, mostWorn(axis))),
        gauge("Grease used", greaseUsed(axis))),
      html("span", { class: "next" }, nextStep(axis))));
}

/** The most urgent alert, or else the work that comes first. */
function nextStep(axis) {
  const [alert] = axis.alerts;
  const grease = axis.lubrication.due && `Grease ${due(axis.lubrication.due, axis.as_of)}`;
  const part = firstDue(axis);
  const replace = earliest(part) && !outlasts(part, axis.as_of) && `Replace ${part.part} ${due(earliest(part), axis.as_of)}`;
  if (alert) {
    const more = axis.alerts.length > 1 ? ` · ${axis.alerts.length - 1} more` : "";
    return html("b", {}, ((!axis.edit && { life: replace, lubrication: grease }[alert.kind]) || alertTitle(alert)) + more);
  }
  if (isUnheard(axis)) return "Waiting for the node's first report";
  return (replace && (!grease || earliest(part) < axis.lubrication.due) ? replace : grease) || "Nothing due";
}
