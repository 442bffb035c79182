// The settings in the page's address. They follow the #, which a browser sends to no host.

import { element, input } from "./dom";
import { type Field, fieldsIn } from "./fields";

const LIST = "list";

const controls = () => [...fieldsIn("fields"), input("logarithmic"), input("use-gpu")];
const isTick = (field: Field): field is HTMLInputElement & { type: "checkbox" } =>
  field.type === "checkbox";
const onOrOff = (isOn: boolean) => (isOn ? "on" : "off");

function usualText(field: Field): string {
  if (field instanceof HTMLSelectElement) return field.options[0]?.value ?? "";
  return isTick(field) ? onOrOff(field.defaultChecked) : field.defaultValue;
}

function presentText(field: Field): string {
  if (!isTick(field)) return field.value.trim();
  // A tick that the browser has no use for was not cleared by the visitor.
  return field.disabled ? usualText(field) : onOrOff(field.checked);
}

function canHold(field: Field, text: string): boolean {
  if (field instanceof HTMLSelectElement)
    return [...field.options].some(({ value }) => value === text);
  return !isTick(field) || text === "on" || text === "off";
}

/** Writes the settings that differ from the usual, and the name of the visitor's own list. */
export function writeAddress(list: string | undefined): void {
  const settings = new URLSearchParams(list === undefined ? {} : { [LIST]: list });
  for (const field of controls()) {
    if (presentText(field) !== usualText(field)) settings.set(field.id, presentText(field));
  }
  const address = new URL(location.href);
  address.hash = String(settings);
  if (address.href !== location.href) history.replaceState(null, "", address);
}

/** Sets every control. Returns the name of the list, and the settings that fit no control. */
export function readAddress(): { list: string | undefined; unknown: string[] } {
  const settings = new URLSearchParams(location.hash.slice(1));
  const list = settings.get(LIST) || undefined;
  settings.delete(LIST);
  const more = element("more", HTMLDetailsElement);
  for (const field of controls()) {
    const given = settings.get(field.id);
    const fits = given !== null && canHold(field, given);
    const text = fits ? given : usualText(field);
    if (fits) settings.delete(field.id);
    if (fits && more.contains(field)) more.open = true;
    if (isTick(field)) field.checked = text === "on";
    else field.value = text;
  }
  return { list, unknown: [...settings].map((setting) => setting.join("=")) };
}
