/** What a reader must be able to do at a desk, with mouse and keyboard, and on a phone, with a finger. */

import assert from "node:assert/strict";
import { test } from "node:test";
import type { Locator } from "playwright-core";
import { DESKTOP, PHONE, type Report } from "./browser";
import { eachChanges, granule, read, write } from "./desk";

const MATERIALS = `materials: {"ore": (density: 3700, stiffness: Linear(3000), restitution: 0.1, friction: 0.9, rolling: 0.3)}`;
const fill = (x: number) =>
  `Fill(region: Box(min: (${x}, -0.025, 0.002), max: (${x + 0.05}, 0.025, 0.05)), count: 25, sizes: Single(0.012), material: "ore")`;
const TABLE = `"table": (shape: Box(min: (-0.2, -0.1, -0.01), max: (0.2, 0.1, 0)), material: "ore")`;

const BELT = `"belt": (shape: Box(min: (0.05, -0.1, 0), max: (0.2, 0.1, 0.001)), material: "ore", motion: Belt(velocity: (0, 0.02, 0)))`;

// Two heaps settle, one of them on a slow belt, and rest for most of the run.
write(
  "heaps.ron",
  `Scene(duration: 2, output: (every: 0.05), ${MATERIALS}, bodies: {${TABLE}, ${BELT}}, particles: [${fill(-0.15)}, ${fill(0.1)}])`,
);
granule("run heaps.ron --out heaps --threads 1");
granule("run heaps.ron --out merged --threads 1 --set reduction=Aggregates()");
const printed = granule("compare heaps merged --from 1 --out both");

// One heap stays, and the other misses the table and falls for 20 m.
write(
  "spill.ron",
  `Scene(duration: 2, output: (every: 0.2), ${MATERIALS}, bodies: {${TABLE}}, particles: [${fill(-0.15)}, ${fill(0.2)}])`,
);
granule("run spill.ron --out spill --threads 1");

const link = (x: number) =>
  `(shape: Box(min: (${x}, 0, 0), max: (${x + 0.1}, 0.02, 0.02)), material: "ore", motion: Free())`;
write(
  "arm.ron",
  `Scene(duration: 0.02, particles: [], ${MATERIALS}, bodies: {"a": ${link(0)}, "b": ${link(0.2)}}, joints: {
    "the \\"elbow\\"": Hinge(body: "a", point: (0, 0, 0), axis: (0, 1, 0)),
    "ram": Slider(body: "b", axis: (0, 0, 1)),
  })`,
);
granule("run arm.ron --out arm --threads 1");

// So many rows are thinned to their extremes. From 2 to 8 s the flow is 10 kg/s in one row of five, so its mean is 2.
const flow = (row: number) => (row > 4000 && row <= 16000 && row % 5 === 0 ? 10 : 0);
const rows = Array.from({ length: 20001 }, (_, row) => `${row / 2000},${flow(row)},${row / 1000},0`);
write("long/series.csv", `time,flow_bin,kinetic_energy,flow_spare\n${rows.join("\n")}\n`);
granule("report long");

async function box(locator: Locator) {
  const found = await locator.boundingBox();
  assert.ok(found, `${locator} is not shown`);
  return found;
}

/** A plot, scrolled into view, with the place on the screen of each time that its axis names. */
async function plot({ page }: Report, title: string) {
  const chart = page.locator(".chart", { hasText: title });
  await chart.scrollIntoViewIfNeeded();
  const { y, height } = await box(chart.locator("> svg"));
  const at = async (time: number) => {
    const tick = await box(chart.locator(`text[text-anchor=middle]:text-is("${time}")`));
    return { x: tick.x + tick.width / 2, y: y + height / 2 };
  };
  return { chart, at };
}

function numbers(text: string): number[] {
  return (text.match(/\d[\d.]*(e-?\d+)?/g) ?? []).map(Number);
}

