"""Write tests/data/w.csv: w(z) and w'(z) from Arb, all over the plane."""

import math
import random
import struct
from collections.abc import Callable

from flint import acb, arb

from exact import correctly_rounded, faddeeva
from generated import write_or_check

Point = tuple[float, float]


def single(value: float) -> float:
    """The nearest f32."""
    return float(struct.unpack("f", struct.pack("f", value))[0])


def decades(rng: random.Random, low: int, high: int) -> float:
    """Roughly log-uniform, by arithmetic that is the same on every platform."""
    return float(f"{rng.uniform(1, 10)!r}e{rng.randrange(low, high)}")


def families(rng: random.Random, reach: int) -> list[Callable[[], Point]]:
    """Ways to draw a point, for a type that spans 10^-reach to 10^reach."""
    uniform = rng.uniform

    def beside(seam: float) -> float:
        return seam * (1 + rng.choice((-1, 1)) * decades(rng, -8, -1))

    def on_the_hyperbola() -> Point:
        x = uniform(10, 27.5)
        return x, beside(1 / x)

    def by_the_diagonal() -> Point:
        x = uniform(9, 200)
        return x, -math.sqrt(x * x + uniform(-80, 70))

    return [
        lambda: (uniform(0, 3), uniform(0, 0.1)),
        lambda: (uniform(0, 30), uniform(0, 0.1)),
        lambda: (uniform(0, 12), decades(rng, -12, -1)),
        lambda: (uniform(0, 30), decades(rng, -reach, -1)),
        lambda: (uniform(0, 30), 0.0),
        lambda: (uniform(0, 1), uniform(0.1, 1)),
        lambda: (uniform(0, 11), beside(0.1)),
        lambda: (uniform(0, 11), decades(rng, -1, 1)),
        lambda: (decades(rng, -reach, 0), decades(rng, -3, 2)),
        lambda: (beside(rng.choice((10, 10.25, 16, 27.5, 200))), decades(rng, -4, 1)),
        lambda: (uniform(0, 11), beside(rng.choice((10, 16, 200)))),
        on_the_hyperbola,
        lambda: (decades(rng, 1, 5), decades(rng, -10, 5)),
        lambda: (decades(rng, -reach, reach), decades(rng, -reach, reach)),
        lambda: (uniform(0, 12), -uniform(0, 9)),
        lambda: (decades(rng, -6, 6), -decades(rng, -12, 0)),
        by_the_diagonal,
    ]


def row(x: float, y: float) -> str:
    """One line of the table."""

    def compute() -> list[arb]:
        z = acb(x, y)
        w = faddeeva(z)
        slope = acb(0, 2) / arb.pi().sqrt() - 2 * z * w
        return [w.real, w.imag, slope.real, slope.imag]

    return ",".join(map(repr, [x, y, *correctly_rounded(compute)]))


def table(rounds: int = 100, seed: int = 1) -> str:
    """`rounds` points of each family in f64, and as many that f32 holds exactly."""
    rng = random.Random(seed)
    lines = ["x,y,re,im,derivative_re,derivative_im"]
    for _ in range(rounds):
        lines += [row(*draw()) for draw in families(rng, 308)]
        lines += [row(*map(single, draw())) for draw in families(rng, 38)]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    write_or_check(__doc__, "tests/data/w.csv", table)
