// The plant at a glance: the scheme, and under it whatever has no place in the pipes.
import { openDetail } from "./detail.js";
import { button, card, html, note, onWidth, replace, setText } from "./dom.js";
import { t } from "./language.js";
import { live, onChange, onLayout, onValues } from "./live.js";
import { alarmText, blockTitle, isBad, isOn, liveValue, pointTitle } from "./names.js";
import { drawScheme } from "./scheme.js";
import { hasAlarm } from "./scheme_parts.js";

/** Outputs whose effect the scheme shows, though they have no symbol of their own. */
const DRAWN_KEYS = ["valve", "return_valve", "enable", "modulation", "setpoint_output"];

const tile = (title, value, onclick) => button([html("span", {}, title), value], onclick, { class: "tile" });
const tiles = (title, list) => list.length > 0 && card(title, html("div", { class: "tiles" }, list));
const pointTile = (signal, name) => tile(pointTitle(name), liveValue(signal, name), () => openDetail(null, name));

function blockTile(signal, block) {
  const guards = block.symbol === "limit" && block.alarms.length > 0;
  if (!guards && block.symbol !== "twin_pumps")
    return tile(blockTitle(block), liveValue(signal, block.roles.result), () => openDetail(block));
  const value = html("span", { class: "value" });
  onValues(signal, () => {
    const tripped = guards && isOn(block.roles.result);
    const unknown = guards && isBad(block.keys.input[0]);
    const sound = unknown ? t("bad value") : t("OK");
    setText(value, live.states[block.id]?.text ?? (tripped ? t("alarm") : sound));
    value.className = `value ${tripped || unknown || hasAlarm(block) ? "bad" : "good"}`;
  });
  return tile(blockTitle(block), value, () => openDetail(block));
}

/** The latest alarm in words, since a badge in the scheme tells only where. */
function alarmLink(signal) {
  const link = html("a", { href: "#alarms", class: "alarms" });
  onChange(
    signal,
    () => live.status.alarms,
    () => {
      const alarms = live.status.alarms.toSorted((one, other) => other.since.localeCompare(one.since));
      link.hidden = !alarms.length;
      if (alarms.length)
        link.textContent = alarmText(alarms[0]) + (alarms.length > 1 ? ` (+${alarms.length - 1})` : "");
    },
  );
  return link;
}

function draw(into, signal) {
  const scheme = html("section", { class: "card scheme", "aria-label": t("Hydraulic scheme") });
  replace(into, scheme);
  const { sheets, drawn, update } = drawScheme(scheme.clientWidth - 16, openDetail);
  const outdoors = [
    ...new Set(live.blocks.map((block) => block.roles.outdoor ?? block.keys.outdoor?.[0]).filter(Boolean)),
  ];
  replace(
    scheme,
    html(
      "div",
      { class: "weather" },
      outdoors.map((name) => pointTile(signal, name)),
      alarmLink(signal),
    ),
    sheets.length ? sheets : note(t("The plant file has no loops to draw.")),
  );
  onValues(signal, update);
  const shown = new Set([
    ...outdoors,
    ...[...scheme.querySelectorAll("[data-point]")].map((part) => part.dataset.point),
  ]);
  const others = live.blocks.filter((block) => !drawn.has(block));
  const points = [...live.points.values()].filter(({ point }) => !shown.has(point));
  const driven = new Set(live.blocks.flatMap((block) => DRAWN_KEYS.flatMap((key) => block.keys[key] ?? [])));
  const pointTiles = (test) => points.filter(test).map(({ point }) => pointTile(signal, point));
  into.append(
    ...[
      tiles(
        t("Safety and other blocks"),
        others.map((block) => blockTile(signal, block)),
      ),
      tiles(
        t("Other inputs"),
        pointTiles((point) => point.input),
      ),
      tiles(
        t("Other outputs"),
        pointTiles((point) => point.output && !driven.has(point.point)),
      ),
    ].filter(Boolean),
  );
}

export function showPlant(into, signal) {
  let drawing = new AbortController();
  const redraw = () => {
    drawing.abort();
    drawing = new AbortController();
    draw(into, AbortSignal.any([signal, drawing.signal]));
  };
  onLayout(signal, redraw);
  onWidth(signal, into, redraw);
}
