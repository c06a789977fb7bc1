/** The ways to colour particles that a report's frames allow, and their legends. */

import type { Replay, Run } from "../data";
import { html } from "../dom";
import { figure, length } from "../numbers";
import { category, NEUTRAL, RAMP, scattered } from "../palette";
import type { Quantity } from "./decode";
import { topSpeed } from "./speeds";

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

const FREE = "#c3c9d1";

export function colourings(runs: (Run & { replay: Replay })[], hasUnits: boolean): [Colouring, ...Colouring[]] {
  const replays = runs.map((run) => run.replay);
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
    found.unshift({
      quantity: "speed",
      title: "Speed",
      ramp: { low: 0, high: topSpeed(runs), show: (value) => `${figure(value)} m/s` },
    });
  }
  if (greatest("material") >= 0) found.push(materials(replays, greatest("material") + 1));
  const isReduced = greatest("reduced") > 0 || (greatest("reduced") === 0 && runs.some((run) => run.outline.reduction));
  if (isReduced) found.push(groups(runs, greatest("reduced")));
  if (greatest("contacts") >= 0) {
    found.push({ quantity: "contacts", title: "Contacts", ramp: { low: 0, high: greatest("contacts"), show: figure } });
  }
  return found;
}

/** What each kind of reduction makes of particles: the colouring's title, and the legend's words for those in a group. */
const GROUPS: Record<string, [title: string, key: string]> = {
  Aggregates: ["Rigid aggregate", "One colour for each rigid aggregate"],
  VelocityField: ["Velocity field", "Carried by the velocity field"],
  KarhunenLoeve: ["Reduced piece", "One colour for each reduced piece"],
};

/** Free particles are grey, and each of the `count` groups of a reduction has its own colour. */
function groups(runs: Run[], count: number): Colouring {
  const kinds = [...new Set(runs.flatMap((run) => run.outline.reduction ?? []))];
  const names = kinds.map((kind) => GROUPS[kind]).filter((name) => name !== undefined);
  if (names.length === 0) names.push(["Reduced group", "One colour for each group"]);
  const several = `conic-gradient(${[0, 1, 2, 3].map((index) => `${scattered(index)} 0 ${25 * index + 25}%`).join()})`;
  const keys = names.map((name): [string, string] => [name[1], name === GROUPS.VelocityField ? scattered(0) : several]);
  const palette = [FREE, ...Array.from({ length: count }, (_, index) => scattered(index))];
  return {
    quantity: "reduced",
    title: names.map(([title]) => title).join(" / "),
    classes: [["Free", FREE], ...keys],
    palettes: runs.map(() => palette),
  };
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
