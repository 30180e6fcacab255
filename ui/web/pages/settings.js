// The answer to "settings", kept fresh: the keypad or another user may change them while a page is open.
import { request } from "./api.js";
import { latestOnly } from "./dom.js";
import { live, onChange } from "./live.js";

/** Calls the listener with the answer, and again when it may have changed. Only the first question can fail. */
export async function followSettings(signal, listener) {
  let points = [];
  const load = latestOnly(
    () => request("settings"),
    (answer) => {
      points = [...answer.loops.flatMap((loop) => loop.settings), ...answer.constants].map(({ point }) => point);
      if (!signal.aborted) listener(answer);
    },
  );
  await load();
  onChange(
    signal,
    () => [live.status.revision, live.lost, points.map((point) => live.values[point])],
    () => load().catch(() => {}), // the banner tells of a lost connection
  );
}
