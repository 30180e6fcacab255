// Trends of any recorded points over any range. The address holds the choice, so it can be kept as a bookmark.
import { trendCharts } from "./chart.js";
import { LAST_DATE } from "./date_field.js";
import { button, card, html, labelled, replace, row } from "./dom.js";
import { t } from "./language.js";
import { live, onValues } from "./live.js";
import { pointLabel } from "./names.js";
import { DAY, fromField, HOUR, toField } from "./time.js";

const POINTS_MOST = 12;
const SHORTEST = 300; // seconds
const FOLLOW_STEPS = 300; // a range that ends now moves on by this share of itself
const CSV_ROWS = 24000; // or as many as the server gives

const spans = () => [
  [t("3 hours"), 3 * HOUR],
  [t("Day"), DAY],
  [t("Week"), 7 * DAY],
  [t("Month"), 30 * DAY],
  [t("Year"), 365 * DAY],
];

function usualPoints() {
  const loops = live.blocks.filter((block) => block.roles.target);
  const points = [...loops.map((block) => block.roles.outdoor), ...loops.map((block) => block.roles.sensor)];
  return [...new Set(points)].filter((name) => live.points.get(name)?.recorded).slice(0, 6);
}

function pointChooser(chosen, onChoose) {
  const recorded = [...live.points.values()].filter((point) => point.recorded);
  const boxes = recorded.map(({ point }) =>
    html("input", { type: "checkbox", value: point, checked: chosen.includes(point) }),
  );
  const labels = recorded.map(({ point }, i) => html("label", { class: "choice" }, boxes[i], pointLabel(point)));
  const ticked = () => boxes.filter((box) => box.checked).map((box) => box.value);
  const limit = () => boxes.forEach((box) => (box.disabled = !box.checked && ticked().length >= POINTS_MOST));
  const oninput = ({ target }) =>
    labels.forEach((label) => (label.hidden = !label.textContent.toLowerCase().includes(target.value.toLowerCase())));
  const onchange = () => {
    limit();
    onChoose(ticked());
  };
  limit();
  return card(
    t("Points"),
    row(labelled(t("Find"), html("input", { type: "search", oninput }))),
    html("div", { class: "choices", onchange }, labels),
  );
}

export async function showTrends(into, signal, query) {
  const view = {
    points: query.get("points")?.split(",").filter(Boolean) ?? usualPoints(),
    from: Number(query.get("from")) || live.time - (Number(query.get("span")) || DAY),
    to: Number(query.get("to")) || live.time,
  };
  let following = !query.has("to"); // the range ends now, and moves on with the time
  const charts = trendCharts(signal, { height: 300, onZoom: (from, to) => change({ from, to }) });
  const csv = html("a", { class: "button", download: "promos.csv" }, t("Download CSV"));
  const [from, to] = ["from", "to"].map((end) =>
    html("input", {
      type: "datetime-local",
      max: `${LAST_DATE}T23:59`,
      onchange: ({ target }) => target.value >= "2000" && change({ [end]: fromField(target.value) }, target),
    }),
  );
  const ranges = spans().map(([title, span]) => ({
    span,
    element: button(title, () => change({ from: live.time - span, to: live.time })),
  }));

  function show(typedIn) {
    for (const { span, element } of ranges) element.ariaPressed = following && span === view.to - view.from;
    if (from !== typedIn) from.value = toField(view.from);
    if (to !== typedIn) to.value = toField(view.to);
    csv.href = `api/history?${new URLSearchParams({ ...view, format: "csv", samples: CSV_ROWS })}`;
    csv.hidden = !view.points.length;
    return charts.show(view.points, view.from, view.to);
  }

  function change(changes, typedIn) {
    Object.assign(view, changes);
    if (!typedIn) view.to = Math.max(view.to, view.from + SHORTEST);
    if ("to" in changes) following = view.to >= live.time;
    const kept = following ? { points: view.points, span: view.to - view.from } : view;
    history.replaceState(null, "", `#trends?${new URLSearchParams(kept)}`);
    show(typedIn);
  }

  /** Moves each end by a share of the range, but not into the future. */
  const mover = (sign, title, byFrom, byTo) =>
    button(
      sign,
      () => {
        const span = view.to - view.from;
        const beyond = Math.max(0, view.to + byTo * span - live.time);
        change({
          from: Math.max(1, Math.round(view.from + byFrom * span - beyond)),
          to: Math.round(view.to + byTo * span - beyond),
        });
      },
      { "aria-label": title, title },
    );

  replace(
    into,
    card(
      t("Trends"),
      row(
        row(ranges.map(({ element }) => element)),
        row(
          mover("←", t("Earlier"), -0.5, -0.5),
          mover("+", t("Zoom in"), 0.25, -0.25),
          mover("−", t("Zoom out"), -0.5, 0.5),
          mover("→", t("Later"), 0.5, 0.5),
        ),
      ),
      charts.element,
      row(labelled(t("From"), from), labelled(t("To"), to), csv),
      html("p", { class: "note hint" }, t("Drag across a chart to zoom in.")),
    ),
    pointChooser(view.points, (points) => change({ points })),
  );
  onValues(signal, () => {
    const [span, passed] = [view.to - view.from, live.time - view.to];
    const inUse = charts.element.matches(":hover") || [from, to].includes(document.activeElement);
    if (!following || inUse || passed < Math.max(SHORTEST / 10, span / FOLLOW_STEPS)) return;
    Object.assign(view, { from: live.time - span, to: live.time });
    show();
  });
  await show();
}
