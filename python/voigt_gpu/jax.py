"""`wofz`, `voigt_profile` and `Model` for JAX, with exact derivatives.

They work under `jit`, `vmap`, `grad`, `jacfwd`, `jacrev` and `scan`. JAX calls back to the library
on the host, so arrays on an accelerator are copied there and back.
"""

# mypy: disable-error-code="no-untyped-call"

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax.custom_derivatives import SymbolicZero
from jax.typing import ArrayLike

from . import _functions, _orders, _traced

__all__ = ["Model", "voigt_profile", "wofz"]


def wofz(z: ArrayLike) -> jax.Array:
    """The Faddeeva function, as `voigt_gpu.wofz`, with derivatives of any order."""
    return _wofz(0, jnp.asarray(z, jnp.promote_types(jnp.result_type(z, complex), "complex64")))


def voigt_profile(x: ArrayLike, sigma: ArrayLike, gamma: ArrayLike) -> jax.Array:
    """The Voigt profile, as `voigt_gpu.voigt_profile`, with derivatives of any order."""
    value: jax.Array = _profile(*_real(x, sigma, gamma))
    return value


class Model(_traced.TracedModel[jax.Array]):
    """A `voigt_gpu.Model`, made in the same way, whose call returns a JAX array.

    It has first derivatives with respect to the temperature, the pressure, the fractions and the
    path length. A second derivative is an error. Under `vmap` the spectra are one batch.
    """

    def _is_own(self, value: Any) -> bool:
        return any(isinstance(leaf, jax.Array) for leaf in jax.tree.leaves(value))

    def _trace(self, call: _traced.Call, numbers: Sequence[Any]) -> jax.Array:
        values: jax.Array = _spectra(call, *_real(*numbers))
        return values


def _real(*values: Any) -> list[jax.Array]:
    """Arrays of one shape and one floating type."""
    arrays = [jnp.asarray(value) for value in values]
    dtype = jnp.promote_types(jnp.result_type(float, *arrays), "float32")
    if jnp.issubdtype(dtype, jnp.complexfloating):
        raise TypeError("these arguments must be real, not complex")
    return jnp.broadcast_arrays(*(array.astype(dtype) for array in arrays)) if arrays else []


