"""`wofz`, `voigt_profile` and `Model` for PyTorch, with exact first derivatives.

They work in backward and in forward mode, and under `torch.func`. A result has the dtype and the
device of the tensors that were given. The library computes on the host, so tensors on an
accelerator are copied there and back.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import reduce
from typing import Any

import numpy as np
import torch

from . import _functions, _traced

__all__ = ["Model", "voigt_profile", "wofz"]


def wofz(z: Any) -> torch.Tensor:
    """The Faddeeva function, as `voigt_gpu.wofz`."""

    def evaluate(wanted: tuple[int, ...], z: Any) -> list[Any]:
        return [_functions.wofz_derivative(z) if wanted else _functions.wofz(z)]

    dtype = torch.promote_types(_dtype([z]), torch.complex64)
    z = z.to(dtype) if torch.is_tensor(z) else torch.tensor(np.asarray(z, complex))
    return _apply(evaluate, [z], dtype, "voigt_gpu.torch.wofz has a first derivative only")


def voigt_profile(x: Any, sigma: Any, gamma: Any) -> torch.Tensor:
    """The Voigt profile, as `voigt_gpu.voigt_profile`."""

    def evaluate(wanted: tuple[int, ...], *point: Any) -> list[Any]:
        if not wanted:
            return [_functions.voigt_profile(*point)]
        gradient = _functions.voigt_gradient(*point)
        return [gradient[1 + index] for index in wanted]

    point = [x, sigma, gamma]
    refusal = "voigt_gpu.torch.voigt_profile has first derivatives only"
    return _apply(evaluate, _real(point), _dtype(point), refusal)


class Model(_traced.TracedModel[torch.Tensor]):
    """A `voigt_gpu.Model`, made in the same way, whose call returns a tensor.

    It has first derivatives with respect to the temperature, the pressure, the fractions and the
    path length. A second derivative is an error.
    """

    def _is_own(self, value: Any) -> bool:
        return torch.is_tensor(value)

    def _trace(self, call: _traced.Call, numbers: Sequence[Any]) -> torch.Tensor:
        tensors, dtype = _real(numbers), _dtype(numbers)

        def evaluate(wanted: tuple[int, ...], *arrays: Any) -> list[Any]:
            call.check(wanted)
            channels = call.evaluate(wanted, torch.finfo(dtype).tiny, *arrays)
            return channels[1:] if wanted else channels

        return _apply(evaluate, tensors, dtype, _traced.SECOND_DERIVATIVE)


def _dtype(values: Sequence[Any]) -> torch.dtype:
    """Only tensors of floating or complex numbers have a say in it."""
    own = [x for x in values if torch.is_tensor(x) and (x.is_floating_point() or x.is_complex())]
    dtypes = [tensor.dtype for tensor in own]
    return reduce(torch.promote_types, dtypes or [torch.get_default_dtype()])


def _real(values: Sequence[Any]) -> list[torch.Tensor]:
    tensors = [x if torch.is_tensor(x) else torch.tensor(np.array(x)) for x in values]
    if any(tensor.is_complex() for tensor in tensors):
        raise TypeError("these arguments must be real, not complex")
    return tensors


@dataclass
class _Rule:
    """One call. `evaluate` gives the values alone, or else the slopes by the wanted arguments."""

    evaluate: Callable[..., list[Any]]
    dtype: torch.dtype
    device: torch.device
    refusal: str
    # A Jacobian asks for the same slopes once for each of its rows.
    slopes: dict[tuple[int, ...], list[Any]] = field(default_factory=dict)

    def __call__(self, wanted: tuple[int, ...], *tensors: torch.Tensor) -> tuple[torch.Tensor, ...]:
        if (found := self.slopes.get(wanted)) is None:
            wide = torch.complex128 if self.dtype.is_complex else torch.float64
            with np.errstate(all="ignore"):
                found = self.evaluate(
                    wanted, *(x.cpu().to(wide).numpy(force=True) for x in tensors)
                )
            if wanted:
                self.slopes[wanted] = found
        return tuple(torch.tensor(np.asarray(x), dtype=self.dtype).to(self.device) for x in found)


def _apply(
    evaluate: Callable[..., list[Any]], tensors: list[Any], dtype: torch.dtype, refusal: str
) -> torch.Tensor:
    device = next((x.device for x in tensors if not x.is_cpu), torch.device("cpu"))
    shape = np.broadcast_shapes(*(tensor.shape for tensor in tensors))
    function: Any = _Evaluate
    rule = _Rule(evaluate, dtype, device, refusal)
    values: torch.Tensor = function.apply(rule, (), *(x.expand(shape) for x in tensors))[0]
    return values


class _Evaluate(torch.autograd.Function):
    """The values, which can be differentiated, or the slopes that are `wanted`, which cannot."""

    @staticmethod
    def forward(rule: _Rule, wanted: tuple[int, ...], *tensors: torch.Tensor) -> Any:
        return rule(wanted, *tensors)

    @staticmethod
    def setup_context(ctx: Any, inputs: Any, output: Any) -> None:
        ctx.rule, ctx.wanted, *tensors = inputs
        ctx.save_for_backward(*tensors)
        ctx.save_for_forward(*tensors)
        ctx.set_materialize_grads(False)

    @staticmethod
    def backward(ctx: Any, *grads: Any) -> Any:
        tensors, result = ctx.saved_tensors, [None] * len(ctx.needs_input_grad)
        needed = [
            is_needed and any(x is not None for x in grads) for is_needed in ctx.needs_input_grad
        ]
        for index, slope in _slopes(ctx, tensors, needed[2:]).items():
            terms, tensor = grads[0] * slope.conj(), tensors[index]
            for _ in range(terms.ndim - tensor.ndim):
                terms = terms.sum(-1)
            result[2 + index] = terms.to(tensor)
        return tuple(result)

    @staticmethod
    def jvp(ctx: Any, *tangents: Any) -> Any:
        terms, tangents = [], tangents[2:]
        slopes = _slopes(ctx, ctx.saved_tensors, [x is not None for x in tangents])
        for index, slope in slopes.items():
            along = (..., *[None] * (slope.ndim - tangents[index].ndim))
            terms.append(slope * tangents[index].to(slope)[along])
        return (sum(terms),)

    @staticmethod
    def vmap(info: Any, in_dims: Any, *arguments: Any) -> Any:
        rule, wanted, *tensors = arguments
        batch = [
            x.expand(info.batch_size, *x.shape) if axis is None else x.movedim(axis, 0)
            for x, axis in zip(tensors, in_dims[2:], strict=True)
        ]
        function: Any = _Evaluate
        found = function.apply(rule, wanted, *batch)
        return found, (0,) * len(found)


def _slopes(ctx: Any, tensors: Sequence[Any], needed: Sequence[bool]) -> dict[int, Any]:
    if ctx.wanted:
        raise NotImplementedError(ctx.rule.refusal)
    wanted = tuple(index for index, is_needed in enumerate(needed) if is_needed)
    function: Any = _Evaluate
    found = function.apply(ctx.rule, wanted, *tensors) if wanted else ()
    return dict(zip(wanted, found, strict=True))
