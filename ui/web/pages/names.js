// How blocks, points and values are written.
import { html, setText } from "./dom.js";
import { numberText, t } from "./language.js";
import { findBlock, isZone, live, onValues } from "./live.js";

const NOT_THERMAL = ["", "limit", "load", "makeup", "twin_pumps"]; // symbols whose sensor may measure anything

const kindTitles = () => ({
  boiler: t("Boiler"),
  heat_pump: t("Heat pump"),
  solid_fuel: t("Solid fuel"),
  collector: t("Solar collector"),
  header: t("Cascade"),
  buffer: t("Buffer"),
  radiator: t("Heating"),
  floor: t("Floor heating"),
  tank: t("Hot water"),
  tap: t("Hot water"),
  makeup: t("Make-up water"),
  twin_pumps: t("Twin pumps"),
  load: t("Circuit"),
});

/** @param {import("./live.js").Block} block */
export function blockTitle(block) {
  if (block.symbol === "limit") return pointTitle(block.roles.result);
  if (block.name && block.name !== block.id) return block.name;
  if (/^hours\d/.test(block.id)) return `${t("Running hours")}\u00a0${block.number}`;
  const kind = kindTitles()[block.symbol];
  if (!kind) return block.id;
  return live.blocks.some((other) => other !== block && kindTitles()[other.symbol] === kind)
    ? `${kind}\u00a0${block.number}`
    : kind;
}

const partTitles = () => ({
  sensor: t("sensor"),
  target: t("wanted"),
  setpoint: t("setpoint"),
  position: t("valve position"),
  pump: t("pump"),
  power: t("power"),
  on: t("switched on"),
  valve: t("valve"),
  enable: t("enable"),
  modulation: t("modulation"),
  fault: t("fault"),
  backup: t("electric heater"),
  circulation: t("circulation"),
  stage2: t("second stage"),
  bypass_pump: t("bypass pump"),
  return_valve: t("return valve"),
  dump: t("heat dump"),
  return_sensor: t("return"),
  room_sensor: t("room"),
  outdoor: t("outdoors"),
});

/** What a point is to a block, or undefined. */
function partTitle(block, name) {
  if (isZone(block) && name === block.roles.target) return t("wanted flow");
  if (isZone(block) && name === block.roles.setpoint) return t("wanted room");
  const parts = [...Object.entries(block.roles), ...Object.entries(block.keys)];
  return parts
    .filter(([, points]) => [points].flat().includes(name))
    .map(([part]) => partTitles()[part])
    .find(Boolean);
}

export const capitalised = (text) => text[0].toUpperCase() + text.slice(1);

/** "pump_a" reads as "Pump A". */
const aliasTitle = (alias) => capitalised(alias.replaceAll("_", " ")).replace(/ [a-z]$/, (end) => end.toUpperCase());

/** The block that works a point out. A limit goes by its point's title, and so is left out. */
const blockOf = (name) => live.blocks.find((block) => block.symbol !== "limit" && block.points.includes(name));

/** What an event is about, if the pages have a better word for it than its text has. */
function eventSubject({ point }, text) {
  const title = blockOf(point) ? blockTitle(blockOf(point)) : pointTitle(point);
  const isAlias = live.points.get(point)?.name !== point && !live.points.get(point)?.text && !blockOf(point);
  return title && !isAlias && !title.includes(point) && !text.includes(title) ? title : "";
}

/** @returns {[string, string]} an event's subject and text. A loop's event begins with its section, as "ut1: ". */
export function eventParts(event) {
  const text = event.text_translated ?? event.text;
  const [, section, rest] = /^(\w+): (.*)$/s.exec(text) ?? [];
  const block = findBlock(section);
  return block ? [blockTitle(block), rest] : [eventSubject(event, text), text];
}

function unnamedTitle({ point, meaning, input, output }) {
  if (meaning) return `${capitalised(meaning)} (${point})`;
  if (output) return t("Output {0}", point);
  if (/^U\d/.test(point)) return t("Schedule {0}", point);
  return input ? t("Input {0}", point) : point;
}

