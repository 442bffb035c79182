"""Expected spectra of the real line lists, from numpy and scipy alone.

    oracle.py DATA LIST CASE...

DATA holds tools/direct_sum.py, and a CASE is `kelvin,atm,self_fraction,wing`. Prints a grid, then
one row of cross-sections for each case.
"""

import functools
import importlib
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy import constants
from scipy.special import voigt_profile

Array = NDArray[np.float64]
CrossSection = Callable[[Array, float, float, float, str], Array]

C2 = 100 * constants.h * constants.c / constants.k
BROADENERS = {"H2": 0.85, "He": 0.15}


def grid_for(centres: Array, strengths: Array) -> Array:
    """Points across the whole list, and through the Doppler cores of strong and weak lines."""
    ranked = np.argsort(-strengths)[[0, 1, 20, len(centres) // 4, len(centres) // 2]]
    offsets = 1.3e-6 * np.array([-40, -5, -3, -1, 0, 0.5, 2, 4, 6, 9, 300])
    cores = np.outer(centres[ranked], 1 + offsets)
    across = np.linspace(centres.min() - 30, centres.max() + 30, 70)
    return np.unique(np.concatenate([cores.ravel(), across]))


def hitran(data: Path, path: Path) -> tuple[Array, CrossSection]:
    sys.path.insert(0, str(data / "tools"))
    direct_sum = importlib.import_module("direct_sum")
    read_once = functools.cache(direct_sum.read_par)
    vars(direct_sum)["read_par"] = read_once
    _, columns = read_once(str(path))
    return grid_for(columns[0], columns[1]), functools.partial(direct_sum.cross_section, str(path))


def exomol(folder: Path) -> tuple[Array, CrossSection]:
    """CO in hydrogen and helium, at whole kelvins, with nothing cut."""

    def table(pattern: str, *columns: int) -> Array:
        return np.loadtxt(next(folder.glob(pattern)), usecols=columns, unpack=True)

    def defined(comment: str) -> float:
        rows = next(folder.glob("*.def")).read_text().splitlines()
        return next(float(row.split()[0]) for row in rows if comment in row)

    energy, degeneracy, j = table("*.states.bz2", 1, 2, 3)
    upper_id, lower_id, einstein_a, nu = table("*.trans.bz2", 0, 1, 2, 3)
    upper, lower = upper_id.astype(int) - 1, lower_id.astype(int) - 1
    partition = dict(table("*.pf", 0, 1).T)
    mass = defined("Isotopologue mass") * constants.atomic_mass

    def strength(kelvin: float) -> Array:
        population = np.exp(-C2 * energy[lower] / kelvin) / partition[kelvin]
        per_molecule = degeneracy[upper] * einstein_a / (8 * np.pi * 100 * constants.c * nu**2)
        return np.asarray(per_molecule * population * -np.expm1(-C2 * nu / kelvin))

    def width(gas: str, kelvin: float) -> Array:
        half_width, exponent, listed_j = table(f"*__{gas}.broad", 1, 2, 3)
        default = defined("Lorentzian half-width"), defined("temperature exponent")
        by_j = np.full(int(j.max()) + 1, default[0] * (296 / kelvin) ** default[1])
        by_j[listed_j.astype(int)] = half_width * (296 / kelvin) ** exponent
        return np.asarray(by_j[j[lower].astype(int)])

    def cross_section(grid: Array, kelvin: float, atm: float, *_: object) -> Array:
        bars = atm * constants.atm / constants.bar
        gamma = bars * sum(share * width(gas, kelvin) for gas, share in BROADENERS.items())
        sigma = nu / constants.c * np.sqrt(constants.k * kelvin / mass)
        areas = strength(kelvin)
        return np.array([np.sum(areas * voigt_profile(x - nu, sigma, gamma)) for x in grid])

    return grid_for(nu, strength(296)), cross_section


def main() -> None:
    data, path = Path(sys.argv[1]), Path(sys.argv[2])
    grid, cross_section = exomol(path) if path.is_dir() else hitran(data, path)
    print(*grid)
    for case in sys.argv[3:]:
        kelvin, atm, self_fraction, wing = case.split(",")
        print(*cross_section(grid, float(kelvin), float(atm), float(self_fraction), wing))


if __name__ == "__main__":
    main()
