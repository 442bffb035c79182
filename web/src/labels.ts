// The library's messages in the page's terms: which field one is about, and what that is called.

import { type Field, fieldsIn } from "./fields";

/** As in "--mass (`mass`)". A field's id is the name of the command's flag. */
const FLAG = /(?<= )--([a-z][a-z-]*)(?![\w.-])(?: \(`\w+`\))?/g;

export const fieldWithId = (id: unknown) => fieldsIn("fields").find((field) => field.id === id);

/** Without its unit. */
export function labelOf(field: Field): string {
  return (field.labels?.[0]?.firstChild?.textContent ?? "").replace(/\(.*/, "").trim();
}

export function withLabels(message: string): string {
  return message.replace(FLAG, (_, name: string) => {
    const field = fieldWithId(name);
    return field ? `“${labelOf(field)}”` : `the voigt command's --${name}`;
  });
}

/** The field whose flag comes first in `message`. */
export function flaggedField(message: string): Field | undefined {
  return [...message.matchAll(FLAG)].map(([, name]) => fieldWithId(name)).find(Boolean);
}

export function isMentioned(field: Field, message: string): boolean {
  return message.includes(field.id.replace("-", " "));
}
