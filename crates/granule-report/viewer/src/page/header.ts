/** The title, the status and the few figures that say most. */

import { type Content, isPacking, type Run } from "../data";
import { html, withWholeNumbers } from "../dom";
import { duration, figure } from "../numbers";
import { samplesOf, showEstimate } from "../plots/statistics";
import { steadyFlow, whyUnsteady } from "../plots/steady";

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

export function headline({ comparison, runs }: Content): HTMLElement {
  const tile = (label: string, value: string) =>
    html("div", {}, html("dt", {}, label), html("dd", {}, withWholeNumbers(value)));
  const tiles = (isPacking(runs[0]) ? PACKING : RUN).flatMap(([label, key, show]) => {
    const values = runs.map((run) => run.summary?.[key]);
    if (!values.every((value) => typeof value === "number")) return [];
    return [tile(label, [...new Set(values.map((value) => show(value)))].join(" → "))];
  });
  if (comparison?.speed_up) tiles.unshift(tile("Speed-up", `${figure(comparison.speed_up, 3)}×`));
  const flows = steadyFlows(runs);
  return html(
    "div",
    {},
    comparison?.verdict ? html("p", { id: "verdict" }, withWholeNumbers(comparison.verdict)) : null,
    tiles.length > 0 && html("dl", { class: "tiles" }, tiles),
    flows.length > 0 && html("dl", { class: "tiles", id: "flows" }, flows),
  );
}

/** A tile for each sink, with a line for each run that has it. */
function steadyFlows(runs: Run[]): HTMLElement[] {
  const columns = runs.flatMap((run) => run.stretches?.columns.map(({ name }) => name) ?? []);
  return [...new Set(columns.filter((name) => name.startsWith("flow_")))].map((column) => {
    const lines = runs.map((run) => {
      const samples = samplesOf(run.stretches, column);
      const steady = steadyFlow(samples);
      const remark = steady ? `from ${figure(steady.from)} to ${seconds(steady.until)}` : whyUnsteady(samples);
      const value = steady ? `${showEstimate(steady)} kg/s` : "None";
      const small = html("small", {}, runs.length > 1 && `${run.name}: `, remark);
      return samples.length > 0 && html("dd", {}, withWholeNumbers(value), " ", small);
    });
    return html("div", {}, html("dt", {}, `Steady flow into ${column.slice("flow_".length)}`), lines);
  });
}
