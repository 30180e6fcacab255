// The schedules: the week in a grid, and beside it the periods that a grid cannot show, which its changes leave alone.
import { request } from "./api.js";
import { button, card, html, labelled, note, outcomeLine, replace, row, select } from "./dom.js";
import { t } from "./language.js";
import { live, refresh } from "./live.js";
import { pointTitle, blockTitle } from "./names.js";
import { fieldText, numberField, readNumber } from "./number_field.js";
import { datesForm, textForm, timesForm } from "./schedule_forms.js";
import { followSettings } from "./settings.js";
import { weekdayName } from "./time.js";
import { fitsGrid, toPeriods, toSlots } from "./week.js";
import { weekGrid } from "./week_grid.js";

const countries = () => [
  ["none", t("do not count")],
  ["cz", t("Czechia")],
  ["sk", t("Slovakia")],
  ["de", t("Germany")],
  ["at", t("Austria")],
  ["pl", t("Poland")],
];
const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);
const fetchSchedule = async (name) => (await request("settings")).schedules.find(({ point }) => point === name);

/** What the user may change of a schedule. */
const draftOf = (schedule) => ({
  slots: toSlots(schedule.periods.filter(fitsGrid)),
  others: schedule.periods.filter((period) => !fitsGrid(period)),
  value: fieldText(schedule.value),
  holidays: schedule.holidays,
});

async function save(schedule, draft, valueTitle) {
  const setKey = (key, value) => request("set_key", { section: schedule.point, key, value });
  const was = draftOf(schedule);
  if (draft.value !== was.value) await setKey("value", String(readNumber(valueTitle, draft.value)));
  // A period that says "holidays" needs a country: the country comes before it, and goes after it.
  const countryChanged = draft.holidays !== was.holidays;
  if (countryChanged && draft.holidays !== "none") await setKey("holidays", draft.holidays);
  if (!same([draft.slots, draft.others], [was.slots, was.others])) {
    const week = same(draft.slots, was.slots)
      ? schedule.periods.filter(fitsGrid).map(({ text }) => text)
      : toPeriods(draft.slots);
    await setKey("periods", [...week, ...draft.others.map(({ text }) => text)].join(" | ") || "never");
  }
  if (countryChanged && draft.holidays === "none") await setKey("holidays", "none");
}

function editor(first) {
  let schedule = first;
  let draft = draftOf(schedule);
  const { point, may_change: mayChange } = schedule;
  const users = live.blocks.filter((block) => block.roles.setback === point).map(blockTitle);
  const isUnsaved = () => !same(draft, draftOf(schedule));
  const change = (changes) => {
    draft = { ...draft, ...changes };
    if (isUnsaved()) replace(outcome.element);
    show();
  };
  const grid = weekGrid(pointTitle(point), mayChange ? (slots) => change({ slots }) : null);
  const [summary, others, outcome] = [note(""), html("ul", { class: "periods" }), outcomeLine()];
  const valueTitle = users.length ? t("Setback, K") : t("Value");
  const value = numberField(schedule.low, {
    disabled: !mayChange,
    oninput: () => change({ value: value.value }),
    onkeydown: ({ key }) => key === "Enter" && outcome.attempt(saveDraft),
  });
  const holidays = select(countries(), "", {
    disabled: !mayChange,
    onchange: () => change({ holidays: holidays.value }),
  });
  const add = (text) => change({ others: [...draft.others, { text }] });
  const paint = (painted, on) => change({ slots: draft.slots.map((was, slot) => (painted[slot] ? on : was)) });

  function periodItem(period) {
    const remove = () => change({ others: draft.others.filter((other) => other !== period) });
    return html(
      "li",
      {},
      html("code", {}, period.text),
      mayChange && button("×", remove, { "aria-label": t("Remove {0}", period.text) }),
    );
  }

  function show() {
    grid.show(draft.slots, toSlots(draft.others.filter((period) => period.weekly)));
    summary.textContent =
      toPeriods(
        draft.slots,
        [0, 1, 2, 3, 4, 5, 6].map((day) => weekdayName(day)),
      ).join(", ") || t("Never in the week.");
    replace(others, draft.others.length ? draft.others.map(periodItem) : html("li", { class: "none" }, t("None.")));
    value.value = draft.value;
    holidays.value = draft.holidays;
    element.toggleAttribute("data-unsaved", isUnsaved());
  }

  function take(present) {
    schedule = present ?? schedule;
    change(draftOf(schedule));
  }

  async function revert() {
    take(await fetchSchedule(point));
    for (const form of element.querySelectorAll("form")) form.reset();
  }

  async function saveDraft() {
    // A holiday that is filled in is meant, though its own button was not pressed.
    for (const form of element.querySelectorAll("details[open] form:has([required]:valid)")) {
      if (!form.reportValidity()) return "";
      form.requestSubmit();
    }
    if (!same(await fetchSchedule(point), schedule))
      throw new Error(t("Someone has changed this meanwhile. Revert, and make your change again."));
    try {
      await save(schedule, draft, valueTitle);
    } finally {
      schedule = await fetchSchedule(point);
    }
    change(draftOf(schedule));
    await refresh();
    return t("Saved.");
  }

  const element = html(
    "div",
    { "data-schedule": point },
    users.length > 0 && note(t("In the coloured times, these are set back: {0}", users.join(", "))),
    grid.element,
    summary,
    mayChange &&
      html(
        "p",
        { class: "note hint" },
        t("Drag to paint. By keyboard: arrows move, Space switches, Shift with an arrow paints."),
      ),
    row(labelled(valueTitle, value), labelled(t("Public holidays"), holidays)),
    html("h3", {}, t("Holidays and other periods")),
    others,
    mayChange && [
      timesForm(paint),
      datesForm(add),
      textForm(add),
      row(
        button(t("Save"), () => outcome.attempt(saveDraft), { class: "save" }),
        button(t("Revert"), () => outcome.attempt(revert)),
        outcome.element,
      ),
    ],
  );
  show();
  function update(schedules) {
    const present = schedules.find((each) => each.point === point);
    if (!isUnsaved() && !same(present, schedule)) take(present);
  }
  return { element, update };
}

/** @returns {(schedules: object[]) => void} takes in what others change */
function showOne(into, schedules, wanted) {
  const chosen = schedules.find(({ point }) => point === wanted) ?? schedules[0];
  if (!chosen) {
    replace(
      into,
      card(t("Schedules"), note(t("This plant has no schedule. A technician can add one to the plant file."))),
    );
    return () => {};
  }
  const link = ({ point }) =>
    html(
      "a",
      { href: `#schedules?show=${point}`, class: "button", "aria-current": point === chosen.point && "true" },
      pointTitle(point),
    );
  const { element, update } = editor(chosen);
  replace(into, schedules.length > 1 && row(schedules.map(link)), card(pointTitle(chosen.point), element));
  return update;
}

export function showSchedules(into, signal, query) {
  let update;
  return followSettings(signal, ({ schedules }) => {
    update ??= showOne(into, schedules, query.get("show"));
    update(schedules);
  });
}
