// An axis's parts: a table, which a phone shows as a block for each part.

import { html } from "./dom.js";
import { FAR_OFF, NONE, date, distance, figure, isFarOff, percent } from "./format.js";
import { bar, card, isUnheard } from "./marks.js";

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
      Object.entries(columns).map(([name, cell]) => html("td", { "data-name": name }, isUnheard(axis) ? NONE : cell(part))));
  return card("Parts", {},
    html("div", { class: "scroll", tabindex: 0, role: "group", "aria-label": "Parts" },
      html("table", { class: "parts" },
        html("thead", {}, html("tr", {}, ["Part", ...Object.keys(columns)].map((name) => html("th", { scope: "col" }, name)))),
        html("tbody", {}, axis.parts.map(row)))));
}
