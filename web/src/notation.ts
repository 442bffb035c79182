// Numbers as a reader likes them.

export function powerOfTen(exponent: number): string {
  const raised = [...String(exponent)].map((sign) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(sign)] ?? "⁻");
  return `10${raised.join("")}`;
}

export function scientific(value: number, digits: number): string {
  const [mantissa, exponent] = value.toExponential(digits - 1).split("e");
  const isPlain = !(Math.abs(Number(exponent)) > 3);
  return isPlain
    ? String(Number(value.toPrecision(digits)))
    : `${mantissa}×${powerOfTen(Number(exponent))}`;
}

/** `value` without the digits that lie below `resolution`. */
export function rounded(value: number, resolution: number): number {
  const digits = Math.floor(Math.log10(Math.abs(value))) - Math.floor(Math.log10(resolution)) + 1;
  return digits < 1 ? 0 : Number(value.toPrecision(Math.min(digits || 17, 17)));
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}
