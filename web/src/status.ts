// What the page says: progress, notes and errors.

import { element, part, say } from "./dom";
import { messageOf } from "./messages";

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

export function showNotes(notes: string[]): void {
  if (part("notes").textContent === notes.join("")) return;
  const item = (note: string) =>
    Object.assign(document.createElement("li"), {
      textContent: note,
      className: note.startsWith("warning") ? "warning" : "",
    });
  part("notes").replaceChildren(...notes.map(item));
}

/** The plot is dimmed, since it is no longer the one that the fields describe. */
export function showError(error: unknown): void {
  say("error", `error: ${messageOf(error)}`);
  part("plot").classList.add("stale");
}

export function clearError(): void {
  say("error", "");
  part("plot").classList.remove("stale");
}
