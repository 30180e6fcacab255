// The pages, in the order of the menu. A new one takes a file and a row here.
import { t } from "./language.js";
import { showAlarms } from "./page_alarms.js";
import { showEditor } from "./page_editor.js";
import { showEnergy } from "./page_energy.js";
import { showFindings } from "./page_findings.js";
import { showPlant } from "./page_plant.js";
import { showSchedules } from "./page_schedules.js";
import { showService } from "./page_service.js";
import { showSettings } from "./page_settings.js";
import { showTrends } from "./page_trends.js";

/**
 * @typedef {object} Page
 * @property {string} id its address is #id, or #id?query
 * @property {string} title
 * @property {string} role the lowest that sees it
 * @property {(into: HTMLElement, signal: AbortSignal, query: URLSearchParams) => void | Promise<void>} show
 *   fills an element; the signal aborts when the page is left
 */

/** @returns {Page[]} */
export const pages = () => [
  { id: "plant", title: t("Plant"), role: "viewer", show: showPlant },
  { id: "alarms", title: t("Alarms"), role: "viewer", show: showAlarms },
  { id: "trends", title: t("Trends"), role: "viewer", show: showTrends },
  { id: "energy", title: t("Energy"), role: "viewer", show: showEnergy },
  { id: "findings", title: t("Findings"), role: "viewer", show: showFindings },
  { id: "settings", title: t("Settings"), role: "viewer", show: showSettings },
  { id: "schedules", title: t("Schedules"), role: "viewer", show: showSchedules },
  { id: "service", title: t("Service"), role: "technician", show: showService },
  { id: "editor", title: t("Plant file"), role: "technician", show: showEditor },
];
