/** Prints how long a report takes to open and to change frame: `npm run measure -- REPORT`. */

import { launch, Report } from "./browser";

const browser = await launch();
const start = performance.now();
const { page } = await Report.open(browser, process.argv[2] ?? "");
const opening = performance.now() - start;

const changes = await page.evaluate(async () => {
  const slider = document.querySelector<HTMLInputElement>("#time");
  const player = document.querySelector(".player");
  const context = document.querySelector("canvas")?.getContext("webgl2");
  if (!slider || !player || !context) throw new Error("the report has no replay");
  const times = { script: [] as number[], drawn: [] as number[] };
  for (let frame = 0; frame < 9; frame++) {
    const start = performance.now();
    slider.valueAsNumber = frame;
    slider.dispatchEvent(new Event("input"));
    await new Promise((done) => new MutationObserver(done).observe(player, { attributeFilter: ["aria-busy"] }));
    times.script.push(performance.now() - start);
    // Reading a pixel waits for the drawing.
    context.readPixels(0, 0, 1, 1, context.RGBA, context.UNSIGNED_BYTE, new Uint8Array(4));
    times.drawn.push(performance.now() - start);
    await new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)));
  }
  return times;
});
await browser.close();

const median = (times: number[]) => times.sort((a, b) => a - b)[times.length >> 1]?.toFixed();
console.log(`opens in ${opening.toFixed()} ms`);
console.log(`changes frame in ${median(changes.script)} ms of script, ${median(changes.drawn)} ms with drawing`);
