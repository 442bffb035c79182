"""A `Spectrum` for people: in a line of text, and in a picture."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _native
from ._export import optional

if TYPE_CHECKING:
    from ._result import Spectrum

# As many as matplotlib has colours.
MOST_CURVES = 10
NAMES = {
    "cross_section": "cross-section (cm²/molecule)",
    "absorption_coefficient": "absorption coefficient (cm⁻¹)",
    "transmittance": "transmittance",
    "optical_depth": "optical depth",
    "radiance": "radiance (W/(m² sr cm⁻¹))",
}


def summary(spectrum: "Spectrum") -> str:
    grid, words = np.ravel(spectrum.wavenumber), _name(spectrum)
    if spectrum.unit is None or not spectrum.conditions:
        words += f" of shape {np.shape(spectrum.values)}"
    elif shape := np.shape(spectrum.conditions["temperature"]):
        words += f" for {' × '.join(map(str, shape))} conditions"
    else:
        words += f" at {_label(spectrum, 0)}"
    if spectrum.g is not None:
        words += f", {len(spectrum.g)} values of g"
    words += f", {len(grid)} point{'s' * (len(grid) != 1)}"
    if len(grid) and grid.dtype.kind in "iuf":
        words += f" from {grid[0]:.7g} to {grid[-1]:.7g}{' cm⁻¹' * (spectrum.unit is not None)}"
    return words


def draw(spectrum: "Spectrum", ax: Any, unit: str | None, log: bool) -> Any:
    if spectrum.unit is not None:
        unit = unit or spectrum._meaning.axis_unit or "cm-1"
        try:
            x, x_name = _native.axis_in(unit, spectrum.wavenumber)
        except ValueError:
            raise ValueError(f"unit is one such as 'cm-1', 'um' or 'GHz', not {unit!r}") from None
    elif unit is None:
        x, x_name = spectrum.wavenumber, "Position"
    else:
        raise ValueError(f"the unit of this grid is not known, so it cannot be drawn in {unit}")
    values, y_name = np.asarray(spectrum.values), _name(spectrum)
    if spectrum.weights is not None:
        values, y_name = values @ spectrum.weights, f"mean {y_name}"
    curves = values.reshape(math.prod(values.shape[:-1]), len(x))
    shown = np.linspace(0, len(curves) - 1, min(len(curves), MOST_CURVES)).round().astype(int)

    if ax is None:
        ax = optional("matplotlib.pyplot", "plot()").subplots(layout="constrained")[1]
    for index in shown:
        ax.plot(x, curves[index], linewidth=0.8, label=_label(spectrum, index))
    ax.set(xlabel=x_name, ylabel=y_name[0].upper() + y_name[1:])
    if log:
        ax.set_yscale("log")
    if len(curves) > 1:
        ax.legend(loc="upper right")
    elif spectrum.unit is not None and spectrum.conditions:
        ax.set_title(_label(spectrum, 0))
    if len(shown) < len(curves):
        ax.set_title(f"{len(shown)} of {len(curves)} spectra")
    return ax


def _name(spectrum: "Spectrum") -> str:
    return "values" if spectrum.unit is None else NAMES[str(spectrum.quantity)]


def _label(spectrum: "Spectrum", index: int) -> str:
    """The temperature and the pressure as they were given, and any fraction that varies."""
    if spectrum.unit is None or not spectrum.conditions:
        return f"spectrum {index}"
    conditions, words = spectrum.conditions, []
    for name, unit in [("temperature", "K"), ("pressure", "atm")]:
        value = float(np.asarray(conditions[name]).flat[index])
        words.append(spectrum._meaning.as_given.get(name, {}).get(value, f"{value:.7g} {unit}"))
    label = " and ".join(words)
    mixture = conditions.get("mole_fraction")
    fractions = mixture if isinstance(mixture, dict) else {"mole fraction": mixture}
    if isinstance(gases := conditions.get("broadeners"), dict):
        fractions = fractions | {f"broadener {name}": share for name, share in gases.items()}
    for name, share in ({"self fraction": conditions.get("self_fraction")} | fractions).items():
        if isinstance(share, np.ndarray) and np.ptp(share) > 0:
            label += f", {name} {share.flat[index]:.7g}"
    return label
