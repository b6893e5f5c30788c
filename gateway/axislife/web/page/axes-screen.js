// The fleet beside one axis. On a phone the address chooses between the two.

import { ACTIONS } from "./actions.js";
import { axisPath, read } from "./api.js";
import { axisView, backLink } from "./axis.js";
import { element, html, show } from "./dom.js";
import { countsView, listView } from "./fleet.js";
import { capital } from "./format.js";
import { LOG_LENGTH } from "./log.js";

const CHARTS_MS = 10000;
const PAGE = 50;

const state = { limit: PAGE, selected: null, fleet: null, detail: null, charts: {}, series: null };
let chartsAsked = {};

async function readDetail(name) {
  try {
    const [axis, { entries }] = await Promise.all([read(axisPath(name)), read("service", { axis: name, limit: LOG_LENGTH, pump: false })]);
    return { axis, entries };
  } catch (error) {
    if (error.status === 404) return { missing: error.message };
    throw error;
  }
}

/** The charts cost the most, so nothing waits for them, and they are read seldom unless the service log has changed. */
function followCharts({ axis, entries }) {
  const subject = [axis.axis, ...entries.map((entry) => entry.revision)].join();
  if (chartsAsked.subject === subject && performance.now() < chartsAsked.at + CHARTS_MS) return;
  const own = (chartsAsked = { subject, at: performance.now() });
  for (const name of ["history", "pumps"]) {
    const keep = (answer) => {
      if (own !== chartsAsked) return;
      state.charts[name] = answer;
      draw();
    };
    read(`${axisPath(axis.axis)}/${name}`).then(keep, () => {}); // the next poll tells of any trouble
  }
}

async function refresh(isCurrent) {
  const fleet = await read("axes", { order: "urgency", limit: state.limit, search: element("search").value });
  if (!isCurrent()) return null;
  Object.assign(state, { fleet, selected: state.selected ?? fleet.axes[0]?.axis });
  draw();
  const detail = state.selected ? await readDetail(state.selected) : null;
  if (!isCurrent()) return null;
  state.detail = detail;
  if (detail?.axis) followCharts(detail);
  return fleet.as_of;
}

function draw() {
  const { fleet, selected, detail, charts, series } = state;
  if (!fleet) return;
  show(element("counts"), countsView(fleet));
  show(element("list"), listView(fleet, selected));
  const width = element("axis").clientWidth;
  if (detail?.missing) show(element("axis"), backLink(), html("p", { class: "empty" }, capital(detail.missing)));
  else show(element("axis"), detail && width > 0 && axisView({ ...detail, ...charts, series }, width));
}

function title() {
  const { critical = 0, warning = 0 } = state.fleet?.counts ?? {};
  return [critical + warning && `(${critical + warning})`, location.hash && state.selected].filter(Boolean).join(" ");
}

function enter(name, byLink) {
  document.body.classList.toggle("on-axis", name !== null);
  // The last axis's buttons must not stay under the next one's address.
  if (name !== state.selected) {
    Object.assign(state, { selected: name, series: null, detail: null, charts: {} });
    chartsAsked = {};
  }
  if (byLink && name) element("axis").focus({ preventScroll: true });
}

async function press(action, data) {
  if (action === "series") state.series = data.name;
  else if (action === "more") state.limit += PAGE;
  else return ACTIONS[action](state.detail.axis, data).finally(() => (chartsAsked = {}));
}

element("search").addEventListener("input", () => (state.limit = PAGE));

export const axesScreen = { id: "axes", pollMs: 2000, enter, refresh, draw, title, press };
