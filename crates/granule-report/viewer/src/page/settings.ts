/** The summary, key by key, and the scene. */

import type { Json, Run } from "../data";
import { html, section, withWholeNumbers } from "../dom";
import { figure } from "../numbers";

function show(value: Json): string {
  if (typeof value === "number") return figure(value, 6);
  if (Array.isArray(value)) return `[${value.map(show).join(", ")}]`;
  return value === null ? "none" : String(value);
}

function isNested(value: Json): value is Record<string, Json> {
  return Array.isArray(value) ? value.some(isNested) : typeof value === "object" && value !== null;
}

/** Each value under its dotted path. */
function leaves(value: Json, path: string): [string, string][] {
  if (!isNested(value)) return [[path, show(value)]];
  return Object.entries(value).flatMap(([key, inner]) => leaves(inner, path ? `${path}.${key}` : key));
}

function summaries(runs: Run[]): HTMLElement | null {
  const values = runs.map((run) => new Map(leaves(run.summary ?? {}, "")));
  const keys = new Set(values.flatMap((map) => [...map.keys()]));
  // These two head the page.
  keys.delete("warnings");
  keys.delete("error");
  if (keys.size === 0) return null;
  const names = runs.map((run) => html("th", {}, run.name));
  const rows = [...keys].map((key) => {
    const cells = values.map((map) => html("td", {}, withWholeNumbers(map.get(key) ?? "")));
    return html("tr", {}, html("td", {}, key), cells);
  });
  return panel("summary.json", html("table", {}, runs.length > 1 && html("tr", {}, html("th"), names), rows));
}

function panel(title: string, body: HTMLElement): HTMLElement {
  return html("div", { class: "card" }, html("h4", {}, title), html("div", { class: "scroll", tabindex: 0 }, body));
}

export function settingsSection(runs: Run[]): HTMLElement | null {
  const scene = ({ name, scene }: Run) =>
    scene !== null && panel(runs.length > 1 ? `scene.ron of ${name}` : "scene.ron", html("pre", {}, scene));
  const panels = [summaries(runs), ...runs.map(scene)];
  return panels.some(Boolean) ? section("Settings", html("div", { class: "panels" }, panels)) : null;
}
