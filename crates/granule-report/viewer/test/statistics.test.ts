/** Standard errors and steady flows, against series whose true values are known. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { estimate, type Sample, sum } from "../src/plots/statistics";
import { steadyFlow, whyUnsteady } from "../src/plots/steady";

/** Noise of unit variance, in which each value keeps the share `memory` of the one before. */
function noise(seed: number, memory: number): () => number {
  let [state, last] = [seed, 0];
  return () => {
    state = (state * 48271) % 2147483647;
    last = memory * last + Math.sqrt(12 * (1 - memory ** 2)) * (state / 2147483647 - 0.5);
    return last;
  };
}

/** Rows over 10 s, each with the value at its middle. */
function series(rows: number, value: (time: number) => number): Sample[] {
  const weight = 10 / rows;
  return Array.from({ length: rows }, (_, row) => ({
    from: row * weight,
    until: (row + 1) * weight,
    value: value((row + 0.5) * weight),
    weight,
  }));
}

test("the standard error is the scatter of the mean, however alike the rows are", () => {
  for (const memory of [0, 0.5, 0.9]) {
    const next = noise(12345, memory);
    const errors = Array.from({ length: 200 }, () => estimate(series(500, next)).error);
    const squares = errors.flatMap((error) => (error === null ? [] : error ** 2));
    assert.ok(squares.length > 190);
    const exact = Math.sqrt((1 + memory) / (1 - memory) / 500);
    const found = Math.sqrt(sum(squares, (square) => square) / squares.length);
    assert.ok(Math.abs(found / exact - 1) < 0.15, `${found} is not ${exact}`);
  }
  assert.equal(estimate(series(500, (time) => time)).error, null);
  assert.equal(estimate(series(3, noise(12345, 0))).error, null);
});

test("a steady flow leaves out the start and the emptying", () => {
  const silo = (time: number) => 2 * Math.max(0, Math.min(time - 1, 1, (8 - time) / 2));
  const exact = steadyFlow(series(50, silo));
  assert.deepEqual([exact?.mean, exact?.from, exact?.until], [2, 2, 6]);
  for (const rows of [50, 2000]) {
    const next = noise(12345, 0);
    let covered = 0;
    for (let trial = 0; trial < 40; trial++) {
      const found = steadyFlow(series(rows, (time) => silo(time) * (1 + 0.007 * Math.sqrt(rows) * next())));
      assert.ok(found?.error && found.from > 1.5 && found.until < 6.7, JSON.stringify(found));
      covered += Number(Math.abs(found.mean - 2) < 2 * found.error);
    }
    assert.ok(covered >= 34, `the true flow is within two standard errors in ${covered} of 40`);
  }
});

test("a flow that grows, dwindles, comes in one lump or never comes is not steady", () => {
  const next = noise(12345, 0);
  for (const flow of [
    (time: number) => time,
    (time: number) => Math.exp(-time / 2) * (1 + 0.05 * next()),
    (time: number) => Number(Math.abs(time - 5) < 0.3),
    () => 0,
  ]) {
    assert.equal(steadyFlow(series(50, flow)), null, String(flow));
  }
});

test("noise seldom makes the end of a ramp look steady, and a lack of rows is called that", () => {
  const next = noise(4711, 0);
  const ramps = Array.from({ length: 100 }, () => steadyFlow(series(50, (time) => time * (1 + 0.1 * next()))));
  const steady = ramps.filter((found) => found !== null).length;
  assert.ok(steady <= 5, `${steady} of 100 ramps are steady`);
  assert.match(whyUnsteady(series(4, () => 1)), /too few rows/);
  assert.match(whyUnsteady(series(50, (time) => time)), /did not stay level/);
});
