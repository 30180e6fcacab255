// The heat that the plant has taken: this season against the last, against the weather, and by day and month.
import { getPast } from "./api.js";
import { chosenEnd, lastDayField } from "./date_field.js";
import { button, card, html, labelled, latestOnly, note, onWidth, outcomeLine, replace, row, table } from "./dom.js";
import { dayBars, dayDots } from "./energy_figures.js";
import { numberText, t } from "./language.js";
import { live } from "./live.js";
import { toDateField, toWall, wallText } from "./time.js";

const SEPTEMBER = 8;
const NARROWEST = 200; // pixels that a picture needs for its axes

function seasonOf(day) {
  const date = new Date(toWall(day.time) * 1000);
  return date.getUTCFullYear() - (date.getUTCMonth() < SEPTEMBER ? 1 : 0);
}

const seasonTitle = (year) => `${year}/${String(year + 1).slice(2)}`;
const amount = (value, decimals = 0) => (value === null ? "–" : numberText(value, decimals));
const heating = (period) => (period.heat_kwh === null ? null : period.heat_kwh - period.hot_water_kwh);
const numbers = (headings, rows) => html("div", { class: "numbers" }, table(headings, rows));

/** The parts of the heat that this plant can tell apart. */
function heatParts(energy) {
  if (energy.heat_basis === "unknown") return [];
  if (energy.hot_water_basis === "unknown") return [{ title: t("Heat"), colour: "series1", of: (day) => day.heat_kwh }];
  const hotWater = { title: t("Hot water"), colour: "series0", of: (day) => day.hot_water_kwh };
  const rest = { title: t("Heating"), colour: "series1", of: heating };
  return energy.hot_water_basis === "absent" ? [rest] : [hotWater, rest];
}

function verdict({ heat_basis: basis, change_percent: change }) {
  if (basis === "unknown") return t("The heat is not measured: the plant file has no heat_meter and no power_sensor.");
  if (change === null) return t("Too few heating days of both seasons are recorded to compare them.");
  if (!change) return t("For the same weather, this season has taken as much heat as the last.");
  const share = numberText(Math.abs(change));
  return change < 0
    ? t("For the same weather, this season has taken {0} % less heat than the last.", share)
    : t("For the same weather, this season has taken {0} % more heat than the last.", share);
}

function comparison(energy) {
  const seasons = energy.seasons.filter((season, i) => i === 0 || season.days);
  const parts = heatParts(energy);
  const line = (title, of, decimals) => [title, ...seasons.map((season) => amount(of(season), decimals))];
  const lines = [
    line(t("Days"), (season) => season.days),
    line(t("Degree-days"), (season) => season.degree_days),
    ...parts.map((part) => line(`${part.title}, kWh`, part.of)),
    parts.length > 0 && line(t("kWh a degree-day"), (season) => season.kwh_per_degree_day, 1),
  ];
  return card(
    t("This season against the last"),
    html("p", { class: energy.change_percent !== null && "value" }, verdict(energy)),
    seasons.some((season) => season.days) &&
      numbers([t("Season"), ...seasons.map(({ year }) => seasonTitle(year))], lines.filter(Boolean)),
    note(t("Each counts from 1 September to the same date, and only the days that are recorded whole.")),
    energy.hot_water_basis === "warm days" && note(t("Hot water has no meter, and is estimated from warm days.")),
  );
}

/** An element that holds a picture as wide as itself. `fit` draws it, once the element is on the page. */
function fitted(draw) {
  const element = html("div");
  return { element, fit: () => replace(element, draw(Math.max(element.clientWidth, NARROWEST))) };
}

function monthTable(days, parts) {
  const months = Map.groupBy(days, (day) => wallText(toWall(day.time), { month: "long" }));
  const sum = (list, of) => {
    const known = list.map(of).filter((value) => value !== null);
    return known.length ? known.reduce((total, value) => total + value) : null;
  };
  const columns = [(day) => day.degree_days, ...parts.map((part) => part.of)];
  return numbers(
    [t("Month"), t("Degree-days"), ...parts.map((part) => `${part.title}, kWh`)],
    [...months].map(([month, list]) => [month, ...columns.map((of) => amount(sum(list, of)))]),
  );
}

/** @param {Map<number, import("./energy_figures.js").Day[]>} seasons */
function byDay(seasons, parts) {
  const years = [...seasons.keys()];
  let chosen = years.at(-1);
  const title = parts.length ? t("Heat by day") : t("Degree-days by day");
  const degreeDays = [{ title: t("Degree-days"), colour: "series0", of: (day) => day.degree_days }];
  const [bars, unit] = parts.length ? [parts, "kWh"] : [degreeDays, "K·d"];
  const picture = fitted((width) => [
    dayBars(width, seasons.get(chosen), bars, unit, title),
    monthTable(seasons.get(chosen), parts),
  ]);
  const choices = years.map((year) => button(seasonTitle(year), () => fit(year)));
  function fit(year = chosen) {
    chosen = year;
    choices.forEach((choice, i) => choice.setAttribute("aria-pressed", years[i] === year));
    picture.fit();
  }
  return { element: card(title, years.length > 1 && row(choices), picture.element), fit };
}

function againstWeather(seasons) {
  const title = t("Heat against outdoor temperature");
  const isKnown = (day) => day.whole && day.heat_kwh !== null;
  const series = [...seasons]
    .toReversed()
    .map(([year, days], i) => ({
      title: seasonTitle(year),
      colour: i ? "series7" : "series1",
      days: days.filter(isKnown),
    }))
    .filter(({ days }) => days.length);
  if (!series.length) return null;
  const { element, fit } = fitted((width) => dayDots(width, series, title));
  return {
    element: card(
      title,
      element,
      note(t("Each dot is a day. One above the others took more heat than its weather explains.")),
    ),
    fit,
  };
}

export async function showEnergy(into, signal) {
  const [content, outcome] = [html("div", { class: "page" }), outcomeLine()];
  const until = lastDayField(reload);
  until.value = toDateField(live.time);
  let pictures = [];
  const fit = () => pictures.forEach((picture) => picture.fit());
  const ask = () => getPast(signal, "energy", { to: chosenEnd(until) ?? live.time });
  const load = latestOnly(ask, (energy) => {
    if (!energy.days.length) {
      replace(content, card(t("Energy"), note(t("This page needs a heating loop, and its history."))));
      return;
    }
    const seasons = Map.groupBy(energy.days, seasonOf);
    const [dots, bars] = [againstWeather(seasons), byDay(seasons, heatParts(energy))];
    replace(content, html("div", { class: "pair" }, comparison(energy), dots?.element), bars.element);
    pictures = [dots, bars].filter(Boolean);
    fit();
  });
  function reload() {
    pictures = [];
    replace(content);
    return outcome.attempt(load, t("Reading the history…"));
  }
  replace(into, html("div", { class: "row over" }, labelled(t("Up to"), until), outcome.element), content);
  onWidth(signal, into, fit);
  await reload();
}
