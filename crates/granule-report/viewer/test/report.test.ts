/** Reports as a reader sees them. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { place } from "../src/plots/catalogue";
import { launch, type Report } from "./browser";
import { contents, eachChanges, granule, read, write } from "./desk";

const MARKUP = "</script><!--<img src=x onerror=alert(1)>";
const SCENE = `Scene(
  duration: 0.4,
  output: (every: 0.05),
  materials: {
    "${MARKUP}": (density: 2500, stiffness: Linear(3000), restitution: 0.2, friction: 0.5),
    "ore": (density: 3700, stiffness: Linear(3000), restitution: 0.2, friction: 0.5),
  },
  bodies: {
    "${MARKUP}": (shape: Box(min: (-0.1, -0.1, -0.01), max: (0.1, 0.1, 0)), material: "ore"),
  },
  sinks: { "${MARKUP}": Sphere(centre: (1, 0, 0), radius: 0.1) },
  particles: [
    Fill(region: Box(min: (-0.06, -0.04, 0), max: (0, 0.04, 0.1)), count: 60, sizes: Single(0.012), material: "ore"),
    Fill(region: Box(min: (0, -0.04, 0), max: (0.06, 0.04, 0.1)), count: 60, sizes: Single(0.009), material: "${MARKUP}"),
  ],
)`;

const edit = (file: string, change: (text: string) => string) => write(file, change(contents(file)));

write("scene.ron", SCENE);
granule("run scene.ron --out resolved --threads 1");
granule("run scene.ron --out reduced --threads 1 --set reduction=Aggregates()");
const failure = { status: "failed", error: `error ${MARKUP}`, warnings: [`warning ${MARKUP}`] };
edit("reduced/summary.json", (text) => JSON.stringify({ ...JSON.parse(text), ...failure }));
edit("reduced/series.csv", (text) => text.replace("summed_overlap", "unheard_of"));
granule("report reduced");

test("every control of a run changes the picture", () =>
  read("reduced", async (report) => {
    const { page } = report;
    await eachChanges(report, [
      () => page.fill("#time", "1"),
      () => page.selectOption("#colour", "size"),
      () => page.selectOption("#colour", "material"),
      () => page.selectOption("#colour", "reduced"),
      () => page.uncheck("#bodies"),
      () => page.selectOption("#cut-axis", "x"),
      () => page.fill("#cut", "120"),
      () => page.check("#cut-flip"),
      () => page.dragAndDrop("canvas", "canvas", { targetPosition: { x: 700, y: 300 } }),
    ]);
    await page.click("#play");
    await page.locator("#moment", { hasText: "0.4 s" }).waitFor();
  }));

test("names stay text", () =>
  read("reduced", async (report) => {
    await report.page.selectOption("#colour", "material");
    await report.settle();
    for (const [selector, text] of [
      [".legend", MARKUP],
      [".notices", `error ${MARKUP}`],
      [".notices", `warning ${MARKUP}`],
      ["#plots", `Force on ${MARKUP}`],
      ["#plots", `Flow into ${MARKUP}`],
      ["#settings pre", MARKUP],
    ] as const) {
      assert.ok((await report.text(selector)).includes(text), `${selector} lacks ${text}`);
    }
    assert.equal(await report.page.locator("img").count(), 0);
  }));

test("every column of a run has its plot, and every measure its unit", () => {
  const region = "region: Sphere(centre: (0, 0, 0), radius: 1)";
  const measures = `measures: {
    "a": Repose(), "b": Mass(${region}), "c": Flow(point: (0, 0, 0), normal: (1, 0, 0)),
    "d": Load(body: "${MARKUP}"), "e": Mixing(by: Material(name: "ore")), "f": Residence(${region}),
    "g": Bulk(${region}), "h": Sizes(flow: "c"), "i": Wear(body: "${MARKUP}", law: Archard(coefficient: 1)),
    "j": Blockage(),
  },`;
  const spin = "motion: Spin(centre: (0, 0, 0), axis: (0, 0, 1), speed: 1), shape:";
  write("measured.ron", SCENE.replace("output:", `${measures} output:`).replace("shape:", spin));
  granule("run measured.ron --out measured --threads 1 --set duration=0");
  const columns = contents("measured/series.csv").split("\n")[0]?.split(",").slice(1) ?? [];
  for (const column of columns) assert.notEqual(place(column).group, "Other", column);
  const units = columns.filter((column) => column.startsWith("measure_")).map((column) => place(column).unit);
  assert.equal(
    units.join(),
    "degrees,kg,,kg/s,kg/s,kg/s,kg,N,N,N,N m,N m,N m,N m,W,,,s,s,s,s,s,kg/m³,,kg,m,m,m,J,J,m³,m,m³/s,m/s,m,m,m,,s,m,m,m,kg",
  );
  assert.equal(place("estimated_error").group, "Reduction");
});

test("a wear map is drawn by each quantity, with the greatest depth of the summary", () => {
  const measures = `measures: {"liner": Wear(body: "${MARKUP}", law: Archard(coefficient: 1e-9))},`;
  write("worn.ron", SCENE.replace("output:", `${measures} output:`));
  granule("run worn.ron --out worn --threads 1");
  return read("worn", async (report) => {
    const depth = JSON.parse(contents("worn/summary.json")).measures.liner.greatest_depth;
    const shown = Number((await report.text("#surfaces .captions")).split(" ")[2]);
    assert.ok(Math.abs(shown / depth - 1) < 0.01, `${shown} against ${depth}`);
    const pictures = new Set<string>();
    for (const quantity of ["depth", "impact_energy", "pressure"]) {
      await report.page.selectOption("#surfaces select", quantity);
      await report.settle();
      const canvas = report.page.locator("#surfaces canvas");
      pictures.add((await canvas.screenshot({ style: ".picture > div { visibility: hidden }" })).toString("base64"));
    }
    assert.equal(pictures.size, 3);
  });
});

test("a sheared packing can be replayed, coloured and cut", () => {
  granule("shear --dim 2 --count 200 --fraction 0.87 --points 4 --threads 1 --out sheared");
  return read("sheared", async (report) => {
    await eachChanges(report, [
      () => report.page.fill("#time", "2"),
      () => report.page.selectOption("#colour", "contacts"),
      () => report.page.selectOption("#cut-axis", "y"),
    ]);
    assert.equal(await report.text(".captions"), "strain 0.02 · 200 particles");
    assert.match(await report.text("#plots"), /Deviatoric stress/);
  });
});

test("a comparison shows its figures, both curves, and both replays in step", () => {
  granule("compare resolved reduced --out compared");
  return read("compared", async (report) => {
    const panes = async () => [await report.picture(0, 0.49), await report.picture(0.51, 1)];
    const before = await panes();
    await report.page.fill("#time", "1");
    assert.ok((await panes()).every((pane) => !before.includes(pane)));
    await eachChanges(report, [
      () => report.page.selectOption("#colour", "material"),
      () => report.page.selectOption("#cut-axis", "z"),
    ]);
    assert.match(await report.text("#figures"), /speed-up/);
    assert.equal(await report.page.locator("svg[aria-label='Kinetic energy'] path").count(), 2);
  });
});

test("without WebGL the plots and the text still show", async (context) => {
  const limited = await launch("--disable-3d-apis");
  context.after(() => limited.close());
  const look = async (report: Report) => {
    assert.match(await report.text("#replay"), /needs WebGL/);
    assert.match(await report.text("#plots"), /Kinetic energy.*Unheard of/s);
    assert.match(await report.text("#settings"), /time_step.*duration/s);
    assert.equal(await report.text(".badge"), "failed");
  };
  await read("reduced", look, { through: limited });
});
