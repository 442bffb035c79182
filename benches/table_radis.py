"""Time RADIS beside us on ExoMol's CO: table_radis.py VOIGT FOLDER.

VOIGT is the command, and FOLDER holds the Li2015 dataset. Run it where RADIS is installed.

RADIS takes ExoMol lists only from its own downloads, so both programs are given the same lines as
HITRAN records, with the dataset's default width. It needs an even grid that resolves the lines.
"""

import contextlib
import importlib
import itertools
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

C2, LIGHT_SPEED, BAR_PER_ATM = 1.438776877, 2.99792458e10, 1.01325
LOW, HIGH, STEP, WING = 1800, 4400, 0.002, 25
# Of ExoMolOP's 27 temperatures and 22 pressures.
KELVINS, BARS = [500, 1000, 2000, 3400], [1e-5, 1e-3, 0.1, 10.0]


def write_records(folder: Path, path: Path) -> None:
    def read(ending: str, *columns: int) -> np.ndarray:
        return np.loadtxt(next(folder.glob(f"*.{ending}*")), usecols=columns, unpack=True)

    energy, degeneracy = read("states", 1, 2)
    upper, lower, einstein_a = read("trans", 0, 1, 2)
    upper, lower = upper.astype(int) - 1, lower.astype(int) - 1
    nu = energy[upper] - energy[lower]
    population = degeneracy[upper] * np.exp(-C2 * energy[lower] / 296)
    intensity = population * -np.expm1(-C2 * nu / 296) * einstein_a / nu**2
    intensity /= 8 * np.pi * LIGHT_SPEED * np.interp(296, *read("pf", 0, 1))
    with path.open("w") as file:
        for i in np.argsort(nu):
            # A record has two digits for an exponent.
            numbers = f"{nu[i]:12.6f}{intensity[i]:10.3E}{einstein_a[i]:10.3E}.07090.071"
            if intensity[i] >= 1e-99 and nu[i] > 0:
                quanta = f"{1:15}{0:15}{'':15}     P  6      "
                ending = "000000 0 0 0 0 0 0     1.0    1.0"
                print(
                    f" 51{numbers}{energy[lower[i]]:10.4f}0.500.000000{quanta}{ending}", file=file
                )


def time_ours(voigt: str, records: Path) -> tuple[float, np.ndarray]:
    output = records.with_suffix(".npy")
    grid = f"--range {LOW} {HIGH} --step {STEP} --wing {WING}"
    gas = f"-T {','.join(map(str, KELVINS))} -p {','.join(f'{bar}bar' for bar in BARS)}"
    words = f"--device cpu {grid} {gas} -o".split()
    start = time.perf_counter()
    subprocess.run([voigt, "spectrum", records, *words, output], check=True, timeout=600)
    return time.perf_counter() - start, np.load(output)[:, -1]


def time_radis(records: Path) -> tuple[float, np.ndarray]:
    """Without importing it, reading the lines, compiling for a first spectrum, or writing."""
    factory = importlib.import_module("radis").SpectrumFactory(
        wavenum_min=LOW,
        wavenum_max=HIGH,
        wstep=STEP,
        mole_fraction=1e-9,
        species="CO",
        truncation=WING,
        cutoff=0,
        verbose=0,
        warnings=False,
    )
    factory.load_databank(path=str(records), format="hitran", db_use_cached=False)
    factory.eq_spectrum(1000, pressure=BAR_PER_ATM)
    start = time.perf_counter()
    for kelvin, bar in itertools.product(KELVINS, BARS):
        spectrum = factory.eq_spectrum(kelvin, pressure=bar)
    return time.perf_counter() - start, spectrum.get("xsection", wunit="cm-1", Iunit="cm2")[1]


def main(voigt: str, folder: str) -> None:
    with tempfile.TemporaryDirectory() as scratch, contextlib.redirect_stdout(sys.stderr):
        records = Path(scratch, "co.par")
        write_records(Path(folder), records)
        (ours, last), (theirs, their_last) = time_ours(voigt, records), time_radis(records)
    print(f"{len(KELVINS) * len(BARS)} spectra: {ours:.2f} s, and RADIS {theirs:.2f} s")
    print(
        f"{theirs / ours:.1f} times as fast; areas of the last: {their_last.sum() / last.sum():.4f}"
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
