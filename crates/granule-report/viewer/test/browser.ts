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

export const DESKTOP = { viewport: { width: 1280, height: 860 }, hasTouch: false, isMobile: false };
export const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };

interface Point {
  x: number;
  y: number;
}

export class Report {
  /** Console errors, exceptions, dialogs and requests. */
  readonly faults: string[] = [];

  private constructor(
    readonly page: Page,
    private readonly hasTouch: boolean,
  ) {}

  static async open(browser: Browser, file: string, screen = DESKTOP): Promise<Report> {
    const page = await browser.newPage({ ...screen, offline: true });
    const report = new Report(page, screen.hasTouch);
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
    await this.page.locator("canvas").evaluate((canvas) => canvas.scrollIntoView({ block: "center" }));
    await this.settle();
    const box = await this.page.locator("canvas").boundingBox();
    if (!box) throw new Error("there is no canvas");
    const clip = { ...box, x: box.x + from * box.width, width: (to - from) * box.width };
    return (await this.page.screenshot({ clip, style: ".picture > div { visibility: hidden }" })).toString("base64");
  }

  /** The scale of the picture, as its scale bar gives it. */
  async pixelsPerMetre(): Promise<number> {
    await this.settle();
    const [length, unit] = (await this.text(".gauges div")).split(" ");
    const pixels = await this.page.locator(".gauges div").evaluate((bar) => bar.getBoundingClientRect().width);
    return pixels / (Number(length) * (unit === "mm" ? 1e-3 : 1));
  }

  tap({ x, y }: Point): Promise<void> {
    return this.hasTouch ? this.page.touchscreen.tap(x, y) : this.page.mouse.click(x, y);
  }

  /** Drags with a finger if the screen takes touches, and otherwise with the mouse. */
  async drag(from: Point, to: Point): Promise<void> {
    const steps = 4;
    if (this.hasTouch) {
      const session = await this.page.context().newCDPSession(this.page);
      for (let step = 0; step <= steps; step++) {
        const point = { x: from.x + ((to.x - from.x) * step) / steps, y: from.y + ((to.y - from.y) * step) / steps };
        await session.send("Input.dispatchTouchEvent", {
          type: step ? "touchMove" : "touchStart",
          touchPoints: [point],
        });
      }
      await session.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
    } else {
      await this.page.mouse.move(from.x, from.y);
      await this.page.mouse.down();
      await this.page.mouse.move(to.x, to.y, { steps });
      await this.page.mouse.up();
    }
    await this.settle();
  }

  text(selector: string): Promise<string> {
    return this.page.locator(selector).innerText();
  }
}
