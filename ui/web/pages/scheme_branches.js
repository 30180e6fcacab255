// Draws what hangs on a line by pipes of its own: sources, consumers, collectors and make-up water.
import { svg } from "./dom.js";
import { isZone, live } from "./live.js";
import { valueText } from "./names.js";
import {
  caption,
  END,
  HALF,
  isFlowing,
  isWorking,
  key,
  machine,
  PUMP,
  RETURN,
  SENSOR,
  SUPPLY,
  VALVE,
} from "./scheme_parts.js";
import { BACK, IN, ONWARD, OUT } from "./scheme_sheet.js";

/** On a narrow sheet, what a branch needs over its axis for the caption and any readings. */
export const headroom = (block) => (block.roles.sensor || block.keys.valve || block.keys.return_valve ? 108 : 76);

function branchCaption(sheet, block, u) {
  const extra = () => block.roles.power && isWorking(block) && valueText(block.roles.power);
  const width = block.roles.sensor ? 144 : 122; // with a reading, it takes more of the line
  if (sheet.wide) return caption(sheet, block, ...sheet.at(u, END + 78), "middle", width, extra);
  return caption(sheet, block, ...sheet.at(u - headroom(block) + 18, SUPPLY + 18), "start", 256, extra);
}

/** What is measured at the equipment itself: a room, or a tank's water. */
function endReading(sheet, { block, flanked }, u) {
  const inWater = ["tank", "tap", "collector"].includes(block.symbol);
  const point = inWater ? block.roles.sensor : key(block, "room_sensor");
  const wanted = isZone(block) || inWater ? block.roles.setpoint : undefined;
  if (!point) return null;
  const usual = sheet.wide ? [-42, -2, "end"] : [0, -50, "middle"];
  const clearOfPipes = sheet.wide ? [-28, 62, "end"] : [-38, -30, "end"];
  const [x, y, anchor] = flanked ? clearOfPipes : usual;
  const aim = wanted && sheet.value(x, y + (sheet.wide ? 15 : -16), anchor, wanted, "aim", "→ ");
  return sheet.place(
    u,
    END,
    sheet.value(x, y, anchor, point),
    aim && sheet.mark(aim, "absent", () => live.values[block.roles.setback]), // the setpoint does not hold then
  );
}

export function branch(sheet, item, u) {
  const { block, place } = item;
  const [hot, cold] = [u - HALF, u + HALF];
  const { pump, position, sensor, target } = block.roles;
  const gives = place === "source";
  const flow = gives ? IN : OUT;
  const flows = () => isFlowing(block);
  const inFlow = (corners) => (gives ? corners.toReversed() : corners);
  const valve = block.keys.valve ?? block.keys.return_valve;
  const mixes = gives ? !block.keys.valve && valve : valve && pump;
  const back = key(block, "return_sensor");
  return [
    sheet.crossing(cold, SUPPLY),
    sheet.pipe(
      "return",
      inFlow([
        [cold, END],
        [cold, RETURN],
      ]),
      flows,
    ),
    sheet.joint("return", cold, RETURN),
    sheet.pipe(
      "supply",
      inFlow([
        [hot, SUPPLY],
        [hot, END],
      ]),
      flows,
    ),
    sheet.joint("supply", hot, SUPPLY),
    mixes && [
      sheet.pipe("return", [
        [cold, VALVE],
        [hot, VALVE],
      ]),
      sheet.joint("return", cold, VALVE),
    ],
    valve && sheet.valve(hot, VALVE, flow, mixes ? "mixer" : "valve", valve, position ?? key(block, "return_valve")),
    pump && sheet.pump(hot, PUMP, flow, pump),
    sensor && !["tank", "tap", "collector"].includes(block.symbol) && sheet.sensor(hot, SENSOR, flow, sensor, target),
    back &&
      sheet.place(
        cold,
        SENSOR,
        svg("circle", { r: 3, class: "dot" }),
        sheet.wide
          ? sheet.value(8, 5, "start", back, "reading small back")
          : sheet.value(0, 19, "middle", back, "reading small back"),
      ),
    machine(sheet, block, u, END),
    endReading(sheet, item, u),
    branchCaption(sheet, block, u),
  ];
}

/** A collector or a stove with pipes of its own to the tank beside it. */
export function side(sheet, { block, toward }, u, length) {
  const tank = u + toward * length;
  const flows = () => isFlowing(block);
  const [x, y, anchor] = sheet.wide ? [0, 56, "middle"] : [-46, 5, "end"];
  const [nameX, nameY] = sheet.at(...(sheet.wide ? [u, END + 78] : [u - 34, SUPPLY + 18]));
  const edge = tank - toward * (sheet.wide ? 30 : 42);
  const [hot, cold] = sheet.wide ? [END - 4, END - 22] : [END - 12, END + 12];
  return [
    sheet.pipe(
      "supply",
      [
        [u, hot],
        [edge, hot],
      ],
      flows,
    ),
    sheet.pipe(
      "return",
      [
        [edge, cold],
        [u, cold],
      ],
      flows,
    ),
    sheet.pump(u + toward * 70, cold, toward > 0 ? BACK : ONWARD, block.roles.pump),
    machine(sheet, block, u, END),
    sheet.place(u, END, sheet.value(x, y, anchor, block.roles.sensor)),
    caption(sheet, block, nameX, nameY, sheet.wide ? "middle" : "start", sheet.wide ? 138 : 170),
  ];
}

export function makeup(sheet, { block }, u) {
  const { pump, sensor } = block.roles;
  return [
    sheet.pipe(
      "return",
      [
        [u, END],
        [u, RETURN],
      ],
      () => isWorking(block),
    ),
    sheet.joint("return", u, RETURN),
    sheet.sensor(u, VALVE, IN, sensor),
    sheet.valve(u, pump ? PUMP : (PUMP + SENSOR) / 2, IN, "valve", block.keys.valve),
    pump && sheet.pump(u, SENSOR, IN, pump),
    machine(sheet, block, u, END, "makeup", 48),
    branchCaption(sheet, block, u + (sheet.wide ? 0 : HALF)),
  ];
}
