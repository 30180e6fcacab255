// What all items of a line share: their places, captions and equipment, and whether they work.
import { svg } from "./dom.js";
import { isAlarmOf, live } from "./live.js";
import { blockTitle, isOn } from "./names.js";
import { nameText } from "./scheme_names.js";
import { badges, equipment } from "./symbols.js";

/** Across the line: its two pipes, and then the places on a branch. */
export const RETURN = 30;
export const SUPPLY = 58;
export const MIDDLE = (RETURN + SUPPLY) / 2;
export const [VALVE, PUMP, SENSOR, END] = [102, 154, 208, 290];
export const HALF = 18; // from a branch's axis to each of its pipes
export const STEP = 56; // between fittings in the line itself

export const key = (block, name) => block.keys[name]?.[0];
export const isExchanger = (block) => !["header", "buffer"].includes(block.symbol);

/** Whether the block gives or takes heat now. */
export function isWorking(block) {
  if (block.roles.power) return [key(block, "running") ?? key(block, "enable")].some(isOn);
  if (block.symbol === "makeup") return isOn(key(block, "valve"));
  return isFlowing(block);
}

export function isFlowing(block) {
  const { pump, position, power } = block.roles;
  if (pump) return isOn(pump) && !live.unconfirmed.has(pump);
  return power ? isWorking(block) : isOn(position);
}

export const hasAlarm = (block) => live.status.alarms.some((alarm) => isAlarmOf(block, alarm));

/** A block's name and state. A name wider than `width` is cut, and is whole in the tooltip. */
export function caption(sheet, block, x, y, anchor, width, extra) {
  const state = () => [live.states[block.id]?.text, extra?.()].filter(Boolean).join(" · ");
  return [
    nameText(sheet, x, y, anchor, width, blockTitle(block)),
    sheet.mark(sheet.text(x, y + 17, anchor, "state", state), "bad", () => hasAlarm(block)),
  ];
}

export function machine(sheet, block, u, v, symbol = block.symbol, height = 76) {
  const alarm = sheet.mark(
    svg("g", { transform: `translate(-30 ${-height / 2 + 4})` }, badges.fault()),
    "absent",
    () => !hasAlarm(block),
  );
  const outputs = ["enable", "stage2", "modulation", "backup", "dump", "speed"].flatMap(
    (name) => block.keys[name] ?? [],
  );
  const body = sheet.place(u, v, equipment[symbol](height), sheet.flags(outputs, 30, height / 2 - 6), alarm);
  return sheet.mark(body, "on", () => isWorking(block));
}
