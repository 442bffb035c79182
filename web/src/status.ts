// What the page says: progress and notes.

import { element, part, say } from "./dom";
import { withLabels } from "./labels";
import { counted } from "./notation";

/** Quicker work than this shows no progress bar, which would only flicker. */
const PATIENCE_MS = 400;
let running = 0;
let delay: number | undefined;

export async function whileBusy<T>(work: Promise<T>): Promise<T> {
  if (running++ === 0) {
    showProgress("starting");
    part("result").ariaBusy = "true";
    delay = window.setTimeout(() => part("busy").removeAttribute("hidden"), PATIENCE_MS);
  }
  try {
    return await work;
  } finally {
    if (--running === 0) {
      clearTimeout(delay);
      part("result").ariaBusy = "false";
      part("busy").hidden = true;
    }
  }
}

export function showProgress(stage: string, fraction?: number): void {
  say("stage", `${stage.charAt(0).toUpperCase()}${stage.slice(1)}…`);
  const bar = element("progress", HTMLProgressElement);
  if (fraction === undefined) bar.removeAttribute("value");
  else bar.value = fraction;
}

export function showNotes(given: string[]): void {
  const notes = given.map(withLabels);
  if (part("notes").textContent === notes.join("")) return;
  const isWarning = (note: string) => note.startsWith("warning");
  const item = (note: string) =>
    Object.assign(document.createElement("li"), {
      textContent: note,
      className: isWarning(note) ? "warning" : "",
    });
  part("notes").replaceChildren(...notes.map(item));
  const warnings = notes.filter(isWarning).length;
  say("to-warnings", warnings > 0 ? counted(warnings, "warning") : "");
}
