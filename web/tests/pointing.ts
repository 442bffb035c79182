// The readout and zooming, by mouse and keys.

import assert from "node:assert/strict";
import { test } from "node:test";
import { CO, lines, write } from "./lists";
import { command, DESKTOP, eachInNewVisit, table, type Visit } from "./visit";

const CENTRE = 2123.4567;
const GRID = "--range 2000 2300 --step 0.001 -p 0.01";

/** Plots a line that is a hundredth of a pixel wide. */
async function plotNarrowLine(visit: Visit): Promise<string> {
  const list = write("narrow.csv", lines([[CO, CENTRE]]));
  await visit.choose(list);
  await visit.enter({ From: 2000, To: 2300, Step: 0.001, "Pressure (atm)": 0.01 });
  return list;
}

/** The readout at each of 17 pixels about the line, by the keys. */
async function stepAcrossLine(visit: Visit): Promise<number[]> {
  const { x, y } = await visit.placeOf(CENTRE);
  await visit.page.mouse.move(Math.round(x) - 8, y);
  const values = [];
  while (values.length < 17) {
    await visit.page.locator("#plot").press("ArrowRight");
    values.push((await visit.shown())[0]);
  }
  return values;
}

eachInNewVisit("the readout", DESKTOP, (visit) => {
  test("it stops on a narrow peak, and on a narrow dip", async () => {
    const list = await plotNarrowLine(visit());
    const extreme = (pick: typeof Math.max, options: string) => {
      const { values } = table(command([list], options));
      return Number(values.reduce((a, b) => pick(a, b)).toPrecision(5));
    };
    const peak = extreme(Math.max, GRID);
    assert.equal(Math.max(...(await stepAcrossLine(visit()))), peak);
    const { x, y } = await visit().placeOf(CENTRE);
    await visit().page.mouse.move(x + 2, y);
    assert.equal((await visit().shown())[0], peak);

    await visit().page.getByLabel("Quantity").selectOption("transmittance");
    await visit().enter({ "Path length (cm)": "100m" });
    const path = "--quantity transmittance --mole-fraction 0.001 --path-length 100m";
    const dip = extreme(Math.min, `${GRID} ${path}`);
    assert.equal(Math.min(...(await stepAcrossLine(visit()))), dip);
  });

  test("Zoom in closes in on the line where the mouse rested", async () => {
    const { page } = visit();
    await plotNarrowLine(visit());
    const { x, y } = await visit().placeOf(CENTRE);
    // The moves carry their own times, so a slow machine adds no rest.
    const [session, now] = [await page.context().newCDPSession(page), Date.now() / 1000];
    for (const [place, seconds] of [
      [{ x: x + 1, y }, 0],
      [{ x: x - 80, y: y + 40 }, 1],
      [{ x: x - 160, y: y + 80 }, 1.02],
      [{ x: 5, y: y + 120 }, 1.04],
    ] as const) {
      const timestamp = now + seconds;
      await session.send("Input.dispatchMouseEvent", { type: "mouseMoved", ...place, timestamp });
    }
    for (let presses = 0; presses < 8; presses++) await visit().press("Zoom in");
    const [low, high] = await visit().range();
    assert.ok(high - low < 1.3 && Math.abs((low + high) / 2 - CENTRE) < 0.01, `${low} to ${high}`);
    assert.ok(Math.abs((await visit().shown())[1] - CENTRE) < 0.002);
  });

  test("a drag of the mouse zooms", async () => {
    const { mouse } = visit().page;
    const [from, to] = [await visit().placeOf(2200), await visit().placeOf(2150)];
    await mouse.move(from.x, from.y);
    await mouse.down();
    await mouse.move(to.x, to.y, { steps: 3 });
    await mouse.up();
    await visit().settled();
    assert.deepEqual((await visit().range()).map(Math.round), [2150, 2200]);
  });
});
