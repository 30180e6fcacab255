// What a line needs to know of each item: its length, where it meets the pipes, and what draws it.
import { branch, headroom, makeup, side } from "./scheme_branches.js";
import { arrow, exchanger, vessel } from "./scheme_inline.js";
import { HALF, isExchanger } from "./scheme_parts.js";

/** @typedef {import("./scheme_lines.js").Item} Item */
/** @typedef {import("./scheme_sheet.js").Sheet} Sheet */

/** How much of the line an item takes before and after its axis. @param {Item} item @returns {[number, number]} */
export function extent(item, wide) {
  const { place, block } = item;
  if (item.mark) return [24, 24];
  if (place === "from" || place === "to") return wide ? [60, 60] : [32, 32];
  if (place === "side") return wide ? [80, 80] : [item.toward > 0 ? 56 : 90, item.toward > 0 ? 60 : 44];
  if (place === "makeup") return wide ? [90, 64] : [92, 34];
  if (place !== "inline")
    return wide ? [block.roles.sensor ? 104 : 72, block.keys.return_sensor ? 92 : 62] : [headroom(block), 46];
  if (isExchanger(block)) return [104, block.roles.pump ? 146 : 100];
  return [block.roles.pump ? 104 : 66, 66];
}

/**
 * @param {Sheet} sheet @param {Item} item @param {number} u its axis
 * @param {number} toTank from a side item's axis to its tank's @param {boolean} atEnd it is the line's first or last
 */
export function drawItem(sheet, item, u, toTank, atEnd) {
  const inline = item.block && isExchanger(item.block) ? exchanger : vessel;
  const draw = { source: branch, consumer: branch, side, makeup, inline, from: arrow, to: arrow }[item.place];
  return draw(sheet, item, u, toTank, atEnd);
}

/** Where an item meets the line's supply and return pipe; undefined where it does not. */
export function taps({ place }, u, atEnd) {
  if (place === "side") return {};
  if (place === "makeup") return { return: u };
  const straight = place === "inline" || (atEnd && (place === "from" || place === "to"));
  return straight ? { supply: u, return: u } : { supply: u - HALF, return: u + HALF };
}
