// The form: reading it, and keeping each slider and its text field in step.

import { element, input, part } from "./dom";
import type { Gas, Texts } from "./messages";

export type Range = [low: number, high: number];
export type Field = HTMLInputElement | HTMLSelectElement;

const quantity = element("quantity", HTMLSelectElement);

const SLIDERS = {
  temperature: { value: (position: number) => position, position: (value: number) => value },
  pressure: {
    value: (position: number) => Number((10 ** position).toPrecision(3)),
    position: Math.log10,
  },
};

export function fieldsIn(id: string): Field[] {
  return [...part(id).querySelectorAll<Field>('input:not([type="range"]), select')];
}

/** The fields that are not blank. What their text means is for the crate to say. */
export function textsIn(id: "fields" | "reading"): Texts {
  const texts = fieldsIn(id).map((field) => [field.id, field.value.trim()]);
  return Object.fromEntries(texts.filter(([, text]) => text));
}

/** With no range, the crate chooses one that covers the lines. */
export function setRange(range?: Range): void {
  input("low").value = String(range?.[0] ?? "");
  input("high").value = String(range?.[1] ?? "");
}

/** Clears what belonged to the last list. */
export function resetForList(isExample: boolean): void {
  for (const id of ["low", "high", "step"])
    input(id).value = isExample ? input(id).defaultValue : "";
  for (const field of fieldsIn("reading")) field.value = "";
  const namesMolecules = input("mole-fraction").value.includes("=");
  if (namesMolecules) input("mole-fraction").value = "";
}

/** One's own lines have no gas, and their own unit. */
export function suitList(isMolecular: boolean): void {
  element("gas", HTMLFieldSetElement).disabled = input("self-fraction").disabled = !isMolecular;
  part("range-unit").hidden = !isMolecular;
}

export function suitQuantity(): void {
  part("path").hidden = quantity.value !== "transmittance";
  // A value to start from, in plain sight.
  if (quantity.value !== "cross-section") input("mole-fraction").value ||= "0.001";
}

/** Moves each slider to what the crate read in `texts`, unless its field has changed since. */
export function alignSliders(texts: Texts, gas: Gas): void {
  for (const id of ["temperature", "pressure"] as const) {
    if (texts[id] !== input(id).value.trim()) continue;
    const slider = input(`${id}-slider`);
    slider.valueAsNumber = Math.max(SLIDERS[id].position(gas[id]), Number(slider.min));
    slider.ariaValueText = input(id).value;
  }
}

/** `edited` is the field that was typed in or chosen from, if it was not a slider that moved. */
export function listenToFields(changed: (isSliding: boolean, edited?: Field) => void): void {
  for (const [id, scale] of Object.entries(SLIDERS)) {
    const [field, slider] = [input(id), input(`${id}-slider`)];
    slider.oninput = () => {
      slider.ariaValueText = field.value = String(scale.value(slider.valueAsNumber));
      changed(true);
    };
  }
  quantity.onchange = suitQuantity;
  part("fields").onchange = ({ target }) =>
    changed(
      false,
      fieldsIn("fields").find((field) => field === target),
    );
}
