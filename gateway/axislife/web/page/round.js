// The greasing round: a list to print, tick and record at once. The boxes themselves hold what is ticked.

import { askForService } from "./actions.js";
import { linkTo, read, write } from "./api.js";
import { element, html, show } from "./dom.js";
import { date, doses, figure, plural } from "./format.js";
import { axisLink, dueMark } from "./marks.js";

const PRINTED = `printed round ${location.pathname}`;

const state = { round: null, query: {} };

const boxes = () => [...element("round-body").querySelectorAll("input")];
const ticked = () => boxes().filter((box) => box.checked).map((box) => box.value);
const printed = () => new Set(JSON.parse(localStorage.getItem(PRINTED)));

async function refresh(isCurrent) {
  const query = { days: element("round-days").value };
  const round = await read("round", query);
  if (isCurrent()) Object.assign(state, { round, query });
  return round.as_of;
}

function draw() {
  const { round, query } = state;
  if (!round) return;
  show(element("round-span"), `${date(round.as_of)}: all that is due by ${date(round.until)}`);
  show(element("round-body"),
    round.points.length
      ? [
          html("section", { class: "card" }, html("ol", { class: "points" }, round.points.map(pointRow)), total(round)),
          html("p", { class: "signature" }, ["Done by", "Date and time", "Grease used"].map((name) => html("span", {}, name))),
          html("p", { class: "downloads" }, html("a", { href: linkTo("round.csv", query), download: "" }, "The round as CSV")),
        ]
      : html("p", { class: "card empty" }, "No greasing is due in this time."));
  drawButtons();
}

function drawButtons() {
  const count = ticked().length;
  const sheet = printed();
  const button = (action, text, more) => html("button", { "data-key": action, "data-action": action, ...more }, text);
  show(element("round-buttons"),
    boxes().length > 0 && [
      boxes().some((box) => sheet.has(box.value)) && button("printed", "Tick those printed"),
      count < boxes().length ? button("all", "Tick all") : button("none", "Tick none"),
      button("record", count ? `Record ${plural(count, "axis", "axes")}` : "Record", { class: "primary", disabled: !count }),
    ]);
}

const pointRow = (point) =>
  html("li", { "data-key": point.name },
    html("input", { type: "checkbox", value: point.name, id: `point-${point.name}`, "aria-label": `Greased ${point.axis}` }),
    html("p", {}, point.machine && html("span", { class: "machine" }, point.machine), axisLink(point.axis)),
    html("label", { for: `point-${point.name}` }, doses(point.parts)),
    dueMark(point));

function total({ points, grease_cc: cc, unknown_quantities: unknown }) {
  const rest = unknown ? `No quantity is known for ${plural(unknown, "part")}: see the maker's instructions.` : "";
  return html("p", { class: "total" },
    html("strong", {}, [plural(points.length, "axis", "axes"), cc && `${figure(cc, "cc")} of grease`].filter(Boolean).join(", "), ". "),
    html("span", { class: "quiet" }, rest));
}

async function record() {
  const greased = ticked();
  const axes = plural(greased.length, "axis", "axes");
  const about = { title: `Record the greasing of ${axes}`, hint: "Only what is ticked is recorded.", subject: "round" };
  if (!(await askForService(about, (details) => write("round", { greased, ...details })))) return null;
  localStorage.removeItem(PRINTED);
  tick(() => false);
  return `Greasing recorded for ${axes}.`;
}

function tick(wanted) {
  for (const box of boxes()) box.checked = wanted(box.value);
}

async function press(action) {
  if (action === "record") return record();
  const sheet = printed();
  tick((name) => action === "all" || (action === "printed" && sheet.has(name)));
}

// Axes go on falling due while the crew is out, and those were not on its sheet.
addEventListener("beforeprint", () => {
  if (!element("round").hidden) localStorage.setItem(PRINTED, JSON.stringify(boxes().map((box) => box.value)));
});
element("round-body").addEventListener("change", drawButtons);

export const roundScreen = { id: "round", pollMs: 15000, enter() {}, refresh, draw, title: () => "Greasing round", press };
