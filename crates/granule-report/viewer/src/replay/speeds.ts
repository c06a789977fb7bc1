/** The speed at which the colours end when the page opens. */

import type { Replay, Run } from "../data";

/**
 * The median of the frames' fast speeds, with each frame weighted by that speed. Frames then count by the distance that
 * material covers in them, so a pile that rests for most of the run does not set the range with its trembling.
 */
export function topSpeed(runs: (Run & { replay: Replay })[]): number {
  const speeds = runs.flatMap(({ replay }) => replay.frames.map((frame) => frame.fastSpeed)).sort((a, b) => a - b);
  let left = speeds.reduce((total, speed) => total + speed, 0) / 2;
  const typical = speeds.find((speed) => {
    left -= speed;
    return left <= 0;
  });
  return Number((Math.max(typical ?? 0, ...runs.map(restingSpeed)) || 1).toPrecision(2));
}

/**
 * Material that would not move by a diameter in the whole run is at rest, even if nothing moves faster. That does not
 * hold for an elastic body, whose vibrations are far smaller than its particles.
 */
function restingSpeed({ replay, summary, outline }: Run & { replay: Replay }): number {
  const seconds = Number(summary?.simulated_seconds ?? replay.frames.at(-1)?.time);
  const diameter = Math.max(...replay.frames.map((frame) => frame.sizes[0]));
  return seconds > 0 && !outline.isElastic ? diameter / seconds : 0;
}
