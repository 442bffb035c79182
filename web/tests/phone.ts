// The page on a phone, by touch.

import assert from "node:assert/strict";
import { test } from "node:test";
import { CO, lines, write } from "./lists";
import { eachInNewVisit, PHONE, type Place, type Visit } from "./visit";

/** Puts a finger down, and returns what moves it and what lifts it. */
async function touch({ page }: Visit, start: Place) {
  const session = await page.context().newCDPSession(page);
  const send = (type: "touchStart" | "touchMove" | "touchEnd", touchPoints: Place[]) =>
    session.send("Input.dispatchTouchEvent", { type, touchPoints });
  await send("touchStart", [start]);
  return { move: (to: Place) => send("touchMove", [to]), lift: () => send("touchEnd", []) };
}

/** Whether the element is on the screen from top to bottom, with nothing over it. */
function isInSight({ page }: Visit, selector: string): Promise<boolean> {
  return page.locator(selector).evaluate((element) => {
    const { x, width, top, bottom } = element.getBoundingClientRect();
    const isOnTop = (y: number) => element.contains(document.elementFromPoint(x + width / 2, y));
    return isOnTop(top + 1) && isOnTop(bottom - 1);
  });
}

eachInNewVisit("on a phone", PHONE, (visit) => {
  test("a finger that is dragged across the plot zooms", async () => {
    const finger = await touch(visit(), await visit().placeOf(2100));
    for (const position of [2130, 2160, 2200]) await finger.move(await visit().placeOf(position));
    await finger.lift();
    await visit().page.waitForURL(/low=/);
    const [low, high] = await visit().range();
    assert.ok(Math.abs(low - 2100) < 2 && Math.abs(high - 2200) < 2, `${low} to ${high}`);
  });

  test("a tap near a line reads it, and Zoom in goes there", async () => {
    await visit().choose(write("tapped.csv", lines([[CO, 2100]])));
    await visit().enter({ From: 2000, To: 2300 });
    await visit().page.evaluate(() => scrollTo(0, 0));
    const { x, y } = await visit().placeOf(2100);
    await visit().page.touchscreen.tap(x + 6, y);
    await visit().page.getByText("at 2100 cm⁻¹").waitFor();
    await visit().press("Zoom in");
    assert.deepEqual(await visit().range(), [2025, 2175]);
  });

  test("a bad value's message is in sight, beside its field", async () => {
    await visit().page.getByText("More options").click();
    for (const [label, id, bad, good, message] of [
      ["Temperature (K)", "temperature", "warm", "296", /expected a number/],
      ["Pressure (atm)", "pressure", "-1", "1", /pressure must be/],
      ["To", "high", "1000", "2300", /reversed/],
      ["Cut the wings at", "wing", "far", "", /a wing is/],
    ] as const) {
      await visit().enter({ [label]: bad });
      assert.match(await visit().text("field-error"), message);
      assert.ok(await visit().isBlamed(id), label);
      assert.ok(await isInSight(visit(), "#field-error"), label);
      assert.ok(await isInSight(visit(), `#${id}`), label);
      await visit().enter({ [label]: good });
      assert.equal(await visit().text("field-error"), "");
    }
    await visit().enter({ "Temperature (K)": 1e6 });
    await visit().enter({ Step: 0.5 });
    assert.ok(await visit().isBlamed("temperature"), "the message followed a later edit");
  });

  test("while a slider is dragged, it and the plot stay where they are", async () => {
    const { page } = visit();
    // Low pressures then bring a warning, which must not push the fields down.
    await visit().enter({ Step: 0.02 });
    const slider = page.getByLabel("Pressure slider");
    await slider.evaluate((element) => element.scrollIntoView({ block: "center" }));
    const boxes = async () => [
      await slider.boundingBox(),
      await page.locator("#plot").boundingBox(),
    ];
    const before = await boxes();
    const { x, y, width, height } = before[0] ?? assert.fail();
    const at = (share: number) => ({ x: x + share * width, y: y + height / 2 });
    const finger = await touch(visit(), at(0.66));
    for (const share of [0.5, 0.3, 0.1]) {
      const pressure = await page.inputValue("#pressure");
      await finger.move(at(share));
      await page.waitForFunction(
        (last) => document.querySelector<HTMLInputElement>("#pressure")?.value !== last,
        pressure,
      );
      await visit().settled();
      assert.deepEqual(await boxes(), before);
      assert.ok(await isInSight(visit(), "#plot"));
      assert.ok(await isInSight(visit(), "#pressure-slider"));
    }
    await finger.lift();
    await visit().press("1 warning");
    assert.ok(await isInSight(visit(), "#notes .warning"));
  });

  test("nothing is clipped, or too small to touch", async () => {
    const { page } = visit();
    await page.getByText("More options").click();
    await page.getByLabel("Quantity").selectOption("absorption-coefficient");
    await visit().settled();
    const targets = "button, summary, select, .tick, #fields input";
    const small = await page
      .locator(`:is(${targets}):visible`)
      .evaluateAll((all: HTMLElement[]) =>
        all.filter((one) => Math.min(one.offsetWidth, one.offsetHeight) < 44).map(({ id }) => id),
      );
    assert.deepEqual(small, []);
    const clipped = await page
      .locator("html, #y-title, #caption, button:visible")
      .evaluateAll((all) =>
        all
          .filter(
            (one) =>
              one.scrollWidth > one.clientWidth || (one.id && one.scrollHeight > one.clientHeight),
          )
          .map(({ id, tagName }) => id || tagName),
      );
    assert.deepEqual(clipped, []);
  });
});
