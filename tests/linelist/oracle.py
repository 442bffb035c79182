"""Expected spectra of line lists, summed line by line with scipy and none of the crate's code.

    oracle.py LIST CASE... [--grid FIRST LAST COUNT]

A CASE is `kelvin,atm,self_fraction,wing`. Prints a grid, then one row of cross-sections for each
case. HITRAN's masses and partition sums are asked of HAPI.
"""

import argparse
import bz2
import contextlib
import importlib
import io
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


def hitran(path: Path) -> tuple[Array, CrossSection]:
    """Records of one molecule in air, by the definitions of the HITRAN database."""
    with contextlib.redirect_stdout(io.StringIO()):
        hapi = importlib.import_module("hapi.hapi")
    content = path.read_bytes()
    records = (bz2.decompress(content) if path.suffix == ".bz2" else content).decode().splitlines()
    species = [(int(record[:2]), "1234567890AB".index(record[2]) + 1) for record in records]
    spans = [(3, 15), (15, 25), (35, 40), (40, 45), (45, 55), (55, 59), (59, 67)]
    nu, at_296, in_air, in_self, energy, exponent, shift = (
        np.array([float(record[start:end]) for record in records]) for start, end in spans
    )

    def for_each_line(of_species: Callable[[int, int], float]) -> Array:
        values = {key: of_species(*key) for key in set(species)}
        return np.array([values[key] for key in species])

    def population(kelvin: float) -> Array:
        """The share in the lower state, less what stimulated emission gives back."""
        partition = for_each_line(lambda m, i: hapi.partitionSum(m, i, kelvin, version=2025))
        return np.asarray(np.exp(-C2 * energy / kelvin) * -np.expm1(-C2 * nu / kelvin) / partition)

    mass = for_each_line(hapi.molecularMass) * constants.atomic_mass

    def cross_section(grid: Array, kelvin: float, atm: float, own: float, wing: str) -> Array:
        areas = at_296 * population(kelvin) / population(296)
        gamma = atm * ((1 - own) * in_air + own * in_self) * (296 / kelvin) ** exponent
        sigma = nu / constants.c * np.sqrt(constants.k * kelvin / mass)
        half_widths = np.maximum(gamma, np.sqrt(2 * np.log(2)) * sigma)
        size = np.inf if wing == "none" else float(wing.removesuffix("hw"))
        reach = size * half_widths if wing.endswith("hw") else size

        def at(x: float) -> float:
            profiles = voigt_profile(x - nu - atm * (1 - own) * shift, sigma, gamma)
            return float(np.sum(areas * profiles, where=(nu - reach < x) & (x <= nu + reach)))

        return np.array([at(x) for x in grid])

    return grid_for(nu, at_296), cross_section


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
    parser = argparse.ArgumentParser()
    parser.add_argument("list", type=Path)
    parser.add_argument("cases", nargs="+")
    parser.add_argument("--grid", nargs=3, type=int)
    given = parser.parse_args()
    grid, cross_section = (exomol if given.list.is_dir() else hitran)(given.list)
    if given.grid:
        grid = np.linspace(*given.grid)
    print(*grid)
    for case in given.cases:
        kelvin, atm, self_fraction, wing = case.split(",")
        print(*cross_section(grid, float(kelvin), float(atm), float(self_fraction), wing))


if __name__ == "__main__":
    main()
