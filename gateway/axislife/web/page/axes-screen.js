// The fleet beside one axis. On a phone the address chooses between the two.

import { ACTIONS } from "./actions.js";
import { axisPath, read } from "./api.js";
import { axisView, backLink } from "./axis.js";
import { COMMISSIONING_ACTIONS } from "./commissioning.js";
import { CORRECTION_ACTIONS, departedView } from "./corrections.js";
import { element, html, show } from "./dom.js";
import { countsView, listView } from "./fleet.js";
import { capital } from "./format.js";
import { LOG_LENGTH } from "./log.js";

const PAGE = 50;
// What costs the most, and how many milliseconds it keeps for. Nothing waits for these.
const SLOW_READS = { history: 10e3, pumps: 10e3, condition: 10e3, spectrum: 30e3 };
const DEPARTED_MS = 10e3;
const RETRY_MS = 10e3;
const SLOW_PATIENCE_MS = 60e3;

const state = { limit: PAGE, selected: null, fleet: null, detail: null, slow: {}, shown: {}, departed: [] };
let asked = {};

async function readDetail(name) {
  try {
    const [axis, service, corrections] = await Promise.all([
      read(axisPath(name)),
      read("service", { axis: name, limit: LOG_LENGTH, pump: false }),
      read(`${axisPath(name)}/corrections`),
    ]);
    return { axis, entries: service.entries, corrections: corrections.entries };
  } catch (error) {
    if (error.status === 404) return { missing: error.message };
    throw error;
  }
}

/** Reads `path` again once the last answer is `keepsMs` old, or at once when `subject` has changed. */
function follow(path, subject, keepsMs, keep) {
  if (asked[path]?.subject === subject && performance.now() < asked[path].until) return;
  const own = (asked[path] = { subject, until: Infinity });
  read(path, {}, SLOW_PATIENCE_MS).then(
    (answer) => {
      own.until = performance.now() + keepsMs;
      if (own !== asked[path]) return;
      keep(answer);
      draw();
    },
    () => (own.until = performance.now() + RETRY_MS), // the poll itself tells of any trouble
  );
}

function followAxis({ axis, entries, corrections }) {
  const subject = JSON.stringify([entries.map((entry) => entry.revision), corrections, axis.edit?.keys, axis.travel_km > 0]);
  for (const [name, keepsMs] of Object.entries(SLOW_READS)) {
    follow(`${axisPath(axis.axis)}/${name}`, subject, keepsMs, (answer) => (state.slow[name] = answer));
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
  follow("departed", null, DEPARTED_MS, ({ axes }) => (state.departed = axes));
  if (detail?.axis) followAxis(detail);
  return fleet.as_of;
}

function draw() {
  const { fleet, selected, detail, slow, shown, departed } = state;
  if (!fleet) return;
  show(element("counts"), countsView(fleet));
  show(element("departed"), departedView(departed));
  show(element("list"), listView(fleet, selected));
  show(element("axis-names"), departed.length > 0 && fleet.axes.map(({ axis }) => html("option", { value: axis })));
  const width = element("axis").clientWidth;
  if (detail?.missing) show(element("axis"), backLink(), html("p", { class: "empty" }, capital(detail.missing)));
  else show(element("axis"), detail && width > 0 && axisView({ ...detail, ...slow, shown, departed }, width));
}

function title() {
  const { critical = 0, warning = 0 } = state.fleet?.counts ?? {};
  return [critical + warning && `(${critical + warning})`, location.hash && state.selected].filter(Boolean).join(" ");
}

function enter(name, byLink) {
  document.body.classList.toggle("on-axis", name !== null);
  // The last axis's buttons must not stay under the next one's address.
  if (name !== state.selected) {
    Object.assign(state, { selected: name, detail: null, slow: {}, shown: {} });
    asked = {};
  }
  if (byLink && name) element("axis").focus({ preventScroll: true });
}

async function press(action, data) {
  if (action === "show") state.shown[data.what] = data.name;
  else if (action === "more") state.limit += PAGE;
  else return { ...ACTIONS, ...CORRECTION_ACTIONS, ...COMMISSIONING_ACTIONS }[action](state.detail?.axis, data).finally(() => delete asked.departed);
}

element("search").addEventListener("input", () => (state.limit = PAGE));

export const axesScreen = { id: "axes", pollMs: 2000, enter, refresh, draw, title, press };
