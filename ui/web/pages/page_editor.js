// For a technician: the plant file in an editor, and its revisions. Nothing is applied before its difference is shown.
import { call, get } from "./api.js";
import { button, card, html, note, outcomeLine, replace, row, table } from "./dom.js";
import { language, t } from "./language.js";
import { live, onChange, refresh } from "./live.js";
import { timeText } from "./time.js";

const LINE_PIXELS = 20;

function textEditor(onEdit) {
  const numbers = html("div", { class: "lines", "aria-hidden": "true" });
  const area = html("textarea", {
    "aria-label": t("Plant file"),
    spellcheck: "false",
    autocapitalize: "none",
    wrap: "off",
  });
  const renumber = () =>
    (numbers.textContent = area.value
      .split("\n")
      .map((line, i) => i + 1)
      .join("\n"));
  area.addEventListener("scroll", () => (numbers.scrollTop = area.scrollTop));
  area.addEventListener("input", () => {
    renumber();
    onEdit();
  });
  return {
    element: html("div", { class: "editor" }, numbers, area),
    read: () => area.value,
    write(text) {
      area.value = text;
      area.dispatchEvent(new Event("input"));
    },
    goTo(line) {
      const lines = area.value.split("\n");
      const start = lines.slice(0, line - 1).reduce((sum, each) => sum + each.length + 1, 0);
      area.focus();
      area.setSelectionRange(start, start + (lines[line - 1]?.length ?? 0));
      area.scrollTop = line * LINE_PIXELS - area.clientHeight / 2;
    },
  };
}

/** @param {string} diff lines that begin with "+" or "-" */
function difference(diff) {
  const lines = diff
    .trimEnd()
    .split("\n")
    .map((line) => html("div", { class: { "+": "added", "-": "removed" }[line[0]] }, line || " "));
  return [
    html("h3", {}, t("Difference from what runs")),
    diff ? html("div", { class: "diff" }, lines) : note(t("None.")),
  ];
}

/** Apply takes effect at once, and the way back may then be only at the station. */
function accessWarnings(diff) {
  const starts = ["- [server ", `- [user ${live.session.user}]`];
  if (!diff.split("\n").some((line) => starts.some((start) => line.startsWith(start)))) return [];
  const text = t("This changes a server or your own login. A mistake there can shut you out of these pages.");
  return [{ severity: "warning", text }];
}

function problemList(problems, goTo) {
  const severities = { error: t("error"), warning: t("warning") };
  return html(
    "ul",
    { class: "problems" },
    problems.map(({ line, severity, text }) =>
      html(
        "li",
        { class: severity },
        line > 0 && button(t("Line {0}", line), () => goTo(line)),
        ` ${severities[severity] ?? severity}: ${text}`,
      ),
    ),
  );
}

function revisionRows(revisions, present, { view, restore }) {
  return revisions
    .toSorted((one, other) => other.revision - one.revision)
    .map((each) => [
      html("strong", {}, String(each.revision)),
      html("time", {}, timeText(each.time)),
      each.author === "plant file" ? t("plant file") : each.author,
      each.reason_translated ?? each.reason,
      each.revision === present
        ? html("span", { class: "pill clear" }, t("in force"))
        : each.sound !== false &&
          row(
            button(t("Compare"), () => view(each.revision)),
            button(t("Restore"), () => restore(each.revision), { "data-revision": each.revision }),
          ),
    ]);
}

export async function showEditor(into, signal) {
  let running;
  let editedFrom; // the revision that the text began as
  const [findings, revisions, outcome] = [html("div"), html("div"), outcomeLine()];
  const apply = button(t("Apply"), () => outcome.attempt(applyText), { class: "save", disabled: true });
  const editor = textEditor(() => {
    apply.disabled = true;
    editor.element.toggleAttribute("data-unsaved", editor.read() !== running.text);
  });
  const mayDiscard = () => editor.read() === running.text || confirm(t("Discard the changes in the editor?"));
  const act =
    (action) =>
    (...given) =>
      outcome.attempt(() => action(...given)).then(() => outcome.element.scrollIntoView({ block: "nearest" }));

  async function readRunning() {
    const [plant, log] = await Promise.all([get("plant"), get("revisions", { language })]);
    running = { ...plant, text: plant.text.replaceAll("\r\n", "\n") };
    replace(
      revisions,
      table(
        [t("Revision"), t("Time"), t("Who"), t("Reason"), t("Action")],
        revisionRows(log.revisions, plant.revision, { view: act(view), restore: act(restore) }),
      ),
    );
  }

  async function load() {
    await readRunning();
    editedFrom = running.revision;
    editor.write(running.text);
    replace(findings);
  }

  /** Takes in another's change. With work in the editor, the next check tells of it. */
  async function follow() {
    const before = running;
    if (live.status.revision === before.revision || editor.read() !== before.text) return;
    await readRunning();
    if (editor.read() !== before.text) return;
    editedFrom = running.revision;
    editor.write(running.text);
  }

  async function check() {
    await readRunning();
    const text = editor.read();
    const { problems, diff } = await call("POST", "plant/check", { text });
    const sound = problems.every((problem) => problem.severity !== "error");
    replace(findings, problemList([...problems, ...accessWarnings(diff ?? "")], editor.goTo), difference(diff ?? ""));
    apply.disabled = !sound || text === running.text || text !== editor.read();
    if (!sound) throw new Error(t("The file has errors."));
    if (editedFrom !== running.revision)
      throw new Error(t("Someone has changed the plant meanwhile. This text may undo that: see the difference."));
    return t("The file is sound.");
  }

  async function changed() {
    await Promise.all([load(), refresh()]);
    return t("Revision {0} is in force.", running.revision);
  }

  async function applyText() {
    if ((await get("plant")).revision !== running.revision) return check();
    await call("PUT", "plant", { text: editor.read(), revision: running.revision });
    return changed();
  }

  async function view(revision) {
    if (!mayDiscard()) return "";
    editor.write((await get(`revisions/${revision}`)).text);
    return check();
  }

  async function restore(revision) {
    if (!confirm(t("Put revision {0} in force?", revision)) || !mayDiscard()) return "";
    await call("POST", `revisions/${revision}/restore`, {});
    return changed();
  }

  replace(
    into,
    card(
      t("Plant file"),
      editor.element,
      row(
        button(t("Check and compare"), () => outcome.attempt(check), { class: "primary" }),
        apply,
        button(t("Revert"), () => mayDiscard() && outcome.attempt(load)),
        outcome.element,
      ),
      findings,
    ),
    card(t("Revisions"), revisions),
  );
  await load();
  onChange(
    signal,
    () => live.status.revision,
    () => follow().catch(() => {}), // the banner tells of a lost connection
  );
}
