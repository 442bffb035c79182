"""Lines in a table: a mapping, a DataFrame, an astropy Table or a structured array."""

import re
from collections.abc import Iterable, Mapping
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from ._units import PASCALS_PER_ATM, WAVENUMBER, in_unit, position, unit_of

OWN = ("centre", "strength", "sigma", "gamma")
PROFILES = {"voigt": [], "sdv": ["gamma2", "shift2"], "ht": ["gamma2", "shift2", "nu_vc", "eta"]}
# The columns that the library may use, by HITRAN's names or MATS's, with their units.
UNITS = {
    r"molec_id|local_iso_id|sw_scale_factor|n_(gamma0_)?[^_]+": "",
    r"sw_abundance|share_[^_]+": "",
    r"nu|elower|lifetime_width": WAVENUMBER,
    r"sw": "cm",
    r"(gamma|delta)0?_[^_]+": "1/(cm Pa)",
    r"(deltap|n_delta0)_[^_]+": "1/(cm Pa K)",
    # The shapes beyond Voigt.
    r"(n_(gamma_)?(ht|sdv)|n_(y|sd|gamma2|nuvc)|kappa_ht|sd|eta)_.+": "",
    r"((gamma|delta)_(ht|sdv)|nu_ht|nuvc)_.+": "1/(cm Pa)",
    r"(deltap_(ht|sdv)|n_delta2)_.+": "1/(cm Pa K)",
    r"y_.+": "1/Pa",
}


class Table(Protocol):
    """Anything that gives a column for a name."""

    def __getitem__(self, name: str, /) -> Any: ...


def names_of(table: Any) -> list[str] | None:
    """The names of the columns, or None if this is not a table."""
    names: Any = getattr(getattr(table, "dtype", None), "names", None)
    if isinstance(table, Mapping):
        # A mapping whose keys are files is read as those files.
        names = table if any(_unit(key) is not None or _own(key) for key in table) else None
    names = getattr(table, "columns", getattr(table, "data_vars", names))
    return None if names is None else [name for name in names if isinstance(name, str)]


def own_columns(table: Any) -> dict[str, Any]:
    """The arguments of `Lines`, if these are the user's own lines."""
    found = {_own(name): table[name] for name in names_of(table) or [] if _own(name)}
    absent = [name for name in OWN if name not in found]
    if len(absent) in (1, 2):
        raise ValueError(f"there is no column {' or '.join(absent)}; Lines need {', '.join(OWN)}")
    return {} if absent else found


def shape_columns(
    table: Any, profile: str | None, line_mixing: bool
) -> tuple[dict[str, Any], list[tuple[bool, str]]]:
    """The further arguments of `Lines` that are chosen among these columns, and notes."""
    if (profile := "voigt" if profile is None else profile) not in PROFILES:
        raise ValueError(f"a profile is 'voigt', 'sdv' or 'ht', not {profile!r}")
    names = {name.strip().lower(): name for name in names_of(table) or []}
    chosen = PROFILES[profile] + ["mixing"] * bool(line_mixing)
    found = {name: table[names[name]] for name in chosen if name in names}
    groups = [PROFILES[profile], ["mixing"] * bool(line_mixing)]
    absent = [" or ".join(group) for group in groups if group and not found.keys() & group]
    notes = [(True, f"there is no column {group}: 0 was used") for group in absent]
    unused = [name for name in [*PROFILES["ht"], "mixing"] if name in names and name not in chosen]
    offer = f"a profile or line mixing may be chosen, to use the columns {', '.join(unused)}"
    return found, notes + [(False, offer)] * bool(unused)


def hitran_columns(table: Any) -> list[tuple[str, NDArray[np.float64]]]:
    """The columns that bear HITRAN's names, with NaN for what is missing. A number serves all."""
    columns = []
    names = dict.fromkeys(names_of(table) or [])
    for name in names:
        if _unit(name) is not None or (name == "mass" and _needs_mass(table, names)):
            values = _numbers(name, table[name])
            # A DataFrame may have two columns of one name.
            copies = values.T if values.ndim == 2 and hasattr(table[name], "columns") else [values]
            columns += [(name, copy) for copy in copies]
    for name, values in columns:
        if values.ndim > 1:
            raise ValueError(f"the column {name} must have one dimension, not {values.shape}")
    count = next((len(values) for _, values in columns if values.ndim), 1)
    return [(name, x if x.ndim else np.full(count, x)) for name, x in columns]


def _needs_mass(table: Any, names: Iterable[str]) -> bool:
    """Whether some line has no molec_id. Otherwise a column `mass` may hold anything."""
    numbers = [_numbers(name, table[name]) for name in names if name.strip().lower() == "molec_id"]
    return not numbers or bool(np.isnan(numbers[0]).any())


def _own(name: Any) -> str:
    name = str(name).strip().lower().replace("center", "centre")
    return name if name in (*OWN, "shift") else ""


def _unit(name: Any) -> str | None:
    name = str(name).strip().lower()
    return next((unit for pattern, unit in UNITS.items() if re.fullmatch(pattern, name)), None)


def _numbers(name: str, column: Any) -> NDArray[np.float64]:
    mask = np.ma.getmask(column)
    if unit_of(column) is not None:
        unit = "Da" if name == "mass" else _unit(name) or ""
        column = (position if name.lower() == "nu" else in_unit)(name, column, unit)
        column = column * PASCALS_PER_ATM if "Pa" in unit else column
    values = np.asarray(column)
    if values.dtype.kind not in "iuf":
        cells = [_cell(name, cell) for cell in values.ravel().tolist()]
        values = np.reshape(cells, values.shape)
    return np.where(mask, np.nan, values.astype(np.float64))


def _cell(name: str, cell: Any) -> float:
    text = (cell.decode() if isinstance(cell, bytes) else str(cell)).strip()
    if text in ("", "#", "None", "<NA>"):
        return np.nan
    # After 9, a record's isotopologues go on with 0, A, B and so on.
    if name.lower() == "local_iso_id" and re.fullmatch("[A-Z]", text):
        return 11 + ord(text) - ord("A")
    try:
        return float(text)
    except ValueError:
        raise ValueError(f"the column {name} holds {cell!r}, which is not a number") from None
