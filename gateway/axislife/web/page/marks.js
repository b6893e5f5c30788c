// The small signs that every view shares. A state always has its own shape and word besides its colour.

import { html, svg } from "./dom.js";
import { capital, date, percent } from "./format.js";

const STATES = {
  critical: { word: "Critical", shape: "M5 1h6l4 4v6l-4 4H5l-4-4V5z", sign: "M5.5 5.5l5 5M10.5 5.5l-5 5" },
  warning: { word: "Warning", shape: "M8 1l7.8 13.8H.2z", sign: "M8 6v3.6M8 12.2v.1" },
  ok: { word: "OK", shape: "M8 1a7 7 0 100 14A7 7 0 008 1z", sign: "M5 8.2l2.1 2.1L11 6" },
  unknown: { word: "No data", shape: "M2 2h12v12H2z", sign: "M5 8h6" },
};

const ALERT_TITLES = {
  life: "Life",
  lubrication: "Grease due",
  off_spec: "Outside the rating",
  silent: "Node silent",
  sensor: "Sensor fault",
  node: "Node problem",
  data: "Data set aside",
  missing: "Travel missing",
  conflict: "Two nodes",
  standstill: "Standing still",
  description: "Check the description",
  friction: "Friction has risen",
  vibration: "Vibration has risen",
};

/** Nothing is known of such an axis's wear, so it must not be shown as 0 %. */
export const isUnheard = (axis) => axis.node.state === "never";

export const stateOf = (axis) => axis.alerts[0]?.level ?? (isUnheard(axis) ? "unknown" : "ok");

export const stateWord = (state) => STATES[state].word;

export function alertTitle({ kind, part }) {
  const title = ALERT_TITLES[kind] ?? capital(kind);
  return part ? `${title}: ${part}` : title;
}

export const icon = (state) =>
  svg("svg", { class: `icon ${state}`, viewBox: "0 0 16 16", "aria-hidden": "true" },
    svg("path", { d: STATES[state].shape }),
    svg("path", { class: "sign", d: STATES[state].sign }));

export const badge = (state) => html("span", { class: `badge ${state}` }, icon(state), stateWord(state));

/** The colour scale for a used share: each band's class, lower end and legend. */
export const BANDS = [
  ["low", 0, "under 50%"],
  ["mid", 0.5, "50–80%"],
  ["high", 0.8, "80–100%"],
  ["over", 1, "past 100%"],
];

export const band = (used) => used === null ? "unknown" : BANDS.findLast(([, from]) => used >= from)[0];

export const shareBar = (share, style) =>
  svg("svg", { class: `bar ${style}`, "aria-hidden": "true" },
    svg("rect", { width: `${Math.min(100, share * 100).toFixed(1)}%`, height: "100%" }));

export const bar = (used) => shareBar(used, band(used));

/** For sliding parts and couplings, the makers give limits and no life. */
export const hasLife = (part) => part.ratings.has_life;

/** Null where that is not known or means nothing. */
export const lifeUsed = (axis, part) => (hasLife(part) && !isUnheard(axis) ? part.life_used : null);

export const greaseUsed = (axis) =>
  isUnheard(axis) || !axis.parts.some((part) => part.lubrication.needs_grease) ? null : axis.lubrication.used;

export const shareText = (part) => (hasLife(part) ? percent(part.life_used) : "n/a");

export function mostWorn({ parts }) {
  const wear = (part) => (hasLife(part) ? part.life_used : -1);
  return parts.reduce((worst, part) => (wear(part) > wear(worst) ? part : worst));
}

/** The start of the forecast's range, which the alerts and the plan go by too. */
export const earliest = (part) => part.due_earliest ?? part.due;

/** The part whose life may end first, or without a forecast the most worn one. */
export function firstDue(axis) {
  const dated = axis.parts.filter(earliest);
  return dated.length ? dated.reduce((first, part) => (earliest(part) < earliest(first) ? part : first)) : mostWorn(axis);
}

/** `buttons` stand beside the title. */
export const card = (title, { buttons, ...attributes }, ...children) =>
  html("section", { "data-key": title, ...attributes, class: `card ${attributes.class ?? ""}` },
    buttons ? html("header", {}, html("h2", {}, title), html("div", { class: "buttons" }, buttons)) : html("h2", {}, title),
    children);

export const plainButton = (action, text, data = {}) => html("button", { class: "plain", "data-action": action, ...data }, text);

export const tile = (name, value, detail) =>
  html("div", { class: "card" }, html("dt", {}, name), html("dd", { class: "value" }, value), html("dd", { class: "quiet" }, detail));

export const axisLink = (name) => html("a", { class: "axis-link", href: `#${name}` }, name);

export const dueMark = ({ due, overdue }) =>
  overdue ? html("span", { class: "badge critical" }, icon("critical"), "Overdue") : html("span", { class: "due" }, `due ${date(due)}`);

/** Buttons that choose among `names`. The screen keeps the choice under `what`. */
export const chips = (label, what, names, chosen) =>
  html("div", { class: "chips", role: "group", "aria-label": label },
    names.map((name) =>
      html("button", { "data-action": "show", "data-what": what, "data-name": name, "aria-pressed": String(name === chosen) }, name)));

/** One of the gateway's messages, which put commands and plant-file lines between backticks. */
export const sentence = (text) => text.split(/`([^`]+)`/).map((piece, index) => (index % 2 ? html("code", {}, piece) : piece));
