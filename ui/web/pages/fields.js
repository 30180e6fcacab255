// A form of settings, as the request "settings" lists them. Only what was changed is sent.
import { request } from "./api.js";
import { html, outcomeLine, row } from "./dom.js";
import { numberText, t } from "./language.js";
import { refresh } from "./live.js";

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

/** @param {Setting} setting */
function field(setting) {
  const { low, high, binary, may_be_off: mayBeOff } = setting;
  const common = { name: setting.point ?? `${setting.section}.${setting.key}`, disabled: !setting.may_change };
  const number = Number.parseFloat(String(setting.value).replace(",", "."));
  const input = html(
    "input",
    binary
      ? { ...common, type: "checkbox", role: "switch", checked: Boolean(setting.value) }
      : {
          ...common,
          type: "number",
          step: "any",
          required: !mayBeOff,
          placeholder: mayBeOff && t("off"),
          value: Number.isNaN(number) ? "" : number,
        },
  );
  const bounded = !binary && [low, high].every((limit) => typeof limit === "number" && Math.abs(limit) < FAR);
  const element = html(
    "label",
    { class: "field" },
    html(
      "span",
      {},
      setting.label ?? (binary ? t("Switched on") : setting.title),
      bounded && html("small", {}, t("{0} to {1}", numberText(low, 2, 0), numberText(high, 2, 0))),
    ),
    input,
    html("span", { class: "unit" }, setting.unit),
  );
  const read = () => (binary ? String(Number(input.checked)) : input.value);
  let saved = read();
  async function save() {
    const text = read();
    const answer = await (setting.point
      ? request("set", { point: setting.point, value: Number(text) })
      : request("set_key", { section: setting.section, key: setting.key, value: text || "off" }));
    saved = text;
    return answer.note;
  }
  return { element, save, isChanged: () => read() !== saved };
}

/** One key may be refused until another has moved, as a lowest flow over the old highest. So a refused one is tried again. */
async function saveAll(fields) {
  const notes = [];
  for (const each of fields.filter((one) => one.isChanged())) notes.push(await each.save().catch(() => undefined));
  for (const each of fields.filter((one) => one.isChanged())) notes.push(await each.save());
  return notes.filter(Boolean);
}

/** @param {Setting[]} settings @param {() => Promise<void>} [onSaved] */
export function settingsForm(settings, onSaved) {
  const fields = settings.map(field);
  const outcome = outcomeLine();
  const showUnsaved = () =>
    form.toggleAttribute(
      "data-unsaved",
      fields.some((each) => each.isChanged()),
    );
  const onsubmit = (event) => {
    event.preventDefault();
    outcome.attempt(async () => {
      const notes = await saveAll(fields).finally(showUnsaved);
      await Promise.all([refresh(), onSaved?.()]);
      return [t("Saved."), ...notes].join(" ");
    });
  };
  const form = html(
    "form",
    { onsubmit, oninput: showUnsaved },
    fields.map((each) => each.element),
    settings.some((setting) => setting.may_change) &&
      row(html("button", { class: "save" }, t("Save")), outcome.element),
  );
  return form;
}
