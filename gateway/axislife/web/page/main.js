// Follows the address, polls the gateway for the screen that it names, and says when that fails.
//
// A screen has `enter(subject)`, `refresh(isCurrent)`, `draw()`, `title()` and `press(action, data)`.

import { Refusal, logIn, logOut, read } from "./api.js";
import { axesScreen } from "./axes-screen.js";
import { element, html, show } from "./dom.js";
import { capital, dateAndTime } from "./format.js";
import { sentence } from "./marks.js";
import { planScreen } from "./plan.js";
import { roundScreen } from "./round.js";

const TOAST_MS = 7000;
const TYPING_MS = 150;
const SCREENS = { "/plan": planScreen, "/round": roundScreen }; // no axis's name begins with a slash

let screen = axesScreen;
let site = null;
let latestPoll = 0;
let pollTimer, typingTimer, toastTimer;

const readHealth = () => read("health").catch((error) => (error.body?.problems ? error.body : Promise.reject(error)));

/** A newer poll, started by a click or a keystroke, overtakes one that still waits for its answers. */
async function poll() {
  const own = ++latestPoll;
  const isCurrent = () => own === latestPoll;
  clearTimeout(pollTimer);
  try {
    const [asOf, health] = await Promise.all([screen.refresh(isCurrent), readHealth()]);
    if (!isCurrent()) return;
    site = health.site;
    show(element("clock"), [site, `As of ${dateAndTime(asOf)}`].filter(Boolean).join(" · "));
    show(element("notices"), health.warnings.map((warning) => html("p", {}, sentence(warning))));
    showTrouble(health.problems.map((problem) => `${capital(problem)}.`).join(" "), false);
    document.body.classList.remove("locked");
    draw();
  } catch (error) {
    if (!isCurrent()) return;
    if (error.status === 401) return lock();
    const cause = error instanceof Refusal ? `The gateway refuses: ${error.message}` : capital(error.message);
    showTrouble(`${cause}. ${element("clock").textContent ? "The figures below are not current. " : ""}Trying again…`, true);
  }
  pollTimer = setTimeout(() => document.hidden || poll(), screen.pollMs);
}

/** Polling rests until the login, or until the tab is looked at again after a login in another. */
function lock() {
  document.body.classList.add("locked");
  showTrouble("", false);
}

function showTrouble(text, stale) {
  show(element("trouble"), text);
  document.body.classList.toggle("stale", stale);
}

function draw() {
  screen.draw();
  document.title = [screen.title(), site, "axislife"].filter(Boolean).join(" · ");
}

function toast(text) {
  show(element("toast"), text);
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => show(element("toast")), TOAST_MS);
}

function followAddress(event) {
  const subject = location.hash.slice(1) || null;
  screen = Object.hasOwn(SCREENS, subject) ? SCREENS[subject] : axesScreen;
  for (const each of [axesScreen, ...Object.values(SCREENS)]) {
    element(each.id).hidden = each !== screen;
    element(`${each.id}-link`).ariaCurrent = each === screen ? "page" : null;
  }
  screen.enter(subject, Boolean(event));
  draw();
  if (event && subject) scrollTo(0, 0);
  poll();
}

async function showLogin() {
  const login = await read("login").catch(() => null); // `poll` tells of any trouble
  element("logout").hidden = !login?.logged_in;
}

const EVERYWHERE = {
  login: async () => void (await logIn()),
  logout: async () => void (await logOut().then(() => location.reload())),
  print: () => print(),
};

/** An action may resolve to a sentence that confirms it. */
async function press({ action, ...data }) {
  try {
    const outcome = await (EVERYWHERE[action] ? EVERYWHERE[action]() : screen.press(action, data));
    if (outcome) toast(outcome);
  } catch (error) {
    toast(capital(error.message));
  }
  draw();
  poll();
}

document.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-action]");
  if (button) press({ ...button.dataset });
});
document.addEventListener("input", ({ target }) => {
  if (!target.matches(".query")) return;
  clearTimeout(typingTimer);
  typingTimer = setTimeout(poll, TYPING_MS);
});
document.addEventListener("visibilitychange", () => document.hidden || poll());
addEventListener("hashchange", followAddress);
addEventListener("resize", draw);
addEventListener("login", showLogin);
followAddress();
showLogin();
