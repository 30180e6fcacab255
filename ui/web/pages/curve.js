// A heating curve as a picture, with the plant's present place on it.
import { svg } from "./dom.js";
import { numberText, t } from "./language.js";
import { live, onValues } from "./live.js";

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [360, 220, 34, 348, 24, 180];

const steps = (from, to, step) => Array.from({ length: Math.floor((to - from) / step) + 1 }, (_, i) => from + i * step);

/** @param {{outdoor: number, flow: number}[]} samples from the coldest up @param {import("./live.js").Block} block */
export function curvePicture(signal, samples, block) {
  const [first, last] = [samples[0], samples.at(-1)];
  const [low, high] = [Math.floor(last.flow / 10 - 0.2) * 10, Math.ceil(first.flow / 10 + 0.2) * 10];
  const x = (outdoor) => LEFT + ((RIGHT - LEFT) * (outdoor - first.outdoor)) / (last.outdoor - first.outdoor);
  const y = (flow) => BOTTOM - ((BOTTOM - TOP) * (flow - low)) / (high - low);
  const label = (atX, atY, anchor, text) => svg("text", { x: atX, y: atY, "text-anchor": anchor }, text);
  const now = svg("g", {}, svg("circle", { r: 5, class: "now" }), label(8, -8, "start", t("now")));
  onValues(signal, () => {
    const [outdoor, flow] = [live.values[block.roles.outdoor], live.values[block.roles.sensor]];
    const fits =
      outdoor !== null &&
      outdoor >= first.outdoor &&
      outdoor <= last.outdoor &&
      flow !== null &&
      flow >= low &&
      flow <= high;
    now.classList.toggle("absent", !fits);
    if (fits) now.setAttribute("transform", `translate(${x(outdoor)} ${y(flow)})`);
  });
  const description = t(
    "Heating curve: a flow of {0} °C at {1} °C outdoors, and {2} °C at {3} °C",
    first.flow,
    first.outdoor,
    last.flow,
    last.outdoor,
  );
  return svg(
    "svg",
    { class: "curve", viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": description },
    steps(low, high, 10).map((flow) => [
      svg("path", { d: `M${LEFT} ${y(flow)}H${RIGHT}`, class: "grid" }),
      label(LEFT - 6, y(flow) + 4, "end", String(flow)),
    ]),
    steps(Math.ceil(first.outdoor / 10) * 10, last.outdoor, 10).map((outdoor) => [
      svg("path", { d: `M${x(outdoor)} ${TOP}V${BOTTOM}`, class: "grid" }),
      label(x(outdoor), BOTTOM + 16, "middle", numberText(outdoor, 0)),
    ]),
    label(4, 12, "start", t("Flow, °C")),
    label(RIGHT, HEIGHT - 6, "end", t("Outdoors, °C")),
    svg("polyline", {
      class: "trace",
      points: samples.map((sample) => `${x(sample.outdoor)},${y(sample.flow)}`).join(" "),
    }),
    now,
  );
}
