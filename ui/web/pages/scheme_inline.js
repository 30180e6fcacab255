// Draws what sits in a line's own pipes: headers, buffers, exchangers, and the arrows at which it ends or forks.
import { svg } from "./dom.js";
import { t } from "./language.js";
import { live } from "./live.js";
import { blockTitle } from "./names.js";
import { nameText } from "./scheme_names.js";
import { caption, HALF, key, machine, MIDDLE, RETURN, STEP, SUPPLY, VALVE } from "./scheme_parts.js";
import { BACK, IN, ONWARD, OUT } from "./scheme_sheet.js";

/** A header or a buffer. On a wide sheet it stands tall, and the supply rises to its top. */
export function vessel(sheet, { block }, u) {
  const { sensor, target, pump } = block.roles;
  const bottom = key(block, "bottom");
  const pumped = pump && sheet.pump(u - (sheet.wide ? 80 : 84), SUPPLY, ONWARD, pump);
  if (!sheet.wide) {
    const aim = sheet.mark(sheet.value(128, 12, "start", target, "aim", "→ "), "absent", () => !live.values[target]);
    return [
      pumped,
      machine(sheet, block, u, MIDDLE, block.symbol, 104),
      sheet.place(
        u,
        MIDDLE,
        caption(sheet, block, 56, -30, "start", 232),
        sheet.value(56, 12, "start", sensor),
        aim,
        bottom && sheet.value(56, 40, "start", bottom),
      ),
    ];
  }
  const [height, top, reach] = block.symbol === "buffer" ? [230, 200, 56] : [180, 156, 46];
  const aim = sheet.mark(sheet.value(0, -12, "middle", target, "aim", "→ "), "absent", () => !live.values[target]);
  return [
    svg("rect", { x: u - reach, y: sheet.at(0, SUPPLY + 6)[1], width: 2 * reach, height: 12, class: "gap" }),
    sheet.pipe("supply", [
      [u - reach - 1, SUPPLY],
      [u - reach, SUPPLY],
      [u - reach, top],
      [u + reach, top],
      [u + reach, SUPPLY],
      [u + reach + 1, SUPPLY],
    ]),
    pumped,
    machine(sheet, block, u, height / 2 + 6, block.symbol, height),
    sheet.place(
      u,
      height + 6,
      caption(sheet, block, 0, -66, "middle", 124),
      sheet.value(0, -28, "middle", sensor),
      aim,
    ),
    bottom && sheet.place(u, RETURN + 10, sheet.value(0, 0, "middle", bottom, "reading")),
  ];
}

/** A loop that others draw on: an exchanger, or a mixing valve if it has a source itself. */
export function exchanger(sheet, { block }, u) {
  const { position, sensor, target, pump } = block.roles;
  const mixes = Boolean(block.source);
  const valve = mixes ? u : u - STEP - 14;
  const back = key(block, "return_sensor");
  const [x, y] = sheet.wide ? sheet.at(u, SUPPLY + 92) : sheet.at(u - 4, SUPPLY + (mixes ? 76 : 34));
  return [
    mixes
      ? [
          sheet.pipe("return", [
            [u, RETURN],
            [u, SUPPLY],
          ]),
          sheet.joint("return", u, RETURN),
        ]
      : machine(sheet, block, u, MIDDLE, "exchanger"),
    position && sheet.valve(valve, SUPPLY, ONWARD, mixes ? "mixer" : "valve", block.keys.valve, position),
    back &&
      sheet.place(
        u - STEP - 14,
        RETURN,
        svg("circle", { r: 3, class: "dot" }),
        sheet.wide
          ? sheet.value(0, 20, "middle", back, "reading small back")
          : sheet.value(53, 24, "start", back, "reading small back"),
      ),
    sheet.sensor(u + STEP + 14, SUPPLY, ONWARD, sensor, target),
    pump && sheet.pump(u + 2 * STEP + 10, SUPPLY, ONWARD, pump),
    caption(sheet, block, x, y, sheet.wide ? "middle" : "start", 196),
  ];
}

/** Where heat comes from or goes to beyond this line. At the line's end it is two arrowheads, and else a short branch. */
export function arrow(sheet, item, u, toTank, atEnd) {
  const outside = item.place === "from" ? t("Heat supply") : t("Consumers");
  const title = item.mark ?? (item.block ? blockTitle(item.block) : outside);
  const head = (kind, at, flow) => svg("g", { class: kind }, sheet.place(...at, sheet.fitting("arrow", flow)));
  const label = (at, anchor) => nameText(sheet, ...sheet.at(...at), anchor, sheet.wide ? 116 : 210, title);
  if (atEnd) {
    return [
      head("supply", [u, SUPPLY], ONWARD),
      head("return", [u, RETURN], BACK),
      sheet.wide ? label([u, SUPPLY + 20], "middle") : label([u + 5, SUPPLY + 18], "start"),
    ];
  }
  const [there, back] = item.place === "to" ? [OUT, IN] : [IN, OUT];
  return [
    sheet.crossing(u + HALF, SUPPLY),
    sheet.pipe("return", [
      [u + HALF, RETURN],
      [u + HALF, VALVE],
    ]),
    sheet.joint("return", u + HALF, RETURN),
    sheet.pipe("supply", [
      [u - HALF, SUPPLY],
      [u - HALF, VALVE],
    ]),
    sheet.joint("supply", u - HALF, SUPPLY),
    head("supply", [u - HALF, VALVE], there),
    head("return", [u + HALF, VALVE], back),
    sheet.wide ? label([u, VALVE + 20], "middle") : label([u + 5, VALVE + 18], "start"),
  ];
}
