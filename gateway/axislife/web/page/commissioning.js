// The sensor's live reading, and the check of its scale and direction by a move of known length.

import { axisPath, read } from "./api.js";
import { KEEP_OPEN, ask, titled } from "./dialog.js";
import { element, html, show } from "./dom.js";
import { dateAndTime, figure, isRotary, speed } from "./format.js";
import { badge, card, plainButton, sentence } from "./marks.js";

const POLL_MS = 500;
const TURN_MM = 1000;
const thousandths = new Intl.NumberFormat("en", { minimumFractionDigits: 3, maximumFractionDigits: 3, signDisplay: "exceptZero" });

const place = (mm, axis) => (isRotary(axis) ? `${thousandths.format((mm / TURN_MM) * 360)}°` : `${thousandths.format(mm)}\u00a0mm`);

const readout = (pairs) =>
  html("dl", { class: "readout" }, pairs.map(([name, text]) => html("div", {}, html("dt", { class: "quiet" }, name), html("dd", {}, text))));

const motion = ({ velocity_m_s: velocity, inputs }, axis) => [
  ["Speed", (velocity > 0 ? "+" : "") + speed(velocity, axis)],
  ...inputs.map(({ name, value, unit }) => [name, unit ? figure(value, unit) : value >= 0.5 ? "on" : "off"]),
];

export const readingCard = ({ reading, ...axis }) =>
  reading && card("Sensor", { buttons: plainButton("check", "Check scale and direction") },
    readout([["Position", place(isRotary(axis) ? reading.position_mm % TURN_MM : reading.position_mm, axis)], ...motion(reading, axis)]),
    axis.node.state !== "online" && html("p", { class: "quiet remark" }, `This is from ${dateAndTime(reading.time)}.`));

async function check(axis) {
  const [unit, example] = isRotary(axis) ? ["deg", "90 deg"] : ["mm", "100 mm"];
  const hint = `Move the axis ${axis.mounting === "vertical" && !isRotary(axis) ? "up" : "forward"} by a distance that you know, and wait until the count is still.`;
  const dialog = titled(element("check-dialog"), `Check the sensor: ${axis.axis}`, hint);
  const { known, again } = dialog.querySelector("form").elements;
  const latest = () => read(`${axisPath(axis.axis)}/reading`).then(({ reading, origin }) => ({ ...reading, origin }));
  let start = await latest();
  let now = start;

  function draw(remark) {
    show(element("check-reading"), readout([["Counted", place(now.position_mm - start.position_mm, axis)], ...motion(now, axis)]));
    if (remark !== undefined) show(element("check-verdict"), remark);
  }
  async function follow() {
    now = await latest();
    const unbroken = now.origin === start.origin;
    if (!unbroken) start = now;
    draw(unbroken ? undefined : html("p", {}, "The node's count was interrupted, so the check starts again here."));
    return unbroken;
  }
  async function judge() {
    if (!(await follow())) return KEEP_OPEN;
    if (!now.as_described) throw new Error("the node does not yet count as the plant file describes it. Wait until it has taken up the edit.");
    const typed = known.value.trim();
    const query = { measured_mm: now.position_mm - start.position_mm, known: /\d$/.test(typed) ? `${typed} ${unit}` : typed };
    const verdict = await read(`${axisPath(axis.axis)}/check`, query);
    draw([badge(verdict.scale_ok && verdict.direction_ok ? "ok" : "warning"), verdict.sentences.map((text) => html("p", {}, sentence(text)))]);
    return KEEP_OPEN;
  }

  known.placeholder = example;
  again.onclick = () => {
    start = now;
    draw(null);
  };
  draw(null);
  const closed = ask(dialog, judge);
  while (dialog.open) {
    await Promise.race([closed, new Promise((resolve) => setTimeout(resolve, POLL_MS))]);
    if (dialog.open) await follow().catch(() => {}); // the page's own poll tells of any trouble
  }
}

export const COMMISSIONING_ACTIONS = { check };