def _on_host(function: Callable[..., Any], like: Any, *arrays: jax.Array) -> Any:
    """Call `function` in double precision, for results with the shapes and types of `like`.

    The numbers travel as 32-bit words. JAX may call back on a thread that `jax.enable_x64` has not
    reached, and would there round anything wider.
    """
    dtypes = [array.dtype for array in arrays]

    def callback(*words: Any) -> Any:
        given = (np.array(x, order="C").view(t)[..., 0] for x, t in zip(words, dtypes, strict=True))
        with np.errstate(all="ignore"):
            found = function(*(np.asarray(x, np.promote_types(x.dtype, float)) for x in given))
            return jax.tree.map(
                lambda kind, x: np.asarray(x, kind.dtype)[..., None].view(np.uint32), like, found
            )

    def in_words(kind: Any) -> Any:
        return jax.ShapeDtypeStruct((*kind.shape, kind.dtype.itemsize // 4), np.uint32)

    words = map(_to_words, arrays)
    found = jax.pure_callback(
        callback, jax.tree.map(in_words, like), *words, vmap_method="broadcast_all"
    )
    return jax.tree.map(_from_words, like, found)


def _to_words(array: jax.Array) -> jax.Array:
    parts = [array.real, array.imag] if jnp.iscomplexobj(array) else [array]
    return jnp.stack(parts, axis=-1).view(np.uint32)


def _from_words(kind: Any, words: jax.Array) -> jax.Array:
    # A complex view would multiply by i, and so turn infinities into NaN.
    parts = words.view(np.finfo(kind.dtype).dtype)
    return jax.lax.complex(parts[..., 0], parts[..., 1]) if parts.shape[-1] == 2 else parts[..., 0]


def _like(array: jax.Array, dtype: Any = None) -> Any:
    return jax.ShapeDtypeStruct(array.shape, dtype or array.dtype)


@partial(jax.custom_jvp, nondiff_argnums=(0,))
def _wofz(order: int, z: jax.Array) -> jax.Array:
    value: jax.Array = _on_host(partial(_orders.of_wofz, order), _like(z), z)
    return value


@_wofz.defjvp
def _wofz_jvp(order: int, primals: Any, tangents: Any) -> Any:
    return _wofz(order, *primals), _wofz(order + 1, *primals) * tangents[0]


@jax.custom_jvp
def _profile(*point: jax.Array) -> Any:
    return _on_host(_functions.voigt_profile, _like(point[0]), *point)


@_profile.defjvp
def _profile_jvp(primals: Any, tangents: Any) -> Any:
    value, *slopes = _gradient(*primals)
    return value, sum(slope * tangent for slope, tangent in zip(slopes, tangents, strict=True))


@jax.custom_jvp
def _gradient(*point: jax.Array) -> Any:
    return _on_host(_functions.voigt_gradient, (_like(point[0]),) * 4, *point)


@_gradient.defjvp
def _gradient_jvp(primals: Any, tangents: Any) -> Any:
    def by_orders(x: jax.Array, sigma: jax.Array, gamma: jax.Array) -> Any:
        value, first, second = (_complex_profile(n, x, sigma, gamma) for n in range(3))
        return value.real, first.real, sigma * second.real, -first.imag

    return _gradient(*primals), jax.jvp(by_orders, primals, tangents)[1]


@partial(jax.custom_jvp, nondiff_argnums=(0,))
def _complex_profile(order: int, *point: jax.Array) -> Any:
    like = _like(point[0], jnp.promote_types(point[0].dtype, "complex64"))
    return _on_host(partial(_orders.of_profile, order), like, *point)


@_complex_profile.defjvp
def _complex_profile_jvp(order: int, primals: Any, tangents: Any) -> Any:
    """It is analytic in x + i gamma, and spreads with sigma as heat does."""
    value, first, second = (_complex_profile(order + n, *primals) for n in range(3))
    dx, dsigma, dgamma = tangents
    return value, first * (dx + 1j * dgamma) + primals[1] * second * dsigma


def _evaluate(call: _traced.Call, wanted: tuple[int, ...], *arrays: jax.Array) -> Any:
    call.check(wanted)
    first = arrays[0] if arrays else jnp.zeros(())
    like = jax.ShapeDtypeStruct(first.shape + call.shape, first.dtype)
    evaluate = partial(call.evaluate, wanted, float(np.finfo(first.dtype).tiny))
    return _on_host(evaluate, [like] * (1 + len(wanted)), *arrays)


@partial(jax.custom_jvp, nondiff_argnums=(0,))
def _spectra(call: _traced.Call, *arrays: jax.Array) -> Any:
    return _evaluate(call, (), *arrays)[0]


@partial(_spectra.defjvp, symbolic_zeros=True)
def _spectra_jvp(call: _traced.Call, primals: Any, tangents: Any) -> Any:
    wanted = tuple(k for k, x in enumerate(tangents) if not isinstance(x, SymbolicZero))
    values, *slopes = _with_slopes(call, wanted, *primals)
    along = (..., *[None] * len(call.shape))
    terms = (slope * tangents[k][along] for k, slope in zip(wanted, slopes, strict=True))
    return values, sum(terms, jnp.zeros_like(values))


@partial(jax.custom_jvp, nondiff_argnums=(0, 1))
def _with_slopes(call: _traced.Call, wanted: tuple[int, ...], *arrays: jax.Array) -> Any:
    return _evaluate(call, wanted, *arrays)


@_with_slopes.defjvp
def _refuse(*_: Any) -> Any:
    raise NotImplementedError(_traced.SECOND_DERIVATIVE)
