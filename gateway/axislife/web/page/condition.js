// What the machine's own signals show: mass, friction and vibration, and their trend with the greasings marked.

import { html, svg } from "./dom.js";
import { date, figure, percent } from "./format.js";
import { card, chips } from "./marks.js";
import { frame } from "./plot.js";

const TRENDS = {
  friction: { key: "running_force_N", unit: "N", caveat: "A rise can show dry running; a steady friction proves nothing." },
  vibration: { key: "vibration_g", unit: "g", caveat: "It is measured along the axis, from the position." },
};
const SIDE_BY_SIDE = 700;
const FACTS_WIDTH = 320;

/** `width` is that of the card's inside. An axis that measures nothing but quiet motion needs no card. */
export function conditionCard({ condition: now, as_of: asOf }, history, chosen, width) {
  const points = (name) =>
    (history?.points ?? []).map((point) => [Date.parse(point.time), point[TRENDS[name].key]]).filter(([, value]) => value !== null);
  const names = Object.keys(TRENDS).filter((name) => points(name).some(([, value]) => value > 0));
  const known = facts(now);
  if (!names.length && !known.some(([name]) => name !== "Vibration") && !now.vibration_g) return null;
  const name = names.includes(chosen) ? chosen : names[0];
  const beside = name && width >= SIDE_BY_SIDE;
  return card("Measured condition", {},
    html("div", { class: beside ? "condition beside" : "condition" },
      html("div", {},
        html("ul", { class: "lines" }, known.map(([label, text]) => html("li", { class: "spread" }, html("span", {}, label), html("strong", {}, text)))),
        now.greasing && html("p", { class: "remark" }, `Greased ${date(now.greasing.time)}. ${now.greasing.message}`)),
      name && html("div", {},
        names.length > 1 && chips("Which trend", "trend", names, name),
        trend(name, points(name), history, Date.parse(asOf), beside ? width - FACTS_WIDTH : width),
        html("p", { class: "quiet remark" }, name === "friction" && history.greasings.length > 0 && "▼ marks a greasing. ", TRENDS[name].caveat))));
}

function facts(now) {
  const measured = (value, doubt, unit) => value !== null && (doubt ? `${figure(value)} ± ${figure(+doubt.toPrecision(1), unit)}` : figure(value, unit));
  const rise = (share) => share !== null && `${share < 0 ? "−" : "+"}${percent(Math.abs(share))}`;
  return [
    ["Moving mass", measured(now.mass_kg, now.mass_uncertainty_kg, "kg")],
    ["Dry friction", measured(now.friction_N, now.friction_uncertainty_N, "N")],
    ["Viscous friction", measured(now.viscous_N_s_m, now.viscous_uncertainty_N_s_m, "N·s/m")],
    ["Running force", measured(now.running_force_N, null, "N")],
    ["Friction against its baseline", rise(now.friction_rise)],
    ["Vibration", measured(now.vibration_g, null, "g")],
    ["Vibration against its baseline", now.vibration_rise && rise(now.vibration_rise)],
  ].filter(([, text]) => text);
}

function trend(name, points, history, now, width) {
  const { unit } = TRENDS[name];
  const [[first, was], [last, is]] = [points[0], points.at(-1)];
  const start = Math.min(first, now - 60e3);
  const end = now + (now - start) * 0.02;
  const baseline = name === "friction" && history.baseline_force_N;
  const greasings = name === "friction" ? history.greasings.filter(({ time }) => Date.parse(time) >= start) : [];
  const highest = 1.05 * Math.max(baseline, ...points.map(([, value]) => value));
  const { top, x, y, line, draw } = frame({ start, end, highest, width, wording: (level) => figure(level, unit) });
  const mark = ({ time, message }) =>
    svg("g", { class: "greasing" },
      svg("title", {}, `Greased ${date(time)}. ${message}`),
      line("today", [[Date.parse(time), 0], [Date.parse(time), top]]),
      svg("path", { class: "flag", d: `M${x(Date.parse(time)).toFixed(1)} ${y(top)}l-5 -9h10z` }));
  return draw(`${name}: ${figure(was, unit)} on ${date(first)}, ${figure(is, unit)} on ${date(last)}`,
    greasings.map(mark),
    baseline && [line("baseline", [[start, baseline], [end, baseline]]), svg("text", { class: "end", x: x(end), y: y(baseline) + 14 }, "baseline")],
    line("past", points),
    svg("circle", { cx: x(last), cy: y(is), r: 4 }));
}
