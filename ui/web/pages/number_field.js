// A field for a number. The browser's own would drop a decimal comma unless the browser is Czech, and read 4,5 as 45.
import { html } from "./dom.js";
import { language, t } from "./language.js";

/** @param {number | undefined} low a phone's number pad has no minus, so it is offered only where none is needed */
export const numberField = (low, attributes) =>
  html("input", { class: "number", inputmode: low >= 0 && "decimal", autocomplete: "off", ...attributes });

/** As it is typed, with all its digits. "" for what is no number. @param {number | string | null} value */
export function fieldText(value) {
  const number = Number.parseFloat(String(value).replace(",", "."));
  return Number.isNaN(number) ? "" : String(number).replace(".", language === "cs" ? "," : ".");
}

/** Takes a decimal point or comma. Throws an Error that names the field. */
export function readNumber(title, text) {
  const plain = text.trim().replace(",", ".").replace("−", "-");
  if (!/^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/.test(plain)) throw new Error(t("{0}: enter a number.", title));
  return Number(plain);
}
