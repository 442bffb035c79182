// The page, as a visitor uses it.

import assert from "node:assert/strict";
import { readdirSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { after, afterEach, before, describe, test } from "node:test";
import type { Browser } from "playwright-core";
import { band, real, withRealLists, write } from "./lists";
import { assertAgrees, command, DESKTOP, launch, table, Visit } from "./visit";
import "./phone";
import "./pointing";
import "./returning";
import "./typing";

/** Runs `tests` in one visit, in which the console must stay clean. */
function inBrowser(hasWebGpu: boolean, tests: (visit: () => Visit) => void): void {
  describe(hasWebGpu ? "with WebGPU" : "without WebGPU", () => {
    let browser: Browser;
    let visit: Visit;
    before(async () => {
      browser = await launch(hasWebGpu);
      visit = await Visit.open(browser, DESKTOP);
    });
    afterEach(() => assert.deepEqual(visit.complaints.splice(0), []));
    after(() => browser.close());
    spectra(() => visit, hasWebGpu);
    tests(() => visit);
  });
}

function spectra(visit: () => Visit, hasWebGpu: boolean): void {
  const tolerance = hasWebGpu ? 1e-5 : 1e-8;

  test("it opens on the CO band, and says what computed it", async () => {
    assert.equal(await visit().text("error"), "");
    assert.match(await visit().text("list-summary"), /120 lines of CO/);
    assert.match(
      await visit().text("processor"),
      hasWebGpu ? /software.*swiftshader/i : /CPU: this browser has no WebGPU/,
    );
    assert.match(await visit().text("timing"), hasWebGpu ? /ms, in f32/ : /ms, in f64/);
    const [value, position] = await visit().readout();
    assert.ok(value > 0 && position > 2000 && position < 2300, `${value} at ${position}`);
  });

  test("the plot and the download end on the slider's last value", async () => {
    const [{ page }, list] = [visit(), write("many.csv", band(25_000))];
    await visit().choose(list);
    await visit().enter({ "Pressure (atm)": 0.5, From: 2104, To: 2105 });
    await page.getByLabel("Temperature slider").evaluate((slider: HTMLInputElement) => {
      for (slider.value = "300"; slider.valueAsNumber < 900; ) {
        slider.stepUp(20);
        slider.dispatchEvent(new Event("input"));
      }
    });
    await visit().settled();
    const expected = command([list], "-T 900 -p 0.5 --range 2104 2105");
    assertAgrees(await visit().download(), expected, tolerance);
    const [{ points, values }, [value, position]] = [table(expected), await visit().readout()];
    const ratio = value / (values[points.findIndex((point) => point > position - 1e-9)] ?? NaN);
    assert.ok(Math.abs(ratio - 1) < 1e-4, `the readout is ${ratio} of the command's`);
  });

  test("a real list's download agrees with the command", withRealLists, async () => {
    const list = real("co_2000_2300.par");
    await visit().choose(list);
    await visit().enter({ "Temperature (K)": 1000, "Pressure (atm)": 0.5, From: 2000, To: 2300 });
    assertAgrees(
      await visit().download(),
      command([list], "-T 1000 -p 0.5 --range 2000 2300"),
      tolerance,
    );
  });

  test("a damaged file names its line, and its name stays text", async () => {
    await visit().choose(write("<b>bad.csv", `${band(3)}5,1,21x0,1e-21,0,0.06,0.07,0.7,0\n`));
    assert.match(await visit().text("error"), /^error: <b>bad\.csv, line 5: /);
    assert.equal(await visit().text("list-name"), "<b>bad.csv");
    await visit().press("CO example");
    assert.equal(await visit().text("error"), "");
  });
}

inBrowser(true, (visit) => {
  test("the check of the GPU passes", async () => {
    await visit().press("Check this GPU");
    await visit().page.getByRole("button", { name: "Copy the report" }).waitFor();
    assert.match(
      await visit().text("report"),
      /software driver.*spectrum, cut wings.*contract holds\.$/s,
    );
  });

  test("a line beyond the range of a GPU's numbers is plotted by the CPU, with a note", async () => {
    const list = write("needle.csv", "centre,strength,sigma,gamma\n0,1,1e-20,0\n0.5,1,0.1,0.1\n");
    await visit().choose(list);
    await visit().enter({ From: -1, To: 1, Step: 0.125 });
    assert.equal(await visit().text("error"), "");
    assert.match(await visit().text("notes"), /note: .*CPU/);
    const [peak, position] = await visit().readout();
    assert.deepEqual([peak, position], [3.9894e19, 0]);
    await visit().press("CO example");
  });

  test("a shader that the browser refuses is an error, and the CPU can take over", async () => {
    const { page } = visit();
    const spoil = () => {
      const { GPUDevice } = self as unknown as {
        GPUDevice: { prototype: Record<string, unknown> };
      };
      const create = GPUDevice.prototype.createShaderModule as (descriptor: object) => unknown;
      GPUDevice.prototype.createShaderModule = function () {
        return create.call(this, { code: "nonsense" });
      };
    };
    await page.route("**/worker.js", async (route) => {
      await route.fulfill({
        contentType: "text/javascript",
        body: `(${spoil})();${await (await route.fetch()).text()}`,
      });
    });
    await page.reload();
    await visit().settled();
    assert.match(await visit().text("error"), /the GPU driver refused the work/);
    await page.getByLabel("Use WebGPU").uncheck();
    await visit().settled();
    assert.equal(await visit().text("error"), "");
  });
});

inBrowser(false, (visit) => {
  test("an ExoMol dataset is read from its files or its folder", withRealLists, async () => {
    const [{ page }, dataset] = [visit(), real("exomol_co")];
    const expected = command(
      [dataset],
      "-T 700 -p 1 --range 2140 2150 --broadeners H2=0.85,He=0.15",
    );
    await page.getByText("More options").click();
    for (const choose of [
      () => visit().choose(...readdirSync(dataset).map((name) => join(dataset, name))),
      () => page.setInputFiles("#folder", dataset),
    ]) {
      await choose();
      await visit().settled();
      await visit().enter({
        From: 2140,
        To: 2150,
        "Temperature (K)": 700,
        "Pressure (atm)": 1,
        Broadeners: "H2=0.85,He=0.15",
      });
      assert.match(await visit().text("notes"), /note: 12C-16O: read /);
      assertAgrees(await visit().download(), expected, 1e-8);
    }
  });

  test("a dropped list gives a transmittance", async () => {
    const [{ page }, text] = [visit(), band(40)];
    await page.evaluate((text) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([text], "dropped.csv"));
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    }, text);
    await page.getByText("40 lines of CO").waitFor();
    await visit().settled();
    await page.getByLabel("Quantity").selectOption("transmittance");
    await visit().enter({
      From: 2099,
      To: 2111,
      "Temperature (K)": 250,
      "Pressure (atm)": 0.2,
      "Mixture (mole fractions)": 0.01,
      "Path length (cm)": 30,
    });
    const options =
      "--range 2099 2111 -T 250 -p 0.2 --mole-fraction 0.01 --quantity transmittance --path-length 30";
    assertAgrees(await visit().download(), command([write("dropped.csv", text)], options), 1e-8);
  });

  test("a field that is wrong says why", async () => {
    await visit().enter({ "Temperature (K)": -5 });
    assert.match(await visit().text("error"), /temperature/);
    await visit().enter({ "Temperature (K)": "" });
    assert.match(await visit().text("error"), /Temperature: expected a number/);
    await visit().enter({ "Temperature (K)": 296, Step: 1e-9 });
    assert.match(await visit().text("error"), /points at most/);
    await visit().enter({ Step: 0.5 });
    assert.match(await visit().text("notes"), /warning: .* too coarse/);
  });

  test("a line of one point in a million is drawn, and zooming resolves it", async () => {
    const { page } = visit();
    await visit().choose(write("own.csv", "centre,strength,sigma,gamma\n500.001,1,0.0002,0\n"));
    await visit().enter({ From: 0, To: 1000, Step: 0.001 });
    assert.match(await visit().text("timing"), /1,000,001 points/);
    const height = await page.locator("#plot canvas").evaluate((canvas: HTMLCanvasElement) => {
      const pixels =
        canvas.getContext("2d")?.getImageData(0, 0, canvas.width, canvas.height).data ?? [];
      const rows = new Set();
      for (let i = 0; i < pixels.length; i += 4) {
        if ((pixels[i + 2] ?? 0) - (pixels[i] ?? 0) > 60)
          rows.add(Math.floor(i / 4 / canvas.width));
      }
      return rows.size / canvas.height;
    });
    assert.ok(height > 0.6, `the curve spans ${height} of the plot's height`);

    await visit().enter({ From: 499.981, To: 500.021, Step: "" });
    await visit().press("Zoom in");
    const [peak, position] = await visit().readout();
    assert.deepEqual(
      [await page.inputValue("#low"), await page.inputValue("#high")],
      ["499.991", "500.011"],
    );
    const gaussian =
      Math.exp(-(((position - 500.001) / 0.0002) ** 2) / 2) / (0.0002 * Math.sqrt(2 * Math.PI));
    assert.ok(peak > 100 && Math.abs(peak / gaussian - 1) < 1e-4, `${peak} at ${position}`);
  });

  test("a long file shows progress and can be cancelled, and one that cannot fit is refused", async () => {
    const { page } = visit();
    const [heading, ...lines] = band(1000).split(/(?<=\n)/);
    await page.setInputFiles("#files", write("long.csv", heading + lines.join("").repeat(4000)));
    await page.waitForSelector("#progress[value]");
    await page.locator("#cancel").dispatchEvent("click");
    await visit().settled();
    assert.match(await visit().text("error"), /cancelled/);

    const huge = write("huge.par", "");
    truncateSync(huge, 3e9);
    await visit().choose(huge);
    assert.match(await visit().text("error"), /3000 MB, and the page has room for 1000 MB/);
  });

  test("the check says that there is no GPU", async () => {
    await visit().press("Check this GPU");
    await visit()
      .page.getByText(/was not checked: .*no WebGPU/)
      .waitFor();
  });

  test("nothing is wider than a narrow screen", async () => {
    const { page } = visit();
    await page.setViewportSize({ width: 320, height: 640 });
    await visit().press("CO example");
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 320);
  });
});
