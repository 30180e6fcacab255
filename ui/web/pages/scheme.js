// The hydraulic scheme: lays the lines out for the width at hand, and draws them.
import { svg } from "./dom.js";
import { live } from "./live.js";
import { blockTitle } from "./names.js";
import { drawItem, extent, taps } from "./scheme_items.js";
import { arrangeLines, breakLines } from "./scheme_lines.js";
import { RETURN, SUPPLY } from "./scheme_parts.js";
import { Sheet } from "./scheme_sheet.js";
import { gradients } from "./symbols.js";

const WIDE_FROM = 700; // pixels
const BREADTH = { wide: 396, narrow: 340 };
const SCALE = { least: 0.85, most: 1.25 };

const lengthOf = (item, wide) => extent(item, wide)[0] + extent(item, wide)[1];

/** Makes an item's drawing a button that opens its block, with the point that was clicked. */
function asButton(sheet, item, u, drawing, open) {
  const [before, after] = extent(item, sheet.wide);
  const [[x1, y1], [x2, y2]] = [sheet.at(u - before + 2, SUPPLY + 10), sheet.at(u + after - 2, sheet.breadth - 2)];
  const area = svg("rect", {
    x: Math.min(x1, x2),
    y: Math.min(y1, y2),
    width: Math.abs(x2 - x1),
    height: Math.abs(y2 - y1),
    rx: 10,
    class: "area",
  });
  const onclick = ({ target }) => open(item.block, target.closest("[data-point]")?.dataset.point);
  const onkeydown = (event) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    open(item.block);
  };
  const attributes = { class: "block", role: "button", tabindex: 0, "data-block": item.block.id, onclick, onkeydown };
  return svg("g", attributes, svg("title", {}, blockTitle(item.block)), area, drawing);
}

function drawLine(line, wide, open, updates) {
  const sheet = new Sheet(wide, wide ? BREADTH.wide : BREADTH.narrow);
  let length = 0;
  const axes = line.map((item) => (length += lengthOf(item, wide)) - extent(item, wide)[1]);
  const atEnd = (i) => i === 0 || i === line.length - 1;
  const mains = [
    ["return", RETURN],
    ["supply", SUPPLY],
  ].map(([kind, v]) => {
    const met = line.map((item, i) => taps(item, axes[i], atEnd(i))[kind]).filter((u) => u !== undefined);
    return sheet.pipe(kind, [
      [met[0], v],
      [met.at(-1), v],
    ]);
  });
  const items = line.map((item, i) => {
    const drawing = drawItem(sheet, item, axes[i], item.toward && Math.abs(axes[i + item.toward] - axes[i]), atEnd(i));
    return item.block && item.place !== "from" && item.place !== "to"
      ? asButton(sheet, item, axes[i], drawing, open)
      : drawing;
  });
  updates.push(...sheet.updates);
  const [width, height] = wide ? [length, sheet.breadth] : [sheet.breadth, length];
  return { width, height, parts: [mains, items] };
}

/**
 * @param {number} room in pixels
 * @param {(block: import("./live.js").Block, point?: string) => void} open
 * @returns {{sheets: SVGElement[], drawn: Set<import("./live.js").Block>, update: () => void}}
 */
export function drawScheme(room, open) {
  const wide = room >= WIDE_FROM;
  const whole = arrangeLines(live.blocks);
  const lines = wide ? breakLines(whole, room / SCALE.least, (item) => lengthOf(item, wide)) : whole;
  const updates = [];
  const drawings = lines.map((line) => drawLine(line, wide, open, updates));
  const scale = Math.min(SCALE.most, room / Math.max(...drawings.map((drawing) => drawing.width)));
  const sheets = drawings.map(({ width, height, parts }, i) =>
    svg(
      "svg",
      { viewBox: `0 0 ${width} ${height}`, width: Math.floor(width * scale), height: Math.floor(height * scale) },
      i === 0 && gradients(),
      parts,
    ),
  );
  return {
    sheets,
    drawn: new Set(whole.flat().map((item) => item.block)),
    update: () => updates.forEach((update) => update()),
  };
}
