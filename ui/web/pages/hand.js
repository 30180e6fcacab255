// Manual control of one output.
import { request } from "./api.js";
import { button, html, outcomeLine, row } from "./dom.js";
import { t } from "./language.js";
import { live, onValues, refresh } from "./live.js";
import { isByHand, liveValue, pointLabel, pointTitle } from "./names.js";
import { numberField, readNumber } from "./number_field.js";

/** @param {string} name @param {import("./live.js").Block | null} [within] */
export function handControl(signal, name, within = null) {
  const { binary, output } = live.points.get(name);
  const title = pointTitle(name, within);
  const outcome = outcomeLine();
  const send = (value) => request("hand", { point: name, value }).then(refresh);
  const hold = (value) => outcome.attempt(() => send(value));
  const automatic = button(t("Auto"), () => hold(null));
  const switches = [button(t("On"), () => hold(1)), button(t("Off"), () => hold(0))];
  const level = numberField(output.low, { "aria-label": title });
  level.value = Math.round(live.values[name] ?? 0);
  onValues(signal, () => {
    automatic.setAttribute("aria-pressed", !isByHand(name));
    switches.forEach((each, i) => each.setAttribute("aria-pressed", live.byHand[name] === 1 - i));
  });
  const onsubmit = (event) => {
    event.preventDefault();
    outcome.attempt(() => send(readNumber(title, level.value)));
  };
  return html(
    "form",
    { class: "hand", "data-output": name, onsubmit },
    html("div", {}, html("div", {}, pointLabel(name, within)), liveValue(signal, name)),
    html(
      "div",
      { role: "group", "aria-label": title },
      row(binary ? switches : [level, html("button", {}, t("Hold"))], automatic),
    ),
    outcome.element,
  );
}
