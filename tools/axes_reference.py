"""Write tests/data/axes.csv: Im w(x) and erfcx x from Arb, each as a sum of two f64."""

import random
from collections.abc import Callable

from flint import acb, arb

from exact import correctly_rounded, faddeeva
from generated import write_or_check
from w_reference import decades


def in_two_parts(function: Callable[[], arb]) -> str:
    """The nearest f64, and what that leaves."""
    [high] = correctly_rounded(lambda: [function()])
    [low] = correctly_rounded(lambda: [function() - high])
    return f"{high!r},{low:.2e}"


def row(x: float) -> str:
    """One line of the table."""
    im_w = in_two_parts(lambda: faddeeva(acb(x)).imag)
    return f"{x!r},{im_w},{in_two_parts(lambda: faddeeva(acb(0, x)).real)}"


def table(rounds: int = 120, seed: int = 1) -> str:
    """Ten points a round, most of them near the origin, where the errors are greatest."""
    rng = random.Random(seed)
    spans = [(-26.6, -2), (-2, -0.5), (-0.6, 0.6), (0, 0.6), (0.5, 1), (1, 1.5), (1.5, 30)]
    points = []
    for _ in range(rounds):
        points += [rng.uniform(*span) for span in spans]
        points += [decades(rng, -6, 0), decades(rng, 1, 14), decades(rng, -280, 280)]
    return "\n".join(["x,im_w,im_w_low,erfcx,erfcx_low", *map(row, points)]) + "\n"


if __name__ == "__main__":
    write_or_check(__doc__, "tests/data/axes.csv", table)
