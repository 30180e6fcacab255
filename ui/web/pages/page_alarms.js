// The alarms that stand, and the log of events.
import { getPast, request } from "./api.js";
import { chosenEnd, lastDayField } from "./date_field.js";
import { openDetail } from "./detail.js";
import { button, card, html, labelled, latestOnly, note, outcomeLine, replace, row, select, table } from "./dom.js";
import { language, t } from "./language.js";
import { hasRole, isAlarmOf, live, onChange, refresh } from "./live.js";
import { alarmPoint, alarmText, eventParts } from "./names.js";
import { stampText, timeText } from "./time.js";

const PAGE_EVENTS = 50;
const EVENTS_MOST = 2000; // the server's limit; a date reaches older ones

const eventKinds = () => ({
  alarm: t("alarm"),
  clear: t("cleared"),
  ack: t("acknowledged"),
  write: t("setting"),
  hand: t("by hand"),
  loop: t("control"),
  config: t("plant file"),
  access: t("access"),
  finding: t("finding"),
  system: t("system"),
});

/** It opens what has raised the alarm. */
function alarmTitle(alarm) {
  const block = live.blocks.find((each) => isAlarmOf(each, alarm));
  const point = alarmPoint(alarm)?.point;
  if (!block && !point) return html("strong", {}, alarmText(alarm));
  return button(alarmText(alarm), () => openDetail(block, point), { class: "link" });
}

function standingAlarms(signal) {
  const [list, outcome] = [html("div"), outcomeLine()];
  const acknowledge = (names) =>
    outcome.attempt(async () => {
      for (const alarm of names) await request("ack", { alarm });
      await refresh();
      return t("Acknowledged.");
    });
  const cells = (alarm) => [
    html("span", { class: `pill ${alarm.active ? "alarm" : "clear"}` }, alarm.active ? t("active") : t("gone")),
    alarmTitle(alarm),
    stampText(alarm.since),
    alarm.acknowledged
      ? t("acknowledged")
      : hasRole("operator") &&
        button(t("Acknowledge"), () => acknowledge([alarm.alarm]), { class: "primary", "data-alarm": alarm.alarm }),
  ];
  onChange(
    signal,
    () => live.status.alarms,
    () => {
      const { alarms } = live.status;
      const waiting = alarms.filter((alarm) => !alarm.acknowledged).map(({ alarm }) => alarm);
      replace(
        list,
        alarms.length
          ? table([t("State"), t("Alarm"), t("Since"), t("Acknowledgement")], alarms.map(cells))
          : html("p", { class: "value good" }, t("No alarms.")),
        waiting.length > 1 && hasRole("operator") && row(button(t("Acknowledge all"), () => acknowledge(waiting))),
      );
    },
  );
  return card(t("Alarms"), list, outcome.element);
}

function eventText(event) {
  const [subject, text] = eventParts(event);
  return [subject && [html("strong", {}, subject), " · "], text];
}

function eventLog(signal) {
  const [list, outcome] = [html("div"), outcomeLine()];
  let limit = PAGE_EVENTS;
  const kind = select([["", t("all")], ...Object.entries(eventKinds())], "", { onchange: () => reload() });
  const until = lastDayField(() => reload());
  const more = button(t("Show older"), () => reload(Math.min(2 * limit, EVENTS_MOST)));
  const cells = (event) => [
    html("time", {}, timeText(event.time)),
    html("span", { class: `pill ${event.kind}` }, eventKinds()[event.kind] ?? event.kind),
    eventText(event),
    html("span", { class: "note" }, event.who),
  ];
  const ask = () =>
    getPast(signal, "events", {
      ...(chosenEnd(until) && { to: chosenEnd(until) }),
      limit,
      language,
      ...(kind.value && { kind: kind.value }),
    });
  const load = latestOnly(ask, ({ events }) => {
    const newestFirst = events.toReversed();
    replace(
      list,
      events.length ? table([t("Time"), t("Kind"), t("Event"), t("Who")], newestFirst.map(cells)) : note(t("None.")),
    );
    more.hidden = events.length < limit || limit === EVENTS_MOST;
  });
  function reload(count = limit) {
    limit = count;
    return outcome.attempt(load);
  }
  // An event reaches the disk a moment after the alarm that it tells of, so the log is also read again now and then.
  onChange(signal, () => [live.status.alarms, live.status.revision, Math.floor(Date.now() / 10000)], reload);
  return card(
    t("Events"),
    row(labelled(t("Kind"), kind), labelled(t("Up to"), until)),
    outcome.element,
    list,
    row(more),
  );
}

export function showAlarms(into, signal) {
  replace(into, standingAlarms(signal), eventLog(signal));
}
