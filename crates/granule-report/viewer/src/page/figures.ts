/** The table of a comparison, as `granule compare` prints it. */

import type { Figures, Run } from "../data";
import { html, section, withWholeNumbers } from "../dom";

export function figuresSection({ table, notes }: Figures, runs: Run[]): HTMLElement {
  const titles = ["", ...runs.map((run) => run.name), "Error", "Relative"];
  const head = html(
    "thead",
    {},
    html(
      "tr",
      {},
      titles.map((title) => html("th", {}, title)),
    ),
  );
  // On a narrow screen each cell is shown under its own title.
  const row = (cells: string[]) =>
    html(
      "tr",
      {},
      cells.map((cell, index) => html("td", { "data-title": titles[index] ?? "" }, withWholeNumbers(cell))),
    );
  const parts = table.map(({ title, rows }) =>
    html("tbody", {}, html("tr", {}, html("th", { colspan: 5 }, title)), rows.map(row)),
  );
  const remarks = notes.map((note) => html("li", {}, note));
  return section(
    "Figures",
    html("div", { class: "card" }, html("table", { class: "figures" }, head, parts)),
    html("ul", { class: "notes" }, remarks),
  );
}
