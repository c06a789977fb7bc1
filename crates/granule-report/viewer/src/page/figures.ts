/** The table of a comparison, as `granule compare` prints it. */

import type { Figures, Run } from "../data";
import { html, section } from "../dom";

export function figuresSection({ table, notes }: Figures, runs: Run[]): HTMLElement {
  const row = (tag: "th" | "td", cells: string[]) =>
    html(
      "tr",
      {},
      cells.map((cell) => html(tag, {}, cell)),
    );
  const head = html("thead", {}, row("th", ["", ...runs.map((run) => run.name), "Error", "Relative"]));
  const parts = table.map(({ title, rows }) =>
    html(
      "tbody",
      {},
      html("tr", {}, html("th", { colspan: 5 }, title)),
      rows.map((cells) => row("td", cells)),
    ),
  );
  const remarks = notes.map((note) => html("li", {}, note));
  return section(
    "Figures",
    html("div", { class: "card" }, html("table", { class: "figures" }, head, parts)),
    html("ul", { class: "notes" }, remarks),
  );
}
