// Puts the plant's blocks in order along lines. A line is one pair of pipes, supply and return, with heat flowing from
// its start to its end. Where the plant forks into two such pairs, named arrows join them, as on an engineer's sheets.

/** @typedef {import("./live.js").Block} Block */
/**
 * @typedef {object} Item
 * @property {"source" | "consumer" | "inline" | "side" | "makeup" | "from" | "to"} place
 *   a source or consumer hangs on a branch, an inline block sits in the pipes, and a side one heats the tank beside it
 * @property {Block} [block] an arrow without one stands for heat from outside
 * @property {number} [toward] of a side item: 1 or -1, where its tank is
 * @property {boolean} [flanked] a tank with side items on both sides
 * @property {string} [mark] the letter that joins the parts of a line that is broken to fit
 */

const GENERATORS = ["boiler", "heat_pump", "solid_fuel", "collector"];
const VESSELS = ["header", "buffer"];
const CONSUMERS = ["radiator", "floor", "tank", "tap", "load"];

/** @param {Block[]} blocks @returns {Item[][]} */
export function arrangeLines(blocks) {
  const piped = blocks.filter((block) => [...GENERATORS, ...VESSELS, ...CONSUMERS].includes(block.symbol));
  const isGenerator = (block) => GENERATORS.includes(block.symbol);
  const consumersOf = (block) => piped.filter((other) => other.source === block.id);
  const isInline = (block) => VESSELS.includes(block.symbol) || consumersOf(block).length > 0;
  const isLeaf = (block) => isGenerator(block) && !consumersOf(block).length;

  function holds(vessel, sensor) {
    const stores = vessel.symbol === "buffer" || (vessel.symbol === "tank" && !isInline(vessel));
    return stores && [vessel.roles.sensor, vessel.keys.bottom?.[0]].includes(sensor);
  }

  /** The cascade that commands a block, or the vessel that it heats of its own accord. */
  function fedBy(block) {
    const cascade = piped.find((other) => other.members.includes(block.id));
    if (cascade || !["solid_fuel", "collector"].includes(block.symbol)) return cascade;
    const vessel = block.keys.tank && piped.find((other) => holds(other, block.keys.tank[0]));
    return vessel?.source === block.id ? undefined : vessel;
  }
  const feedersOf = (block) => piped.filter((other) => fedBy(other) === block);

  function consumerItems(block) {
    const [first, second, ...others] = feedersOf(block).filter(isLeaf);
    const side = (feeder, toward) => (feeder ? [{ place: "side", block: feeder, toward }] : []);
    for (const other of others)
      lines.push([
        { place: "source", block: other },
        { place: "to", block },
      ]);
    return [...side(second, 1), { place: "consumer", block, flanked: Boolean(second) }, ...side(first, -1)];
  }

  function itemsFrom(block) {
    const feeders = feedersOf(block).map((feeder) => ({ place: isLeaf(feeder) ? "source" : "from", block: feeder }));
    const items = [...feeders, { place: isGenerator(block) ? "source" : "inline", block }];
    items.push(
      ...consumersOf(block)
        .filter((consumer) => !isInline(consumer))
        .flatMap(consumerItems),
    );
    if (fedBy(block)) items.push({ place: "to", block: fedBy(block) });
    const [onward, ...forks] = consumersOf(block).filter(isInline);
    for (const fork of forks) {
      items.push({ place: "to", block: fork });
      lines.push([{ place: "from", block }, ...itemsFrom(fork)]);
    }
    return onward ? [...items, ...itemsFrom(onward)] : items;
  }

  const lines = [];
  const roots = piped.filter((block) => !block.source && !(isLeaf(block) && fedBy(block)));
  for (const root of roots.filter((block) => isGenerator(block) || isInline(block))) {
    const place = lines.length;
    const items = itemsFrom(root);
    if (items[0].place === "inline") items.unshift({ place: "from" });
    if (isLeaf(root)) items.push({ place: "to" });
    lines.splice(place, 0, items);
  }
  const unsourced = roots.filter((block) => !isGenerator(block) && !isInline(block));
  if (unsourced.length) lines.push([{ place: "from" }, ...unsourced.flatMap(consumerItems)]);

  const makeups = blocks.filter((block) => block.symbol === "makeup").map((block) => ({ place: "makeup", block }));
  if (makeups.length && !lines.length) lines.push([{ place: "from" }]);
  lines[0]?.push(...makeups);
  return lines;
}

/** A line's items in groups: a tank with its side items, and each other item alone. @param {Item[]} line */
function inseparable(line) {
  const groups = [];
  line.forEach((item, i) => {
    if (item.toward === -1 || line[i - 1]?.toward === 1) groups.at(-1).push(item);
    else groups.push([item]);
  });
  return groups;
}

/**
 * Breaks the lines that are longer than `room`, into parts of about the same length.
 * @param {Item[][]} lines @param {(item: Item) => number} lengthOf @returns {Item[][]}
 */
export function breakLines(lines, room, lengthOf) {
  const total = (items) => items.reduce((sum, item) => sum + lengthOf(item), 0);
  const arrows = 2 * lengthOf({ place: "to", mark: "A" });
  let marks = 0;
  return lines.flatMap((line) => {
    if (total(line) <= room) return [line];
    const share = total(line) / Math.ceil(total(line) / (room - arrows));
    const parts = [[]];
    for (const group of inseparable(line)) {
      const part = parts.at(-1);
      if (part.length && (total(part) >= share || total([...part, ...group]) > room - arrows / 2)) {
        const mark = String.fromCharCode("A".charCodeAt(0) + marks++);
        part.push({ place: "to", mark });
        parts.push([{ place: "from", mark }]);
      }
      parts.at(-1).push(...group);
    }
    return parts;
  });
}
