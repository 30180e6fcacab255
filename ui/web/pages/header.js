// What stands over every page: the station, the menu, and banners for whatever is not as usual.
import { call } from "./api.js";
import { button, html, replace, select, setText } from "./dom.js";
import { language, t } from "./language.js";
import { live, onChange, onValues } from "./live.js";
import { pointTitle } from "./names.js";
import { timeText } from "./time.js";

const BANNER_NAMES = 3;

function preferences() {
  const themes = [
    ["", t("Automatic")],
    ["light", t("Light")],
    ["dark", t("Dark")],
  ];
  const languages = [
    ["en", "English"],
    ["cs", "Čeština"],
  ];
  const chooseTheme = ({ target }) => {
    localStorage.setItem("theme", target.value);
    document.documentElement.dataset.theme = target.value;
    dispatchEvent(new Event("themechange"));
  };
  const chooseLanguage = ({ target }) => {
    localStorage.setItem("language", target.value);
    location.reload();
  };
  const logOut = () => call("POST", "logout", {}).finally(() => location.reload());
  return html(
    "details",
    { class: "account" },
    html("summary", {}, live.session.user),
    html(
      "div",
      { class: "card" },
      html("label", {}, t("Language"), select(languages, language, { onchange: chooseLanguage })),
      html(
        "label",
        {},
        t("Colours"),
        select(themes, document.documentElement.dataset.theme, { onchange: chooseTheme }),
      ),
      button(t("Log out"), logOut),
    ),
  );
}

/** A banner stays over the page, and must not fill it. */
const firstFew = (names) =>
  names.slice(0, BANNER_NAMES).join(", ") + (names.length > BANNER_NAMES ? ` (+${names.length - BANNER_NAMES})` : "");

/** @returns {[string, string][]} the class and text of each */
function banners() {
  if (live.lost) return [["bad", `${live.lost} ${t("The values shown are from {0}.", timeText(live.time))}`]];
  const modes = {
    blocked: t("The outputs are blocked at their safe values. The pages show what the controller would do."),
    halt: t("The controller is halted, with its outputs at their safe values. The pages show what it did last."),
    "FIRST START": t("The controller has no plant file yet."),
  };
  const silent = live.status.devices.filter((device) => device.state === "silent").map((device) => device.device);
  const held = Object.keys(live.byHand).map((name) => pointTitle(name));
  return [
    ["bad", modes[live.status.mode]],
    ["bad", silent.length > 0 && t("No answer from: {0}", firstFew(silent))],
    ["by-hand", held.length > 0 && t("Under manual control: {0}", firstFew(held))],
  ].filter(([, text]) => text);
}

/** @param {import("./pages.js").Page[]} pages */
export function showHeader(header, pages) {
  const station = html("strong");
  const clock = html("span", { class: "clock" });
  const count = html("span", { class: "count" });
  const warnings = html("div", { role: "alert" });
  const links = pages.map((page) => html("a", { href: `#${page.id}` }, page.title, page.id === "alarms" && count));
  replace(
    header,
    html(
      "div",
      { class: "bar" },
      html(
        "div",
        { class: "station" },
        html("img", { src: "favicon.svg", alt: "", width: 30, height: 30 }),
        html("div", {}, station, clock),
      ),
      html("nav", { "aria-label": t("Pages") }, links),
      preferences(),
    ),
    warnings,
  );
  const { signal } = new AbortController();
  onChange(signal, banners, () =>
    replace(
      warnings,
      banners().map(([kind, text]) => html("p", { class: `banner ${kind}` }, text)),
    ),
  );
  onValues(signal, () => {
    const { alarms } = live.status;
    setText(station, live.status.station);
    setText(clock, timeText(live.time, "short"));
    setText(count, alarms.length ? String(alarms.length) : "");
    count.classList.toggle(
      "new",
      alarms.some((alarm) => !alarm.acknowledged),
    );
    document.body.classList.toggle("lost", Boolean(live.lost));
    document.body.classList.toggle("outputs-safe", live.status.mode !== "run");
  });
}
