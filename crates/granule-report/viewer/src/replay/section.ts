/** The replay, or the reason why there is none. The rest of the page never depends on it. */

import { isPacking, type Run } from "../data";
import { html, section } from "../dom";
import { Player } from "./player";

const HINT =
  "Drag or use the arrow keys to turn the view, with Shift to move it. Scroll, pinch or press + and − to zoom.";

export function replaySection(runs: Run[], onMoment: (moment: number) => void): HTMLElement {
  const excuse = (text: string) => html("p", { class: "card excuse" }, text);
  const [first, ...rest] = runs.flatMap(({ replay, ...run }, number) => (replay ? [{ ...run, replay, number }] : []));
  if (!first) return section("Replay", excuse("There are no particles or bodies to show."));

  const canvas = html("canvas", { role: "application", tabindex: 0, "aria-label": "The particles" });
  const context = canvas.getContext("webgl2", { alpha: false, antialias: false });
  if (!context)
    return section("Replay", excuse("The replay needs WebGL 2, which this browser lacks or has turned off."));

  const player = new Player(canvas, context, [first, ...rest], runs.some(isPacking));
  player.onMoment = onMoment;
  player.update().catch((error) => player.element.replaceWith(excuse(`The replay cannot be shown: ${error}`)));
  const lone = rest.length + 1 < runs.length && html("p", { class: "notes" }, `Only ${first.name} has a replay.`);
  return section("Replay", html("p", { class: "hint" }, HINT), player.element, lone);
}
