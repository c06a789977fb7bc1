// Writes viewer.js and viewer.css into the folder that is given. `cargo xtask viewer` runs this.

import { readFileSync } from "node:fs";
import { build } from "esbuild";

const licence = readFileSync("node_modules/three/LICENSE", "utf8").trim();
const origin = "Granule's report viewer, built from viewer/ by `cargo xtask viewer`.";

await build({
  entryPoints: [
    { in: "src/main.ts", out: "viewer" },
    { in: "src/style.css", out: "viewer" },
  ],
  outdir: process.argv[2],
  bundle: true,
  minify: true,
  target: "es2022",
  legalComments: "none",
  banner: { js: `/*! ${origin} It includes three.js:\n\n${licence}\n*/` },
});
