/** Lays out the report. */

import { readContent } from "./data";
import { html } from "./dom";
import { figuresSection } from "./page/figures";
import { header, headline } from "./page/header";
import { notices, thinning } from "./page/notices";
import { settingsSection } from "./page/settings";
import { Plots } from "./plots/section";
import { replaySection } from "./replay/section";
import { surfacesSection } from "./surfaces/section";

const content = readContent();
const plots = new Plots(content.runs);
const sections = [
  replaySection(content.runs, (moment) => plots.mark(moment)),
  surfacesSection(content.runs),
  content.comparison && figuresSection(content.comparison, content.runs),
  plots.element,
  settingsSection(content.runs),
].filter((section) => section !== null);
const notes = thinning(content.runs);
if (notes) sections[0]?.append(notes);

document.title = `${content.title} · Granule report`;
document.body.append(
  header(content, sections),
  html("main", {}, headline(content), notices(content.runs), sections),
  html("footer", {}, `Written by Granule ${content.version}. The replay is drawn with three.js (MIT licence).`),
);
