// What visitors type, and what they are told.

import assert from "node:assert/strict";
import { test } from "node:test";
import { band, CO, CO2, exomolWithoutWidth, H2O, lines, write } from "./lists";
import { assertAgrees, command, DESKTOP, eachInNewVisit } from "./visit";

eachInNewVisit("the fields", DESKTOP, (visit) => {
  test("they take the command's units, and decimal commas", async () => {
    const [{ page }, list] = [visit(), write("units.csv", band(40))];
    await visit().choose(list);
    await page.getByLabel("Quantity").selectOption("transmittance");
    await visit().enter({
      "Path length (cm)": "100m",
      "Temperature (K)": "25C",
      "Pressure (atm)": "0,2",
      "Mixture (mole fractions)": "CO=0,0001",
      From: "4,7 um",
      To: "4.8um",
      Step: "300 MHz",
    });
    const options =
      "--range 4.7um 4.8um --step 300MHz -T 298.15 -p 0.2 --mole-fraction CO=1e-4 " +
      "--quantity transmittance --path-length 10000";
    assertAgrees(await visit().download(), command([list], options), 1e-8);
    assert.equal(await page.inputValue("#temperature-slider"), "298");
    assert.equal(await page.inputValue("#pressure-slider"), "-0.7");
  });

  test("text that cannot be read is refused under its label", async () => {
    await visit().enter({ "Pressure (atm)": "1,013 hPa" });
    assert.match(await visit().text("error"), /^error: Pressure: .* write 1013 hPa or 1\.013 hPa/);
    await visit().enter({ "Pressure (atm)": "3 psi" });
    assert.match(await visit().text("error"), /^error: Pressure: expected a number.* atm, bar/);
    await visit().choose(write("own-unit.csv", "centre,strength,sigma,gamma\n500,1,1,1\n"));
    assert.equal(await visit().text("error"), "");
    await visit().enter({ From: "490nm", To: "510nm" });
    assert.match(await visit().text("error"), /^error: From: your own lines have their own unit/);
  });

  test("an error names a field's label, not the command's flag", async () => {
    await visit().choose(...exomolWithoutWidth());
    const error = await visit().text("error");
    assert.match(error, /with “Default width for ExoMol”, as in .* with “Broadeners”$/);
    assert.doesNotMatch(error, /--|`/);
    assert.ok(await visit().isBlamed("default-width"));
    await visit().enter({ "Default width for ExoMol (cm⁻¹/bar)": "0,07" });
    assert.match(await visit().text("notes"), /“Mass for ExoMol” sets it/);
    const expected = command(exomolWithoutWidth(), "--default-width 0.07 --range 2146 2148");
    await visit().enter({ From: 2146, To: 2148 });
    assertAgrees(await visit().download(), expected, 1e-8);
  });

  test("the share of self-broadening is the command's", async () => {
    const list = write("self.csv", band(4));
    await visit().choose(list);
    await visit().page.getByText("More options").click();
    await visit().enter({ "Share of self-broadening": "0,5", From: 2099, To: 2111 });
    const expected = command([list], "--self-fraction 0.5 --range 2099 2111");
    assertAgrees(await visit().download(), expected, 1e-8);
  });

  test("a download past the limit is refused, and never announced", async () => {
    // With no range, the number of points is known only from the lines.
    await visit().page.evaluate(() => {
      location.hash = "low=&high=&step=4e-5";
    });
    await visit().page.waitForSelector("#error:not(:empty), #notes:has-text('download has')");
    await visit().settled();
    assert.equal(await visit().text("notes"), "");
    await visit().press("Download CSV");
    assert.match(await visit().text("error"), /^error: the page computes 1e7 points at most/);
    assert.equal(await visit().text("notes"), "");
  });

  test("the advice for a wide list at a low pressure can be followed", async () => {
    await visit().enter({ "Pressure (atm)": 1e-4 });
    const ends = [100, 15_000].map((wavenumber): [number, number] => [CO, wavenumber]);
    await visit().choose(write("wide.csv", lines(ends)));
    const advice =
      /too coarse.*; zoom in to a range (\S+) wide or less, where a step of (\S+) fits/;
    const [, width = "", step = ""] = advice.exec(await visit().text("notes")) ?? assert.fail();
    await visit().enter({ From: 90, To: 90 + Number(width), Step: step });
    assert.equal(await visit().text("error"), "");
    assert.doesNotMatch(await visit().text("notes"), /too coarse/);
  });

  test("a new list forgets the last one's mixture", async () => {
    const both = [CO, H2O].map((molecule): [number, number] => [molecule, 2100]);
    await visit().choose(write("mixed.csv", lines(both)));
    assert.match(await visit().text("error"), /several molecules/);
    await visit().enter({ "Mixture (mole fractions)": "CO=1e-4,H2O=0.01" });
    assert.equal(await visit().text("error"), "");
    const other = write("other.csv", lines([[CO2, 2350]]));
    await visit().choose(other);
    assertAgrees(await visit().download(), command([other], ""), 1e-8);
  });
});