/** The hues, in twelfths of the circle, of the strongly coloured pixels in each half of the picture. */
async function hues(report: Report): Promise<number[][]> {
  return report.page.evaluate(
    async (png) => {
      const image = new Image();
      image.src = `data:image/png;base64,${png}`;
      await image.decode();
      const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
      context?.drawImage(image, 0, 0);
      return [0, image.width / 2].map((left) => {
        const pixels = context?.getImageData(left, 0, image.width / 2, image.height).data ?? [];
        const counts = new Array(12).fill(0);
        for (let place = 0; place < pixels.length; place += 4) {
          const [red = 0, green = 0, blue = 0] = pixels.slice(place, place + 3);
          const [x, y] = [red - (green + blue) / 2, 0.866 * (green - blue)];
          if (Math.hypot(x, y) > 60) counts[Math.floor((Math.atan2(y, x) / Math.PI + 2) * 6) % 12]++;
        }
        return counts.flatMap((count, hue) => (count > 20 ? [hue] : []));
      });
    },
    await report.picture(),
  );
}

for (const [name, screen] of Object.entries({ desktop: DESKTOP, phone: PHONE })) {
  const on = (title: string, folder: string, look: (report: Report) => Promise<void>) =>
    test(`${name}: ${title}`, () => read(folder, look, { screen }));

  on("a comparison keeps its numbers whole, and says which run was faster", "both", async (report) => {
    const broken = await report.page.evaluate(() =>
      [...document.querySelectorAll("td + td, .tiles dd, .whole")]
        .flatMap((cell) => [...cell.childNodes])
        .flatMap((text) =>
          [...(text.nodeValue ?? "").matchAll(/-?\d[\d.e%-]*/g)].flatMap((number) => {
            const range = new Range();
            range.setStart(text, number.index);
            range.setEnd(text, number.index + number[0].length);
            const isCut =
              text.parentElement?.closest(".figures") && range.getBoundingClientRect().right > innerWidth - 20;
            return range.getClientRects().length > 1 || isCut ? [number[0]] : [];
          }),
        ),
    );
    assert.deepEqual(broken, []);
    assert.equal(await report.page.evaluate(() => document.documentElement.scrollWidth), screen.viewport.width);
    const verdict = await report.text("#verdict");
    assert.match(verdict, /(was faster than \w+, by a factor of [\d.]+|equally fast): simulating from 1 to 2 s took/);
    assert.ok(printed.includes(verdict));
  });

  on("a plot gives its values and its true means to a pointer and to the keyboard", "long", async (report) => {
    const { keyboard } = report.page;
    const flows = await plot(report, "Flow into bin");
    await report.drag(await flows.at(4), await flows.at(6));
    const [mean = 0, error = 0, from = 0, until = 0] = numbers(await flows.chart.locator(".means").innerText());
    assert.ok(Math.abs(mean - 2) < 0.01 && error > 0 && error < 0.05, `${mean} ± ${error}`);
    assert.ok(Math.abs(from - 4) < 0.05 && Math.abs(until - 6) < 0.05, `from ${from} to ${until}`);

    const energy = await plot(report, "Kinetic energy");
    const values = async () => numbers(await energy.chart.locator(".values").innerText());
    await report.tap(await energy.at(6));
    const [value = 0, time = 0] = await values();
    assert.ok(Math.abs(time - 6) < 0.05 && Math.abs(value - 2 * time) < 0.01, `${value} at ${time}`);
    await energy.chart.locator("> svg").focus();
    await keyboard.press("End");
    assert.deepEqual(await values(), [20, 10]);
    await keyboard.press("Shift+Home");
    assert.match(await energy.chart.locator(".means").innerText(), /^Mean 10 J from 0 to 10 s; too short or unsteady/);
    await keyboard.press("Escape");
    assert.equal(await energy.chart.locator(".means").innerText(), "");
  });

  on("the head has each sink's steady flow, or says that there is none", "long", async (report) => {
    const [bin = "", spare] = await report.page.locator("#flows > div").allInnerTexts();
    const [mean = 0, , from = 0, until = 0] = numbers(bin);
    assert.match(bin, /^Steady flow into bin\s.* ± .* kg\/s\s+from .* s$/);
    assert.ok(Math.abs(mean - 2) < 0.005 && from >= 2 && until <= 8 && until - from > 5, bin);
    assert.match(spare ?? "", /^Steady flow into spare\sNone\s+nothing entered$/);
  });

  on("keys turn, move and zoom the view, and the legend is clear of the scale bar", "heaps", async (report) => {
    const { page } = report;
    const [legend, gauges] = [await box(page.locator(".legend")), await box(page.locator(".gauges"))];
    assert.ok(legend.y >= gauges.y + gauges.height);
    const press = (key: string) => () => page.locator("canvas").press(key);
    await press("0")();
    const opening = await report.picture();
    await eachChanges(report, ["ArrowLeft", "ArrowUp", "Shift+ArrowRight"].map(press));
    for (const [key, isCloser] of [["+", true] as const, ["-", false] as const]) {
      const before = await report.pixelsPerMetre();
      await press(key)();
      assert.equal((await report.pixelsPerMetre()) > before, isCloser);
    }
    await press("0")();
    assert.ok((await report.picture()) === opening);
  });

  on("a drag turns the view, and a swipe scrolls past it", "heaps", async (report) => {
    await report.picture();
    const { x, y, width, height } = await box(report.page.locator("canvas"));
    const middle = { x: x + width / 2, y: y + Math.min(height / 2, 150) };
    await eachChanges(report, [() => report.drag(middle, { ...middle, x: middle.x + 80 })]);
    const before = await report.page.evaluate(() => scrollY);
    await report.drag(middle, { ...middle, y: middle.y - 120 });
    assert.equal((await report.page.evaluate(() => scrollY)) > before + 50, screen.hasTouch);
  });

  on("a resting pile has the colour of rest, until the reader narrows the range", "heaps", async (report) => {
    // The particles drop by a few centimetres, which gives them some tenths of a metre a second.
    const top = Number(await report.page.inputValue("#top-speed"));
    assert.ok(top > 0.1 && top < 1, `the colours end at ${top} m/s`);
    assert.deepEqual(await hues(report), [[7], [7]]);
    await eachChanges(report, [() => report.page.fill("#time", "1"), () => report.page.fill("#top-speed", "0.02")]);
    assert.match(await report.text(".legend"), /≥ 0.02 m\/s/);
    await report.page.fill("#top-speed", "-1");
    await report.settle();
    assert.equal(numbers(await report.text(".legend")).at(-1), top);
  });

  on("each rigid aggregate has its own colour", "merged", async (report) => {
    await report.page.selectOption("#colour", { label: "Rigid aggregate" });
    const [left = [], right = []] = await hues(report);
    assert.ok(left.length > 0 && right.length > 0 && left.join() !== right.join(), `${left} and ${right}`);
    assert.match(await report.text(".legend"), /One colour for each rigid aggregate/);
  });

  on("the opening view frames the machine, and not what it spilled", "spill", async (report) => {
    const { width, height } = await box(report.page.locator("canvas"));
    const table = 0.4 * (await report.pixelsPerMetre());
    assert.ok(table > 0.5 * Math.min(width, height) && table < width, `the table is ${table} pixels long`);
  });

  on("a joint's plots have the units of its kind", "arm", async (report) => {
    const titles = await report.page.locator(".chart h4").allTextContents();
    const hinge = ["anglerad", "angular speedrad/s", "motor's torqueN m"].map((end) => `the "elbow": ${end}`);
    for (const title of [...hinge, "ram: positionm", "ram: speedm/s", "ram: motor's forceN"]) {
      assert.ok(titles.includes(title), `${titles} lack ${title}`);
    }
  });
}
