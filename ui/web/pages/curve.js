// A heating curve as a picture, with the plant's present place on it.
import { svg } from "./dom.js";
import { figure, figureText, roundAxis } from "./figure.js";
import { t } from "./language.js";
import { live, onValues } from "./live.js";

const isOnAxis = (value, axis) => value !== null && value >= axis.low && value <= axis.high;

/** @param {{outdoor: number, flow: number}[]} samples from the coldest up @param {import("./live.js").Block} block */
export function curvePicture(signal, samples, block) {
  const [first, last] = [samples[0], samples.at(-1)];
  const across = roundAxis(t("Outdoors, °C"), [first.outdoor, last.outdoor], 5);
  const up = roundAxis(t("Flow, °C"), [last.flow - 2, first.flow + 2], 8);
  const description = t(
    "Heating curve: a flow of {0} °C at {1} °C outdoors, and {2} °C at {3} °C",
    first.flow,
    first.outdoor,
    last.flow,
    last.outdoor,
  );
  return figure({ width: 300, height: 280, across, up, description }, (x, y) => {
    const label = figureText(0, 0, "middle", t("now"));
    const now = svg("g", {}, svg("circle", { r: 5, class: "now" }), label);
    onValues(signal, () => {
      const [outdoor, flow] = [live.values[block.roles.outdoor], live.values[block.roles.sensor]];
      const fits = isOnAxis(outdoor, across) && isOnAxis(flow, up);
      now.classList.toggle("absent", !fits);
      if (!fits) return;
      const isUnder = flow < (samples.find((sample) => sample.outdoor >= outdoor) ?? last).flow;
      now.setAttribute("transform", `translate(${x(outdoor)} ${y(flow)})`);
      label.setAttribute("transform", isUnder ? "translate(-14 18)" : "translate(14 -10)"); // clear of the curve
    });
    const points = samples.map((sample) => `${x(sample.outdoor)},${y(sample.flow)}`).join(" ");
    return [svg("polyline", { class: "trace", points }), now];
  });
}
