// What an operator sets: each loop's setpoint and curve, and the constants.
import { request } from "./api.js";
import { curvePicture } from "./curve.js";
import { card, html, note, replace } from "./dom.js";
import { settingsForm } from "./fields.js";
import { t } from "./language.js";
import { findBlock, hasRole } from "./live.js";
import { blockTitle, pointTitle } from "./names.js";

function loopCard(signal, loop, schedules) {
  const block = findBlock(loop.id);
  const picture = html("div");
  const showCurve = (curve) => curve && replace(picture, curvePicture(signal, curve, block));
  const reload = async () => showCurve((await request("settings")).loops.find(({ id }) => id === loop.id)?.curve);
  const { setback } = block.roles;
  const link =
    schedules.some(({ point }) => point === setback) &&
    html("a", { href: `#schedules?show=${setback}` }, pointTitle(setback));
  showCurve(loop.curve);
  const section = card(
    blockTitle(block),
    html(
      "div",
      { class: loop.curve && "halves" },
      settingsForm(loop.settings, reload),
      html("div", {}, picture, link && html("p", {}, t("Setback times:"), " ", link)),
    ),
  );
  section.classList.toggle("broad", Boolean(loop.curve));
  return section;
}

export async function showSettings(into, signal) {
  const { loops, schedules, constants } = await request("settings");
  const listed = loops.filter((loop) => loop.settings.length && findBlock(loop.id));
  const onlySwitch = ({ settings }) => settings.length === 1 && settings[0].binary;
  const switches = listed
    .filter(onlySwitch)
    .map(({ id, settings }) => ({ ...settings[0], label: blockTitle(findBlock(id)) }));
  replace(
    into,
    !hasRole("operator") && note(t("Your role may look, but not change.")),
    html(
      "div",
      { class: "cards" },
      listed.filter((loop) => !onlySwitch(loop)).map((loop) => loopCard(signal, loop, schedules)),
      switches.length > 0 && card(t("Switched on"), settingsForm(switches)),
      constants.length > 0 && card(t("Constants"), settingsForm(constants)),
    ),
    !listed.length && !constants.length && note(t("This plant has nothing to set.")),
  );
}