/** The plant file's own words for a point, or else the part that it plays. @param {string} name */
export function pointTitle(name, within = null) {
  const point = live.points.get(name);
  if (!point) return name;
  if (point.text) return point.text;
  if (point.name !== name) return aliasTitle(point.name);
  const owner = [within, ...live.blocks].find((block) => block && block.symbol !== "limit" && partTitle(block, name));
  if (!owner && within && point.meaning) return capitalised(point.meaning);
  if (!owner && point.meaning && blockOf(name)) return `${blockTitle(blockOf(name))}: ${point.meaning}`;
  if (!owner) return unnamedTitle(point);
  const standsAlone = owner === within || owner.roles.outdoor === name;
  return standsAlone ? capitalised(partTitle(owner, name)) : `${blockTitle(owner)}: ${partTitle(owner, name)}`;
}

/** Its title, and then its own name unless the title has it. */
export function pointLabel(name, within = null) {
  const title = pointTitle(name, within);
  return html("span", {}, title, " ", !title.includes(name) && html("small", {}, name));
}

/** The point that an alarm of the status is raised on, if the pages know it. */
export const alarmPoint = ({ alarm }) =>
  [...live.points.values()].find(({ point, name }) => [point, name].includes(alarm));

/** With the title of what has raised it. The controller's text has at most its name in the plant file. */
export function alarmText(alarm) {
  const text = alarm.text_translated ?? alarm.text;
  const [, word, rest] = /^([^\s:]*):? ?(.*)$/s.exec(text);
  const [point, block] = [alarmPoint(alarm), findBlock(word)];
  if (block) return `${blockTitle(block)}: ${rest}`;
  if (live.status.devices.some(({ device }) => device === alarm.alarm)) return `${alarm.alarm}: ${text}`;
  if (blockOf(alarm.alarm)) return `${blockTitle(blockOf(alarm.alarm))}: ${text}`;
  return point?.input && word === point.name ? `${pointTitle(point.point)}: ${rest}` : text;
}

export const isBad = (name) => live.values[name] === null;
export const isOn = (name) => Boolean(live.values[name]);
export const isByHand = (name) => name in live.byHand;

/** The plant file's, or else the one that follows from a point's part in a block. */
export function unitOf(name) {
  const isTemperature = ({ symbol, roles, keys }) =>
    [!NOT_THERMAL.includes(symbol) && roles.sensor, roles.outdoor, keys.room_sensor, keys.return_sensor, keys.bottom]
      .flat()
      .includes(name);
  if (live.points.get(name)?.unit) return live.points.get(name).unit;
  if (live.blocks.some((block) => block.roles.setback === name)) return "K";
  return live.blocks.some(isTemperature) ? "°C" : "";
}

export function valueText(name, value = live.values[name]) {
  const point = live.points.get(name);
  if (value === null || value === undefined) return "?";
  if (point?.binary) return value ? t("on") : t("off");
  if (value === 0 && live.blocks.some((block) => block.roles.target === name)) return "–"; // no heat is wanted
  const unit = unitOf(name);
  const decimals = { "%": 0, "°C": 1, K: 1, bar: 2 }[unit] ?? (Math.abs(value) >= 1000 ? 0 : undefined);
  return `${numberText(value, decimals ?? 2, decimals ?? 0)} ${unit}`.trim();
}

/** A point's value that keeps itself fresh, and says what is amiss with it. */
export function liveValue(signal, name) {
  const element = html("span", { class: "value" });
  onValues(signal, () => {
    const remarks = [isByHand(name) && t("by hand"), live.unconfirmed.has(name) && t("not confirmed")];
    setText(element, [isBad(name) ? t("bad value") : valueText(name), ...remarks].filter(Boolean).join(" · "));
    element.classList.toggle("bad", isBad(name) || live.unconfirmed.has(name));
    element.classList.toggle("by-hand", isByHand(name));
  });
  return element;
}
