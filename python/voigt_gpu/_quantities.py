"""Tells astropy the units of our ufuncs' results. It refuses any ufunc that it does not know."""

# mypy: disable-error-code="import-untyped"

from functools import partial
from typing import Any

import numpy as np

from . import _native

# The power of the arguments' common unit in each result. Any other ufunc takes pure numbers.
_POWERS = {"voigt_profile": (-1,), "voigt_gradient": (-1, -2, -2, -2), "voigt_hwhm": (1,)}


def register() -> None:
    from astropy.units.quantity_helper import UFUNC_HELPERS, helpers

    for ufunc in vars(_native).values():
        if isinstance(ufunc, np.ufunc):
            powers = _POWERS.get(ufunc.__name__.removesuffix("_gpu").removesuffix("_auto"))
            UFUNC_HELPERS[ufunc] = (
                partial(_in_one_unit, powers)
                if powers
                else helpers.helper_dimensionless_to_dimensionless
            )


def _in_one_unit(powers: tuple[int, ...], ufunc: np.ufunc, *units: Any) -> tuple[list[Any], Any]:
    """A converter for each argument, and the results' units."""
    from astropy.units import dimensionless_unscaled

    common = next((unit for unit in units if unit is not None), dimensionless_unscaled)
    if common.is_equivalent(dimensionless_unscaled):
        common = dimensionless_unscaled
    # For a bare number, None passes it on, and False allows only zero, infinity and NaN.
    bare = None if common is dimensionless_unscaled else False
    converters = [bare if unit is None else unit.get_converter(common) for unit in units]
    results = tuple(common**power for power in powers)
    return converters, results if ufunc.nout > 1 else results[0]
