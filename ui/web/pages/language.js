// The language of the pages.
import { czech } from "./czech.js";

export let language = "en";

/** @param {string} stations what the station speaks, for a visitor who has not chosen */
export function useLanguage(stations) {
  language = (localStorage.getItem("language") ?? stations) === "cs" ? "cs" : "en";
  document.documentElement.lang = language;
}

export const locale = () => (language === "cs" ? "cs-CZ" : "en-GB");

/** Translates a literal, and puts the values in the places of {0}, {1} and so on. @param {string} english */
export function t(english, ...values) {
  const text = language === "cs" ? (czech[english] ?? english) : english;
  return text.replace(/\{(\d)\}/g, (_, place) => values[place]);
}

/** @param {number} value */
export function numberText(value, decimals = 1, least = decimals) {
  const options = { minimumFractionDigits: least, maximumFractionDigits: decimals, signDisplay: "negative" };
  return value.toLocaleString(locale(), options).replace("-", "−");
}
