// A form of settings, as the request "settings" lists them. Only what was typed is sent.
import { request } from "./api.js";
import { html, outcomeLine, replace, row } from "./dom.js";
import { numberText, t } from "./language.js";
import { refresh } from "./live.js";
import { fieldText, numberField, readNumber } from "./number_field.js";

/**
 * @typedef {object} Setting a point, or a key of a section
 * @property {string} title
 * @property {string} [label] a page's own, in place of the title
 * @property {string} [point]
 * @property {string} [section]
 * @property {string} [key]
 * @property {number | string} value
 * @property {string} unit
 * @property {number} [low]
 * @property {number} [high]
 * @property {boolean} [binary]
 * @property {boolean} [may_be_off]
 * @property {boolean} may_change
 */

const FAR = 1e6; // a limit beyond this is not worth telling

const nameOf = (setting) => setting.point ?? `${setting.section}.${setting.key}`;

/** @param {Setting} setting */
function field(setting) {
  const { low, high, binary, may_be_off: mayBeOff } = setting;
  const title = setting.label ?? (binary ? t("Switched on") : setting.title);
  let saved; // what the controller was last seen to have
  let typed = false; // it is then sent even if it equals that, which may be a moment old
  const common = { name: nameOf(setting), disabled: !setting.may_change, oninput: () => (typed = true) };
  const input = binary
    ? html("input", { ...common, type: "checkbox", role: "switch" })
    : numberField(low, { ...common, placeholder: mayBeOff && t("off") });
  const bounded = !binary && [low, high].every((limit) => typeof limit === "number" && Math.abs(limit) < FAR);
  const limits = bounded && [low, high].map((limit) => numberText(limit, 2, 0));
  const element = html(
    "label",
    { class: "field" },
    html("span", {}, title, bounded && html("small", {}, t("{0} to {1}", ...limits))),
    input,
    html("span", { class: "unit" }, setting.unit),
  );
  const read = () => (binary ? String(Number(input.checked)) : input.value);
  const isChanged = () => typed && read() !== saved;
  function value() {
    if (mayBeOff && !read().trim()) return "off";
    const number = readNumber(title, read());
    if (!bounded || (number >= low && number <= high)) return number;
    throw new Error(t("{0}: enter a number from {1} to {2}.", title, ...limits));
  }
  function update(present) {
    typed = isChanged() || (typed && input === document.activeElement);
    saved = fieldText(present);
    if (typed) return;
    if (binary) input.checked = Boolean(present);
    else input.value = saved;
  }
  async function save() {
    const text = read();
    const answer = await (setting.point
      ? request("set", { point: setting.point, value: value() })
      : request("set_key", { section: setting.section, key: setting.key, value: String(value()) }));
    saved = text;
    typed = read() !== text;
    return answer.note;
  }
  update(setting.value);
  return {
    element,
    title,
    word: setting.point ?? setting.key,
    name: input.name,
    value,
    update,
    save,
    isChanged,
    isTyped: () => typed,
  };
}

/** The controller's refusal names keys and points, which the user knows only by their titles in the form. */
function withTitles(message, fields) {
  const titles = new Map(fields.map(({ word, title }) => [word, `"${title}"`]));
  return message.replace(/^\[\w+\] /, "").replace(/[\p{L}\w]+/gu, (word) => titles.get(word) ?? word);
}

/** One key may be refused until another has moved, as a lowest flow over the old highest. So a refused one is tried again. */
async function saveAll(fields) {
  const waiting = () => fields.filter((each) => each.isTyped());
  const notes = [];
  for (const each of waiting()) each.value(); // nothing is sent while one is plainly wrong
  for (const each of waiting()) notes.push(await each.save().catch(() => undefined));
  try {
    for (const each of waiting()) notes.push(await each.save());
  } catch (cause) {
    throw new Error(withTitles(cause.message, fields), { cause });
  }
  return notes.filter(Boolean);
}

/**
 * @param {Setting[]} settings
 * @returns {{element: HTMLElement, update: (present: Setting[]) => void}} an update leaves alone what is being typed
 */
export function settingsForm(settings) {
  const fields = settings.map(field);
  const outcome = outcomeLine();
  const showUnsaved = () =>
    element.toggleAttribute(
      "data-unsaved",
      fields.some((each) => each.isChanged()),
    );
  const onsubmit = (event) => {
    event.preventDefault();
    outcome.attempt(async () => {
      const notes = await saveAll(fields).finally(showUnsaved);
      await refresh();
      return [t("Saved."), ...notes].join(" ");
    });
  };
  const oninput = () => {
    replace(outcome.element);
    showUnsaved();
  };
  const element = html(
    "form",
    { onsubmit, oninput },
    fields.map((each) => each.element),
    settings.some((setting) => setting.may_change) &&
      row(html("button", { class: "save" }, t("Save")), outcome.element),
  );
  function update(present) {
    for (const setting of present) fields.find(({ name }) => name === nameOf(setting))?.update(setting.value);
    showUnsaved();
  }
  return { element, update };
}
