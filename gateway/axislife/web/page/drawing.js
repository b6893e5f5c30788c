// The axis seen from the table, as a diagram: rail A on top, forward to the right. A rotary axis is a ring.

import { html, svg } from "./dom.js";
import { figure, isRotary, newtons } from "./format.js";
import { BANDS, band, card, lifeUsed, shareText } from "./marks.js";
import { RING_HEIGHT, ring } from "./ring.js";

const ROW = 76;
const BOX_HEIGHT = 44;
const BOX_WIDTH = 72;
const WIDE_BOX = 96; // for a name such as plain_bearing
const TOP = 4;

export function drawingCard(axis, width) {
  const parts = axis.parts.map((part) => ({ ...part, life_used: lifeUsed(axis, part) }));
  const rails = [...new Set(axis.blocks.map((block) => block.y_mm))].map((y) => axis.blocks.filter((block) => block.y_mm === y));
  const boxWidth = Math.min(BOX_WIDTH, (width - 8) / (rails[0]?.length ?? 1) - 4);
  const undrawn = new Map(parts.map((part) => [part.part, part]));
  const take = (name) => {
    const part = undrawn.get(name);
    undrawn.delete(name);
    return part;
  };
  const box = (name, x, size = boxWidth) => undrawn.has(name) && partBox(take(name), axis.live.loads_N[name], x, size);

  const turning = isRotary(axis) && ring(take(parts[0].part), axis.live.loads_N[parts[0].part], width);
  const rows = rails.map((blocks) => [
    svg("rect", { class: "rail", x: 1, y: -7, width: width - 2, height: 14, rx: 2 }),
    svg("path", { class: "bolts", d: `M14 0H${width - 8}` }),
    places(blocks, width, boxWidth).map((x, index) => box(blocks[index].part, x)),
  ]);
  if (!turning && (undrawn.has("screw") || undrawn.has("bearing"))) {
    rows.splice(Math.ceil(rails.length / 2), 0, [
      svg("rect", { class: "rail", x: 1, y: -5, width: width - 2, height: 10, rx: 5 }),
      svg("path", { class: "thread", d: thread(width) }),
      box("bearing", boxWidth / 2 + 1),
      box("screw", width / 2),
    ]);
  }
  if (undrawn.size) {
    const step = width / undrawn.size;
    rows.push([...undrawn.keys()].map((name, index) => box(name, (index + 0.5) * step, Math.min(WIDE_BOX, step - 4))));
  }
  const top = turning ? RING_HEIGHT + 2 * TOP : TOP;
  const pitch = rows.length < 3 && !turning ? 1.4 * ROW : ROW;
  const height = top + rows.length * pitch + (turning ? 0 : 18);
  const middle = (index) => top + (index + 0.5) * pitch - 14;
  const label = parts.map((part) => `${part.part} ${shareText(part)}`).join(", ");
  return card("Life used and live loads", {},
    svg("svg", { class: "drawing", viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": `Life used: ${label}` },
      rows.map((row, index) => svg("g", { transform: `translate(0 ${middle(index)})` }, row)),
      turning || [
        svg("text", { class: "caption", x: 1, y: height - 4 }, spans(rails)),
        svg("text", { class: "caption end", x: width - 1, y: height - 4 }, axis.mounting === "vertical" ? "up →" : "forward →"),
      ]),
    html("ul", { class: "legend" }, BANDS.map(([name, , text]) => html("li", { class: name }, text))));
}

/** Blocks in close contact share one position, and are drawn touching. */
function places(blocks, width, boxWidth) {
  const apart = blocks[0].x_mm !== blocks.at(-1).x_mm;
  const step = apart ? Math.max(boxWidth + 4, (width * 0.56) / (blocks.length - 1)) : boxWidth;
  return blocks.map((_, index) => width / 2 + (index - (blocks.length - 1) / 2) * step);
}

function thread(width) {
  return Array.from({ length: Math.floor((width - 12) / 6) }, (_, turn) => `M${6 + 6 * turn} 5l3 -10`).join("");
}

function spans(rails) {
  if (!rails.length) return "";
  const along = rails[0].at(-1).x_mm - rails[0][0].x_mm;
  const across = rails[0][0].y_mm - rails.at(-1)[0].y_mm;
  return [along && `block span ${figure(along, "mm")}`, across && `rail span ${figure(across, "mm")}`].filter(Boolean).join(", ");
}

function partBox(part, load, x, width) {
  return svg("g", { class: `part ${band(part.life_used)}`, transform: `translate(${x} 0)` },
    svg("rect", { x: -width / 2, y: -BOX_HEIGHT / 2, width, height: BOX_HEIGHT, rx: 5 }),
    svg("text", { class: "name", y: -6 }, part.part),
    svg("text", { class: width < 60 ? "share small" : "share", y: 13 }, shareText(part)),
    load !== undefined && svg("text", { class: "load", y: BOX_HEIGHT / 2 + 15 }, newtons(load)));
}
