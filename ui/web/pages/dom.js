// Builds elements. A string among the children is always text, never markup.

/** @typedef {Node | string | false | null | undefined} Child */
/** @typedef {Record<string, string | number | boolean | Function | undefined>} Attributes "onclick" adds a listener */

const present = (children) => children.flat(Infinity).filter(Boolean);

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice(2), value);
    else if (value !== false && value !== undefined) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...present(children));
  return element;
}

/** @type {(tag: string, attributes?: Attributes, ...children: (Child | Child[])[]) => HTMLElement} */
export const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);

/** @type {(tag: string, attributes?: Attributes, ...children: (Child | Child[])[]) => SVGElement} */
export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** The keyboard stays on a control that is among the new children too. */
export function replace(element, ...children) {
  const focused = element.contains(document.activeElement) && document.activeElement;
  element.replaceChildren(...present(children));
  if (!focused || focused.isConnected) return;
  const twins = [...element.querySelectorAll(focused.localName)].filter((each) => each.isEqualNode(focused));
  if (twins.length === 1) twins[0].focus({ preventScroll: true });
}

/** Leaves an unchanged text alone, so that it stays selected and is not read aloud again. */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

export const card = (title, ...children) => html("section", { class: "card" }, html("h2", {}, title), children);
export const row = (...children) => html("div", { class: "row" }, children);
export const note = (text) => html("p", { class: "note" }, text);
export const labelled = (title, control) => html("label", {}, html("span", {}, title), control);
export const button = (title, onclick, attributes = {}) =>
  html("button", { type: "button", onclick, ...attributes }, title);

/** @param {[string, string][]} choices each value with its title */
export const select = (choices, chosen, attributes = {}) =>
  html(
    "select",
    attributes,
    choices.map(([value, title]) => html("option", { value, selected: value === chosen }, title)),
  );

/** On a narrow screen, each row becomes a paragraph. @param {string[]} headings @param {Child[][]} rows */
export const table = (headings, rows) =>
  html(
    "table",
    {},
    html(
      "thead",
      {},
      html(
        "tr",
        {},
        headings.map((heading) => html("th", { scope: "col" }, heading)),
      ),
    ),
    html(
      "tbody",
      {},
      rows.map((cells) =>
        html(
          "tr",
          {},
          cells.map((cell) => html("td", {}, cell)),
        ),
      ),
    ),
  );

/** A line that tells how an action ended. `attempt` runs one, and shows `meanwhile`, then its result or error. */
export function outcomeLine() {
  const element = html("p", { class: "outcome", role: "status" });
  async function attempt(action, meanwhile = "") {
    element.className = "outcome waiting";
    element.textContent = meanwhile;
    try {
      element.textContent = (await action()) ?? "";
      element.className = "outcome";
    } catch (error) {
      element.textContent = error.message;
      element.className = "outcome failed";
    }
  }
  return { element, attempt };
}

/** Wraps a loader, so that a slow answer never replaces that to a later question. */
export function latestOnly(load, show) {
  let asked = 0;
  return async (...question) => {
    const mine = ++asked;
    const answer = await load(...question);
    if (mine === asked) await show(answer, ...question);
  };
}

/** Calls the listener now, and whenever the window gives the element another width. */
export function onWidth(signal, element, listener) {
  let width;
  const check = () => {
    if (signal.aborted || element.clientWidth === width) return;
    width = element.clientWidth;
    listener();
  };
  addEventListener("resize", check, { signal });
  check();
}
