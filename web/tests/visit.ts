// A visitor: the built site on 127.0.0.1, in headless Chromium.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { after, afterEach, before, beforeEach, describe } from "node:test";
import { context } from "esbuild";
import { type Browser, type BrowserContextOptions, chromium, type Page } from "playwright-core";

export function setting(name: string): string {
  return process.env[name] ?? assert.fail(`${name} is not set: run scripts/test-web`);
}

const server = await context({});
const { port } = await server.serve({
  servedir: setting("VOIGT_SITE"),
  host: "127.0.0.1",
  port: 0,
});
const address = `http://127.0.0.1:${port}/`;
after(() => server.dispose());

export const DESKTOP = { viewport: { width: 1280, height: 800 } };
export const PHONE = { viewport: { width: 360, height: 640 }, isMobile: true, hasTouch: true };

/** On the screen, in pixels. */
export interface Place {
  x: number;
  y: number;
}

/** With WebGPU, the adapter is SwiftShader, whatever the machine has. */
export function launch(hasWebGpu: boolean): Promise<Browser> {
  const gpu = hasWebGpu
    ? ["--enable-unsafe-webgpu", "--use-webgpu-adapter=swiftshader"]
    : ["--disable-gpu"];
  const offline = ["--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"];
  return chromium.launch({ executablePath: setting("VOIGT_CHROMIUM"), args: [...gpu, ...offline] });
}

export class Visit {
  /** Errors in the console, and requests to other hosts. */
  readonly complaints: string[] = [];

  private constructor(readonly page: Page) {}

  static async open(browser: Browser, device: BrowserContextOptions): Promise<Visit> {
    const page = await browser.newPage(device);
    const visit = new Visit(page);
    page.setDefaultTimeout(300_000);
    page.on("pageerror", (error) => visit.complaints.push(error.message));
    page.on("console", (message) => {
      // WebGPU tells of a fault that no error scope caught in a warning.
      const isFault = message.type() === "warning" && /While |invalid/i.test(message.text());
      if (message.type() === "error" || isFault) visit.complaints.push(message.text());
    });
    page.on("request", (request) => {
      if (!request.url().replace("blob:", "").startsWith(address))
        visit.complaints.push(request.url());
    });
    await page.goto(address);
    await visit.settled();
    return visit;
  }

  async settled(): Promise<void> {
    await this.page.waitForSelector('#result[aria-busy="false"]');
  }

  async text(id: string): Promise<string> {
    return (await this.page.textContent(`#${id}`)) ?? "";
  }

  async choose(...paths: string[]): Promise<void> {
    await this.page.setInputFiles("#files", paths);
    await this.settled();
  }

  /** Types into the fields that have these labels. */
  async enter(values: Record<string, string | number>): Promise<void> {
    for (const [label, value] of Object.entries(values)) {
      const field = this.page.getByLabel(label, { exact: true });
      await field.fill(String(value));
      await field.blur();
    }
    await this.settled();
  }

  async press(name: string): Promise<void> {
    await this.page.getByRole("button", { name, exact: true }).click();
    await this.settled();
  }

  async download(): Promise<string> {
    assert.equal(await this.text("error"), "");
    const [file] = await Promise.all([
      this.page.waitForEvent("download"),
      this.press("Download CSV"),
    ]);
    return readFileSync(await file.path(), "utf8");
  }

  async range(): Promise<[low: number, high: number]> {
    const end = async (id: string) => Number(await this.page.inputValue(id));
    return [await end("#low"), await end("#high")];
  }

  /** Where this position is on the plot, half-way up. */
  async placeOf(position: number): Promise<Place> {
    const [low, high] = await this.range();
    const box = (await this.page.locator(".u-over").boundingBox()) ?? assert.fail("no plot");
    return { x: box.x + (box.width * (position - low)) / (high - low), y: box.y + box.height / 2 };
  }

  /** Whether this field is marked as wrong, and has the message in its group. */
  isBlamed(id: string): Promise<boolean> {
    return this.page.locator(`.group:has(#${id}[aria-invalid]) > #field-error`).isVisible();
  }

  /** The value and the position in the middle of the plot, by the keyboard. */
  async readout(): Promise<[value: number, position: number]> {
    await this.page.mouse.move(0, 0);
    await this.page.locator("#plot").press("ArrowRight");
    return this.shown();
  }

  /** The value and the position that the readout has now. */
  async shown(): Promise<[value: number, position: number]> {
    const plain = (await this.text("readout")).replace("×10", "e").replace(/ cm\S*/g, "");
    const digits = plain.replace(/[⁻⁰¹²³⁴-⁹]/g, (sign) =>
      "-0123456789".charAt("⁻⁰¹²³⁴⁵⁶⁷⁸⁹".indexOf(sign)),
    );
    const [value, position] = digits.split(" at ").map(Number);
    return [value ?? NaN, position ?? NaN];
  }
}

/** Gives each of `tests` a new visit without WebGPU, in which the console must stay clean. */
export function eachInNewVisit(
  name: string,
  device: BrowserContextOptions,
  tests: (visit: () => Visit) => void,
): void {
  describe(name, () => {
    let browser: Browser;
    let visit: Visit;
    before(async () => {
      browser = await launch(false);
    });
    beforeEach(async () => {
      visit = await Visit.open(browser, device);
    });
    afterEach(async () => {
      await visit.page.close();
      assert.deepEqual(visit.complaints, []);
    });
    after(() => browser.close());
    tests(() => visit);
  });
}

/** What `voigt spectrum` prints, by the sum that takes no short cut. */
export function command(paths: string[], options: string): string {
  const exact = "--quiet --device cpu --precision f64 --method direct";
  const words = ["spectrum", ...paths, ...`${exact} ${options}`.trim().split(" ")];
  const limits = { timeout: 120_000, maxBuffer: 1 << 28 };
  return execFileSync(setting("VOIGT_COMMAND"), words, {
    encoding: "utf8",
    stdio: "pipe",
    ...limits,
  });
}

export function table(csv: string): { heading?: string; points: number[]; values: number[] } {
  const [heading, ...rows] = csv.trim().split("\n");
  const column = (index: number) => rows.map((row) => Number(row.split(",")[index]));
  return { heading, points: column(0), values: column(1) };
}

/** The contract of a spectrum: relative at each point, down to 1e-12 of the peak. */
export function assertAgrees(foundCsv: string, expectedCsv: string, tolerance: number): void {
  const [found, expected] = [table(foundCsv), table(expectedCsv)];
  assert.equal(found.heading, expected.heading);
  assert.deepEqual(found.points, expected.points);
  const floor = 1e-12 * expected.values.reduce((most, value) => Math.max(most, value), 0);
  assert.ok(floor > 0, "the spectrum is empty");
  const worst = expected.values.reduce(
    (most, value, i) =>
      Math.max(most, Math.abs((found.values[i] ?? NaN) - value) / Math.max(value, floor)),
    0,
  );
  assert.ok(worst <= tolerance, `the error is ${worst}`);
}
