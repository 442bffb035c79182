"""Compare Voigt and speed-dependent lines with measured spectra of CO2 in air.

    python ring_down.py FOLDER [PLOT.svg]

FOLDER holds HITRAN's lines as co2_sdv.data, with its header, and NIST's ring-down spectra of the
R16e line (Long et al., JQSRT 161, 35, 2015) as nist_co2_r16e_*torr.csv. Both come with NIST's MATS.
Only the area, the position and a straight baseline are fitted.
"""

import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize_scalar

import voigt_gpu

Array = NDArray[np.float64]
TORRS = (56, 101, 271)
COLOURS = {"Voigt": "#d95f02", "speed-dependent, mixed": "#1b6fb8"}


def residual(lines: voigt_gpu.LineList, spectrum: Path) -> tuple[Array, Array]:
    """The wavenumbers, and the measurement less the best fit, as a share of the peak."""
    rows = np.loadtxt(spectrum, delimiter=",", skiprows=1)
    rows = rows[np.unique(rows[:, 0], return_index=True)[1]]
    nu, measured = rows[:, 0], rows[:, -1] / rows[:, -1].max()
    atm, kelvin = rows[:, 3].mean() / 760, rows[:, 4].mean() + 273.15

    def misfit(offset: float) -> Array:
        _, model = voigt_gpu.cross_section(lines, nu - offset, temperature=kelvin, pressure=atm)
        basis = np.column_stack([model / model.max(), np.ones_like(nu), nu - nu.mean()])
        return np.asarray(measured - basis @ np.linalg.lstsq(basis, measured)[0])

    best = minimize_scalar(
        lambda offset: float(np.sum(misfit(offset) ** 2)),
        bounds=(-0.005, 0.005),
        method="bounded",
        options={"xatol": 1e-8},
    )
    return nu, misfit(best.x)


def panel(index: int, title: str, curves: dict[str, tuple[Array, Array]]) -> str:
    """One plot in SVG: from -0.2 to 0.2 cm-1 about the line, and from -2.5 to 2.5%."""
    parts = ['<rect width="220" height="200" fill="none" stroke="#888"/>']
    parts.append(f'<text x="110" y="-8" text-anchor="middle">{title}</text>')
    for tick in (-2, -1, 0, 1, 2):
        y = 100 - 40 * tick
        parts.append(f'<path d="M0 {y}h220" stroke="#ddd"/>')
        parts += [f'<text x="-6" y="{y + 4}" text-anchor="end">{tick}%</text>'] * (index == 0)
    for nu in (6359.8, 6359.95, 6360.1):
        x = 110 + 550 * (nu - 6359.967)
        parts.append(f'<text x="{x:.0f}" y="216" text-anchor="middle">{nu}</text>')
    for name, (points, shares) in curves.items():
        pairs = zip(110 + 550 * (points - 6359.967), 100 - 4000 * shares, strict=True)
        path = " ".join(f"{x:.1f},{y:.1f}" for x, y in pairs if 0 <= x <= 220)
        parts.append(f'<polyline points="{path}" fill="none" stroke="{COLOURS[name]}"/>')
    return f'<g transform="translate({44 + 232 * index} 50)">{"".join(parts)}</g>'


def main(folder: str, plot: str | None = None) -> None:
    table = Path(folder, "co2_sdv.data")
    lists = voigt_gpu.LineList(table), voigt_gpu.LineList(table, profile="sdv", line_mixing=True)
    parts = ['<rect width="100%" height="100%" fill="white"/>']
    for index, torr in enumerate(TORRS):
        spectrum = Path(folder, f"nist_co2_r16e_{torr}torr.csv")
        curves = dict(zip(COLOURS, (residual(lines, spectrum) for lines in lists), strict=True))
        for name, (_, shares) in curves.items():
            print(f"{torr} Torr, {name}: {100 * abs(shares).max():.2f}% of the peak")
        parts.append(panel(index, f"{torr} Torr", curves))
    for x, (name, colour) in zip((44, 100), COLOURS.items(), strict=True):
        parts.append(f'<text x="{x}" y="18" fill="{colour}">{name}</text>')
    parts.append('<text x="386" y="286" text-anchor="middle">wavenumber (cm⁻¹)</text>')
    if plot:
        size = 'viewBox="0 0 740 296" font-family="sans-serif" font-size="12"'
        lines = [f'<svg xmlns="http://www.w3.org/2000/svg" {size}>', *parts, "</svg>\n"]
        Path(plot).write_text("\n".join(lines), encoding="utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
