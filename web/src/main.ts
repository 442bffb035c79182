// Joins the fields, the worker and the plot.

import { offerCheck } from "./check";
import { EXAMPLE, listenForFiles } from "./choosing";
import { button, input, say } from "./dom";
import { Cancelled, Engine } from "./engine";
import * as fields from "./fields";
import type { Chosen, Inputs, News, Plotted } from "./messages";
import { counted } from "./notation";
import { type Axis, Plot } from "./plot";
import { clearError, showError, showNotes, showProgress, whileBusy } from "./status";

const QUANTITIES: Record<string, Axis> = {
  "cross-section": { name: "Cross-section", unit: "cm²/molecule" },
  "absorption-coefficient": { name: "Absorption coefficient", unit: "cm⁻¹" },
  transmittance: { name: "Transmittance", unit: "" },
};
const WAVENUMBER = { name: "Wavenumber", unit: "cm⁻¹" };
const OWN_AXES = {
  x: { name: "Position", unit: "" },
  y: { name: "Strength per unit of position", unit: "" },
};

/** With more lines than this, a moving slider keeps its grid, and a new one is chosen in a pause. */
const MANY_LINES = 20_000;
const PAUSE_MS = 300;

const EXAMPLE_RANGE: fields.Range = [2000, 2300];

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
  return { chosen, reading: fields.reading(), settings: fields.settings(), wantsGpu };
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
}

async function plotWhileAsked(): Promise<void> {
  isPlotting = true;
  while (waiting) {
    const { isDraft } = waiting;
    waiting = undefined;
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
  { points, values, notes, ...how }: Plotted,
  { settings }: Inputs,
  isDraft: boolean,
): void {
  const y = QUANTITIES[settings.quantity];
  plot.show({ points, values, ...(list.isMolecular && y ? { x: WAVENUMBER, y } : OWN_AXES) });
  clearError();
  if (!isDraft) showNotes(notes);
  // The range then stays put while the sliders move.
  const [low = 0, high = 0] = [points[0], points.at(-1)].map((end) => Number(end?.toPrecision(13)));
  if (!input("low").value && !input("high").value) fields.setRange([low, high]);
  const time = `${Math.max(1, Math.round(how.milliseconds)).toLocaleString("en")} ms`;
  say("timing", `${counted(points.length, "point")} in ${time}, in ${how.precision}.`);
}

function take(next: Chosen): void {
  if (isPlotting) engine.stop();
  chosen = next;
  const { named } = chosen;
  const more = named.length > 3 ? ` and ${named.length - 3} more` : "";
  say(
    "list-name",
    named.slice(0, 3).join(", ") + more || "The fundamental band of carbon monoxide",
  );
  say("list-summary", "");
  button("example").hidden = chosen === EXAMPLE;
  fields.resetForList(chosen === EXAMPLE);
  if (chosen === EXAMPLE) fields.setRange(EXAMPLE_RANGE);
  plot.show(undefined);
  clearError();
  showNotes([]);
  update();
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
button("zoom-in").onclick = () => plot.zoom(0.5);
button("zoom-out").onclick = () => plot.zoom(2);
button("left").onclick = () => plot.zoom(1, -0.25);
button("right").onclick = () => plot.zoom(1, 0.25);
button("whole").onclick = () => {
  fields.setRange();
  update();
};
input("logarithmic").onchange = () => plot.setLogarithmic(input("logarithmic").checked);
input("use-gpu").onchange = () => update();
plot.setLogarithmic(input("logarithmic").checked);
fields.listenToFields(update);
listenForFiles(take, showError);
offerCheck();
take(EXAMPLE);
