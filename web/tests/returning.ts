// Coming to the page again: by Back, by an address, or after it failed to load.

import assert from "node:assert/strict";
import { test } from "node:test";
import { band, write } from "./lists";
import { assertAgrees, command, DESKTOP, eachInNewVisit } from "./visit";

eachInNewVisit("coming back", DESKTOP, (visit) => {
  test("after Back, and at a shared address, the fields and the plot are as they were", async () => {
    const { page } = visit();
    assert.equal(new URL(page.url()).hash, "");
    await page.getByLabel("Quantity").selectOption("transmittance");
    await page.getByLabel("Logarithmic axis").check();
    await visit().enter({ "Temperature (K)": "700C", "Path length (cm)": "2m", From: 2100 });
    const view = async () => ({
      controls: await page
        .locator("input:visible, select")
        .evaluateAll((all: HTMLInputElement[]) =>
          all.map(({ value, checked }) => [value, checked]),
        ),
      title: await visit().text("y-title"),
      readout: await visit().readout(),
    });
    const [before, address] = [await view(), page.url()];
    assert.equal(before.title, "Transmittance");
    for (const comeBack of [() => page.goBack(), () => page.goto(address)]) {
      await page.goto(new URL("icon.svg", address).href);
      await comeBack();
      await visit().settled();
      assert.deepEqual(await view(), before);
    }
  });

  test("an address of one's own list asks for its files, and keeps its settings", async () => {
    const [{ page }, list] = [visit(), write("mine.csv", band(40))];
    await visit().choose(list);
    await visit().enter({ From: 2103, To: 2104, "Pressure (atm)": "200 hPa" });
    await page.reload();
    await visit().settled();
    assert.equal(await visit().text("list-name"), "mine.csv");
    assert.match(await visit().text("list-summary"), /Choose them/);
    assert.ok(await page.locator("#plot canvas").isHidden());
    await visit().choose(list);
    assertAgrees(await visit().download(), command([list], "--range 2103 2104 -p 200hPa"), 1e-8);
  });

  test("an edited address is followed, and what it has in vain is named", async () => {
    const { page } = visit();
    await page.goto(`${page.url()}#low=2100&high=2110&step=0.01&quantity=colour&presure=2`);
    await page.getByText("1,001 points").waitFor();
    assert.match(await visit().text("address-fault"), /quantity=colour, presure=2$/);
    assert.match(await visit().text("list-summary"), /120 lines of CO/);
  });

  for (const file of ["voigt_bg.wasm", "worker.js"]) {
    test(`without ${file} the page says so plainly, and can try again`, async () => {
      const { page, complaints } = visit();
      await page.route(`**/${file}`, (route) => route.abort());
      await page.reload();
      await visit().settled();
      assert.match(await visit().text("error"), /^error: the page could not load its program\. /);
      await page.unrouteAll();
      await visit().press("Try again");
      assert.equal(await visit().text("error"), "");
      assert.match(await visit().text("timing"), /30,001 points/);
      assert.ok(await page.locator("#retry").isHidden());
      complaints.push(...complaints.splice(0).filter((text) => !text.includes("ERR_FAILED")));
    });
  }
});
