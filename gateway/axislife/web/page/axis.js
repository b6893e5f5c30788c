// One axis: what is due, its alerts, the drawing and the chart, then the tables.

import { chartCard } from "./chart.js";
import { html } from "./dom.js";
import { drawingCard } from "./drawing.js";
import { FAR_OFF, NONE, capital, date, dateAndTime, distance, due, duration, figure, isFarOff, percent } from "./format.js";
import { logCard } from "./log.js";
import { alertTitle, badge, firstDue, isUnheard, stateOf, tile } from "./marks.js";
import { partsCard } from "./parts.js";

const CARD_PADDING = 34;
const GAP = 16;
const TWO_COLUMNS = 860;

/** `width` is the room in pixels: the figures are drawn to fit it, so that their text keeps its size. */
export function axisView({ axis, history, entries, series }, width) {
  const paired = width >= TWO_COLUMNS;
  const inner = Math.floor((paired ? (width - GAP) / 2 : width) - CARD_PADDING);
  return [
    heading(axis),
    axis.alerts.length > 0 && html("ul", { class: "alerts", "aria-label": "Alerts" }, axis.alerts.map(alertRow)),
    axis.warnings.length > 0 && warnings(axis),
    tiles(axis),
    html("div", { class: paired ? "figures paired" : "figures" },
      drawingCard(axis, inner),
      chartCard(axis, history?.points, series, inner)),
    partsCard(axis),
    logCard(axis, entries),
    nodeLine(axis),
  ];
}

export const backLink = () => html("a", { class: "back", href: "#" }, "‹ All axes");

function heading(axis) {
  const record = (kind, text, style) => html("button", { "data-action": "service", "data-kind": kind, class: style }, text);
  return html("header", {},
    backLink(),
    html("div", {},
      html("div", { class: "title" }, html("h1", {}, axis.axis), badge(stateOf(axis))),
      html("p", { class: "quiet" }, [axis.machine, `${axis.mounting} mounting`].filter(Boolean).join(" · "))),
    html("div", { class: "buttons" },
      record("lubricated", "Record greasing", "primary"),
      record("replaced", "Record replacement")));
}

function alertRow(alert) {
  const button = (action, text) =>
    html("button", { "data-key": action, "data-action": action, "data-kind": alert.kind, "data-part": alert.part }, text);
  const notes = [
    alert.since && `since ${date(alert.since)}`,
    alert.acknowledged && "acknowledged",
    alert.snoozed_until && `snoozed until ${dateAndTime(alert.snoozed_until)}`,
  ];
  return html("li", { "data-key": `${alert.kind} ${alert.part}`, class: alert.level },
    html("div", {},
      html("p", { class: "title" },
        badge(alert.level),
        html("strong", {}, alertTitle(alert)),
        html("span", { class: "quiet" }, notes.filter(Boolean).join(" · "))),
      html("p", {}, alert.message)),
    html("div", { class: "buttons" }, !alert.acknowledged && button("acknowledge", "Acknowledge"), button("snooze", "Snooze")));
}

const warnings = (axis) =>
  html("section", { class: "card caveats", "data-key": "warnings" },
    html("h2", {}, "Read these figures with care"),
    html("ul", {}, axis.warnings.map((warning) => html("li", {}, warning))));

function tiles(axis) {
  if (isUnheard(axis)) return null;
  const part = firstDue(axis);
  const { lubrication: grease, live, as_of: now } = axis;
  const left = part.remaining_km === null ? "" : `${distance(part.remaining_km)} left`;
  const soon = (time) => (time ? capital(due(time, now)) : "No date");
  return html("dl", { class: "tiles" },
    tile(`Replace ${part.part}`, isFarOff(part) ? `In ${FAR_OFF}` : soon(part.due),
      [part.due && !isFarOff(part) && date(part.due), left].filter(Boolean).join(" · ") || "No travel yet"),
    tile("Grease", soon(grease.due), `${percent(grease.used)} used · ${distance(grease.remaining_km)} left`),
    tile("Travel", distance(axis.travel_km), `${figure(axis.cycles)} cycles`),
    tile("Now", live.speed_m_s === null ? NONE : live.speed_m_s ? figure(live.speed_m_s, "m/s") : "At rest", seen(axis)));
}

function seen({ node, as_of: now }) {
  if (node.state === "silent") return `Silent for ${duration(Date.parse(now) - Date.parse(node.last_seen))}`;
  return "Node online";
}

function nodeLine({ node, load_factor: factor, reliability }) {
  const facts = [
    node.id && `Node ${node.id}`,
    node.firmware && `firmware ${node.firmware}`,
    node.last_seen && `last report ${dateAndTime(node.last_seen)}`,
    node.rssi && `signal ${node.rssi} dBm`,
  ];
  return html("footer", { class: "quiet" },
    html("p", {}, `Life is the distance that ${percent(reliability)} of such parts survive, at load factor ${factor}. ` +
      "It is a date to plan by, not a failure date."),
    html("p", {}, facts.filter(Boolean).join(" · ")));
}
