// Joins the fields, the worker and the plot.

import { readAddress, writeAddress } from "./address";
import { offerCheck } from "./check";
import { EXAMPLE, listenForFiles } from "./choosing";
import type { Axis } from "./curve";
import { button, element, input, part, say } from "./dom";
import { Cancelled, Engine } from "./engine";
import { clearError, clearSuspects, showError, suspect } from "./errors";
import * as fields from "./fields";
import type { Chosen, Inputs, News, Plotted } from "./messages";
import { counted } from "./notation";
import { Plot } from "./plot";
import { showNotes, showProgress, whileBusy } from "./status";

const QUANTITIES: Record<string, Axis> = {
  "cross-section": { name: "Cross-section", unit: "cm²/molecule" },
  "absorption-coefficient": { name: "Absorption coefficient", unit: "cm⁻¹" },
  transmittance: { name: "Transmittance", unit: "", baseline: 1 },
};
const WAVENUMBER = { name: "Wavenumber", unit: "cm⁻¹" };
const OWN_AXES = {
  x: { name: "Position", unit: "" },
  y: { name: "Strength per unit of position", unit: "" },
};

/** With more lines than this, a moving slider keeps its grid, and a new one is chosen in a pause. */
const MANY_LINES = 20_000;
const PAUSE_MS = 300;

let chosen = EXAMPLE;
let list = { lines: 0, isMolecular: true };
/** The one request that waits. It reads the fields when its turn comes, so none goes stale. */
let waiting: { isDraft: boolean } | undefined;
let isPlotting = false;
let pause: number | undefined;

const engine = new Engine(hear);
const plot = new Plot((range) => {
  fields.setRange(range);
  update();
});

function inputs(): Inputs {
  const wantsGpu = input("use-gpu").checked;
  const [reading, settings] = [fields.textsIn("reading"), fields.textsIn("fields")];
  return { chosen, reading, settings, wantsGpu };
}

/** Whether the list is only a name from the address. */
function lacksFiles(): boolean {
  return chosen !== EXAMPLE && chosen.files.length === 0;
}

function remember(): void {
  writeAddress(chosen === EXAMPLE ? undefined : chosen.title);
}

function hear(news: News): void {
  if (news.kind === "progress") {
    showProgress(news.stage, news.fraction);
  } else if (news.kind === "processor") {
    say("processor", news.description);
    input("use-gpu").disabled = !news.hasGpu;
    input("use-gpu").checked &&= news.hasGpu;
  } else if (news.id === chosen.id) {
    list = { lines: news.lines, isMolecular: news.molecules.length > 0 };
    fields.suitList(list.isMolecular);
    const lines =
      counted(news.lines, "line") + (list.isMolecular ? ` of ${news.molecules.join(" + ")}` : "");
    const invitation = ". Drop your own HITRAN, HITEMP or ExoMol files anywhere.";
    say("list-summary", chosen === EXAMPLE ? lines + invitation : lines);
  }
}

function update(isSliding = false): void {
  const isDraft = isSliding && list.lines > MANY_LINES;
  clearTimeout(pause);
  if (isDraft) pause = window.setTimeout(update, PAUSE_MS);
  waiting = { isDraft: isDraft && waiting?.isDraft !== false };
  if (!isPlotting) void whileBusy(plotWhileAsked());
  // Browsers limit how often an address may change.
  if (!isSliding) remember();
}

async function plotWhileAsked(): Promise<void> {
  isPlotting = true;
  while (waiting) {
    const { isDraft } = waiting;
    waiting = undefined;
    if (lacksFiles()) continue;
    try {
      const asked = inputs();
      const plotted = await engine.run("plot", { ...asked, isDraft });
      // While a slider moves, a plot that is one step behind is better than none.
      if (!waiting || frame(asked) === frame(inputs())) show(plotted, asked, isDraft);
    } catch (error) {
      if (!waiting) {
        showError(error);
        showNotes([]);
        say("timing", "");
      }
    }
  }
  isPlotting = false;
}

/** What a plot must share with the fields to be worth showing. */
function frame({ chosen, settings: { low, high } }: Inputs): string {
  return `${chosen.id} ${low} ${high}`;
}

function show(
  { points, values, notes, gas, ...how }: Plotted,
  { settings }: Inputs,
  isDraft: boolean,
): void {
  const y = QUANTITIES[settings.quantity ?? ""];
  plot.show({ points, values, ...(list.isMolecular && y ? { x: WAVENUMBER, y } : OWN_AXES) });
  clearError();
  if (!waiting) clearSuspects();
  if (gas) fields.alignSliders(settings, gas);
  if (!isDraft) showNotes(notes);
  // The range then stays put while the sliders move.
  const [low = 0, high = 0] = [points[0], points.at(-1)].map((end) => Number(end?.toPrecision(13)));
  if (!input("low").value && !input("high").value) {
    fields.setRange([low, high]);
    remember();
  }
  const time = `${Math.max(1, Math.round(how.milliseconds)).toLocaleString("en")} ms`;
  say("timing", `${counted(points.length, "point")} in ${time}, in ${how.precision}.`);
}

/** Shows a list, with the fields as they are. */
function open(next: Chosen): void {
  if (isPlotting) engine.stop();
  chosen = next;
  say("list-name", chosen.title);
  say(
    "list-summary",
    lacksFiles() ? "An address cannot hold files. Choose them, and these settings will apply." : "",
  );
  button("example").hidden = chosen === EXAMPLE;
  button("download").disabled = lacksFiles();
  element("reading", HTMLFieldSetElement).disabled = chosen === EXAMPLE;
  fields.suitList(true);
  fields.suitQuantity();
  plot.show(undefined);
  clearError();
  clearSuspects();
  showNotes([]);
  say("timing", "");
  update();
}

function take(next: Chosen): void {
  if (!lacksFiles() || next === EXAMPLE) fields.resetForList(next === EXAMPLE);
  say("address-fault", "");
  open(next);
}

function followAddress(): void {
  const { list: title, unknown } = readAddress();
  const fault = `warning: ignored in the address: ${unknown.join(", ")}`;
  say("address-fault", unknown.length > 0 ? fault : "");
  plot.setLogarithmic(input("logarithmic").checked);
  if (title === undefined) open(EXAMPLE);
  else open(title === chosen.title ? chosen : { id: -1, title, files: [], named: [] });
}

async function download(): Promise<void> {
  const address = URL.createObjectURL(await whileBusy(engine.run("csv", inputs())));
  Object.assign(document.createElement("a"), { href: address, download: "spectrum.csv" }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}

button("download").onclick = () =>
  download().catch((error) => error instanceof Cancelled || showError(error));
button("cancel").onclick = () => {
  clearTimeout(pause);
  waiting = undefined;
  engine.stop();
};
button("retry").onclick = () => open(chosen);
button("zoom-in").onclick = () => plot.zoom(0.5);
button("zoom-out").onclick = () => plot.zoom(2);
button("left").onclick = () => plot.pan(-0.25);
button("right").onclick = () => plot.pan(0.25);
button("whole").onclick = () => {
  fields.setRange();
  update();
};
button("to-warnings").onclick = () => part("notes").scrollIntoView({ block: "nearest" });
input("logarithmic").onchange = () => {
  plot.setLogarithmic(input("logarithmic").checked);
  remember();
};
input("use-gpu").onchange = () => update();
fields.listenToFields((isSliding, edited) => {
  if (edited) suspect(edited);
  update(isSliding);
});
listenForFiles(take, showError);
offerCheck();
window.onhashchange = followAddress;
followAddress();
