// An axis's parts: a table, which a phone shows as a block for each part.

import { html } from "./dom.js";
import { FAR_OFF, NONE, date, figure, outlasts, percent, remaining } from "./format.js";
import { bar, card, earliest, hasLife, isUnheard } from "./marks.js";

export function partsCard(axis) {
  const columns = {
    "Life used": (part) => (hasLife(part) ? html("span", { class: "used" }, bar(part.life_used), percent(part.life_used)) : "n/a"),
    Left: (part) => remaining(part.remaining_km, axis),
    "Earliest due": (part) => (outlasts(part, axis.as_of) ? FAR_OFF : date(earliest(part))),
    "Live load": (part) => figure(axis.live.loads_N[part.part], "N"),
    "Mean load": (part) => figure(part.mean_load_N, "N"),
    "Static safety": (part) => factor(part.static_safety),
    "Grease used": ({ lubrication: { needs_grease: needed, used, grease_cc: cc } }) =>
      needed ? percent(used) + (cc ? ` (${figure(cc, "cc")})` : "") : "takes none",
  };
  const row = (part) =>
    html("tr", {},
      html("th", { scope: "row" }, part.part, " ", html("span", { class: "quiet" }, modelText(part))),
      Object.entries(columns).map(([name, cell]) => html("td", { "data-name": name }, isUnheard(axis) ? NONE : cell(part))));
  return card("Parts", {},
    html("div", { class: "scroll", tabindex: 0, role: "group", "aria-label": "Parts" },
      html("table", { class: "parts" },
        html("thead", {}, html("tr", {}, ["Part", ...Object.keys(columns)].map((name) => html("th", { scope: "col" }, name)))),
        html("tbody", {}, axis.parts.map(row)))),
    remark(axis.parts.filter((part) => outlasts(part, axis.as_of)), (names) => `Fatigue does not limit ${names}; lubrication does.`),
    remark(axis.parts.filter((part) => !hasLife(part)), (names) => `The maker gives no life for ${names}, only limits.`),
    limitsList(isUnheard(axis) ? [] : axis.limits));
}

const factor = (value) => (value > 1000 ? "over 1,000" : value && value < 100 ? value.toPrecision(3) : figure(value));

const modelText = ({ ratings: { model, count } }) => [count > 1 && `${count} ×`, model].filter(Boolean).join(" ");

const remark = (parts, sentence) =>
  parts.length > 0 && html("p", { class: "quiet remark" }, sentence(parts.map(({ part }) => part).join(", ")));

/** The limits apart from fatigue, beside what the axis has reached. */
function limitsList(limits) {
  const row = ({ part, name, unit, limit, value, margin }) =>
    html("li", { class: "spread" },
      html("span", {}, html("strong", {}, part), ` ${name === "dn" ? "DN value" : name.replaceAll("_", " ")}`),
      html("span", { class: margin !== null && margin < 1 ? "late" : null },
        limit === null ? `${figure(value, unit)}; no limit is known` : `${figure(value)} of ${figure(limit, unit)}`));
  return limits.length > 0 && [html("h3", {}, "Limits"), html("ul", { class: "lines" }, limits.map(row))];
}
