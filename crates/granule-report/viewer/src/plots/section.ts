/** All plots, in groups. A comparison has both runs' curves in each. */

import { type Column, isPacking, type Run } from "../data";
import { html, section } from "../dom";
import { words } from "../numbers";
import { category, NEUTRAL } from "../palette";
import { GROUPS, type Place, place } from "./catalogue";
import { Chart, type Plot } from "./chart";
import { samplesOf } from "./statistics";

/** A scene with hundreds of bodies would be slow to open if all of a group were drawn at once. */
const AT_ONCE = 24;

const HINT =
  "Point at a plot or tap it for values. Drag along it for the mean of that stretch and its standard error. " +
  "With the keyboard, the arrows move along a plot, and with Shift they choose a stretch.";

interface Gathered extends Place {
  members: { run: Run; curve: string; column: Column }[];
}

function gather(runs: Run[]): Gathered[] {
  const plots = new Map<string, Gathered>();
  for (const run of runs) {
    for (const column of run.series?.curves ?? []) {
      const found = place(column.name, run.outline.joints);
      const key = `${found.group} ${found.title}`;
      const plot = plots.get(key) ?? { ...found, members: [] };
      plots.set(key, plot);
      plot.members.push({ run, curve: found.curve, column });
    }
  }
  return [...plots.values()];
}

function varies({ members }: Gathered): boolean {
  return members.some(({ column }) => column.y.some((value) => value !== column.y[0]));
}

function describe({ group, title, unit, members }: Gathered, runs: Run[]): Plot {
  const run = members[0]?.run;
  const against = run?.series?.against ?? "";
  const names = [...new Set(members.map(({ curve }) => curve))];
  const isPositive = members.some(({ column }) => column.y.some((value) => value !== null && value > 0));
  return {
    title,
    unit: run && isPacking(run) && group === "Energy" ? "" : unit,
    against: against === "time" ? "Time (s)" : words(against),
    isLogarithmic: isPositive && (against === "iteration" || title === "Residual"),
    curves: members.map(({ run, curve, column }) => {
      const isReference = runs.length > 1 && run === runs[0];
      return {
        label: [names.length > 1 && curve, runs.length > 1 && run.name].filter(Boolean).join(", "),
        colour: isReference && names.length === 1 ? NEUTRAL : category(names.indexOf(curve)),
        isDashed: isReference,
        column,
        samples: samplesOf(run.stretches, column.name),
      };
    }),
  };
}

export class Plots {
  readonly element: HTMLElement | null;
  private readonly charts: Chart[] = [];
  private moment = Number.NaN;

  constructor(runs: Run[]) {
    const gathered = gather(runs);
    // Plots in which nothing happens go last.
    const cards = [gathered.filter(varies), gathered.filter((plot) => !varies(plot))].flatMap((some) =>
      GROUPS.flatMap((group) => {
        const plots = some.filter((plot) => plot.group === group).map((plot) => describe(plot, runs));
        return this.cards(group, plots);
      }),
    );
    const hint = html("p", { class: "hint" }, HINT);
    this.element = cards.length > 0 ? section("Plots", hint, html("div", { class: "charts" }, cards)) : null;
  }

  /** Draws the cursor of every plot at this time or strain. */
  mark(moment: number): void {
    this.moment = moment;
    for (const chart of this.charts) chart.mark(moment);
  }

  private cards(group: string, plots: Plot[]): HTMLElement[] {
    const cards = plots.slice(0, AT_ONCE).map((plot) => {
      const chart = new Chart(plot);
      chart.mark(this.moment);
      chart.element.prepend(html("p", {}, group));
      this.charts.push(chart);
      return chart.element;
    });
    const rest = plots.slice(AT_ONCE);
    if (rest.length === 0) return cards;
    const more = html("button", {}, `${group}: ${rest.length} more plots`);
    more.addEventListener("click", () => more.replaceWith(...this.cards(group, rest)));
    return [...cards, more];
  }
}
