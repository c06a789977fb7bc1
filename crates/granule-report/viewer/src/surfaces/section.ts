/** The maps of loads and wear. In a comparison, the two runs' maps of one measure share a camera and a scale. */

import { Box3, Vector3 } from "three";
import type { Run, SurfaceMap } from "../data";
import { html, section } from "../dom";
import { figure } from "../numbers";
import { RAMP } from "../palette";
import { gauges } from "../replay/gauges";
import { Stage } from "../replay/stage";
import { Sheet, UNTOUCHED } from "./sheet";

const QUANTITIES: Record<string, [title: string, unit: string]> = {
  depth: ["Depth worn", "m"],
  sliding_work: ["Sliding work", "J/m²"],
  impact_energy: ["Impact energy", "J/m²"],
  pressure: ["Mean pressure", "Pa"],
  shear: ["Mean shear", "Pa"],
};

interface Shown {
  run: string;
  map: SurfaceMap;
}

export function surfacesSection(runs: Run[]): HTMLElement | null {
  const all = runs.flatMap((run) => run.surfaces.map((map) => ({ run: run.name, map })));
  const names = [...new Set(all.map(({ map }) => map.name))];
  const cards = names.map((name) =>
    card(
      name,
      all.filter(({ map }) => map.name === name),
      runs.length > 1,
    ),
  );
  return cards.length > 0 ? section("Surfaces", cards) : null;
}

function greatest(map: SurfaceMap, quantity: string): number {
  return map.quantities.find(([name]) => name === quantity)?.[1] ?? 0;
}

function card(name: string, shown: Shown[], namesRuns: boolean): HTMLElement {
  const excuse = (text: string) => html("p", { class: "card excuse" }, `${name}: ${text}`);
  const top = (quantity: string) => Math.max(...shown.map(({ map }) => greatest(map, quantity)));
  const quantities = Object.entries(QUANTITIES).filter(([quantity]) => top(quantity) > 0);
  if (quantities.length === 0) return excuse("nothing has touched this surface.");
  const canvas = html("canvas", { role: "application", tabindex: 0, "aria-label": `The map ${name}` });
  const context = canvas.getContext("webgl2", { alpha: false, antialias: false });
  if (!context) return excuse("a map needs WebGL 2.");

  const view = new Box3();
  for (const { map } of shown) {
    if (map.triangles > 0) view.union(new Box3().setFromArray([...map.extent.min, ...map.extent.max]));
  }
  const origin = view.getCenter(new Vector3());
  const sheets = shown.map(({ map }) => new Sheet(map, origin));
  const stage = new Stage(canvas, context, sheets, view.translate(origin.clone().negate()), null);
  const corner = html("div", { class: "gauges" });
  stage.onDraw = (pixel) => corner.replaceChildren(...gauges(stage.camera, pixel, true));

  const options = quantities.map(([quantity, [title]]) => html("option", { value: quantity }, title));
  const choice = html("select", { class: "quantity" }, options);
  const [legend, captions] = [html("div", { class: "legend" }), html("div", { class: "captions" })];
  const reset = html("button", {}, "Reset view");
  reset.addEventListener("click", () => stage.reset());
  const element = html(
    "div",
    { class: "card player surface" },
    html("div", { class: "tools" }, html("b", {}, name), html("label", {}, "Colour by", choice), reset),
    html("div", { class: "picture" }, canvas, captions, corner),
    html("div", { class: "tools" }, legend),
  );

  const update = async () => {
    const quantity = choice.value;
    const [title, unit] = QUANTITIES[quantity] ?? ["", ""];
    const amount = (value: number) => `${figure(value, 3)} ${unit}`;
    element.ariaBusy = "true";
    await Promise.all(sheets.map((sheet) => sheet.show(quantity, top(quantity))));
    stage.draw();
    const bar = html("i", { class: "ramp", style: `background: linear-gradient(to right, ${RAMP.join()})` });
    legend.replaceChildren(
      html("b", {}, title),
      html("span", {}, "0", bar, amount(top(quantity))),
      html("span", {}, html("i", { style: `background: ${UNTOUCHED}` }), "None"),
    );
    const caption = ({ run, map }: Shown) =>
      html("div", {}, namesRuns && html("b", {}, run), `At most ${amount(greatest(map, quantity))}`);
    captions.replaceChildren(...shown.map(caption));
    element.ariaBusy = "false";
  };
  const refresh = () => update().catch((error) => element.replaceWith(excuse(`it cannot be shown: ${error}`)));
  choice.addEventListener("input", refresh);
  void refresh();
  return element;
}
