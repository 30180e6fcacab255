// What an operator sets: each loop's setpoint and curve, and the constants.
import { curvePicture } from "./curve.js";
import { card, html, note, replace } from "./dom.js";
import { settingsForm } from "./fields.js";
import { t } from "./language.js";
import { findBlock, hasRole } from "./live.js";
import { blockTitle, pointTitle } from "./names.js";
import { followSettings } from "./settings.js";

/** @typedef {{element: HTMLElement, update: (answer: object) => void}} Card it follows the answer to "settings" */

/** @returns {Card} */
function loopCard(signal, loop, schedules) {
  const block = findBlock(loop.id);
  const [form, picture] = [settingsForm(loop.settings), html("div")];
  const { setback } = block.roles;
  const link =
    schedules.some(({ point }) => point === setback) &&
    html("a", { href: `#schedules?show=${setback}` }, pointTitle(setback));
  const element = card(
    blockTitle(block),
    html(
      "div",
      { class: loop.curve && "halves" },
      form.element,
      html("div", {}, picture, link && html("p", {}, t("Setback times:"), " ", link)),
    ),
  );
  element.classList.toggle("broad", Boolean(loop.curve));
  let drawn;
  function update({ loops }) {
    const { settings, curve } = loops.find(({ id }) => id === loop.id) ?? { settings: [] };
    form.update(settings);
    if (curve && JSON.stringify(curve) !== drawn) replace(picture, curvePicture(signal, curve, block));
    drawn = JSON.stringify(curve);
  }
  return { element, update };
}

/** @returns {Card | false} */
function listCard(title, answer, listOf) {
  if (!listOf(answer).length) return false;
  const form = settingsForm(listOf(answer));
  return { element: card(title, form.element), update: (present) => form.update(listOf(present)) };
}

const loopsOf = ({ loops }) => loops.filter((loop) => loop.settings.length && findBlock(loop.id));
const onlySwitch = ({ settings }) => settings.length === 1 && settings[0].binary;
const switchesOf = (answer) =>
  loopsOf(answer)
    .filter(onlySwitch)
    .map(({ id, settings }) => ({ ...settings[0], label: blockTitle(findBlock(id)) }));

function showCards(into, signal, answer) {
  const cards = [
    ...loopsOf(answer)
      .filter((loop) => !onlySwitch(loop))
      .map((loop) => loopCard(signal, loop, answer.schedules)),
    listCard(t("Switched on"), answer, switchesOf),
    listCard(t("Constants"), answer, ({ constants }) => constants),
  ].filter(Boolean);
  replace(
    into,
    !hasRole("operator") && note(t("Your role may look, but not change.")),
    html(
      "div",
      { class: "cards" },
      cards.map(({ element }) => element),
    ),
    !cards.length && note(t("This plant has nothing to set.")),
  );
  return cards;
}

export function showSettings(into, signal) {
  let cards;
  return followSettings(signal, (answer) => {
    cards ??= showCards(into, signal, answer);
    for (const each of cards) each.update(answer);
  });
}
