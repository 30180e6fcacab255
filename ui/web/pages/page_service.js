// For a technician: the mode, manual control of every output, and the devices.
import { request } from "./api.js";
import { button, card, html, note, outcomeLine, replace, row, setText, table } from "./dom.js";
import { handControl } from "./hand.js";
import { numberText, t } from "./language.js";
import { live, onChange, onLayout, onValues, refresh } from "./live.js";

function modes(signal) {
  const outcome = outcomeLine();
  const choices = [
    ["run", t("Run"), ""],
    ["blocked", t("Block the outputs"), t("Every output will go to its safe value, and the heating may stop. Go on?")],
    ["halt", t("Halt"), t("Every output will go to its safe value, and the heating may stop. Go on?")],
  ].map(([mode, title, warning]) => {
    const choice = button(
      title,
      () => (!warning || confirm(warning)) && outcome.attempt(() => request("mode", { mode }).then(refresh)),
    );
    onValues(signal, () => choice.setAttribute("aria-pressed", live.status.mode === mode));
    return choice;
  });
  const facts = note("");
  onValues(signal, () => {
    const { version, revision, uptime_s: uptime, late_scans: late } = live.status;
    setText(
      facts,
      t(
        "Version {0} · revision {1} · running for {2} · late scans: {3}",
        version,
        revision,
        `${numberText(uptime / 3600)}\u00a0h`,
        late,
      ),
    );
  });
  return card(t("Mode"), row(choices), outcome.element, facts);
}

function devices(signal) {
  const list = html("div");
  const states = { ok: t("OK"), silent: t("silent"), refusing: t("refusing"), waiting: t("waiting") };
  const cells = (device) => [
    html("strong", {}, device.device),
    html("span", { class: `pill ${device.state === "ok" ? "clear" : "alarm"}` }, states[device.state]),
    [device.driver, device.link].filter(Boolean).join(" · "),
    t("answers: {0}, errors: {1}", device.answers, device.errors),
    device.last_error_translated ?? device.last_error,
  ];
  onChange(
    signal,
    () => live.status.devices,
    () =>
      replace(
        list,
        live.status.devices.length
          ? table([t("Device"), t("State"), t("Link"), t("Traffic"), t("Last error")], live.status.devices.map(cells))
          : note(t("The plant file has no devices.")),
      ),
  );
  return card(t("Devices"), list);
}

function outputs(signal) {
  const list = html("div", { class: "halves" });
  onLayout(signal, () =>
    replace(
      list,
      [...live.points.values()].filter((point) => point.output).map(({ point }) => handControl(signal, point)),
    ),
  );
  return card(
    t("Manual control"),
    note(
      t(
        "An output returns to automatic by itself, after the station's time limit. An interlock overrides manual control.",
      ),
    ),
    list,
  );
}

export function showService(into, signal) {
  replace(into, modes(signal), outputs(signal), devices(signal));
}
