// Times in the station's zone, wherever the browser is. A time is in Unix seconds; a "wall" time is the reading of the
// station's clock, counted as if it were UTC.
import { locale } from "./language.js";

export const HOUR = 3600;
export const DAY = 24 * HOUR;

let zoneClock = null;
let presentOffset = 0;

/** @param {number} offset the station's present one, for a zone that has no name or that the browser does not know */
export function useZone(timeZone, offset) {
  presentOffset = offset;
  try {
    zoneClock = new Intl.DateTimeFormat("sv-SE", { timeZone, dateStyle: "short", timeStyle: "medium" });
  } catch {
    zoneClock = null;
  }
}

export function toWall(time) {
  if (!zoneClock) return time + presentOffset;
  return Date.parse(`${zoneClock.format(time * 1000).replace(" ", "T")}Z`) / 1000;
}

export function fromWall(wall) {
  const guess = wall - (toWall(wall) - wall);
  return wall - (toWall(guess) - guess);
}

export const wallText = (wall, options) =>
  new Date(wall * 1000).toLocaleString(locale(), { timeZone: "UTC", ...options });
export const timeText = (time, timeStyle = "medium") => wallText(toWall(time), { dateStyle: "medium", timeStyle });

/** Of a time that the controller has written by its own clock, as "2026-01-12 05:00:00". */
export const stampText = (stamp) =>
  wallText(Date.parse(`${stamp.slice(0, 19).replace(" ", "T")}Z`) / 1000, { dateStyle: "medium", timeStyle: "medium" });

/** To and from the value of an <input type="datetime-local">. */
export const toField = (time) => new Date(toWall(time) * 1000).toISOString().slice(0, 16);
export const fromField = (text) => fromWall(Date.parse(`${text}Z`) / 1000);

/** To and from the value of an <input type="date">. */
export const toDateField = (time) => toField(time).slice(0, 10);
export const dayEnd = (date) => fromField(`${date}T23:59:59`) + 1;

/** @param {number} day 0 for Monday */
export const weekdayName = (day, weekday = "short") => wallText((4 + day) * DAY, { weekday });
