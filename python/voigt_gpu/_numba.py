"""Makes the functions callable inside `numba.njit`. numba finds `register` by its entry point."""

# mypy: disable-error-code="import-untyped, no-untyped-call"

from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from llvmlite import binding, ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, overload
from numba.np.numpy_support import as_dtype

from . import _functions, _native


def register() -> None:
    addresses = _native.scalar_addresses()
    for name, code, address in addresses:
        # Code that calls by name, unlike code that holds an address, can be cached.
        binding.add_symbol(_symbol(name, code), address)
    for name in {name for name, _, _ in addresses}:
        ufunc = getattr(_native, name)
        for function in {ufunc, getattr(_functions, name, ufunc)}:
            overload(function)(_chooser(name, ufunc))


def _symbol(name: str, code: str) -> str:
    return f"voigt_gpu.{name}.{code}"


def _chooser(name: str, ufunc: np.ufunc) -> Callable[..., Any]:
    """What numba asks for an implementation, given the arguments' types."""

    def choose(*arguments: Any) -> Any:
        elements = [getattr(argument, "dtype", argument) for argument in arguments[: ufunc.nin]]
        if not all(isinstance(element, types.Number | types.Boolean) for element in elements):
            return None
        try:
            dtypes = ufunc.resolve_dtypes((*map(as_dtype, elements), *[None] * ufunc.nout))
        except TypeError:
            return None
        result = numba.from_dtype(dtypes[-1])
        scalar = _scalar(name, ufunc, result)
        if list(arguments) == elements:
            call = numba.njit(scalar)
        elif ufunc.nout == 1:
            call = numba.vectorize([result(*elements)])(scalar)
        else:
            return None

        def implementation(*arguments: Any) -> Any:
            return call(*arguments)

        return implementation

    return choose


def _scalar(name: str, ufunc: np.ufunc, result: Any) -> Any:
    """The function of one point: computed in double precision, and rounded to `result`."""
    if isinstance(result, types.Complex):
        call = _external(_symbol(name, "D"), 2)
        return lambda z: result(complex(*call((z.real, z.imag))))
    call = _external(_symbol(name, "d"), ufunc.nout)

    def gradient(x: float, sigma: float, gamma: float) -> Any:
        value, dx, dsigma, dgamma = call((x, sigma, gamma))
        return result(value), result(dx), result(dsigma), result(dgamma)

    return {
        (1, 1): lambda x: result(call((x,))[0]),
        (2, 1): lambda sigma, gamma: result(call((sigma, gamma))[0]),
        (3, 1): lambda x, sigma, gamma: result(call((x, sigma, gamma))[0]),
        (3, 4): gradient,
    }[ufunc.nin, ufunc.nout]


def _external(symbol: str, outputs: int) -> Any:
    """Calls `void symbol(double, ..., double results[outputs])`, from a tuple to a tuple."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        numbers = zip(cgutils.unpack_tuple(builder, values[0]), signature.args[0], strict=True)
        arguments = [context.cast(builder, value, kind, types.float64) for value, kind in numbers]
        arguments.append(cgutils.alloca_once(builder, ir.ArrayType(ir.DoubleType(), outputs)))
        prototype = ir.FunctionType(ir.VoidType(), [argument.type for argument in arguments])
        builder.call(cgutils.get_or_insert_function(builder.module, prototype, symbol), arguments)
        return builder.load(arguments[-1])

    def call(context: Any, numbers: Any) -> Any:
        return types.UniTuple(types.float64, outputs)(numbers), generate

    return intrinsic(call)
