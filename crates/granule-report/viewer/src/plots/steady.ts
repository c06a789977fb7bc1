/** The steady part of the flow into a sink, without its start and its emptying. */

import { type Estimate, estimate, meanOf, type Sample, sum } from "./statistics";

export interface Steady extends Estimate {
  from: number;
  until: number;
}

/** The flow is judged in no more batches than this, so that the counting noise of short rows does not hide its shape. */
const MOST_BATCHES = 50;
/** The last of the mass, which may trickle in for long after the flow has ended. */
const TRICKLE = 0.005;
/** A steady flow lasts for this many batches, and carries this share of all that the sink took. */
const [LEAST_BATCHES, LEAST_SHARE] = [6, 1 / 3];
/** It also lasts for this share of the time in which the middle nine tenths of that mass arrive. */
const LEAST_TIME = 0.5;
/** A flow is not steady if it drifts by this share of its mean, and by this many of the drift's standard errors. */
const [MOST_DRIFT, SIGNIFICANT] = [0.1, 3];
/** Nor is it if its standard error is over this share of its mean, as when a few lumps arrive. */
const MOST_ERROR = 0.2;

const massOf = (samples: Sample[]) => sum(samples, ({ value, weight }) => value * weight);

export function steadyFlow(samples: Sample[]): Steady | null {
  const leastTime = LEAST_TIME * (timeOfShare(samples, 0.95) - timeOfShare(samples, 0.05));
  const plateau = flattest(batches(samples), LEAST_SHARE * massOf(samples), leastTime);
  const [from, until] = [plateau[0]?.from, plateau.at(-1)?.until];
  if (from === undefined || until === undefined) return null;
  const { mean, error } = estimate(plateau);
  if (error === null || error > MOST_ERROR * mean || drifts(plateau, from, until)) return null;
  return { mean, error, from, until };
}

/** Why there is no steady flow. */
export function whyUnsteady(samples: Sample[]): string {
  if (!samples.some(({ value }) => value > 0)) return "nothing entered";
  const isCoarse = batches(samples).length < 2 * LEAST_BATCHES;
  return isCoarse ? "too few rows to tell; shorten output.every" : "the flow did not stay level";
}

/** When this share of the mass had arrived. */
function timeOfShare(samples: Sample[], share: number): number {
  let left = share * massOf(samples);
  const row = samples.find(({ value, weight }) => {
    left -= value * weight;
    return left <= 0;
  });
  return row?.until ?? 0;
}

/** The samples from the first flow until the last, joined into batches. */
function batches(samples: Sample[]): Sample[] {
  let left = (1 - TRICKLE) * massOf(samples);
  const last = samples.findIndex(({ value, weight }) => {
    left -= value * weight;
    return left <= 0;
  });
  const flowing = samples.slice(
    samples.findIndex(({ value }) => value > 0),
    last + 1,
  );
  const size = Math.max(1, Math.ceil(flowing.length / MOST_BATCHES));
  return Array.from({ length: Math.ceil(flowing.length / size) }, (_, index) => {
    const batch = flowing.slice(index * size, (index + 1) * size);
    const [from, until] = [batch[0]?.from ?? 0, batch.at(-1)?.until ?? 0];
    return { from, until, value: meanOf(batch), weight: sum(batch, ({ weight }) => weight) };
  });
}

/**
 * The run of samples whose mean has the least relative standard error, among those with enough mass and time. A sample
 * from the start or the emptying adds more scatter than it adds time, so it is left out. This is the marginal standard
 * error rule, applied at both ends.
 */
function flattest(samples: Sample[], leastMass: number, leastTime: number): Sample[] {
  let [best, least] = [[] as Sample[], Number.POSITIVE_INFINITY];
  for (let start = 0; start < samples.length; start++) {
    for (let end = start + LEAST_BATCHES; end <= samples.length; end++) {
      const part = samples.slice(start, end);
      const [mean, mass] = [meanOf(part), massOf(part)];
      // The small constant makes the longest part of a flow without scatter the best.
      const score = (sum(part, ({ value }) => (value / mean - 1) ** 2) / part.length + 1e-8) / part.length;
      const isLong = sum(part, ({ weight }) => weight) >= leastTime;
      if (mass >= leastMass && isLong && score < least) [best, least] = [part, score];
    }
  }
  return best;
}

/** Whether a line that is fitted to the samples rises or falls too much, and by more than their scatter explains. */
function drifts(samples: Sample[], from: number, until: number): boolean {
  const mean = meanOf(samples);
  const place = (sample: Sample) => ((sample.from + sample.until) / 2 - (from + until) / 2) / (until - from);
  const spread = sum(samples, (sample) => place(sample) ** 2);
  const drift = sum(samples, (sample) => place(sample) * (sample.value - mean)) / spread;
  const residuals = samples.map((sample) => ({ ...sample, value: sample.value - drift * place(sample) }));
  const error = (estimate(residuals).error ?? 0) * Math.sqrt(samples.length / spread);
  return Math.abs(drift) > Math.max(MOST_DRIFT * mean, SIGNIFICANT * error);
}
