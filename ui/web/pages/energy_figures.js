// The pictures of the Energy page.
import { html, svg } from "./dom.js";
import { figure, roundAxis } from "./figure.js";
import { numberText, t } from "./language.js";
import { DAY, toWall, wallText } from "./time.js";

/**
 * @typedef {object} Day any number but the time may be null
 * @property {number} time
 * @property {number} outdoor
 * @property {number} degree_days
 * @property {number} heat_kwh
 * @property {number} hot_water_kwh a part of the heat
 * @property {boolean} whole
 */
/** @typedef {{title: string, colour: string}} Series the colour is a class */

const HEIGHT = 300;
const FEWEST_DAYS = 14; // on an axis, so that a first day's bar is not as wide as the page
const TICK_PIXELS = 55;

/** @param {Series[]} series */
const legend = (series) =>
  html(
    "div",
    { class: "legend" },
    series.map(({ title, colour }) => html("span", {}, html("i", { class: colour }), title)),
  );

const tooltip = (day, text) => svg("title", {}, `${wallText(toWall(day.time), { dateStyle: "medium" })}: ${text}`);

/** Months are marked, or in a short time the days. */
function dayAxis(days, width) {
  const low = toWall(days[0].time);
  const walls = Array.from({ length: Math.max(days.length, FEWEST_DAYS) }, (_, i) => low + i * DAY);
  const high = walls.at(-1) + DAY;
  const months = walls.filter((wall) => new Date(wall * 1000).getUTCDate() === 1);
  const [marks, options] =
    months.length > 2 ? [months, { month: "short" }] : [walls, { day: "numeric", month: "short" }];
  const every = Math.ceil((marks.length * TICK_PIXELS) / (width - TICK_PIXELS));
  const ticks = marks.filter((_, i) => i % every === 0).map((wall) => [wall + DAY / 2, wallText(wall, options)]);
  return { title: "", low, high, ticks };
}

/** A bar for each day, in parts. @param {Day[]} days @param {(Series & {of: (day: Day) => number})[]} parts from below */
export function dayBars(width, days, parts, unit, description) {
  const sumOf = (day, count) => parts.slice(0, count).reduce((sum, part) => sum + Math.max(part.of(day), 0), 0);
  const up = roundAxis(unit, [0, ...days.map((day) => sumOf(day, parts.length))], 6);
  const bar = (x, y, day) => {
    const [left, right] = [x(toWall(day.time)), x(toWall(day.time) + DAY)];
    const gap = right - left > 4 ? (right - left) / 10 : 0;
    const words = parts.map((part) => `${part.title} ${numberText(part.of(day) ?? 0, 0)} ${unit}`);
    const pieces = parts.map(({ colour }, i) => {
      const [top, bottom] = [y(sumOf(day, i + 1)), y(sumOf(day, i))];
      return svg("rect", { x: left + gap, y: top, width: right - left - 2 * gap, height: bottom - top, class: colour });
    });
    return svg("g", { class: "day" }, tooltip(day, words.join(", ")), pieces);
  };
  const known = days.filter((day) => parts.some((part) => part.of(day) !== null));
  const frame = { width, height: HEIGHT, across: dayAxis(days, width), up, description };
  return [legend(parts), figure(frame, (x, y) => known.map((day) => bar(x, y, day)))];
}

/** A dot for each day, by its outdoor temperature and its heat. @param {(Series & {days: Day[]})[]} seasons */
export function dayDots(width, seasons, description) {
  const all = seasons.flatMap((season) => season.days);
  const [outdoors, heats] = ["outdoor", "heat_kwh"].map((name) => all.map((day) => day[name]));
  const across = roundAxis(t("Outdoors, °C"), outdoors, Math.min(width / TICK_PIXELS, 8));
  const up = roundAxis(t("kWh a day"), [0, ...heats], 6);
  const dot = (x, y, day, colour) =>
    svg(
      "circle",
      { cx: x(day.outdoor), cy: y(day.heat_kwh), r: 3, class: colour },
      tooltip(day, `${numberText(day.outdoor)} °C, ${numberText(day.heat_kwh, 0)} kWh`),
    );
  const draw = (x, y) => seasons.toReversed().map(({ days, colour }) => days.map((day) => dot(x, y, day, colour)));
  return [legend(seasons), figure({ width, height: HEIGHT, across, up, description }, draw)];
}
