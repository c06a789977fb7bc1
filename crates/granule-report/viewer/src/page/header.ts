/** The title, the status and the few figures that say most. */

import { type Content, isPacking, type Run } from "../data";
import { html } from "../dom";
import { duration, figure } from "../numbers";

type Tile = [label: string, key: string, show: (value: number) => string];

const seconds = (value: number) => `${figure(value)} s`;
const percent = (share: number) => `${figure(100 * share, 3)}%`;

const RUN: Tile[] = [
  ["Particles at the end", "particles", figure],
  ["Simulated", "simulated_seconds", seconds],
  ["Time step", "time_step", seconds],
  ["Steps", "steps", figure],
  ["Mean reduction level", "mean_reduction_level", percent],
  ["On the clock", "wall_seconds", duration],
];

const PACKING: Tile[] = [
  ["Particles", "particles", figure],
  ["Packing fraction", "fraction", figure],
  ["Pressure", "pressure", figure],
  ["Coordination", "coordination", figure],
  ["Rattlers", "rattlers", percent],
  ["Strain", "strain", figure],
  ["Iterations", "iterations", figure],
  ["On the clock", "wall_seconds", duration],
];

function status(run: Run): string {
  const { status, jammed, converged } = run.summary ?? {};
  if (status !== "finished" || !isPacking(run)) return typeof status === "string" ? status : "unfinished";
  if (jammed) return "jammed";
  return converged ? "not jammed" : "evaluated";
}

function kind({ comparison, runs: [run] }: Content): string {
  if (comparison) return "Comparison";
  if (run.series?.against === "strain") return "Quasi-static deformation";
  return isPacking(run) ? "Packing" : "Run";
}

export function header(content: Content, sections: HTMLElement[]): HTMLElement {
  const badge = (run: Run) =>
    html("span", { class: "badge", "data-status": status(run) }, content.comparison && `${run.name}: `, status(run));
  const link = (section: HTMLElement) => html("a", { href: `#${section.id}` }, section.firstChild?.textContent ?? "");
  return html(
    "header",
    {},
    html("div", {}, html("p", {}, `Granule · ${kind(content)}`), html("h1", {}, content.title)),
    content.runs.map(badge),
    html("nav", {}, sections.map(link)),
  );
}

export function headline({ comparison, runs }: Content): HTMLElement | null {
  const tile = (label: string, value: string) => html("div", {}, html("dt", {}, label), html("dd", {}, value));
  const tiles = (isPacking(runs[0]) ? PACKING : RUN).flatMap(([label, key, show]) => {
    const values = runs.map((run) => run.summary?.[key]);
    if (!values.every((value) => typeof value === "number")) return [];
    return [tile(label, [...new Set(values.map((value) => show(value)))].join(" → "))];
  });
  if (comparison?.speed_up) tiles.unshift(tile("Speed-up", `${figure(comparison.speed_up, 3)}×`));
  return tiles.length > 0 ? html("dl", { class: "tiles" }, tiles) : null;
}
