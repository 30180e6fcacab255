// What the pages know of the plant, kept fresh by asking again.
import { request } from "./api.js";
import { useZone } from "./time.js";

/**
 * @typedef {object} Block a section of the plant file that is a loop
 * @property {string} id such as "ut1"
 * @property {string} name
 * @property {number} number
 * @property {string} symbol
 * @property {string} [source] the block that it asks for heat
 * @property {string[]} members of a cascade
 * @property {Record<string, string>} roles its points, by what they are to any loop
 * @property {Record<string, string[]>} keys the points that its keys name
 * @property {string[]} points its own, which it works out or is set by
 * @property {string[]} alarms
 */
/**
 * @typedef {object} Point
 * @property {string} point
 * @property {string} name its alias, or else the same
 * @property {string} text the plant file's description
 * @property {string} meaning the controller's
 * @property {string} unit
 * @property {boolean} binary
 * @property {boolean} recorded
 * @property {boolean} input
 * @property {{low: number, high: number, may_hand: boolean}} [output]
 */

const POLL_MS = 2000;
const LOST_AFTER_MS = 5000;

export const live = {
  session: { user: "", role: "viewer" },
  /** @type {Block[]} */ blocks: [],
  /** @type {Map<string, Point>} */ points: new Map(),
  /** @type {Record<string, number | null>} null is a bad value */ values: {},
  /** @type {Record<string, number>} */ byHand: {},
  /** @type {Record<string, {state: string, text: string}>} */ states: {},
  /** @type {Set<string>} outputs that their device does not confirm */ unconfirmed: new Set(),
  /** The answer to "status". */ status: null,
  /** Of the station's clock, at the last answer. */ time: 0,
  /** Why the last question failed, or "". */ lost: "",
};

const changes = new EventTarget();
let layout = null;
let running = Promise.resolve();

function follow(event, signal, listener) {
  if (signal.aborted) return;
  changes.addEventListener(event, () => listener(), { signal });
  listener();
}

/** Calls the listener now, and after each answer until the signal aborts. @param {AbortSignal} signal */
export const onValues = (signal, listener) => follow("values", signal, listener);

/** Likewise, whenever the plant is made of other parts. */
export const onLayout = (signal, listener) => follow("layout", signal, listener);

/** Likewise, whenever `watched()` gives something else. */
export function onChange(signal, watched, listener) {
  let seen;
  onValues(signal, () => {
    const now = JSON.stringify(watched());
    if (now !== seen) listener();
    seen = now;
  });
}

async function ask() {
  const [status, answer] = await Promise.all(["status", "values"].map((name) => request(name, {}, LOST_AFTER_MS)));
  const before = layout;
  if (status.revision !== layout?.revision) layout = await request("layout");
  useZone(layout.timezone, answer.utc_offset_s);
  Object.assign(live, {
    status,
    values: answer.values,
    byHand: answer.by_hand,
    states: answer.states,
    time: answer.time,
  });
  live.unconfirmed = new Set(status.devices.flatMap((device) => device.unconfirmed));
  const parts = (of) => JSON.stringify([of?.blocks, of?.points]);
  if (layout === before || parts(layout) === parts(before)) return;
  live.blocks = layout.blocks;
  live.points = new Map(layout.points.map((point) => [point.point, point]));
  changes.dispatchEvent(new Event("layout"));
}

/** Asks at once, as after a change. It never fails: `live.lost` tells. */
export function refresh() {
  running = running
    .then(ask)
    .then(
      () => "",
      (error) => error.message,
    )
    .then((lost) => {
      live.lost = lost;
      changes.dispatchEvent(new Event("values"));
    });
  return running;
}

export async function keepFresh() {
  document.addEventListener("visibilitychange", () => document.hidden || refresh());
  for (;;) {
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    if (!document.hidden) await refresh();
  }
}

const ROLES = ["viewer", "operator", "technician"];
export const hasRole = (role) => ROLES.indexOf(live.session.role) >= ROLES.indexOf(role);
export const isZone = (block) => ["radiator", "floor"].includes(block.symbol);
export const findBlock = (id) => live.blocks.find((block) => block.id === id);

/** @param {Block} block @returns {string[]} */
export const pointsOf = (block) => [...new Set([...Object.values(block.roles), ...Object.values(block.keys).flat()])];

/** @param {Block} block @param {{alarm: string}} alarm of the status, which names a point by either of its names */
export const isAlarmOf = (block, { alarm }) =>
  [...block.alarms, block.roles.sensor].some((point) => [point, live.points.get(point)?.name].includes(alarm));

/** The recorded points that show how a block works, after one that is asked for. @param {Block} [block] */
export function trendPoints(block, point) {
  const { sensor, target, position, power } = block?.roles ?? {};
  const isRecorded = (name) => live.points.get(name)?.recorded;
  const keys = ["room_sensor", "bottom", "input", !isRecorded(position) && "valve", "modulation", "pump"];
  const wanted = [point, sensor, target, position, power, ...keys.map((key) => block?.keys[key]?.[0])];
  return [...new Set(wanted)].filter(isRecorded);
}
