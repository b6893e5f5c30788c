// A rotary axis seen along its axis: a ring of rollers, with the life used as an arc around it.

import { svg } from "./dom.js";
import { newtons } from "./format.js";
import { band, shareText } from "./marks.js";

export const RING_HEIGHT = 196;
const RADIUS = 70;
const ARC_RADIUS = 90;
const ROLLERS = 18;

export function ring(part, load, width) {
  const roller = (_, index) =>
    svg("rect", { class: "roller", x: -5, y: -5, width: 10, height: 10, transform: `rotate(${(index * 360) / ROLLERS}) translate(${RADIUS}) rotate(${(index % 2) * 45})` });
  return svg("g", { class: `part ring ${band(part.life_used)}`, transform: `translate(${width / 2} ${RING_HEIGHT / 2})` },
    svg("circle", { class: "track", r: ARC_RADIUS }),
    svg("circle", { class: "arc", r: ARC_RADIUS, pathLength: 1, "stroke-dasharray": `${Math.min(1, part.life_used ?? 0)} 1`, transform: "rotate(-90)" }),
    svg("circle", { class: "race", r: RADIUS + 11 }),
    svg("circle", { class: "bore", r: RADIUS - 11 }),
    part.ratings.element !== "sliding" && Array.from({ length: ROLLERS }, roller),
    svg("text", { class: "name", y: -16 }, part.part),
    svg("text", { class: "share", y: 6 }, shareText(part)),
    load !== undefined && svg("text", { class: "load", y: 26 }, newtons(load)));
}
