// The form: reading it, and keeping each slider and its number field in step.

import type { Reading, Settings } from "../generated/voigt";
import { element, input, part } from "./dom";

export type Range = [low: number, high: number];

const quantity = element("quantity", HTMLSelectElement);

const SLIDERS = {
  temperature: { value: (position: number) => position, position: (value: number) => value },
  pressure: {
    value: (position: number) => Number((10 ** position).toPrecision(3)),
    position: Math.log10,
  },
};

function text(id: string): string | undefined {
  return input(id).value.trim() || undefined;
}

function needsNumber(id: string): never {
  throw new Error(`${input(id).labels?.[0]?.textContent?.trim()} needs a number`);
}

function number(id: string): number | undefined {
  if (input(id).validity.badInput) needsNumber(id);
  return text(id) === undefined ? undefined : input(id).valueAsNumber;
}

/** Throws if a field lacks a number. Whether a number is valid is for the crate to say. */
export function settings(): Settings {
  const [low, high] = [number("low"), number("high")];
  if ((low === undefined) !== (high === undefined)) {
    throw new Error("give both ends of the range, or neither");
  }
  return {
    temperature: number("temperature") ?? needsNumber("temperature"),
    pressure: number("pressure") ?? needsNumber("pressure"),
    mixture: text("mixture"),
    quantity: quantity.value,
    pathLength: number("path-length"),
    low,
    high,
    step: number("step"),
    wing: text("wing"),
  };
}

export function reading(): Reading {
  return {
    molecule: text("molecule"),
    broadeners: text("broadeners"),
    defaultWidth: text("default-width"),
    mass: number("mass"),
  };
}

/** With no range, the crate chooses one that covers the lines. */
export function setRange(range?: Range): void {
  input("low").value = String(range?.[0] ?? "");
  input("high").value = String(range?.[1] ?? "");
}

/** Clears what belonged to the last list. */
export function resetForList(isExample: boolean): void {
  setRange();
  input("step").value = "";
  for (const field of part("reading").querySelectorAll("input")) field.value = "";
  element("reading", HTMLFieldSetElement).disabled = isExample;
}

/** One's own lines have no gas, and their own unit. */
export function suitList(isMolecular: boolean): void {
  element("gas", HTMLFieldSetElement).disabled = !isMolecular;
  part("range-unit").hidden = !isMolecular;
}

export function listenToFields(changed: (isSliding: boolean) => void): void {
  for (const [id, scale] of Object.entries(SLIDERS)) {
    const [field, slider] = [input(id), input(`${id}-slider`)];
    const follow = () => {
      const position = scale.position(field.valueAsNumber);
      if (Number.isFinite(position)) slider.valueAsNumber = position;
      slider.ariaValueText = field.value;
    };
    follow();
    field.oninput = follow;
    slider.oninput = () => {
      field.valueAsNumber = scale.value(slider.valueAsNumber);
      slider.ariaValueText = field.value;
      changed(true);
    };
  }
  const suitQuantity = () => {
    part("path").hidden = quantity.value !== "transmittance";
    // A value to start from, in plain sight.
    if (quantity.value !== "cross-section") input("mixture").value ||= "0.001";
  };
  suitQuantity();
  quantity.onchange = suitQuantity;
  part("fields").onchange = () => changed(false);
}
