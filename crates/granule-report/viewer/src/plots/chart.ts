/** One plot, as SVG, with a cursor at the replay's moment and values under the pointer. */

import type { Column } from "../data";
import { html, svg } from "../dom";
import { figure } from "../numbers";
import { linear, logarithmic, type Scale } from "./scale";

export interface Curve {
  label: string;
  colour: string;
  isDashed: boolean;
  column: Column;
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
  private readonly readout = html("output");

  constructor(private readonly plot: Plot) {
    const all = (axis: "x" | "y") =>
      plot.curves.flatMap(({ column }) => column[axis].filter((value) => value !== null));
    this.across = linear(all("x"), false);
    this.up = plot.isLogarithmic ? logarithmic(all("y")) : linear(all("y"), true);
    this.left = 12 + 6.4 * Math.max(4, ...this.up.ticks.map(([, label]) => label.length));

    const lines = plot.curves.map((curve) => svg("path", { d: this.path(curve.column), ...stroke(curve) }));
    const picture = svg(
      "svg",
      { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": plot.title },
      this.axes(),
      this.cursor,
      lines,
    );
    picture.addEventListener("pointermove", (event) => {
      const box = picture.getBoundingClientRect();
      this.read(((event.clientX - box.left) / box.width) * WIDTH);
    });
    picture.addEventListener("pointerleave", () => this.readout.replaceChildren());
    const key = (curve: Curve) =>
      html("li", {}, svg("svg", { viewBox: "0 0 18 4" }, svg("path", { d: "M1 2H17", ...stroke(curve) })), curve.label);
    this.element = html(
      "figure",
      { class: "card chart" },
      html("h4", {}, plot.title, plot.unit && html("span", {}, plot.unit)),
      picture,
      plot.curves.length > 1 && html("ul", { class: "keys" }, plot.curves.map(key)),
      this.readout,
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

  /** Shows each curve's values nearest to a place in the picture. */
  private read(x: number): void {
    const lines = this.plot.curves.flatMap(({ label, column }) => {
      const distance = (row: number) => Math.abs(this.x(column.x[row]) - x);
      const row = column.x.reduce<number>((best, _, row) => (distance(row) < distance(best) ? row : best), 0);
      const [at, value] = [column.x[row], column.y[row]];
      if (typeof at !== "number" || typeof value !== "number") return [];
      return [html("div", {}, label && `${label}: `, html("b", {}, figure(value)), ` at ${figure(at)}`)];
    });
    this.readout.replaceChildren(...lines);
  }
}

function stroke({ colour, isDashed }: Curve): Record<string, string> {
  return { stroke: colour, "stroke-dasharray": isDashed ? "4 4" : "none" };
}
