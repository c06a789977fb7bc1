/** A temporary folder in which reports are written, and the browser that reads them. `GRANULE` is the executable. */

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { after } from "node:test";
import { DESKTOP, launch, Report } from "./browser";

const desk = mkdtempSync(join(tmpdir(), "granule-"));
const executable = resolve(process.env.GRANULE ?? "../../../target/debug/granule");
const browser = await launch();
after(async () => {
  await browser.close();
  rmSync(desk, { recursive: true });
});

export function granule(words: string): string {
  return execFileSync(executable, words.split(" "), { cwd: desk, stdio: "pipe", encoding: "utf8" });
}

export function contents(file: string): string {
  return readFileSync(join(desk, file), "utf8");
}

export function write(file: string, text: string): void {
  mkdirSync(dirname(join(desk, file)), { recursive: true });
  writeFileSync(join(desk, file), text);
}

/** Looks at a folder's report, which must cause no console error and no request. */
export async function read(
  folder: string,
  look: (report: Report) => Promise<void>,
  { screen = DESKTOP, through = browser } = {},
): Promise<void> {
  const report = await Report.open(through, join(desk, folder, "report.html"), screen);
  await look(report);
  assert.deepEqual(report.faults, []);
  await report.page.close();
}

/** Asserts that each action gives a picture that has not been seen before. */
export async function eachChanges(report: Report, actions: (() => Promise<unknown>)[]): Promise<void> {
  const seen = [await report.picture()];
  assert.ok(seen.includes(await report.picture()), "the picture changes by itself");
  for (const action of actions) {
    await action();
    const picture = await report.picture();
    assert.ok(!seen.includes(picture), `no new picture after ${action}`);
    seen.push(picture);
  }
}
