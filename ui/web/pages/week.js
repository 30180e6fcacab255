// A week of half hours, to and from a schedule's periods.

/** @typedef {{text: string, weekly: boolean, weekdays: number[], from_minute: number, minutes: number}} Period */

export const SLOT_MINUTES = 30;
export const DAY_SLOTS = (24 * 60) / SLOT_MINUTES;
export const WEEK_SLOTS = 7 * DAY_SLOTS;
const DAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];

/** Whether the grid can show all of a period. Any other is kept as it is. @param {Period} period */
export const fitsGrid = (period) =>
  period.weekly && period.from_minute % SLOT_MINUTES === 0 && period.minutes % SLOT_MINUTES === 0;

/** @param {Period[]} periods @returns {boolean[]} from Monday 00:00, the half hours that they touch */
export function toSlots(periods) {
  const slots = Array(WEEK_SLOTS).fill(false);
  for (const { weekdays, from_minute: from, minutes } of periods)
    for (const day of weekdays)
      for (let slot = Math.floor(from / SLOT_MINUTES); slot * SLOT_MINUTES < from + minutes; slot++)
        slots[((day - 1) * DAY_SLOTS + slot) % WEEK_SLOTS] = true;
  return slots;
}

export function slotClock(slot) {
  const minute = (slot % DAY_SLOTS) * SLOT_MINUTES;
  return [Math.floor(minute / 60), minute % 60].map((part) => String(part).padStart(2, "0")).join(":");
}

const dayOf = (slot) => Math.floor(slot / DAY_SLOTS) % 7;

/** "mon-wed fri", from the days' numbers. */
function daysText(days, names) {
  return days
    .filter((day) => !days.includes(day - 1))
    .map((first) => {
      let last = first;
      while (days.includes(last + 1)) last++;
      return last > first ? `${names[first]}-${names[last]}` : names[first];
    })
    .join(" ");
}

/** @param {boolean[]} slots @param {string[]} [names] of the days @returns {string[]} periods, as the plant file spells them */
export function toPeriods(slots, names = DAYS) {
  if (slots.every(Boolean)) return [`${names[0]}-${names[6]}`];
  const daysByTimes = new Map();
  const long = [];
  slots.forEach((on, start) => {
    if (!on || slots.at(start - 1)) return;
    let end = start;
    while (slots[end % WEEK_SLOTS]) end++;
    const times = `${slotClock(start)}-${slotClock(end)}`;
    if (end - start < DAY_SLOTS) daysByTimes.set(times, [...(daysByTimes.get(times) ?? []), dayOf(start)]);
    else long.push(`${names[dayOf(start)]} ${slotClock(start)}-${names[dayOf(end)]} ${slotClock(end)}`);
  });
  return [...[...daysByTimes].map(([times, days]) => `${daysText(days, names)} ${times}`), ...long];
}
