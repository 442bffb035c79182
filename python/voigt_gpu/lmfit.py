"""A Voigt model for lmfit, and its Jacobian. Importing this module needs lmfit."""

# mypy: disable-error-code="import-untyped"

import operator
from collections.abc import Callable
from typing import Any

import lmfit
import numpy as np

from ._native import continued_gradient, continued_profile

__all__ = ["VoigtModel", "jacobian"]

# The relative step of the differences that serve constraints and other kinds of model.
_STEP = 1e-7


def voigt(
    x: Any,
    amplitude: float = 1.0,
    center: float = 0.0,
    sigma: float = 1.0,
    gamma: float | None = None,
) -> Any:
    """A profile of area `amplitude`, as `lmfit.lineshapes.voigt`."""
    return amplitude * continued_profile(x - center, sigma, sigma if gamma is None else gamma)


class VoigtModel(lmfit.models.VoigtModel):  # type: ignore[misc]
    """lmfit's `VoigtModel` on our profile. As there, gamma follows sigma until you let it vary."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.func = voigt


def jacobian(model: lmfit.Model) -> Callable[..., Any]:
    """The Jacobian of a model's residual: `model.fit(..., fit_kws={"Dfun": jacobian(model)})`.

    Each of our `VoigtModel`s in a sum of models has its exact gradient. Any other term, and any
    constraint, is differentiated numerically.
    """
    # Releases of lmfit differ in whether they subtract the model from the data or the reverse.
    sign = lmfit.Model(lambda x: x)._residual(lmfit.Parameters(), np.zeros(1), None, x=np.ones(1))

    def evaluate(parameters: lmfit.Parameters, data: Any, weights: Any, **variables: Any) -> Any:
        slope = _slope(model, parameters, variables)
        varied = [name for name, p in parameters.items() if p.vary and not p.expr]
        scale = np.broadcast_to(sign if weights is None else sign * weights, np.shape(data))
        return np.column_stack([np.ravel(scale * slope(_Step(parameters, n))) for n in varied])

    return evaluate


class _Step:
    """The values of all parameters, constrained ones included, on either side of one's value."""

    def __init__(self, parameters: lmfit.Parameters, name: str) -> None:
        varied = parameters[name]
        value = varied.value
        step = _STEP * max(abs(value), abs(varied.init_value or 1))
        sides = []
        for moved in (value - step, value + step, value):
            varied.value = moved
            parameters.update_constraints()
            sides.append(parameters.valuesdict())
        self.below, self.above, _ = sides
        # A bound may have shortened the step.
        self.length = self.above[name] - self.below[name]

    def rate(self, name: str) -> Any:
        return (self.above[name] - self.below[name]) / self.length if name in self.above else 0


def _slope(
    model: lmfit.Model, parameters: lmfit.Parameters, variables: dict[str, Any]
) -> Callable[[_Step], Any]:
    """The model's derivative along any step."""
    if isinstance(model, lmfit.CompositeModel) and model.op in (operator.add, operator.sub):
        left, right = (_slope(term, parameters, variables) for term in (model.left, model.right))
        return lambda step: model.op(left(step), right(step))

    if isinstance(model, VoigtModel) and f"{model.prefix}gamma" in parameters:
        given = model.make_funcargs(parameters, variables)
        x, area = np.asarray(given["x"]) - given["center"], given["amplitude"]
        value, dx, dsigma, dgamma = continued_gradient(x, given["sigma"], given["gamma"])
        partials = {
            "amplitude": value,
            "center": -area * dx,
            "sigma": area * dsigma,
            "gamma": area * dgamma,
        }

        def exact(step: _Step) -> Any:
            rates = {name: step.rate(model.prefix + name) for name in partials}
            return sum(rate * partials[name] for name, rate in rates.items() if rate)

        return exact

    def at(values: dict[str, float]) -> Any:
        fixed = lmfit.create_params(**{name: values[name] for name in own})
        return np.asarray(model.eval(fixed, **variables))

    def numerical(step: _Step) -> Any:
        moves = any(step.rate(name) for name in own)
        return (at(step.above) - at(step.below)) / step.length if moves else 0

    own = [name for name in model.param_names if name in parameters]
    return numerical
