// A field for the last day of a range. While its year is being typed, it holds such dates as 0020, which are passed over.
import { html } from "./dom.js";
import { dayEnd } from "./time.js";

export const LAST_DATE = "2999-12-31"; // with no limit, a field takes six digits for the year

/** @param {() => void} onChange called for a usable date, and for none */
export function lastDayField(onChange) {
  const onchange = ({ target }) => target.validity.valid && onChange();
  return html("input", { type: "date", min: "2000-01-01", max: LAST_DATE, onchange });
}

/** @returns {number | undefined} the time at which the field's day ends */
export const chosenEnd = (field) => (field.value && field.validity.valid ? dayEnd(field.value) : undefined);
