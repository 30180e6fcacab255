// The trade's symbols, each drawn about its own centre. scheme.css colours them, and shows a "when-on" part only while
// the equipment runs.
import { svg } from "./dom.js";

const path = (d, kind = "line") => svg("path", { d, class: kind });
const circle = (cx, cy, r, kind = "body") => svg("circle", { cx, cy, r, class: kind });
const box = (width, height, rx, kind = "body") =>
  svg("rect", { x: -width / 2, y: -height / 2, width, height, rx, class: kind });
const flame = (y) =>
  svg(
    "g",
    { transform: `translate(0 ${y})` },
    path("M1-19C3-10 12-7 12 3A12 12 0 0 1-12 3C-12-3-8-6-6-10-5-6-4-4-2-4-2-9-3-14 1-19Z", "flame"),
    path("M0 0C2 4 5 5 5 9A5 5 0 0 1-5 9C-5 5-1 4 0 0Z", "flame-core when-on"),
  );
const vessel = (width, height, rx) => [box(width, height, rx), box(width - 8, height - 8, rx - 4, "water")];

/** Equipment, by the `symbol` of a kind of loop. It stands upright, and covers the ends of pipes 18 from its centre. */
export const equipment = {
  boiler: () => [box(62, 76, 7), path("M-31-22H31M-22-30H-8"), circle(20, -30, 3, "lamp"), flame(10)],
  solid_fuel: () => [box(62, 76, 7), path("M-31-26H31"), flame(0), path("M-17 22 17 31M-17 31 17 22", "logs")],
  heat_pump: () => [
    box(80, 62, 7),
    circle(-10, 0, 23, "line"),
    path("M21-18H33M21-9H33M21 0H33M21 9H33"),
    circle(27, 20, 3, "lamp"),
    svg(
      "g",
      { transform: "translate(-10 0)" },
      svg(
        "g",
        { class: "fan" },
        circle(0, 0, 20, "clear"),
        [0, 120, 240].map((turn) =>
          svg("path", { d: "M0 0C-11-8-7-19 1-19 8-18 7-7 0 0Z", transform: `rotate(${turn})` }),
        ),
      ),
    ),
  ],
  collector: () => [
    box(72, 56, 4),
    box(62, 46, 2, "glass"),
    path("M-19-23V23M-6-23V23M6-23V23M19-23V23", "tubes"),
    svg(
      "g",
      { transform: "translate(34 -26)" },
      circle(0, 0, 8, "sun"),
      path("M0-15V-11M15 0H11M11-11 8-8M-11-11-8-8M11 11 8 8", "rays"),
    ),
  ],
  radiator: () => [
    box(68, 46, 5),
    [-28, -14, 0, 14, 28].map((x) =>
      svg("rect", { x: x - 7, y: -28, width: 14, height: 56, rx: 7, class: "body rib" }),
    ),
  ],
  floor: () => [
    box(68, 56, 4, "body rib"),
    path("M-24 20V-14A6 6 0 0 1-12-14V14A6 6 0 0 0 0 14V-14A6 6 0 0 1 12-14V14A6 6 0 0 0 24 14V-20", "coil"),
  ],
  tank: () => [
    vessel(60, 84, 22),
    path("M-16 4H16L-16 12H16L-16 20H16L-16 28", "coil"),
    path("M0-29C4-23 7-20 7-16A7 7 0 0 1-7-16C-7-20-4-23 0-29Z", "drop"),
  ],
  tap: () => [
    box(56, 64, 4),
    path("M-28 32 28-32"),
    path("M-18-20V-4M-10-20V-4", "coil"),
    path("M11 3C15 9 18 12 18 16A7 7 0 0 1 4 16C4 12 7 9 11 3Z", "drop"),
  ],
  load: () => [circle(0, 0, 32), circle(0, 0, 20, "body rib")],
  makeup: () => [circle(0, 0, 24), path("M0-14C6-5 10-1 10 5A10 10 0 0 1-10 5C-10-1-6-5 0-14Z", "drop")],
  header: (height) => vessel(54, height, 16),
  buffer: (height) => vessel(78, height, 28),
  exchanger: () => [
    box(60, 76, 4),
    path("M-26-34H24L-26 32Z", "primary-side"),
    path("M26 34H-24L26-32Z", "secondary-side"),
    path("M-30 38 30-38"),
  ],
};

/** Fittings, drawn for a flow to the right. */
export const fittings = {
  pump: () => [circle(0, 0, 13), path("M12 0-6-10.5V10.5Z", "impeller"), circle(0, 0, 17, "spin when-on")],
  valve: () => [path("M-13-9V9L13-9V9Z", "body seat"), path("M0 0V-12"), circle(0, -17, 5, "body")],
  mixer: () => [path("M-13-9V9L13-9V9ZM0 0-9 13H9Z", "body seat"), path("M0 0V-12"), circle(0, -17, 5, "body")],
  sensor: () => [path("M0 0V-10"), circle(0, 0, 3, "dot"), circle(0, -14, 5, "body")],
  arrow: () => path("M-6-8 9 0-6 8Z", "arrow"),
};

export const badges = {
  hand: () => [
    circle(0, 0, 10, "badge hand"),
    path("M-4 2V-4M-1.3 1V-6M1.3 1V-6M4 2V-4M-4 1V2A4 4 0 0 0 4 2V1", "badge-mark"),
  ],
  fault: () => [path("M0-12 12 9H-12Z", "badge fault"), path("M0-4V2M0 5.5V5.6", "badge-mark")],
};

/** What the vessels' water is filled with. Put it once into a page. */
export const gradients = () =>
  svg(
    "defs",
    {},
    svg(
      "linearGradient",
      { id: "layers", x2: 0, y2: 1 },
      svg("stop", { offset: 0, class: "hot" }),
      svg("stop", { offset: 1, class: "cold" }),
    ),
  );
