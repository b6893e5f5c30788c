// The duty spectrum: which moves make the travel, and which do one part's damage.

import { html } from "./dom.js";
import { capital, figure, isRotary, percent } from "./format.js";
import { card, chips, firstDue, hasLife, shareBar } from "./marks.js";

const MOST_ROWS = 7;
const TRAVEL_DISCOUNT = 3; // in choosing the rows, damage counts for more than travel
const SMALLEST_SHARE = 0.005;
// What is gentler than a twentieth of the hardest acceleration counts as steady, within these bounds in m/s².
const STEADY = { least: 0.05, most: 0.2, ratio: 20 };

export function spectrumCard(axis, classes, chosen) {
  const names = axis.parts.filter(hasLife).map(({ part }) => part);
  if (!classes?.length || !names.length) return null;
  const name = [chosen, firstDue(axis).part, ...names].find((each) => names.includes(each));
  const share = (value, style) => html("td", {}, html("span", { class: "used" }, shareBar(value, style), percent(value)));
  const row = (move) => html("tr", {}, html("th", { scope: "row" }, wording(move, axis)), share(move.travel, "travel"), share(move.damage, "damage"));
  return card("Which moves do the damage", {},
    names.length > 1 && chips("Whose damage", "damaged", names, name),
    html("table", { class: "spectrum" },
      html("thead", {}, html("tr", {}, ["Move", "Travel", `Damage to ${name}`].map((text) => html("th", { scope: "col" }, text)))),
      html("tbody", {}, largest(moves(classes, name)).map(row))));
}

/** Classes of one direction and state, with accelerations within a factor of two, make one move. */
function moves(classes, part) {
  const size = (each) => Math.abs(each.acceleration_m_s2);
  const main = classes.filter((each) => each.travel_share >= SMALLEST_SHARE);
  const steady = Math.min(STEADY.most, Math.max(STEADY.least, ...main.map((each) => size(each) / STEADY.ratio)));
  const found = [];
  for (const each of classes.toSorted((one, other) => size(other) - size(one))) {
    const phase = size(each) < steady ? "steady" : each.acceleration_m_s2 > 0 ? "speeding up" : "braking";
    const key = [each.direction, phase, ...each.inputs_on].join();
    let move = found.find((known) => known.key === key && (phase === "steady" || size(each) * 2 > known.hardest));
    if (!move) found.push((move = { ...each, key, phase, hardest: size(each), travel: 0, damage: 0, moment: 0 }));
    move.travel += each.travel_share;
    move.moment += each.travel_share * size(each);
    move.damage += each.damage_share[part] ?? 0;
  }
  return found;
}

/** The most damaging first. The rest are summed, so that each column makes 100 %. */
function largest(all) {
  const weight = (move) => Math.max(move.travel / TRAVEL_DISCOUNT, move.damage);
  const shown = all.toSorted((one, other) => weight(other) - weight(one)).slice(0, MOST_ROWS).filter((move) => weight(move) >= SMALLEST_SHARE);
  const sum = (key) => all.reduce((total, move) => total + (shown.includes(move) ? 0 : move[key]), 0);
  const rest = { travel: sum("travel"), damage: sum("damage") };
  return [...shown.sort((one, other) => other.damage - one.damage), ...(rest.travel + rest.damage >= 0.0005 ? [rest] : [])];
}

function wording({ direction, phase, inputs_on: on, moment, travel }, axis) {
  if (!direction) return "All other moves";
  const way = axis.mounting === "vertical" && !isRotary(axis) ? { forward: "up", backward: "down" }[direction] : direction;
  const mean = +(moment / travel * (isRotary(axis) ? 2 * Math.PI : 1)).toPrecision(2);
  const rate = phase === "steady" ? "" : ` at ${figure(mean, isRotary(axis) ? "rad/s²" : "m/s²")}`;
  return `${capital(way)}, ${phase}${rate}${on.length ? `, ${on.join(" and ")} on` : ""}`;
}
