// A sheet to draw one line on. Places are given along the line (u) and across it (v), so the same drawing serves a wide
// screen, where the line runs to the right and its branches rise, and a narrow one, where it runs down the left edge.
import { setText, svg } from "./dom.js";
import { findBlock, live } from "./live.js";
import { isBad, isByHand, isOn, valueText } from "./names.js";
import { badges, fittings } from "./symbols.js";

/** Directions of flow. */
export const ONWARD = [1, 0];
export const BACK = [-1, 0];
export const OUT = [0, 1];
export const IN = [0, -1];

export class Sheet {
  /** @param {boolean} wide @param {number} breadth across the line */
  constructor(wide, breadth) {
    this.wide = wide;
    this.breadth = breadth;
    /** @type {(() => void)[]} each brings something up to date */
    this.updates = [];
  }

  at(u, v) {
    return this.wide ? [u, this.breadth - v] : [v, u];
  }

  place(u, v, ...children) {
    return svg("g", { transform: `translate(${this.at(u, v)})` }, children);
  }

  /** Gives an element a class for as long as the test holds. */
  mark(element, name, test) {
    this.updates.push(() => element.classList.toggle(name, Boolean(test())));
    return element;
  }

  /** @param {"supply" | "return"} kind @param {number[][]} corners in the order of flow @param {() => boolean} [flows] */
  pipe(kind, corners, flows) {
    const points = corners.map(([u, v]) => this.at(u, v)).join(" ");
    return svg(
      "g",
      { class: kind },
      svg("polyline", { points, class: "pipe" }),
      flows && this.mark(svg("polyline", { points, class: "flow" }), "on", flows),
    );
  }

  joint(kind, u, v) {
    return this.place(u, v, svg("circle", { r: 4.5, class: `joint ${kind}` }));
  }

  /** The gap that shows a pipe to cross another without joining it. */
  crossing(u, v) {
    return this.place(u, v, svg("rect", { x: -6, y: -6, width: 12, height: 12, class: "gap" }));
  }

  /** A fitting turned into the flow. Its stem points to the side where `reading` writes. */
  fitting(name, [du, dv]) {
    const [x, y] = this.wide ? [du, -dv] : [dv, du];
    const stem = du ? 1 : -1;
    const [stemX, stemY] = x ? [0, -1] : [stem, 0];
    return svg("g", { transform: `matrix(${x} ${y} ${-stemX} ${-stemY} 0 0)` }, fittings[name]());
  }

  /** @param {string | (() => string)} content */
  text(x, y, anchor, kind, content) {
    const element = svg("text", { x, y, "text-anchor": anchor, class: kind });
    if (typeof content === "string") element.textContent = content;
    else this.updates.push(() => setText(element, content()));
    return element;
  }

  /** A point's value. */
  value(x, y, anchor, point, kind = "reading", prefix = "") {
    const element = this.text(x, y, anchor, kind, () => prefix + valueText(point));
    element.dataset.point = point;
    return this.mark(element, "bad", () => isBad(point));
  }

  /** A point's value beside a fitting, with the wanted one after it. */
  reading([du], point, wanted, kind = "reading") {
    const upright = this.wide ? !du : Boolean(du);
    const side = du ? 1 : -1;
    const anchor = upright ? ["end", "", "start"][side + 1] : "middle";
    const [x, y] = upright ? [side * 25, wanted ? -2 : 5] : [0, -27];
    if (!wanted) return this.value(x, y, anchor, point, kind);
    const aim = this.value(x, upright ? y + 15 : y - 16, anchor, wanted, "aim", "→ ");
    return [this.value(x, y, anchor, point, kind), this.mark(aim, "absent", () => !live.values[wanted])];
  }

  /** The signs that any of the outputs is under manual control, or is not confirmed by its device. */
  flags(outputs, x, y) {
    const sign = (name, test) =>
      this.mark(svg("g", { transform: `translate(${x} ${y})` }, badges[name]()), "absent", () => !outputs.some(test));
    return [sign("hand", isByHand), sign("fault", (output) => live.unconfirmed.has(output))];
  }

  /** One pump, or twins side by side. */
  pump(u, v, flow, point) {
    const twins = findBlock(point.toLowerCase())?.keys.pumps;
    const one = (relay, shift) => {
      const body = this.place(
        u + (flow[0] ? 0 : shift),
        v + (flow[0] ? shift : 0),
        this.fitting("pump", flow),
        this.flags([relay], 15, 13),
      );
      body.dataset.point = relay;
      return this.mark(body, "on", () => isOn(relay) && !live.unconfirmed.has(relay));
    };
    return twins ? [one(twins[0], -13), one(twins[1], 13)] : one(point, 0);
  }

  /** @param {string[]} outputs that drive it @param {string} [position] */
  valve(u, v, flow, name, outputs, position) {
    const shown = position ?? outputs[0];
    const reading = !live.points.get(shown)?.binary && this.reading(flow, shown, null, "reading small");
    const body = this.place(u, v, this.fitting(name, flow), reading, this.flags(outputs, 17, 15));
    body.dataset.point = shown;
    return this.mark(body, "open", () => live.values[shown] > 0);
  }

  sensor(u, v, flow, point, wanted) {
    const body = this.place(u, v, this.fitting("sensor", flow), this.reading(flow, point, wanted));
    body.dataset.point = point;
    return this.mark(body, "bad", () => isBad(point));
  }
}
