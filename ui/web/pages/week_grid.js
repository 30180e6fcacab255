// The week as a grid, to paint on with a pointer or the keyboard.
import { html } from "./dom.js";
import { weekdayName } from "./time.js";
import { DAY_SLOTS, slotClock, WEEK_SLOTS } from "./week.js";

const MOVES = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -DAY_SLOTS, ArrowDown: DAY_SLOTS };
const range = (count) => [...Array(count).keys()];
const placeOf = (slot) => [Math.floor(slot / DAY_SLOTS), slot % DAY_SLOTS];

/** Whether a slot lies in the rectangle of days and times that has the other two as corners. */
function isBetween(slot, one, other) {
  const [at, a, b] = [slot, one, other].map(placeOf);
  return at.every((place, i) => place >= Math.min(a[i], b[i]) && place <= Math.max(a[i], b[i]));
}

/**
 * @param {string} title
 * @param {((slots: boolean[]) => void) | null} onPaint null for a grid that only shows
 * @returns {{element: HTMLElement, show: (slots: boolean[], kept: boolean[]) => void}} `kept` are hatched
 */
export function weekGrid(title, onPaint) {
  let slots = [];
  let stroke = null;
  let focused = 0;
  const cells = range(WEEK_SLOTS).map((slot) =>
    html("div", { role: "gridcell", tabindex: slot ? -1 : 0, "data-slot": slot }),
  );
  const rows = range(7).map((day) => {
    const own = cells.slice(day * DAY_SLOTS, (day + 1) * DAY_SLOTS);
    const name = weekdayName(day);
    own.forEach((cell, slot) => (cell.ariaLabel = cell.title = `${name} ${slotClock(slot)}`));
    return html("div", { role: "row" }, html("div", { role: "rowheader" }, name), own);
  });
  const slotAt = (event) => cells.indexOf(document.elementFromPoint(event.clientX, event.clientY));
  const begin = (slot, value) => (stroke = { from: slot, before: slots, value });
  const paintTo = (to) =>
    onPaint?.(stroke.before.map((on, slot) => (isBetween(slot, stroke.from, to) ? stroke.value : on)));

  function focus(slot) {
    cells[focused].tabIndex = -1;
    focused = slot;
    cells[focused].tabIndex = 0;
    cells[focused].focus();
  }

  function onkeydown(event) {
    if (event.key === " " || event.key === "Enter") {
      begin(focused, !slots[focused]);
      paintTo(focused);
    } else if (event.key in MOVES) {
      const value = slots[focused];
      focus((focused + MOVES[event.key] + WEEK_SLOTS) % WEEK_SLOTS);
      begin(focused, value);
      if (event.shiftKey) paintTo(focused);
    } else {
      return;
    }
    stroke = null;
    event.preventDefault();
  }

  function onpointerdown(event) {
    const slot = slotAt(event);
    if (slot < 0 || event.button) return;
    event.currentTarget.setPointerCapture(event.pointerId);
    focus(slot);
    begin(slot, !slots[slot]);
    paintTo(slot);
  }

  // A finger that turns out to scroll the page has painted nothing.
  function onpointercancel() {
    if (stroke) onPaint?.(stroke.before);
    stroke = null;
  }

  const grid = html(
    "div",
    {
      role: "grid",
      "aria-label": title,
      "aria-multiselectable": "true",
      "aria-readonly": String(!onPaint),
      onkeydown,
      onpointerdown,
      onpointercancel,
      onpointermove: (event) => stroke && slotAt(event) >= 0 && paintTo(slotAt(event)),
      onpointerup: () => (stroke = null),
    },
    rows,
  );
  const hours = html(
    "div",
    { class: "hours", "aria-hidden": "true" },
    range(8).map((i) => html("span", {}, String(3 * i))),
  );
  function show(shown, kept) {
    slots = shown;
    cells.forEach((cell, slot) => {
      cell.ariaSelected = slots[slot];
      cell.classList.toggle("kept", kept[slot]);
    });
  }
  return { element: html("div", { class: "week" }, hours, grid), show };
}
