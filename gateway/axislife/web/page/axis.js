// One axis: what is due, its alerts, the drawing and the chart, then the tables.

import { chartCard } from "./chart.js";
import { readingCard } from "./commissioning.js";
import { conditionCard } from "./condition.js";
import { choices, correctionsCard } from "./corrections.js";
import { html } from "./dom.js";
import { drawingCard } from "./drawing.js";
import { NONE, capital, date, dateAndTime, distance, due, duration, figure, isRotary, outlasts, percent, plural, remaining, speed } from "./format.js";
import { logCard } from "./log.js";
import { alertTitle, badge, card, earliest, firstDue, greaseUsed, hasLife, isUnheard, sentence, stateOf, tile } from "./marks.js";
import { partsCard } from "./parts.js";
import { spectrumCard } from "./spectrum.js";

const CARD_PADDING = 34;
const GAP = 16;
const TWO_COLUMNS = 860;

/** `width` is the room in pixels: the figures are drawn to fit it, so that their text keeps its size. */
export function axisView({ axis, history, entries, pumps, corrections, spectrum, condition, shown, departed }, width) {
  const paired = width >= TWO_COLUMNS;
  const inner = Math.floor((paired ? (width - GAP) / 2 : width) - CARD_PADDING);
  return [
    heading(axis),
    axis.alerts.length > 0 && html("ul", { class: "alerts", "aria-label": "Alerts" }, axis.alerts.map((alert) => alertRow(axis, alert, departed))),
    warnings(axis),
    tiles(axis),
    html("div", { class: paired ? "figures paired" : "figures" },
      drawingCard(axis, inner),
      chartCard(axis, history?.points, shown.series, inner)),
    partsCard(axis),
    conditionCard(axis, condition, shown.trend, width - CARD_PADDING),
    spectrumCard(axis, spectrum?.classes, shown.damaged),
    readingCard(axis),
    logCard(axis, entries, pumps?.pumps ?? []),
    correctionsCard(corrections),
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
      html("p", { class: "quiet" }, [axis.machine, isRotary(axis) && "rotary", `${axis.mounting} mounting`].filter(Boolean).join(" · "))),
    html("div", { class: "buttons" },
      record("lubricated", "Record greasing", "primary"),
      record("replaced", "Record replacement")));
}

function alertRow(axis, alert, departed) {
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
      html("p", {}, sentence(alert.message)),
      alert.kind === "description" && html("p", { class: "buttons choices" }, choices(axis, alert, departed))),
    html("div", { class: "buttons" }, !alert.acknowledged && button("acknowledge", "Acknowledge"), button("snooze", "Snooze")));
}

/** What an alert above has said is not said again. */
function warnings(axis) {
  const unsaid = axis.warnings.filter((warning) => !axis.alerts.some((alert) => alert.message.includes(warning)));
  return unsaid.length > 0 &&
    card("Read these figures with care", { class: "caveats" }, html("ul", {}, unsaid.map((warning) => html("li", {}, sentence(warning)))));
}

function tiles(axis) {
  if (isUnheard(axis)) return null;
  return html("dl", { class: "tiles" },
    lifeTile(axis, firstDue(axis)),
    greaseTile(axis),
    tile("Travel", distance(axis.travel_km, axis), axis.cycles ? plural(axis.cycles, "cycle") : "Since monitoring began"),
    nowTile(axis));
}

const howSoon = (time, axis) => (time ? capital(due(time, axis.as_of)) : "No date");

const mayBeWorse = (part) => Math.max(part.life_used_if_corrected, part.life_used_if_changed) > 1.01 * part.life_used;

function lifeTile(axis, part) {
  if (!hasLife(part)) return tile("Fatigue life", "Not rated", "The maker gives only limits");
  if (axis.edit?.parts.some(mayBeWorse)) return tile("Fatigue life", "In doubt", "An edit is undecided");
  if (outlasts(part, axis.as_of)) return tile("Fatigue life", "Ample", "Lubrication limits the parts");
  const first = earliest(part);
  const day = first && (date(first) === date(part.due) ? date(first) : `${date(first)} at the earliest`);
  const facts = [day, part.remaining_km !== null && `${remaining(part.remaining_km, axis)} left`];
  return tile(`Replace ${part.part}`, howSoon(first, axis), facts.filter(Boolean).join(" · ") || "No travel yet");
}

function greaseTile(axis) {
  const { due: time, used, remaining_km: left } = axis.lubrication;
  if (greaseUsed(axis) === null) return tile("Grease", "None", "Its parts take no grease");
  if (used < 1 && axis.alerts.some(({ kind }) => kind === "friction")) return tile("Grease", "In doubt", "The friction has risen");
  return tile("Grease", howSoon(time, axis), `${percent(used)} used · ${remaining(left, axis)} left`);
}

function nowTile(axis) {
  const { node, live, unreported, shutdown_until: shutdown, as_of: now } = axis;
  if (node.state === "silent") {
    const guess = unreported?.km > 0 && `, probably with ${distance(unreported.km, axis)} of travel`;
    return tile("Now", "Silent", [`For ${duration(Date.parse(now) - Date.parse(node.last_seen))}`, guess]);
  }
  const moving = live.speed_m_s === null ? NONE : live.speed_m_s ? speed(live.speed_m_s, axis) : "At rest";
  return tile("Now", moving, shutdown ? `Shut down until ${date(shutdown)}` : "Node online");
}

function nodeLine({ node, load_factor: factor, reliability }) {
  const facts = [
    node.id && `Node ${node.id}`,
    node.firmware && `firmware ${node.firmware}`,
    node.last_seen && `last report ${dateAndTime(node.last_seen)}`,
    node.rssi && `signal ${node.rssi} dBm`,
    node.cpu_load && `CPU ${percent(node.cpu_load)} busy`,
    node.sample_rate_hz && `${figure(node.sample_rate_hz)} samples a second`,
  ];
  return html("footer", { class: "quiet" },
    html("p", {}, `Life is the distance that ${percent(reliability)} of such parts survive, at load factor ${factor}. ` +
      "It is a date to plan by, not a failure date."),
    html("p", {}, facts.filter(Boolean).join(" · ")));
}
