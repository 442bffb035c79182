"""Time RADIS on the million-line case: time_radis.py FILE.par SPECTRUM.f64.

Prints the seconds from the file to a first spectrum, imports included, and the best warm time.
Writes the cross-section as raw f64.
"""

import contextlib
import importlib
import sys
import time
import timeit

BAR_PER_ATM = 1.01325
WARM_ROUNDS = 15


def main(path: str, output: str) -> None:
    start = time.perf_counter()
    with contextlib.redirect_stdout(sys.stderr):
        factory = importlib.import_module("radis").SpectrumFactory(
            wavenum_min=2000,
            wavenum_max=2400,
            wstep=0.002,
            pressure=0.1 * BAR_PER_ATM,
            # A trace gas, so that only air broadens its lines.
            mole_fraction=1e-9,
            species="CO2",
            truncation=50,
            cutoff=0,
            verbose=0,
            warnings=False,
        )
        factory.load_databank(path=path, format="hitran", db_use_cached=False)
        spectrum = factory.eq_spectrum(1000)
        cold = time.perf_counter() - start
        warm = min(timeit.repeat(lambda: factory.eq_spectrum(1000), number=1, repeat=WARM_ROUNDS))
        spectrum.get("xsection", wunit="cm-1", Iunit="cm2")[1].astype("<f8").tofile(output)
    print(cold, warm)


if __name__ == "__main__":
    main(*sys.argv[1:])
