// The frame of a picture with two axes, for what is no trend: a curve, dots or bars.
import { svg } from "./dom.js";
import { numberText } from "./language.js";

/** @typedef {{low: number, high: number, title: string, ticks: [number, string][]}} Axis */

const MARGIN = { top: 26, right: 14, bottom: 40 };
const DIGIT_PIXELS = 8;

/** An axis that takes in the values, in at most about `steps` round steps. @param {number[]} values @returns {Axis} */
export function roundAxis(title, values, steps) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const rough = Math.max(most - least, 1) / steps;
  const step = [1, 2, 5, 10].map((each) => each * 10 ** Math.floor(Math.log10(rough))).find((each) => each >= rough);
  const first = Math.floor(least / step);
  const count = Math.max(Math.ceil(most / step) - first, 1);
  const ticks = Array.from({ length: count + 1 }, (_, i) => (first + i) * step);
  return { title, low: ticks[0], high: ticks.at(-1), ticks: ticks.map((tick) => [tick, numberText(tick, 2, 0)]) };
}

export const figureText = (x, y, anchor, text) => svg("text", { x, y, "text-anchor": anchor }, text);

/**
 * @param {{width: number, height: number, across: Axis, up: Axis, description: string}} frame
 * @param {(x: (value: number) => number, y: (value: number) => number) => SVGElement[]} draw
 */
export function figure({ width, height, across, up, description }, draw) {
  const left = 10 + DIGIT_PIXELS * Math.max(...up.ticks.map(([, text]) => text.length));
  const [right, top, bottom] = [width - MARGIN.right, MARGIN.top, height - MARGIN.bottom];
  const x = (value) => left + ((right - left) * (value - across.low)) / (across.high - across.low);
  const y = (value) => bottom - ((bottom - top) * (value - up.low)) / (up.high - up.low);
  return svg(
    "svg",
    { class: "figure", viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": description },
    up.ticks.map(([value, text]) => [
      svg("path", { d: `M${left} ${y(value)}H${right}`, class: "grid" }),
      figureText(left - 6, y(value) + 4, "end", text),
    ]),
    across.ticks.map(([value, text]) => [
      svg("path", { d: `M${x(value)} ${top}V${bottom}`, class: "grid" }),
      figureText(x(value), bottom + 16, "middle", text),
    ]),
    figureText(2, 12, "start", up.title),
    figureText(right, height - 6, "end", across.title),
    draw(x, y),
  );
}
