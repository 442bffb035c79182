"""Near-minimax rational fits in Arb arithmetic.

The error P/Q - f is linearised as (P - f Q)/Q_previous (Sanathanan and Koerner), solved by least
squares, and pushed towards equal ripple by reweighting (Lawson).
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from flint import acb, arb, arb_mat, arb_poly

SETTLING_PASSES = 3
PASSES = 18


@dataclass(frozen=True)
class Sample:
    """A value to fit. A misfit `d` there counts as Re(weight * d), for each weight."""

    at: acb
    value: acb
    weights: Sequence[acb]


def least_squares(rows: list[list[arb]]) -> list[arb]:
    """Solve an overdetermined system whose rows end with their right-hand side."""
    matrix = arb_mat([[entry.mid() for entry in row[:-1]] for row in rows])
    right = arb_mat([[row[-1].mid()] for row in rows])
    transposed = matrix.transpose()
    solution = (transposed * matrix).solve(transposed * right, algorithm="approx")
    return [entry.mid() for entry in solution.entries()]


def misfits(samples: Sequence[Sample], fit: Callable[[acb], acb]) -> list[float]:
    """The weighted error of `fit`, once for each weight of each sample."""
    errors = []
    for sample in samples:
        misfit = fit(sample.at) - sample.value
        errors += [abs(float((weight * misfit).real)) for weight in sample.weights]
    return errors


def rational(
    samples: Sequence[Sample], degrees: tuple[int, int], leading: Sequence[float | arb] = ()
) -> tuple[arb_poly, arb_poly]:
    """Fit P/Q of the given degrees, with Q(0) = 1 and P's lowest coefficients as given."""
    top, bottom = degrees
    fixed = arb_poly(list(leading))
    free = top + 1 - len(leading)
    numerator, denominator = fixed, arb_poly([1, 0.25]) ** bottom
    emphasis = [1.0] * sum(len(sample.weights) for sample in samples)
    equations = []
    for sample in samples:
        powers = [sample.at**k for k in range(max(degrees) + 1)]
        terms = powers[len(leading) : top + 1] + [-sample.value * p for p in powers[1 : bottom + 1]]
        equations.append([*terms, sample.value - fixed(sample.at)])

    def fit(at: acb) -> acb:
        return numerator(at) / denominator(at)

    for done in range(PASSES):
        rows: list[list[arb]] = []
        for sample, equation in zip(samples, equations, strict=True):
            for weight in sample.weights:
                scale = weight * arb(emphasis[len(rows)]).sqrt() / denominator(sample.at)
                rows.append([(scale * term).real for term in equation])
        solution = least_squares(rows)
        numerator = arb_poly([*leading, *solution[:free]])
        denominator = arb_poly([1, *solution[free:]])
        if done >= SETTLING_PASSES:
            raised = [e * m for e, m in zip(emphasis, misfits(samples, fit), strict=True)]
            largest = max(raised)
            emphasis = [e / largest + 1e-9 for e in raised]
    return numerator, denominator
