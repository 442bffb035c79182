"""The functions that take `device=`: each hands its arguments to the ufunc of that device."""

# A scalar is also an ArrayLike; the first overload that fits is the one meant.
# mypy: disable-error-code="overload-overlap"

from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any, Literal, TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native

Device: TypeAlias = Literal["cpu", "gpu", "auto"]
Floats: TypeAlias = NDArray[np.floating[Any]]
Complexes: TypeAlias = NDArray[np.complexfloating[Any, Any]]


@overload
def wofz(z: complex, /, *, device: Device = ...) -> np.complex128: ...
@overload
def wofz(z: ArrayLike, /, out: Any = ..., *, device: Device = ..., **options: Any) -> Complexes: ...
def wofz(z: ArrayLike, /, out: Any = None, *, device: Device = "cpu", **options: Any) -> Any:
    """The Faddeeva function, w(z) = exp(-z**2) * erfc(-i * z), as `scipy.special.wofz`.

    `device` is "cpu", "gpu" (any adapter, or `GpuError`) or "auto" (a hardware GPU that has the
    precision, else the CPU). `out` and the other options are those of any NumPy ufunc.

    Example:
        >>> import voigt_gpu
        >>> print(f"{voigt_gpu.wofz(1j):.6f}")
        0.427584+0.000000j
    """
    if out is None and device == "cpu" and not options:
        value = _native.wofz_of_number(z)
        return _native.wofz(z) if value is None else value
    return _call("wofz", device, (z,), out, options)


@overload
def wofz_derivative(z: complex, /, *, device: Device = ...) -> np.complex128: ...
@overload
def wofz_derivative(
    z: ArrayLike, /, out: Any = ..., *, device: Device = ..., **options: Any
) -> Complexes: ...
def wofz_derivative(
    z: ArrayLike, /, out: Any = None, *, device: Device = "cpu", **options: Any
) -> Any:
    """The derivative w'(z), without the cancellation of -2 * z * w(z) + 2i / sqrt(pi).

    `device`, `out` and the other options are as for `wofz`.

    Example:
        >>> import voigt_gpu
        >>> print(f"{voigt_gpu.wofz_derivative(0j).imag:.6f}")
        1.128379
    """
    return _call("wofz_derivative", device, (z,), out, options)


@overload
def voigt_profile(
    x: float, sigma: float, gamma: float, /, *, device: Device = ...
) -> np.float64: ...
@overload
def voigt_profile(
    x: ArrayLike,
    sigma: ArrayLike,
    gamma: ArrayLike,
    /,
    out: Any = ...,
    *,
    device: Device = ...,
    **options: Any,
) -> Floats: ...
def voigt_profile(
    x: ArrayLike,
    sigma: ArrayLike,
    gamma: ArrayLike,
    /,
    out: Any = None,
    *,
    device: Device = "cpu",
    **options: Any,
) -> Any:
    """The Voigt profile of unit area, as `scipy.special.voigt_profile`.

    `sigma` is the Gaussian's standard deviation and `gamma` the Lorentzian's half-width at half
    maximum. They are in the unit of `x`, the distance from the centre, and the result is in its
    inverse. A negative width gives NaN and NumPy's warning of an invalid value; for scipy's values
    there, use `voigt_gpu.special`. `device`, `out` and the other options are as for `wofz`.

    Example:
        >>> import voigt_gpu
        >>> print(f"{voigt_gpu.voigt_profile(0.0, 1.0, 0.0):.6f}")
        0.398942
    """
    if out is None and device == "cpu" and not options:
        return _native.voigt_profile(x, sigma, gamma)
    return _call("voigt_profile", device, (x, sigma, gamma), out, options)


@overload
def voigt_gradient(
    x: float, sigma: float, gamma: float, /, *, device: Device = ...
) -> tuple[np.float64, np.float64, np.float64, np.float64]: ...
@overload
def voigt_gradient(
    x: ArrayLike,
    sigma: ArrayLike,
    gamma: ArrayLike,
    /,
    out: Any = ...,
    *,
    device: Device = ...,
    **options: Any,
) -> tuple[Floats, Floats, Floats, Floats]: ...
def voigt_gradient(
    x: ArrayLike,
    sigma: ArrayLike,
    gamma: ArrayLike,
    /,
    out: Any = None,
    *,
    device: Device = "cpu",
    **options: Any,
) -> Any:
    """The Voigt profile and its partial derivatives: `(value, d/dx, d/dsigma, d/dgamma)`.

    The arguments are those of `voigt_profile`, except that `out` is a tuple of four arrays.

    Example:
        >>> import voigt_gpu
        >>> value, dx, dsigma, dgamma = voigt_gpu.voigt_gradient(0.0, 1.0, 0.0)
        >>> print(f"{dsigma:.6f}")
        -0.398942
    """
    arguments = (x, sigma, gamma)
    if out is None and any(map(_is_lazy, arguments)):
        return _lazily(partial(voigt_gradient, device=device, **options), arguments)
    return _call("voigt_gradient", device, arguments, out, options)


