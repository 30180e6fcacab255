// What a click on anything opens: its points, the reasons for one of them, its trend and its settings.
import { request } from "./api.js";
import { trendCharts } from "./chart.js";
import { button, html, latestOnly, outcomeLine, replace, setText } from "./dom.js";
import { settingsForm } from "./fields.js";
import { handControl } from "./hand.js";
import { t } from "./language.js";
import { live, onValues, pointsOf, trendPoints } from "./live.js";
import { blockTitle, liveValue, pointTitle } from "./names.js";
import { followSettings } from "./settings.js";
import { DAY } from "./time.js";

const part = (title, ...children) => html("section", {}, html("h3", {}, title), children);

/** The controller draws its tree with three characters a level, and a star for what decides. */
function reasonLines(text) {
  const lines = text.trimEnd().split("\n");
  return (lines.length > 1 ? lines.slice(0, -1) : lines).map((line) => {
    const [, branches = "", words] = /^([│ ]*[├└][*─] )?(.*)$/.exec(line);
    const item = html("li", { class: !branches || branches.includes("*") ? "decides" : "" }, words);
    item.style.setProperty("--depth", branches.length / 3);
    return item;
  });
}

function reasons(signal, chosen) {
  const list = html("ul", { class: "why", tabindex: 0, "aria-label": t("Why") });
  let shown;
  const load = latestOnly(
    (point) =>
      request("why", { point }).then(
        ({ text }) => text,
        (error) => error.message,
      ),
    (text) => {
      if (text !== shown) replace(list, reasonLines(text));
      list.style.minHeight = `${list.offsetHeight}px`; // it never shrinks, so what is under it stays in place
      shown = text;
    },
  );
  onValues(signal, () => load(chosen()));
  return { list, load };
}

function trend(signal, block) {
  const charts = trendCharts(signal, { height: 170 });
  const link = html("a", {}, t("Open in Trends"));
  const element = part(t("The last 24 hours"), charts.element, link);
  function load(point) {
    const points = trendPoints(block, point);
    element.hidden = !points.length;
    link.href = `#trends?points=${points}`;
    charts.show(points, live.time - DAY, live.time);
  }
  return { element, load };
}

function settings(signal, block, point) {
  const into = html("div");
  const outcome = outcomeLine();
  let form;
  function show(answer) {
    const list = block
      ? answer.loops.find((loop) => loop.id === block.id)?.settings
      : answer.constants.filter((each) => each.point === point);
    if (!list?.length) return;
    form ??= settingsForm(list);
    form.update(list);
    if (!into.hasChildNodes()) into.append(part(t("Settings"), form.element));
  }
  outcome.attempt(() => followSettings(signal, show));
  return [into, outcome.element];
}

/** @param {import("./live.js").Block | null} block @param {string} [clicked] the point to explain first */
export function openDetail(block, clicked) {
  const closed = new AbortController();
  const { signal } = closed;
  let chosen = clicked ?? block.roles.result;
  const names = [...new Set([...(block ? pointsOf(block) : []), chosen])].filter((name) => live.points.has(name));
  const why = reasons(signal, () => chosen);
  const history = trend(signal, block);
  const state = html("span", { class: "note" });
  onValues(signal, () => setText(state, live.lost || (live.states[block?.id]?.text ?? "")));
  const choices = names.map((name) =>
    button([html("span", {}, pointTitle(name, block)), liveValue(signal, name)], () => choose(name), { class: "tile" }),
  );
  function choose(name) {
    chosen = name;
    choices.forEach((choice, i) => choice.setAttribute("aria-pressed", names[i] === name));
    why.load(name);
    history.load(name);
  }
  const outputs = names.filter((name) => live.points.get(name).output?.may_hand);
  const mayLeave = () => !dialog.querySelector("[data-unsaved]") || confirm(t("Leave without saving the changes?"));
  const close = () => mayLeave() && dialog.close();
  const dialog = html(
    "dialog",
    { "aria-labelledby": "detail-title" },
    html(
      "div",
      { class: "heading" },
      html("h2", { id: "detail-title" }, block ? blockTitle(block) : pointTitle(chosen)),
      state,
      button(t("Close"), close),
    ),
    html(
      "div",
      { class: "content" },
      html("div", { class: "tiles" }, choices),
      part(t("Why"), why.list),
      history.element,
      settings(signal, block, chosen),
      outputs.length > 0 &&
        part(
          t("Manual control"),
          outputs.map((name) => handControl(signal, name, block)),
        ),
    ),
  );
  dialog.addEventListener("click", ({ target }) => target === dialog && close());
  dialog.addEventListener("cancel", (event) => mayLeave() || event.preventDefault());
  dialog.addEventListener("close", () => {
    closed.abort();
    dialog.remove();
  });
  // The old address is put back if the user chooses to stay.
  addEventListener("hashchange", ({ newURL }) => location.href === newURL && dialog.close(), { signal });
  document.body.append(dialog);
  dialog.showModal();
  choose(chosen);
}
