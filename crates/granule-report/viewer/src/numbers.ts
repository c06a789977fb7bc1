/** Numbers for people to read. */

/** Counts in full, and all else to a few significant digits. */
export function figure(value: number, digits = 4): string {
  const size = Math.abs(value);
  if (Number.isInteger(value) && size < 1e9) return (value + 0).toLocaleString("en");
  if (size < 1e-4 || size >= 1e6) return scientific(value, digits);
  return value.toLocaleString("en", { maximumSignificantDigits: digits });
}

export function scientific(value: number, digits = 4): string {
  return value === 0 ? "0" : value.toExponential(digits - 1).replace(/\.?0*e\+?/, "e");
}

export function duration(seconds: number): string {
  if (seconds < 120) return `${figure(seconds, 3)} s`;
  return seconds < 7200 ? `${figure(seconds / 60, 3)} min` : `${figure(seconds / 3600, 3)} h`;
}

export function length(metres: number): string {
  if (metres < 1e-3) return `${figure(metres * 1e6, 3)} µm`;
  return metres < 1 ? `${figure(metres * 1e3, 3)} mm` : `${figure(metres, 3)} m`;
}

/** The greatest of 1, 2 or 5 times a power of ten that is no more than `limit`. */
export function roundDown(limit: number): number {
  const power = 10 ** Math.floor(Math.log10(limit));
  return power * ([5, 2].find((factor) => factor * power <= limit) ?? 1);
}

/** `kinetic_energy` as `Kinetic energy`. */
export function words(key: string): string {
  return key.charAt(0).toUpperCase() + key.slice(1).replaceAll("_", " ");
}
