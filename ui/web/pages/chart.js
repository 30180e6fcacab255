// Trends drawn by dygraphs: one chart for each unit, all over the same time.
import { getPast } from "./api.js";
import { html, latestOnly, note, outcomeLine, replace } from "./dom.js";
import { numberText, t } from "./language.js";
import { live } from "./live.js";
import { pointTitle, unitOf, valueText } from "./names.js";
import { DAY, fromWall, HOUR, timeText, toWall, wallText } from "./time.js";

const SAMPLES = 600;
const COLOURS = 8; // the classes series0 and on
const TICK_PIXELS = 56;
const TICK_STEPS = [60, 300, 900, 1800, HOUR, 2 * HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR, DAY, 2 * DAY, 7 * DAY, 14 * DAY];
const MONTH_STEPS = [1, 2, 3, 4, 6]; // each comes round to January, which is marked with its year
const MONDAY = 4 * DAY;

// Its legend writes markup with inline styles, which the content security policy forbids.
Dygraph.PLUGINS = Dygraph.PLUGINS.filter((plugin) => plugin !== Dygraph.Plugins.Legend);

/** Round times of the station's clock. Dygraphs' own would be the browser's. */
function timeTicks(from, to, pixels) {
  const least = ((to - from) * TICK_PIXELS) / Math.max(pixels, TICK_PIXELS);
  const step = TICK_STEPS.find((each) => each >= least);
  const [first, last] = [toWall(Math.floor(from)), toWall(Math.ceil(to))];
  const ticks = [];
  const add = (wall, options) => ticks.push({ v: fromWall(wall), label: wallText(wall, options) });
  if (step) {
    for (let wall = Math.ceil((first - MONDAY) / step) * step + MONDAY; wall <= last; wall += step)
      add(wall, wall % DAY ? { timeStyle: "short" } : { day: "numeric", month: "short" });
  } else {
    const year = new Date(first * 1000).getUTCFullYear();
    const fewest = least / (30 * DAY);
    const months = MONTH_STEPS.find((each) => each >= fewest) ?? 12 * Math.ceil(fewest / 12);
    for (let month = 0; Date.UTC(year, month) / 1000 <= last; month += months)
      add(Date.UTC(year, month) / 1000, month % 12 ? { month: "short" } : { year: "numeric" });
  }
  return ticks.filter(({ v }) => v >= from && v <= to);
}

/** Rows of [time, value, ...]. To dygraphs, null is no sample and NaN is a gap. */
function toRows(traces) {
  const rows = new Map();
  traces.forEach(({ samples }, column) => {
    for (const { time, value } of samples) {
      if (!rows.has(time)) rows.set(time, [time, ...traces.map(() => null)]);
      rows.get(time)[column + 1] = value ?? NaN;
    }
  });
  return [...rows.values()].sort((one, other) => one[0] - other[0]);
}

const isBinary = (trace) => live.points.get(trace.point)?.binary;

/** Appends one chart, with a legend that reads out the values under the pointer, or else the last. */
function drawChart(into, traces, firstColour, window, { height, onZoom }) {
  const binary = isBinary(traces[0]);
  const readings = traces.map(() => html("b"));
  const keys = traces.map((trace, i) => html("i", { class: `series${(firstColour + i) % COLOURS}` }));
  const when = html("span", { class: "note" });
  const titles = traces.map((trace) => pointTitle(trace.point));
  const plot = html("div", { class: "plot", role: "img", "aria-label": t("Trend of {0}", titles.join(", ")) });
  plot.style.height = `${binary ? 80 : height}px`;
  into.append(
    html(
      "div",
      { class: "legend" },
      titles.map((title, i) => html("span", {}, keys[i], title, " ", readings[i])),
      when,
    ),
    plot,
  );
  const rows = toRows(traces);
  function readOut(time = rows.at(-1)?.[0]) {
    when.textContent = time ? timeText(time, "short") : "";
    traces.forEach((trace, i) => {
      const sample = trace.samples.findLast((each) => each.time <= time);
      readings[i].textContent = sample ? valueText(trace.point, sample.value) : "";
    });
  }
  readOut();
  const lineColour = getComputedStyle(plot).borderTopColor;
  const onOff = () => [
    { v: 0, label: t("off") },
    { v: 1, label: t("on") },
  ];
  return new Dygraph(plot, rows.length ? rows : [[window[0], ...traces.map(() => null)]], {
    labels: ["time", ...traces.map((trace, i) => `series${i}`)],
    colors: keys.map((key) => getComputedStyle(key).color),
    dateWindow: window,
    connectSeparatedPoints: true,
    strokeWidth: 1.8,
    stepPlot: binary,
    fillGraph: binary,
    yRangePad: 8,
    gridLineColor: lineColour,
    gridLineWidth: 0.8,
    axisLineColor: lineColour,
    axisLabelFontSize: 12,
    axes: {
      x: { ticker: timeTicks, axisLabelWidth: 70 },
      y: binary
        ? { valueRange: [0, 1], ticker: onOff, axisLabelWidth: 48 }
        : { axisLabelFormatter: (value) => numberText(value, 2, 0), axisLabelWidth: 48 },
    },
    highlightCallback: (event, time) => readOut(time),
    unhighlightCallback: () => readOut(),
    zoomCallback: (from, to) => onZoom?.(Math.floor(from), Math.ceil(to)),
    // A finger scrolls the page, and the buttons zoom.
    interactionModel: onZoom
      ? { mousedown: Dygraph.defaultInteractionModel.mousedown, willDestroyContextMyself: true }
      : {},
  });
}

/**
 * @param {AbortSignal} signal @param {{height: number, onZoom?: (from: number, to: number) => void}} options
 * @returns {{element: HTMLElement, show: (points: string[], from: number, to: number) => Promise<void>}}
 */
export function trendCharts(signal, options) {
  const [charts, outcome] = [html("div"), outcomeLine()];
  let graphs = [];
  let redraw = () => {};
  const clear = () => graphs.splice(0).forEach((graph) => graph.destroy());
  const ask = (points, from, to) =>
    points.length ? getPast(signal, "history", { points, from, to, samples: SAMPLES }) : { points: [] };
  const load = latestOnly(ask, (answer, points, from, to) => {
    redraw = () => {
      if (signal.aborted) return;
      clear();
      const empty = answer.points.every((trace) => trace.samples.every(({ value }) => value === null));
      replace(
        charts,
        empty && note(points.length ? t("Nothing is recorded for this time.") : t("Choose some points.")),
      );
      const groups = empty
        ? []
        : [
            ...Map.groupBy(answer.points, (trace) =>
              isBinary(trace) ? trace : unitOf(trace.point) || trace.unit,
            ).values(),
          ];
      graphs = groups.map((traces, i) =>
        drawChart(charts, traces, groups.slice(0, i).flat().length, [from, to], options),
      );
    };
    redraw();
  });
  addEventListener("themechange", () => redraw(), { signal });
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => redraw(), { signal });
  signal.addEventListener("abort", clear);
  return {
    element: html("div", {}, outcome.element, charts),
    show: (...question) => outcome.attempt(() => load(...question)),
  };
}
