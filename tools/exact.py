"""The functions that the generators need, in Arb's ball arithmetic."""

from collections.abc import Callable, Sequence

from flint import acb, arb, ctx


def faddeeva(z: acb) -> acb:
    """w(z) = exp(-z^2) erfc(-iz), at the current precision."""
    u = acb(z.imag, -z.real)
    return (u * u).exp() * u.erfc()


def correctly_rounded(compute: Callable[[], Sequence[arb]]) -> list[float]:
    """Run `compute` at ever higher precision until each of its results is a settled f64."""
    precision = 128
    while True:
        with ctx.workprec(precision):
            balls = compute()
            if all(b.rel_accuracy_bits() > 80 or abs(b) < arb(2) ** -1100 for b in balls):
                return [float(ball) + 0.0 for ball in balls]
        precision *= 2
