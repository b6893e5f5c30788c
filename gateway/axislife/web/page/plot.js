// The frame of a chart over time: its scales, grid and labels.

import { svg } from "./dom.js";
import { DAY } from "./format.js";

const HEIGHT = 216;
const MARGIN = { left: 48, right: 10, top: 18, bottom: 24 };

/** From 0 up to at least `highest`. `wording` labels a level, and `draw` puts its children into the frame. */
export function frame({ start, end, highest, width, wording }) {
  const step = niceStep(highest / 4);
  const top = Math.ceil(highest / step - 1e-9) * step;
  const levels = Array.from({ length: Math.round(top / step) + 1 }, (_, index) => index * step);
  const left = Math.max(MARGIN.left, 10 + 7 * Math.max(...levels.map((level) => wording(level).length)));
  const x = (time) => left + ((time - start) / (end - start)) * (width - left - MARGIN.right);
  const y = (value) => HEIGHT - MARGIN.bottom - (Math.min(Math.max(value, 0), top) / top) * (HEIGHT - MARGIN.top - MARGIN.bottom);
  const line = (style, places) =>
    svg("path", { class: style, d: "M" + places.map(([time, value]) => `${x(time).toFixed(1)} ${y(value).toFixed(1)}`).join("L") });
  const draw = (label, ...children) =>
    svg("svg", { class: "chart", viewBox: `0 0 ${width} ${HEIGHT}`, role: "img", "aria-label": label },
      levels.map((level) => [
        line("grid", [[start, level], [end, level]]),
        svg("text", { class: "end", x: left - 7, y: y(level) + 4 }, wording(level)),
      ]),
      timeTicks(start, end, width).map(([time, text]) => svg("text", { class: "middle", x: x(time), y: HEIGHT - 6 }, text)),
      children);
  return { top, x, y, line, draw };
}

function niceStep(least) {
  const decade = 10 ** Math.floor(Math.log10(least));
  return decade * [1, 2, 2.5, 5, 10].find((factor) => factor * decade >= least * 0.999);
}

function timeTicks(start, end, width) {
  const count = Math.max(2, Math.floor(width / 105));
  const apart = (end - start) / count;
  const style =
    apart < DAY ? { hour: "2-digit", minute: "2-digit", ...(end - start > DAY && { weekday: "short" }) }
    : apart < 90 * DAY ? { day: "numeric", month: "short" }
    : { month: "short", year: "numeric" };
  const times = Array.from({ length: count }, (_, index) => start + (index + 0.4) * apart);
  return times.map((time) => [time, new Date(time).toLocaleString("en-GB", style)]);
}
