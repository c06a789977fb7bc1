/** The time mean of part of a column, and its standard error. */

import type { Stretches } from "../data";
import { figure } from "../numbers";

/** A column's mean over a stretch of time, and the length of time for which it has values there. */
export interface Sample {
  from: number;
  until: number;
  value: number;
  weight: number;
}

export interface Estimate {
  mean: number;
  /** The standard error, or `null` if the samples are too few or too much alike to give one. */
  error: number | null;
}

/** A standard error needs the equivalent of this many independent samples. */
const LEAST_INDEPENDENT = 5;

export function samplesOf(stretches: Stretches | null, name: string): Sample[] {
  const column = stretches?.columns.find((column) => column.name === name);
  return (column?.means ?? []).flatMap((value, index) => {
    const [from = 0, until = 0] = stretches?.edges.slice(index, index + 2) ?? [];
    return value === null ? [] : [{ from, until, value, weight: column?.spans?.[index] ?? until - from }];
  });
}

export function sum<T>(items: T[], value: (item: T, index: number) => number): number {
  return items.reduce((total, item, index) => total + value(item, index), 0);
}

export function meanOf(samples: Sample[]): number {
  return sum(samples, ({ value, weight }) => value * weight) / sum(samples, ({ weight }) => weight);
}

/**
 * Rows that are close in time are alike, so they tell less than as many independent ones. The variance of the mean is
 * therefore the sum of the autocovariances, cut off where a pair of them is first not positive (Geyer's initial
 * positive sequence). It is never taken to be less than that of independent rows.
 */
export function estimate(samples: Sample[]): Estimate {
  const [mean, count] = [meanOf(samples), samples.length];
  if (count < LEAST_INDEPENDENT) return { mean, error: null };
  if (samples.every(({ value }) => Math.abs(value - mean) <= 1e-12 * Math.abs(mean))) return { mean, error: 0 };
  const total = sum(samples, ({ weight }) => weight);
  const shares = samples.map(({ value, weight }) => ((value - mean) * weight) / total);
  const covariance = (lag: number) => sum(shares, (share, index) => share * (shares[index + lag] ?? 0));
  const independent = covariance(0);
  let [variance, lags] = [-independent, 0];
  for (; lags < count; lags += 2) {
    const pair = covariance(lags) + covariance(lags + 1);
    if (pair <= 0) break;
    variance += 2 * pair;
  }
  // The deviations are from the samples' own mean, which makes each covariance too small by the variance that is sought.
  variance = Math.max(variance, independent) * (1 + Math.max(1, 2 * lags - 1) / count);
  return { mean, error: (count * independent) / variance >= LEAST_INDEPENDENT - 1 ? Math.sqrt(variance) : null };
}

/** `1.234 ± 0.056`, with the mean given to the digits that its error has. */
export function showEstimate({ mean, error }: Estimate): string {
  if (!error) return error === 0 ? `${figure(mean)} ± 0` : figure(mean);
  const digits = 2 + Math.floor(Math.log10(Math.abs(mean))) - Math.floor(Math.log10(error));
  return `${figure(mean, Math.min(10, Math.max(2, digits)))} ± ${figure(error, 2)}`;
}
