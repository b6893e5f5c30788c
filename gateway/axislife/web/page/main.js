// Follows the address, polls the gateway and hands the answers to the views.

import { ACTIONS } from "./actions.js";
import { Refusal, axisPath, read } from "./api.js";
import { axisView, backLink } from "./axis.js";
import { html, show } from "./dom.js";
import { countsView, listView } from "./fleet.js";
import { capital, dateAndTime } from "./format.js";
import { LOG_LENGTH } from "./tables.js";

const POLL_MS = 2000;
const HISTORY_MS = 10000;
const TOAST_MS = 5000;
const PAGE = 50;

const element = (id) => document.getElementById(id);
const state = { limit: PAGE, selected: null, series: null, fleet: null, detail: null, history: null };
let round = 0;
let historyAsked = {};
let pollTimer, searchTimer, toastTimer;

async function readDetail(name) {
  try {
    const [axis, { entries }] = await Promise.all([read(axisPath(name)), read("service", { axis: name, limit: LOG_LENGTH })]);
    return { axis, entries };
  } catch (error) {
    if (error.status === 404) return { missing: error.message };
    throw error;
  }
}

/** The history costs the most, so nothing waits for it, and it is read seldom unless the service log has changed. */
async function followHistory({ axis, entries }) {
  const subject = [axis.axis, ...entries.map((entry) => entry.revision)].join();
  if (historyAsked.subject === subject && performance.now() < historyAsked.at + HISTORY_MS) return;
  const own = (historyAsked = { subject, at: performance.now() });
  const answer = await read(`${axisPath(axis.axis)}/history`).catch(() => null); // `poll` tells of any trouble
  if (!answer || own !== historyAsked) return;
  state.history = answer.points;
  draw();
}

const readHealth = () => read("health").catch((error) => (error.body?.problems ? error.body : Promise.reject(error)));

/** A newer round, started by a click or a keystroke, overtakes one that still waits for its answers. */
async function poll() {
  const own = ++round;
  clearTimeout(pollTimer);
  try {
    const query = { order: "urgency", limit: state.limit, search: element("search").value };
    const [fleet, health] = await Promise.all([read("axes", query), readHealth()]);
    if (own !== round) return;
    Object.assign(state, { fleet, selected: state.selected ?? fleet.axes[0]?.axis });
    draw();
    const detail = state.selected ? await readDetail(state.selected) : null;
    if (own !== round) return;
    state.detail = detail;
    if (detail?.axis) followHistory(detail);
    show(element("clock"), `As of ${dateAndTime(fleet.as_of)}`);
    showTrouble([...health.problems.map((problem) => `${capital(problem)}.`), ...health.warnings], false);
    draw();
  } catch (error) {
    if (own !== round) return;
    const cause = error instanceof Refusal ? `The gateway refuses: ${error.message}` : capital(error.message);
    showTrouble([`${cause}. ${state.fleet ? "The figures below are not current. " : ""}Trying again…`], true);
  }
  pollTimer = setTimeout(() => document.hidden || poll(), POLL_MS);
}

function showTrouble(sentences, stale) {
  show(element("trouble"), sentences.map((sentence) => html("p", {}, sentence)));
  document.body.classList.toggle("stale", stale);
}

function draw() {
  const { fleet, selected, detail, history, series } = state;
  if (!fleet) return;
  show(element("counts"), countsView(fleet));
  show(element("list"), listView(fleet, selected));
  const width = element("axis").clientWidth;
  if (detail?.missing) show(element("axis"), backLink(), html("p", { class: "empty" }, capital(detail.missing)));
  else show(element("axis"), detail && width > 0 && axisView({ ...detail, history, series }, width));
  const urgent = fleet.counts.critical + fleet.counts.warning;
  document.title = `${urgent ? `(${urgent}) ` : ""}${location.hash && selected ? `${selected} · ` : ""}axislife`;
}

function toast(text) {
  show(element("toast"), text);
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => show(element("toast")), TOAST_MS);
}

/** On a phone the address chooses between the list and one axis; a wider page shows both. */
function followAddress(event) {
  const name = location.hash.slice(1) || null;
  document.body.classList.toggle("on-axis", name !== null);
  // The last axis's buttons must not stay under the next one's address.
  if (name !== state.selected) {
    Object.assign(state, { selected: name, series: null, detail: null, history: null });
    historyAsked = {};
  }
  draw();
  if (event && name) {
    element("axis").focus({ preventScroll: true });
    scrollTo(0, 0);
  }
  poll();
}

async function press({ action, ...data }) {
  if (action === "series") {
    state.series = data.name;
    return draw();
  }
  if (action === "more") state.limit += PAGE;
  else {
    const outcome = await ACTIONS[action](state.detail.axis, data).catch((error) => capital(error.message));
    if (outcome) toast(outcome);
  }
  poll();
}

document.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-action]");
  if (button) press({ ...button.dataset });
});
element("search").addEventListener("input", () => {
  state.limit = PAGE;
  clearTimeout(searchTimer);
  searchTimer = setTimeout(poll, 150);
});
document.addEventListener("visibilitychange", () => document.hidden || poll());
addEventListener("hashchange", followAddress);
addEventListener("resize", draw);
followAddress();
