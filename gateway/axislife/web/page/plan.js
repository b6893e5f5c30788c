// The plan: the stops by date or by machine, the parts to order, and what has no date.

import { linkTo, read } from "./api.js";
import { tell } from "./dialog.js";
import { element, html, show } from "./dom.js";
import { date, doses, figure, plural, weekday } from "./format.js";
import { axisLink, card, dueMark, sentence, tile } from "./marks.js";

const PAGE = 100;
const SHOWN_USES = 6;

const state = { plan: null, query: {}, limit: PAGE, printing: false };

async function refresh(isCurrent) {
  const query = { days: element("plan-days").value };
  const plan = await read("plan", query);
  if (isCurrent()) Object.assign(state, { plan, query });
  return plan.as_of;
}

function draw() {
  const { plan, query } = state;
  if (!plan) return;
  const download = (path, text) => html("a", { href: linkTo(path, query), download: "" }, text);
  const limit = state.printing ? Infinity : state.limit;
  show(element("plan-span"), `${date(plan.as_of)} to ${date(plan.until)}`);
  show(element("plan-body"),
    summary(plan),
    html("div", { class: "plan-columns" },
      card("Stops", {}, stopsView(plan, limit)),
      html("div", {},
        card("Parts to order", {}, sparesView(plan, limit)),
        plan.notes.length > 0 && card("Also check", { class: "caveats" }, notesView(plan, limit)))),
    html("p", { class: "downloads" }, download("plan.csv", "Jobs as CSV"), download("spares.csv", "Parts to order as CSV")));
}

function summary({ stops, spares, as_of: now }) {
  const jobs = stops.flatMap((stop) => stop.jobs);
  const count = (action) => jobs.filter((job) => job.action === action).reduce((sum, job) => sum + job.times, 0);
  const overdue = (action) => {
    const late = jobs.filter((job) => job.action === action && job.overdue).length;
    return late ? `${figure(late)} overdue` : "None overdue";
  };
  const first = (time) => (time > now ? `First on ${date(time)}` : "First now");
  return html("dl", { class: "tiles" },
    tile("Stops", figure(stops.length), stops.length ? first(stops[0].date) : "None"),
    tile("Replacements", figure(count("replace")), overdue("replace")),
    tile("Greasings", figure(count("grease")), overdue("grease")),
    tile("Parts to order", figure(spares.reduce((sum, order) => sum + order.quantity, 0)), spares.length ? first(spares[0].order_by) : "None"));
}

/** The first `limit` items, and a button for more. */
const some = (items, limit, row, style) => [
  html("ol", { class: style }, items.slice(0, limit).map(row)),
  items.length > limit && html("button", { "data-action": "more" }, `Show more (${figure(items.length - limit)} left)`),
];

function stopsView({ stops, as_of: now }, limit) {
  if (!stops.length) return html("p", { class: "empty" }, "No work is due in this time.");
  const byMachine = element("plan-order").value === "machine";
  const ordered = byMachine ? stops.toSorted((one, other) => one.machine.localeCompare(other.machine, "en", { numeric: true })) : stops;
  const row = (stop) =>
    html("li", { "data-key": stop.jobs[0].id },
      html("p", { class: "when" },
        html("strong", {}, stop.date > now ? date(stop.date) : "Now"),
        stop.date > now && html("span", { class: "quiet" }, weekday(stop.date))),
      html("div", {}, html("h3", {}, stop.machine), html("ul", {}, alike(stop.jobs).map(jobRow))));
  return some(ordered, limit, row, "stops");
}

/** An axis's blocks of one model share a row. */
function alike(jobs) {
  const rows = new Map();
  for (const job of jobs) {
    const key = job.action === "replace" ? [job.axis, job.parts[0].model ?? job.id, job.overdue].join() : job.id;
    const first = rows.get(key);
    rows.set(key, first ? { ...first, parts: [...first.parts, ...job.parts] } : job);
  }
  return [...rows.values()];
}

function jobRow(job) {
  const [{ model }] = job.parts;
  const what = job.action === "grease"
    ? ["Grease ", doses(job.parts)]
    : [html("strong", {}, `Replace ${job.parts.map(({ part }) => part).join(", ")}`), model && ` (${model})`];
  const often = job.every_days >= 1.5 ? `about every ${plural(Math.round(job.every_days), "day")}` : "daily or more often";
  return html("li", {},
    axisLink(job.axis),
    html("p", {}, what, job.times > 1 && html("span", { class: "recurs" }, `Then ${often}`)),
    dueMark(job));
}

function sparesView({ spares, lead_days: lead }, limit) {
  if (!spares.length) return html("p", { class: "quiet" }, "No part needs ordering in this time.");
  const use = ({ axis, parts }, index) => [index > 0 && "; ", axisLink(axis), ` ${parts.join(", ")}`];
  const row = (order) =>
    html("li", { "data-key": order.description },
      html("p", { class: "spread" },
        html("strong", {}, `${figure(order.quantity)} × ${order.description}`),
        html("span", { class: order.late ? "late" : null }, order.late ? "Order now" : `Order by ${date(order.order_by)}`)),
      html("p", { class: "quiet" },
        `Needed ${date(order.needed)} for `,
        order.uses.slice(0, SHOWN_USES).map(use),
        order.uses.length > SHOWN_USES && ` and ${plural(order.uses.length - SHOWN_USES, "more axis", "more axes")}`));
  return [some(spares, limit, row, "lines"), html("p", { class: "quiet small" }, `The dates allow ${plural(lead, "day")} for delivery.`)];
}

const notesView = ({ notes }, limit) =>
  some(notes, limit, (note) => html("li", {}, axisLink(note.axis), " ", sentence(note.message)), "lines");

async function showCalendarAddress() {
  const { feed_key: key } = await read("login");
  const address = new URL(linkTo("plan.ics", { ...state.query, key }), location.href).href;
  const dialog = element("calendar-dialog");
  dialog.querySelector("input").value = dialog.querySelector("a").href = address;
  await tell(dialog);
}

async function press(action) {
  if (action === "more") state.limit += PAGE;
  else await showCalendarAddress();
}

for (const [event, printing] of [["beforeprint", true], ["afterprint", false]]) {
  addEventListener(event, () => {
    state.printing = printing;
    draw();
  });
}

export const planScreen = { id: "plan", pollMs: 15000, enter: () => (state.limit = PAGE), refresh, draw, title: () => "Plan", press };
