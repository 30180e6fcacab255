// Starts the pages, and shows the one that the address names.
import { get } from "./api.js";
import { html, outcomeLine, replace } from "./dom.js";
import { showHeader } from "./header.js";
import { t, useLanguage } from "./language.js";
import { hasRole, keepFresh, live, onValues, refresh } from "./live.js";
import { pages } from "./pages.js";

const RETRY_MS = 3000;
const main = document.querySelector("main");
const allowedPages = () => pages().filter((page) => hasRole(page.role));
const hasUnsaved = () => Boolean(document.querySelector("[data-unsaved]"));
let shown = new AbortController();

async function showPage() {
  const [id, query] = location.hash.slice(1).split("?");
  const page = allowedPages().find((each) => each.id === id) ?? allowedPages()[0];
  shown.abort();
  shown = new AbortController();
  const { signal } = shown;
  for (const link of document.querySelectorAll("nav a")) link.ariaCurrent = link.hash === `#${page.id}` ? "page" : null;
  document.title = `${page.title} · ${live.status.station}`;
  const content = html("div", { class: "page", "aria-busy": "true" });
  const outcome = outcomeLine();
  replace(main, html("h1", { class: "unseen" }, page.title), outcome.element, content);
  await outcome.attempt(() => page.show(content, signal, new URLSearchParams(query)));
  content.removeAttribute("aria-busy");
  content.dataset.page = page.id;
  if (main.querySelector(".failed")) showAgainOnReturn(signal);
}

/** A page that was opened while the controller did not answer would stay empty. */
async function showAgainOnReturn(signal) {
  if (!live.lost) await refresh();
  if (live.lost) onValues(signal, () => !live.lost && !hasUnsaved() && showPage());
}

function followAddress(event) {
  if (hasUnsaved() && !confirm(t("Leave without saving the changes?"))) {
    history.replaceState(null, "", event.oldURL);
    return;
  }
  showPage();
  main.focus();
  scrollTo(0, 0);
}

async function start() {
  live.session = await get("session");
  useLanguage(live.session.language);
  await refresh();
  if (live.lost) throw new Error(live.lost);
  showHeader(document.querySelector("header"), allowedPages());
  addEventListener("hashchange", followAddress);
  addEventListener("beforeunload", (event) => hasUnsaved() && event.preventDefault());
  keepFresh();
  showPage();
}

function startOrRetry() {
  start().catch((error) => {
    replace(main, html("p", { class: "banner bad", role: "alert" }, error.message));
    setTimeout(startOrRetry, RETRY_MS);
  });
}

document.documentElement.dataset.theme = localStorage.getItem("theme") ?? "";
startOrRetry();
