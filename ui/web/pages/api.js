// Talks to the controller.
import { language, t } from "./language.js";

const TIMEOUT_MS = 15000;
const HISTORY_TIMEOUT_MS = 90000; // a query may wait for others, and then run for 30 s

/** Resolves to the JSON answer, or throws an Error whose message is fit to show. */
export async function call(method, path, body, signal = AbortSignal.timeout(TIMEOUT_MS)) {
  const headers = { "X-Requested-With": "promos", ...(body && { "Content-Type": "application/json" }) };
  const options = { method, headers, body: body && JSON.stringify(body), signal };
  const response = await fetch(`api/${path}`, options).catch((cause) => {
    throw new Error(t("The controller does not answer."), { cause });
  });
  // The same address then gives the login page. Work that is not saved stays on the screen, to be copied.
  if (response.status === 401 && !document.querySelector("[data-unsaved]")) location.reload();
  if (response.status === 401) throw new Error(t("The login has expired. Log in again in another tab."));
  const answer = await response.json().catch(() => ({}));
  if (!response.ok) throw new Error(answer.error ?? t("The controller does not answer."));
  return answer;
}

export const get = (path, query = {}, signal = undefined) =>
  call("GET", `${path}?${new URLSearchParams(query)}`, null, signal);

/** A question to the history, which the controller drops when the signal aborts. */
export const getPast = (signal, path, query) =>
  get(path, query, AbortSignal.any([signal, AbortSignal.timeout(HISTORY_TIMEOUT_MS)]));

/** One of the control socket's requests, under the user's role. */
export const request = (name, members = {}, timeoutMs = TIMEOUT_MS) =>
  call("POST", `requests/${name}`, { language, ...members }, AbortSignal.timeout(timeoutMs));
