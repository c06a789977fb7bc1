/** The ways to colour particles that a report's frames allow, and their legends. */

import type { Replay } from "../data";
import { html } from "../dom";
import { figure, length } from "../numbers";
import { category, NEUTRAL, RAMP } from "../palette";
import type { Quantity } from "./decode";

interface Ramp {
  low: number;
  high: number;
  show(value: number): string;
}

export interface Colouring {
  quantity: Quantity;
  title: string;
  ramp?: Ramp;
  /** Each class's name and colour. */
  classes?: [string, string][];
  /** For each replay, the colour of each class. Two runs may number their materials differently. */
  palettes?: string[][];
}

/** A legend names no more classes than this. */
const MOST_KEYS = 12;

export function colourings(replays: Replay[], hasUnits: boolean): [Colouring, ...Colouring[]] {
  const frames = replays.flatMap((replay) => replay.frames).filter((frame) => frame.count > 0);
  const labels = frames.flatMap((frame) => frame.labels);
  const greatest = (wanted: Quantity) =>
    labels.reduce((most, [label, value]) => (label === wanted ? Math.max(most, value) : most), -1);

  const sizes = frames.length > 0 ? frames.flatMap((frame) => frame.sizes) : [0];
  const show = hasUnits ? length : (value: number) => figure(value, 3);
  const found: [Colouring, ...Colouring[]] = [
    { quantity: "size", title: "Size", ramp: { low: Math.min(...sizes), high: Math.max(...sizes), show } },
  ];
  if (frames.some((frame) => frame.leastSpeed !== null)) {
    // A few violent frames should not leave all the others dark.
    const speeds = frames.map((frame) => frame.fastSpeed).sort((a, b) => a - b);
    const high = Number((speeds[Math.floor(0.8 * speeds.length)] || speeds.at(-1) || 1).toPrecision(2));
    found.unshift({
      quantity: "speed",
      title: "Speed",
      ramp: { low: 0, high, show: (value) => `${figure(value)} m/s` },
    });
  }
  if (greatest("material") >= 0) found.push(materials(replays, greatest("material") + 1));
  if (greatest("reduced") >= 0) {
    const classes: [string, string][] = [
      ["Free", category(1)],
      ["Reduced", category(0)],
    ];
    const palettes = replays.map(() => classes.map(([, colour]) => colour));
    found.push({ quantity: "reduced", title: "Reduced state", classes, palettes });
  }
  if (greatest("contacts") >= 0) {
    found.push({ quantity: "contacts", title: "Contacts", ramp: { low: 0, high: greatest("contacts"), show: figure } });
  }
  return found;
}

function materials(replays: Replay[], count: number): Colouring {
  const named = replays.map((replay) =>
    Array.from({ length: count }, (_, number) => replay.materials[number] ?? `Material ${number}`),
  );
  // Walls have materials too, which no particle shows.
  const used = replays.flatMap((replay, index) => replay.usedMaterials.map((number) => named[index]?.[number] ?? ""));
  const classes = new Map([...new Set(used)].map((name, index) => [name, category(index)]));
  const palettes = named.map((names) => names.map((name) => classes.get(name) ?? NEUTRAL));
  return { quantity: "material", title: "Material", classes: [...classes], palettes };
}

export function legend({ quantity, title, ramp, classes = [] }: Colouring): HTMLElement[] {
  const heading = html("b", {}, title);
  if (ramp && ramp.high > ramp.low) {
    const bar = html("i", { class: "ramp", style: `background: linear-gradient(to right, ${RAMP.join()})` });
    return [heading, html("span", {}, ramp.show(ramp.low), bar, quantity === "speed" && "≥ ", ramp.show(ramp.high))];
  }
  const keys: [string, string][] = ramp ? [[ramp.show(ramp.low), RAMP[0] ?? NEUTRAL]] : classes;
  const shown = keys
    .slice(0, MOST_KEYS)
    .map(([name, colour]) => html("span", {}, html("i", { style: `background: ${colour}` }), name));
  if (keys.length > MOST_KEYS) shown.push(html("span", {}, `and ${keys.length - MOST_KEYS} more`));
  return [heading, ...shown];
}
