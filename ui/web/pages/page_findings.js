// The faults that the history shows, worst first, and what could not be judged.
import { getPast } from "./api.js";
import { chosenEnd, lastDayField } from "./date_field.js";
import { button, card, html, labelled, latestOnly, outcomeLine, replace, row, table } from "./dom.js";
import { language, numberText, t } from "./language.js";
import { findBlock, live, trendPoints } from "./live.js";
import { blockTitle, capitalised } from "./names.js";
import { DAY, HOUR, timeText, toDateField } from "./time.js";

const DAILY = 0; // in place of a span: the result that the controller keeps
const MONTH = 30 * DAY;
const TREND_LEAD = 6 * HOUR; // shown before a finding began
const TREND_LONGEST = 3 * DAY;

const kindTitles = () => ({
  hunting: t("hunting"),
  valve_leaks: t("leaking valve"),
  valve_stuck: t("stuck valve"),
  sensor_frozen: t("frozen sensor"),
  short_of_heat: t("short of heat"),
  poor_cooling: t("poor cooling"),
  curve_too_high: t("curve too high"),
  short_cycling: t("short cycling"),
  heating_in_warm_weather: t("heating in warm weather"),
  outdoor_in_sun: t("outdoor sensor in the sun"),
  legionella_missed: t("missed legionella cycle"),
  manual_left_on: t("manual control left on"),
  makeup_growing: t("growing make-up water"),
});

const kindTitle = (kind) => kindTitles()[kind] ?? kind;
const loopTitle = (id) => (findBlock(id) ? blockTitle(findBlock(id)) : id);
const words = (item, name) => item[`${name}_translated`] ?? item[name];

function trendLink({ loop, point, from, to }) {
  const points = trendPoints(findBlock(loop), point);
  const query = new URLSearchParams({ points, from: from - TREND_LEAD, to: Math.min(to, from + TREND_LONGEST) });
  return points.length > 0 && html("a", { href: `#trends?${query}` }, t("Open in Trends"));
}

function findingCard(finding) {
  const { loop, from, to, evidence, cost_kwh: cost } = finding;
  const facts = [
    [
      t("When"),
      t("{0} to {1}, seen for {2} h", timeText(from, "short"), timeText(to, "short"), numberText(evidence.hours, 1, 0)),
    ],
    [t("Cost"), cost !== null && t("about {0} kWh", numberText(cost, 0))],
    [t("Likely cause"), words(finding, "cause")],
    [t("Looks the same"), words(finding, "looks_like")],
    [t("What to check"), words(finding, "check")],
    [t("Caveat"), words(finding, "caveat")],
  ].filter(([, text]) => text);
  const section = card(
    `${loopTitle(loop)}: ${kindTitle(finding.kind)}`,
    html("p", {}, capitalised(words(finding, "text").replace(`${loop}: `, "")), "."),
    html(
      "dl",
      {},
      facts.map(([title, text]) => [html("dt", {}, title), html("dd", {}, text)]),
    ),
    trendLink(finding),
  );
  section.classList.add("finding");
  return section;
}

/** A rule that this plant has no loop for is not worth a line. */
function notJudged(list) {
  const groups = Map.groupBy(
    list.filter(({ loop }) => loop),
    ({ kind, reason }) => `${kind} ${reason}`,
  );
  const cells = (group) => [
    html("strong", {}, capitalised(kindTitle(group[0].kind))),
    [...new Set(group.map(({ loop }) => loopTitle(loop)))].join(", "),
    html("span", { class: "note" }, words(group[0], "reason")),
  ];
  return (
    groups.size > 0 &&
    card(t("Not judged"), table([t("Fault"), t("Where"), t("Reason")], [...groups.values()].map(cells)))
  );
}

function summaryText({ from, to, findings }) {
  if (from === null) return t("Nothing is recorded for this time.");
  const [first, last] = [from, to].map((time) => timeText(time, "short"));
  if (!findings.length) return t("No fault was found from {0} to {1}.", first, last);
  return t("Faults from {0} to {1}, the worst first.", first, last);
}

export async function showFindings(into, signal) {
  const [summary, outcome, list] = [html("p", { role: "status" }), outcomeLine(), html("div", { class: "page" })];
  const spans = [
    [t("Daily check"), DAILY],
    [t("Month"), MONTH],
    [t("Year"), 365 * DAY],
  ];
  let span = DAILY;
  const choices = spans.map(([title, each]) => button(title, () => choose(each)));
  const until = lastDayField(() => choose(span || MONTH));
  function ask() {
    const to = chosenEnd(until) ?? live.time;
    return getPast(signal, "findings", { language, ...(span !== DAILY && { from: to - span, to }) });
  }
  const load = latestOnly(ask, (answer) => {
    if (answer.from === null && span === DAILY) return start(MONTH); // the first daily check is yet to come
    summary.textContent = summaryText(answer);
    replace(list, answer.findings.map(findingCard), notJudged(answer.not_judged));
  });
  function start(chosen) {
    span = chosen;
    if (span === DAILY) until.value = toDateField(live.time);
    choices.forEach((choice, i) => choice.setAttribute("aria-pressed", spans[i][1] === span));
    replace(summary);
    replace(list);
    return load();
  }
  const choose = (chosen) => outcome.attempt(() => start(chosen), t("Reading the history…"));
  replace(into, card(t("Findings"), row(choices, labelled(t("Up to"), until)), summary, outcome.element), list);
  await choose(DAILY);
}
