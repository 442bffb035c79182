// Errors: over the plot, and beside the field that they are about.

import { button, element, part, say } from "./dom";
import { NotLoaded, Refused } from "./engine";
import type { Field } from "./fields";
import { fieldWithId, flaggedField, isMentioned, labelOf, withLabels } from "./labels";
import { messageOf } from "./messages";

/** The fields that were edited since the last good plot, the latest first. */
let suspects: Field[] = [];
let blamed: { field: Field; message: string } | undefined;

export function suspect(field: Field): void {
  suspects.unshift(field);
}

export function clearSuspects(): void {
  suspects = [];
}

/** The crate knows which field it could not read, but not which one the library objects to. */
function fieldAtFault({ cause, message }: Refused): Field | undefined {
  return (
    fieldWithId(cause) ??
    flaggedField(message) ??
    (blamed?.message === message ? blamed.field : undefined) ??
    suspects.find((field) => isMentioned(field, message)) ??
    suspects[0]
  );
}

/** The plot is dimmed, since it is no longer the one that the fields describe. */
export function showError(error: unknown): void {
  const message = messageOf(error);
  const unread = error instanceof Refused ? fieldWithId(error.cause) : undefined;
  say("error", `error: ${unread ? `${labelOf(unread)}: ` : ""}${withLabels(message)}`);
  button("retry").hidden = !(error instanceof NotLoaded);
  part("plot").classList.add("stale");
  const field = error instanceof Refused ? fieldAtFault(error) : undefined;
  blame(field && { field, message });
}

export function clearError(): void {
  say("error", "");
  button("retry").hidden = true;
  part("plot").classList.remove("stale");
  blame(undefined);
}

function blame(next: typeof blamed): void {
  const isNewField = next?.field !== blamed?.field;
  blamed?.field.removeAttribute("aria-invalid");
  blamed?.field.removeAttribute("aria-describedby");
  blamed = next;
  say("field-error", withLabels(next?.message ?? ""));
  if (!next) return;
  const { field } = next;
  field.setAttribute("aria-invalid", "true");
  field.setAttribute("aria-describedby", "field-error");
  // Only then, or the page would scroll away from a slider that is held.
  if (!isNewField) return;
  const [group, more] = [field.closest(".group"), element("more", HTMLDetailsElement)];
  more.open ||= more.contains(field);
  group?.append(part("field-error"));
  group?.scrollIntoView({ block: "nearest" });
}
