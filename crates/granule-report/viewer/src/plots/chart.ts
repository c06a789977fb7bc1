/** One plot, as SVG, with a cursor at the replay's moment and the values or means that the reader asks for. */

import type { Column } from "../data";
import { html, svg } from "../dom";
import { figure } from "../numbers";
import { attachProbe, nearest } from "./probe";
import { linear, logarithmic, type Scale } from "./scale";
import { estimate, type Sample, showEstimate } from "./statistics";

export interface Curve {
  label: string;
  colour: string;
  isDashed: boolean;
  column: Column;
  /** The exact means that the column's points, which may be thinned, cannot give. */
  samples: Sample[];
}

export interface Plot {
  title: string;
  unit: string;
  against: string;
  isLogarithmic: boolean;
  curves: Curve[];
}

const [WIDTH, HEIGHT, TOP, RIGHT, BOTTOM] = [400, 210, 10, 384, 174];

export class Chart {
  readonly element: HTMLElement;
  private readonly across: Scale;
  private readonly up: Scale;
  private readonly left: number;
  private readonly cursor = svg("line", { class: "cursor", y1: TOP, y2: BOTTOM, visibility: "hidden" });
  private readonly probe = svg("line", { class: "probe", y1: TOP, y2: BOTTOM, visibility: "hidden" });
  private readonly band = svg("rect", { class: "band", y: TOP, height: BOTTOM - TOP, width: 0 });
  private readonly readout = html("output", { class: "values" });
  private readonly means = html("output", { class: "means" });

  constructor(private readonly plot: Plot) {
    const all = (axis: "x" | "y") =>
      plot.curves.flatMap(({ column }) => column[axis].filter((value) => value !== null));
    this.across = linear(all("x"), false);
    this.up = plot.isLogarithmic ? logarithmic(all("y")) : linear(all("y"), true);
    this.left = 12 + 6.4 * Math.max(4, ...this.up.ticks.map(([, label]) => label.length));

    const lines = plot.curves.map((curve) => svg("path", { d: this.path(curve.column), ...stroke(curve) }));
    const picture = svg(
      "svg",
      { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "application", tabindex: 0, "aria-label": plot.title },
      this.band,
      this.axes(),
      this.cursor,
      this.probe,
      lines,
    );
    const edges = plot.curves.flatMap(({ samples }) => samples.flatMap(({ from, until }) => [from, until]));
    attachProbe(picture, {
      stops: [...new Set(edges.length > 0 ? edges : all("x"))].sort((a, b) => a - b),
      under: (event) => {
        const box = picture.getBoundingClientRect();
        return this.across.value((((event.clientX - box.left) / box.width) * WIDTH - this.left) / (RIGHT - this.left));
      },
      showValues: (at) => this.showValues(at),
      showMeans: (stretch) => this.showMeans(stretch),
    });
    const key = (curve: Curve) =>
      html("li", {}, svg("svg", { viewBox: "0 0 18 4" }, svg("path", { d: "M1 2H17", ...stroke(curve) })), curve.label);
    this.element = html(
      "figure",
      { class: "card chart" },
      html("h4", {}, plot.title, plot.unit && html("span", {}, plot.unit)),
      picture,
      plot.curves.length > 1 && html("ul", { class: "keys" }, plot.curves.map(key)),
      this.readout,
      this.means,
    );
  }

  mark(moment: number): void {
    const x = this.x(moment);
    this.cursor.setAttribute("visibility", x >= this.left - 1 && x <= RIGHT + 1 ? "visible" : "hidden");
    if (Number.isFinite(x)) this.cursor.setAttribute("transform", `translate(${x})`);
  }

  private x(value: number | null | undefined): number {
    return this.left + (RIGHT - this.left) * this.across.share(value ?? Number.NaN);
  }

  private y(value: number | null | undefined): number {
    return BOTTOM - (BOTTOM - TOP) * this.up.share(value ?? Number.NaN);
  }

