"""`cross_section`: all that the command `voigt spectrum` computes."""

from collections.abc import Mapping
from typing import Any, Literal

from numpy.typing import ArrayLike

from ._arguments import Axis, Summing, prepare
from ._columns import Table
from ._gas import Gas
from ._lines import (
    Abundance,
    Broadeners,
    Choices,
    LineList,
    Lines,
    Partition,
    Path,
    Paths,
    Profile,
    Width,
    report,
)
from ._pieces import Progress, Run
from ._result import Spectrum
from ._slits import Slit


def cross_section(
    lines: Paths | LineList | Lines | Table,
    grid: ArrayLike | Path | None = None,
    *,
    range: tuple[float | str, float | str] | None = None,
    step: float | str | None = None,
    resolution: float | None = None,
    bins: str | None = None,
    slit: Slit | None = None,
    temperature: ArrayLike | None = None,
    pressure: ArrayLike | None = None,
    self_fraction: ArrayLike | None = None,
    mole_fraction: ArrayLike | Mapping[str, ArrayLike] | None = None,
    molecule: str | int | None = None,
    broadeners: Broadeners | None = None,
    partition: Partition | None = None,
    abundance: Abundance | None = None,
    mass: float | None = None,
    default_width: Width | None = None,
    profile: Profile | None = None,
    line_mixing: bool = False,
    lifetime_widths: bool = False,
    wing: float | str | None = None,
    remove_pedestal: bool = False,
    quantity: Literal["cross_section", "absorption_coefficient", "transmittance"] = "cross_section",
    path_length: float | str | None = None,
    device: Literal["auto", "gpu", "cpu"] = "auto",
    precision: Literal["f32", "f64"] | None = None,
    method: Literal["fast", "direct"] = "fast",
    client: Any = None,
    progress: Progress | None = None,
) -> Spectrum:
    """Sum a line list on a grid, and return a `Spectrum`, which unpacks as `(wavenumber, values)`.

    Temperature, pressure and the fractions broadcast against each other, and `values` has their
    shape followed by the grid's length. Quantities of astropy or pint are converted to the units
    below, and a grid or a range may then be wavelengths in vacuum, or frequencies.

    Args:
        lines: A HITRAN, HITEMP, HAPI, AER, CSV or zip file, an ExoMol folder, or several of them;
            a `LineList`; `Lines`; or a mapping or DataFrame of HITRAN's columns or those of `Lines`.
        grid: Any increasing points, in cm-1, in place of `range` and `step`; or a file of them,
            whose heading may name another unit.
        range: The first and the last point, in cm-1 or with a unit, as in `("4.2um", "4.4um")`.
            By default it covers the lines.
        step: The distance between points, in cm-1 or as in `"30MHz"`. By default it resolves
            the lines.
        resolution: R, for the points `low * exp(i / R)` in place of a step.
        bins: Take the points as edges, and give each bin's "mean", or its correlated-"k"
            coefficients along a further axis: at petitRADTRANS's 16 points of g or, as in "k:20",
            at Gauss-Legendre points. `wavenumber` is then the bins' centres.
        slit: "gaussian", "triangular", "box" or "sinc", and the full width at half maximum in cm-1,
            as in `("gaussian", 0.5)`, or in text such as `"gaussian:15GHz"`, `"box:0.2nm"` or
            `"gaussian:R=50000"`. A measured slit is a file, an array of two columns,
            `(positions, signal)` in cm-1, or `(positions, signal, "nm")`. With a slit, the grid's
            points may come in any order and may repeat.
        temperature: In K, or with a unit, as in `"25C"`; 296 by default.
        pressure: The total pressure in atm, or with a unit, as in `"1bar"`, `"1013hPa"` or
            `"760Torr"`; 1 by default.
        self_fraction: The share of self-broadening; by default the mole fraction, or 0.
        mole_fraction: The absorber's share of the gas, or for several, `{"CO": 1e-4, "H2O": 0.01}`.
        molecule: Read only this molecule (`"CO"`, `5`) or isotopologue (`"CO:2"`, `"12C-16O"`).
        broadeners: The gases that broaden the lines, as in `{"H2": 0.85, "He": 0.15}`.
        partition: A file of T and Q, or for several isotopologues, `{"CO:2": file}`.
        abundance: An isotopologue's share of its molecule, or for several, `{"CO:2": 0.5}`. By
            default it is natural for HITRAN, and 1 for ExoMol.
        mass: Of an ExoMol isotopologue, in daltons; by default from its .def file or its name.
        default_width: For ExoMol lines that no .broad row covers: a half-width in cm-1/bar, or that
            and its temperature exponent; by default from the .def file.
        profile: The line shape, from the list's own columns: "voigt", the default, "sdv"
            (speed-dependent Voigt) or "ht" (Hartmann-Tran). `Lines` use every field that they have.
        line_mixing: Mix the lines to first order, by the list's own columns.
        lifetime_widths: Add the width that comes from the lifetimes of ExoMol's levels.
        wing: Where each line is cut: nowhere, at a distance in cm-1 (`25`), or at half-widths (`"50hw"`).
        remove_pedestal: Lower each line by its value at the cut, as MT_CKD expects.
        quantity: The cross-section (cm2/molecule), the absorption coefficient (cm-1; needs
            `mole_fraction`) or the transmittance (needs `path_length` too).
        path_length: In cm, or with a unit, as in `"2m"`.
        device: "auto" takes a hardware GPU for large work, or else the CPU; "gpu" any adapter.
        precision: Good to 1e-5 or to 1e-8; by default "f32" on a GPU and "f64" on the CPU.
        method: "direct" evaluates every line at every point, far more slowly.
        client: A Dask client, whose workers read a packed list by its path. "auto" is then the CPU.
        progress: Called as the work goes on, with the fraction done and the seconds left. It does
            not change the result.

    Raises:
        OSError: A file cannot be read.
        ValueError: A file is damaged, or an argument is out of range.
        GpuError: There is no adapter, or it failed.

    Example:
        >>> import voigt_gpu
        >>> spectrum = voigt_gpu.cross_section(
        ...     voigt_gpu.sample(), range=("4.4um", "5um"), step=0.002,
        ...     temperature=[300, 1000], pressure="100hPa",
        ... )
        >>> spectrum.values.shape, spectrum.unit
        ((2, 136364), 'cm2/molecule')
    """
    choices = Choices(
        molecule, broadeners, partition, abundance, mass, default_width,
        profile, line_mixing, lifetime_widths,
    )  # fmt: skip
    summing = Summing(wing, remove_pedestal, device, precision, method)
    gas = Gas(temperature, pressure, self_fraction, mole_fraction, quantity, path_length)
    call = prepare(lines, choices, Axis(grid, range, step, resolution, bins, slit), summing, gas)
    if client is None:
        wavenumber, values, notes = call.recipe.compute(progress)
        report(call.untold(notes))
        return call.layout.spectrum(wavenumber, values, call.gas)
    run = Run(call.recipe, client, progress)
    values = run.array(lambda notes: report(call.untold(notes), depth=3))
    return call.layout.spectrum(run.table.points(), values, call.gas)