def hartmann_tran(
    x: ArrayLike,
    sigma: ArrayLike,
    gamma: ArrayLike,
    gamma2: ArrayLike = 0.0,
    shift: ArrayLike = 0.0,
    shift2: ArrayLike = 0.0,
    nu_vc: ArrayLike = 0.0,
    eta: ArrayLike = 0.0,
    *,
    mass_ratio: ArrayLike | None = None,
    out: Any = None,
    device: Device = "cpu",
    **options: Any,
) -> Any:
    """The complex Hartmann-Tran profile, whose real part is the absorption and has unit area.

    `sigma` and `gamma` are those of `voigt_profile`. `gamma2` and `shift2` are the speed dependence
    of the width and of the `shift`, `nu_vc` is the rate of velocity-changing collisions, and `eta`
    their correlation with dephasing; these two may be complex. With `mass_ratio`, the perturber's
    mass over the absorber's, the real part of `nu_vc` takes the modified profile's beta correction.

    The result is NaN, with NumPy's warning of an invalid value, unless sigma >= 0 and
    0 <= gamma2 <= 2 * gamma / 3; any nu_vc >= 0 and 0 <= eta <= 1 are allowed. `device`, `out` and
    the other options are as for `wofz`.

    Example:
        >>> import voigt_gpu
        >>> voigt_gpu.hartmann_tran([-0.1, 0.0, 0.1], 0.002, 0.06, gamma2=0.006).shape
        (3,)
    """
    (rate, rate_imag), correlation = parts(nu_vc), parts(eta)
    if mass_ratio is not None:
        factor = _native.beta_correction(sigma, rate, mass_ratio)
        # A Python number leaves single precision single.
        rate = rate * factor if factor.ndim else float(rate * factor)
    arguments = (x, sigma, gamma, gamma2, shift, shift2, rate, rate_imag, *correlation)
    return _call("hartmann_tran", device, _in_one_precision(arguments), out, options)


def parts(z: Any) -> tuple[Any, Any]:
    """The real and the imaginary part, with no array of zeros."""
    return (np.real(z), np.imag(z)) if np.iscomplexobj(z) else (z, 0.0)


def _in_one_precision(arguments: tuple[Any, ...]) -> tuple[Any, ...]:
    """Python's numbers, such as the defaults, are single if all else is."""
    dtypes = [getattr(a, "dtype", None) for a in arguments if type(a) not in (int, float)]
    if not dtypes or any(dtype != np.float32 for dtype in dtypes):
        return arguments
    return tuple(np.float32(a) if type(a) in (int, float) else a for a in arguments)


def _is_lazy(argument: Any) -> bool:
    """Whether this is a Dask array, or an xarray that holds one."""
    return hasattr(argument, "__dask_graph__") and getattr(argument, "chunks", None) is not None


def _lazily(gradient: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    """Dask passes on a ufunc of one result by itself, but refuses one of several."""
    if any(hasattr(argument, "dims") for argument in arguments):
        apply = import_module("xarray").apply_ufunc
        return apply(gradient, *arguments, output_core_dims=[()] * 4, dask="allowed")
    apply = import_module("dask.array").apply_gufunc
    return apply(gradient, "(),(),()->(),(),(),()", *arguments, allow_rechunk=True)


def _call(
    name: str, device: Device, arguments: tuple[ArrayLike, ...], out: Any, options: dict[str, Any]
) -> Any:
    if device not in ("cpu", "gpu", "auto"):
        raise ValueError(f"device must be 'cpu', 'gpu' or 'auto', not {device!r}")
    if out is not None:
        options["out"] = out
        if device == "gpu":
            # Once NumPy has started, it copies its buffers to `out` even if the loop fails.
            _native.open_gpu()
    ufunc: Callable[..., Any]
    if device == "cpu":
        ufunc = getattr(_native, name)
        return ufunc(*arguments, **options)
    ufunc = getattr(_native, f"{name}_{device}")
    # NumPy gathers short rows and cast values into buffers, and a GPU needs large ones: otherwise
    # each row is a submission. Leaving `errstate` restores the size.
    with np.errstate():
        np.setbufsize(_native.GPU_BATCH)
        return ufunc(*arguments, **options)
