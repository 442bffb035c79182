// Line lists for the tests: invented ones in a folder of their own, and real ones.

import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const folder = mkdtempSync(join(tmpdir(), "voigt-web-"));
process.on("exit", () => rmSync(folder, { recursive: true }));

const data = process.env.VOIGT_TEST_DATA;
export const real = (name: string) => join(data ?? "", "lines", name);
export const withRealLists = { skip: !data && "VOIGT_TEST_DATA is not set" };

export function write(name: string, text: string): string {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

export const [H2O, CO2, CO] = [1, 2, 5];

/** Invented lines, each given by HITRAN's number of its molecule and by its wavenumber. */
export function lines(given: [molecule: number, wavenumber: number][]): string {
  const line = ([molecule, wavenumber]: number[], i: number) =>
    `${molecule},1,${wavenumber},${1 + (i % 7)}e-21,${(i * 37) % 900},0.06,0.07,0.7,-0.003\n`;
  const heading = "molec_id,local_iso_id,nu,sw,elower,gamma_air,gamma_self,n_air,delta_air\n";
  return heading + given.map(line).join("");
}

/** Invented lines of CO, from 2100 to 2110 cm⁻¹. */
export function band(count: number): string {
  return lines(Array.from({ length: count }, (_, i) => [CO, 2100 + (10 * i) / count]));
}

/** An ExoMol dataset of one line, which has two `.broad` files, no default width and a doubtful mass. */
export function exomolWithoutWidth(): string[] {
  return [
    write("12C-16O__Test.states", "1 0.0 1 0\n2 2147.0 3 1\n"),
    write("12C-16O__Test.trans", "2 1 10.0\n"),
    write("12C-16O__Test.pf", "100 36.5\n1000 380.0\n"),
    ...["H2", "He"].map((gas) => write(`12C-16O__${gas}.broad`, "a0 0.05 0.5 0\n")),
    write("12C-16O__Test.def", "28.5 # Isotopologue mass (Da)\n"),
  ];
}
