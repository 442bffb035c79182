"""Compare the command's paths with RADIS's slabs in series: radis_slabs.py VOIGT.

`scripts/check-paths` installs RADIS and runs this in an empty folder.
"""

import subprocess
import sys
from pathlib import Path

import numpy as np
import radis

BAR_PER_ATM = 1.01325
# Temperature in K, pressure in atm, mole fraction and length in cm, the farthest first.
LAYERS = [(1100, 1.0, 0.01, 3.0), (650, 0.6, 0.002, 20.0), (296, 0.8, 2e-5, 300.0)]
# RADIS approximates the Voigt profile, and has partition sums and constants of its own.
TOLERANCE = 2e-3


def main(voigt: str) -> None:
    subprocess.run([voigt, "sample", "co.par"], check=True)
    rows = "".join(",".join(map(str, layer)) + "\n" for layer in LAYERS)
    Path("layers.csv").write_text(f"T (K),p (atm),mole fraction,length (cm)\n{rows}")
    factory = radis.SpectrumFactory(
        2130, 2170, wstep=0.001, species="CO", isotope="1", truncation=30, neighbour_lines=30,
        cutoff=0, optimization=None, verbose=0, warnings=False,
    )  # fmt: skip
    factory.load_databank(path="co.par", format="hitran", db_use_cached=False)
    slabs = [
        factory.eq_spectrum(kelvin, pressure=atm * BAR_PER_ATM, mole_fraction=x, path_length=cm)
        for kelvin, atm, x, cm in LAYERS
    ]
    series = radis.SerialSlabs(*slabs)
    for quantity, unit in [("transmittance", ""), ("radiance", "W/m2/sr/cm-1")]:
        points, expected = series.get(f"{quantity}_noslit", wunit="cm-1", Iunit=unit)
        np.save("grid.npy", points)
        options = f"--grid grid.npy --wing 30 --layers layers.csv --quantity {quantity} -o ours.npy"
        subprocess.run([voigt, "spectrum", "co.par", "-q", *options.split()], check=True)
        found = np.load("ours.npy")[:, 1]
        error = np.abs(found - expected[np.argsort(points)]).max() / np.ptp(expected)
        print(f"{quantity}: within {error:.1e} of its span")
        if not error < TOLERANCE:
            sys.exit(f"the {quantity} differs from RADIS's by more than {TOLERANCE}")


if __name__ == "__main__":
    main(sys.argv[1])
