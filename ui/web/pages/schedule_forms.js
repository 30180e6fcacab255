// The forms that add to a schedule: times of the week, a range of dates, and any period as the plant file spells it.
import { LAST_DATE } from "./date_field.js";
import { html, labelled, row, select } from "./dom.js";
import { t } from "./language.js";
import { weekdayName } from "./time.js";
import { DAY_SLOTS, SLOT_MINUTES, slotClock, toSlots } from "./week.js";

function form(title, controls, act) {
  const onsubmit = (event) => {
    event.preventDefault();
    act();
    if (event.target.querySelector("[required]")) event.target.reset(); // or Save would add it again
  };
  return html(
    "details",
    {},
    html("summary", {}, title),
    html("form", { onsubmit }, row(controls, html("button", {}, t("Add")))),
  );
}

const inForce = () =>
  select(
    [
      ["yes", t("in force")],
      ["", t("not in force")],
    ],
    "yes",
  );

/** @param {(slots: boolean[], on: boolean) => void} paint */
export function timesForm(paint) {
  const single = [1, 2, 3, 4, 5, 6, 7].map((day) => [String(day), weekdayName(day - 1, "long")]);
  const days = select([
    ["1234567", t("every day")],
    ["12345", t("Monday to Friday")],
    ["67", t("the weekend")],
    ...single,
  ]);
  const clocks = [...Array(DAY_SLOTS).keys()].map((slot) => [String(slot), slotClock(slot)]);
  const [from, to, on] = [select(clocks, "44"), select(clocks, "12"), inForce()];
  const controls = [
    labelled(t("Days"), days),
    labelled(t("From"), from),
    labelled(t("To"), to),
    labelled(t("The schedule is"), on),
  ];
  return form(t("Add times to the week"), controls, () => {
    const length = (to.value - from.value + DAY_SLOTS) % DAY_SLOTS || DAY_SLOTS;
    const period = {
      weekdays: [...days.value].map(Number),
      from_minute: from.value * SLOT_MINUTES,
      minutes: length * SLOT_MINUTES,
    };
    paint(toSlots([period]), Boolean(on.value));
  });
}

/** @param {(text: string) => void} add */
export function datesForm(add) {
  const from = html("input", { type: "date", max: LAST_DATE, required: true, onchange: () => (to.min = from.value) });
  const to = html("input", { type: "date", max: LAST_DATE });
  const on = inForce();
  const spell = (date) => date.split("-").reverse().map(Number).join(".");
  return form(
    t("Add a holiday or an exception"),
    [labelled(t("First day"), from), labelled(t("Last day"), to), labelled(t("The schedule is"), on)],
    () => add(`${on.value ? "" : "except "}${spell(from.value)}${to.value > from.value ? `-${spell(to.value)}` : ""}`),
  );
}

/** @param {(text: string) => void} add */
export function textForm(add) {
  const text = html("input", { required: true, placeholder: "23.12.-2.1. = 8", autocapitalize: "none" });
  return form(t("Add any other period"), labelled(t("As in the plant file"), text), () => add(text.value.trim()));
}
