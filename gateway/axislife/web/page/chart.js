// The share used over time, for one part or for the grease, carried on to its due date.

import { html, svg } from "./dom.js";
import { FAR_OFF, date, figure, isFar, outlasts, percent, plural } from "./format.js";
import { card, chips, firstDue, hasLife } from "./marks.js";
import { frame } from "./plot.js";

const GREASE = "grease";

export function chartCard(axis, points, chosen, width) {
  const names = [...axis.parts.filter(hasLife).map((part) => part.part), GREASE];
  const name = names.includes(chosen) ? chosen : firstToShow(axis);
  const series = seriesOf(axis, points ?? [], name);
  return card("History and forecast", {},
    chips("What the chart shows", "series", names, name),
    points?.length ? plot(series, width, name) : html("p", { class: "empty" }, points ? "No history yet." : "Loading…"),
    html("p", { class: "quiet" }, caption(axis, series)));
}

function firstToShow(axis) {
  const part = firstDue(axis);
  return outlasts(part, axis.as_of) || !hasLife(part) || axis.alerts[0]?.kind === "lubrication" ? GREASE : part.part;
}

function seriesOf(axis, points, name) {
  const part = axis.parts.find((each) => each.part === name);
  const used = part ? part.life_used : axis.lubrication.used;
  const past = points.map((point) => [Date.parse(point.time), part ? point.life_used[name] : point.lubrication_used]);
  const now = Date.parse(axis.as_of);
  const due = part ? part.due : axis.lubrication.due;
  const [earliest, latest] = part ? [part.due_earliest, part.due_latest] : [due, due];
  return { past: [...past.filter(([time, share]) => time < now && share !== undefined), [now, used]], now, used, due, earliest, latest, farOff: part ? outlasts(part, axis.as_of) : isFar(due, axis.as_of) };
}

function caption({ forecast, as_of: now }, { used, due, earliest, latest, farOff }) {
  if (used >= 1) return "Due now.";
  const basis = forecast.days ? ` From the last ${plural(Math.round(forecast.days), "day")}.` : "";
  if (farOff) return `Not due for ${FAR_OFF}.${basis}`;
  if (!due) return forecast.note ?? "At the recent rate of wear, no end is in sight.";
  const range = date(earliest) === date(latest) ? "" : ` (${date(earliest)} ${latest && !isFar(latest, now) ? `to ${date(latest)}` : "at the earliest"})`;
  return `Due ${date(due)}${range}.${basis} ${forecast.note ?? ""}`;
}

function plot({ past, now, used, due, earliest, latest }, width, name) {
  const start = Math.min(past[0][0], now - 60e3);
  const ahead = due && used < 1 ? Date.parse(due) - now : 0;
  const reach = Math.max(ahead, (Date.parse(latest) || now) - now) * 1.15;
  const end = now + (ahead > 0 ? Math.min(reach, 2 * (now - start)) : 0) + (now - start) * 0.04;
  /** Where the line towards 100 % at `time` leaves the chart. Without a time it stays level. */
  const towards = (time) => {
    const stop = Math.max(now + 1, Date.parse(time) || Infinity);
    return stop <= end ? [stop, 1] : [end, used + ((1 - used) * (end - now)) / (stop - now)];
  };
  const highest = Math.max(...past.map(([, share]) => share), ahead > 0 ? towards(due)[1] : 0);
  const room = Math.max(highest, highest > 0.5 ? 1 : 0.004);
  const { top, x, y, line, draw } = frame({ start, end, highest: room, width, wording: (share) => `${figure(share * 100)}%` });
  const corner = towards(earliest)[0] < end && towards(latest)[0] === end ? [[end, 1]] : [];
  const label = `${name}: ${percent(past[0][1])} used on ${date(start)}, ${percent(used)} now`;

  return draw(label,
    line("area", [[past[0][0], 0], ...past, [now, 0]]),
    top >= 1 && line("limit", [[start, 1], [end, 1]]),
    line("today", [[now, 0], [now, top]]),
    svg("text", { class: "middle", x: x(now), y: y(top) - 6 }, "now"),
    ahead > 0 && [
      line("range", [[now, used], towards(earliest), ...corner, towards(latest)]),
      line("forecast", [[now, used], towards(due)]),
    ],
    line("past", past),
    svg("circle", { cx: x(now), cy: y(used), r: 4 }));
}
