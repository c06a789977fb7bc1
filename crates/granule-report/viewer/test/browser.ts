/** Opening a report in headless Chromium, and noting all that it should not do. */

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Browser, chromium, type Page } from "playwright-core";

function executable(): string {
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const folders = (process.env.PATH ?? "").split(delimiter);
  const found =
    process.env.CHROMIUM ?? names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  if (!found) throw new Error("there is no chromium on PATH; install it, or give its path in CHROMIUM");
  return found;
}

/** WebGL is drawn in software, so that no graphics card is needed. */
export function launch(...flags: string[]): Promise<Browser> {
  const args = ["--enable-unsafe-swiftshader", "--disable-quic", "--disable-sync", ...flags];
  return chromium.launch({ executablePath: executable(), args });
}

export class Report {
  /** Console errors, exceptions, dialogs and requests. */
  readonly faults: string[] = [];

  private constructor(readonly page: Page) {}

  static async open(browser: Browser, file: string): Promise<Report> {
    const page = await browser.newPage({ viewport: { width: 1280, height: 860 }, offline: true });
    const report = new Report(page);
    const address = pathToFileURL(file).href;
    page.setDefaultTimeout(120_000);
    page.on("console", (message) => message.type() === "error" && report.faults.push(message.text()));
    page.on("pageerror", (error) => report.faults.push(String(error)));
    page.on("request", (request) => request.url() !== address && report.faults.push(request.url()));
    page.on("dialog", (dialog) => {
      report.faults.push(`dialog: ${dialog.message()}`);
      void dialog.dismiss();
    });
    await page.goto(address);
    await report.settle();
    return report;
  }

  async settle(): Promise<void> {
    await this.page.locator("[aria-busy=true]").waitFor({ state: "detached" });
    await this.page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
  }

  /** The canvas, or a share of its width. Text over it is hidden, so that only the drawing can differ. */
  async picture(from = 0, to = 1): Promise<string> {
    await this.page.evaluate(() => scrollTo(0, 0));
    await this.settle();
    const box = await this.page.locator("canvas").boundingBox();
    if (!box) throw new Error("there is no canvas");
    const clip = { ...box, x: box.x + from * box.width, width: (to - from) * box.width };
    return (await this.page.screenshot({ clip, style: ".picture > div { visibility: hidden }" })).toString("base64");
  }

  text(selector: string): Promise<string> {
    return this.page.locator(selector).innerText();
  }
}
