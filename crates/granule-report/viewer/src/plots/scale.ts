/** An axis: from values to places, and its ticks. */

import { figure, roundDown, scientific } from "../numbers";

export interface Scale {
  /** From 0 to 1 along the axis, or not finite if the value cannot be shown. */
  share(value: number): number;
  /** The value at a share of the axis. */
  value(share: number): number;
  ticks: [value: number, label: string][];
}

function range(values: number[]): [number, number] {
  if (values.length === 0) return [0, 1];
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

/** `isPadded` widens it to whole ticks. */
export function linear(values: number[], isPadded: boolean): Scale {
  let [low, high] = range(values);
  // A constant, but for rounding.
  if (high - low <= 1e-12 * Math.abs(high) + 1e-300) {
    const margin = Math.abs(high) > 1e-300 ? Math.abs(high) / 10 : 1;
    [low, high] = [low === 0 ? 0 : low - margin, high + margin];
  }
  const step = roundDown(high / 2.5 - low / 2.5);
  if (isPadded) [low, high] = [Math.floor(low / step + 0.02) * step, Math.ceil(high / step - 0.02) * step];
  const first = Math.ceil(low / step - 1e-9);
  const count = Math.floor(high / step + 1e-9) - first + 1;
  const digits = Math.min(15, 2 + Math.ceil(Math.log10(Math.max(-low, high, step) / step)));
  const show = step < 1e-4 || step >= 1e6 ? scientific : figure;
  return {
    share: (value) => (value - low) / (high - low),
    value: (share) => low + share * (high - low),
    ticks: Array.from({ length: Math.min(count, 12) }, (_, index) => {
      const value = (first + index) * step;
      return [value, show(value, digits)];
    }),
  };
}

export function logarithmic(values: number[]): Scale {
  const [least, greatest] = range(values.filter((value) => value > 0).map(Math.log10));
  const low = Math.floor(least);
  const decades = Math.max(1, Math.ceil(greatest) - low);
  const stride = Math.ceil(decades / 5);
  return {
    share: (value) => (Math.log10(value) - low) / decades,
    value: (share) => 10 ** (low + share * decades),
    ticks: Array.from({ length: Math.floor(decades / stride) + 1 }, (_, index) => {
      const value = 10 ** (low + index * stride);
      return [value, scientific(value)];
    }),
  };
}