  private axes(): SVGElement[] {
    const rows = this.up.ticks.flatMap(([value, label]) => [
      svg("line", { x1: this.left, x2: RIGHT, y1: this.y(value), y2: this.y(value) }),
      svg("text", { x: this.left - 7, y: this.y(value) + 4, "text-anchor": "end" }, label),
    ]);
    const columns = this.across.ticks.flatMap(([value, label]) => [
      svg("line", { x1: this.x(value), x2: this.x(value), y1: BOTTOM, y2: BOTTOM + 4 }),
      svg("text", { x: this.x(value), y: BOTTOM + 16, "text-anchor": "middle" }, label),
    ]);
    const title = svg(
      "text",
      { x: (this.left + RIGHT) / 2, y: HEIGHT - 4, "text-anchor": "middle" },
      this.plot.against,
    );
    return [...rows, ...columns, title];
  }

  private path(column: Column): string {
    let isDrawing = false;
    const steps = column.x.map((value, row) => {
      const [x, y] = [this.x(value), this.y(column.y[row])];
      const continues = isDrawing;
      isDrawing = Number.isFinite(x + y);
      if (!isDrawing) return "";
      // The stroke of no length makes a dot of a point that stands alone.
      return continues ? `L${x.toFixed(1)} ${y.toFixed(1)}` : `M${x.toFixed(1)} ${y.toFixed(1)}h0`;
    });
    return steps.join("");
  }

  /** Shows each curve's point that is nearest to a value along the axis. */
  private showValues(wanted: number | null): void {
    const points = this.plot.curves.flatMap(({ label, column }) => {
      const places = column.x.map((at) => at ?? Number.POSITIVE_INFINITY);
      const row = wanted === null ? -1 : nearest(places, wanted);
      const [at, value] = [column.x[row], column.y[row]];
      return typeof at === "number" && typeof value === "number" ? [{ label, at, value }] : [];
    });
    this.readout.replaceChildren(
      ...points.map(({ label, at, value }) =>
        html("div", {}, label && `${label}: `, html("b", {}, figure(value)), ` at ${figure(at)}`),
      ),
    );
    const x = this.x(points[0]?.at);
    this.probe.setAttribute("visibility", Number.isFinite(x) ? "visible" : "hidden");
    if (Number.isFinite(x)) this.probe.setAttribute("transform", `translate(${x})`);
    // The values go on the side that the probe is not on.
    this.readout.classList.toggle("left", x > WIDTH / 2);
  }

  /** Shows each curve's mean over those of its stretches that lie mostly within the chosen one. */
  private showMeans(stretch: [number, number] | null): void {
    const [start, end] = stretch ?? [0, 0];
    this.band.setAttribute("x", String(stretch ? this.x(start) : 0));
    this.band.setAttribute("width", String(this.x(end) - this.x(start)));
    const lines = this.plot.curves.map(({ label, samples }) => {
      const chosen = samples.filter(({ from, until }) => from + until >= 2 * start && from + until <= 2 * end);
      const [first, last] = [chosen[0], chosen.at(-1)];
      if (!first || !last) return html("div", {}, label && `${label}: `, "no mean here");
      const found = estimate(chosen);
      return html(
        "div",
        {},
        label ? `${label}: mean ` : "Mean ",
        html("b", {}, `${showEstimate(found)} ${this.plot.unit}`.trim()),
        ` from ${figure(first.from, 6)} to ${figure(last.until, 6)}${this.plot.against.endsWith("(s)") ? " s" : ""}`,
        found.error === null && "; too short or unsteady for a standard error",
      );
    });
    this.means.replaceChildren(...(stretch ? lines : []));
  }
}

function stroke({ colour, isDashed }: Curve): Record<string, string> {
  return { stroke: colour, "stroke-dasharray": isDashed ? "4 4" : "none" };
}
