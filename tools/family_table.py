"""Write tests/data/family.csv: the relatives of w(z), correctly rounded, from Arb.

A row is `function,x,y,re,im,slope`. A real function has no y, im or slope. For `voigt_hwhm`, x and
y are sigma and gamma. `slope` is |f'/f|, the reciprocal of the distance to a nearby zero.
"""

import cmath
import math
import random
from collections.abc import Callable, Iterator

from flint import acb, arb, ctx

from exact import correctly_rounded, faddeeva
from generated import write_or_check

BISECTIONS = 80

Function = Callable[[acb], acb]


def root_pi() -> arb:
    return arb.pi().sqrt()


def erfcx(z: acb) -> acb:
    return faddeeva(acb(-z.imag, z.real))


def dawson(z: acb) -> acb:
    return root_pi() / 2 * (-z * z).exp() * z.erfi()


def plasma_dispersion(z: acb) -> acb:
    return acb(0, root_pi()) * faddeeva(z)


# Each function, its derivative, and a point close to its first complex zero.
FUNCTIONS: dict[str, tuple[Function, Function, complex]] = {
    "erf": (acb.erf, lambda z: 2 / root_pi() * (-z * z).exp(), 1.45061616 + 1.88094300j),
    "erfc": (acb.erfc, lambda z: -2 / root_pi() * (-z * z).exp(), -1.35481013 + 1.99146684j),
    "erfcx": (erfcx, lambda z: 2 * z * erfcx(z) - 2 / root_pi(), -1.35481013 + 1.99146684j),
    "erfi": (acb.erfi, lambda z: 2 / root_pi() * (z * z).exp(), 1.88094300 + 1.45061616j),
    "dawson": (dawson, lambda z: 1 - 2 * z * dawson(z), 1.88094300 + 1.45061616j),
    "plasma_dispersion": (
        plasma_dispersion,
        lambda z: -2 * (1 + z * plasma_dispersion(z)),
        1.99146684 - 1.35481013j,
    ),
}


def evaluate(function: Function, z: complex) -> complex:
    def components() -> list[arb]:
        value = function(acb(z))
        return [value.real, value.imag]

    return complex(*correctly_rounded(components))


@ctx.workprec(384)
def half_width(sigma: float, gamma: float) -> float:
    """Bisect between bounds that hold for every Voigt profile."""
    scale = arb(sigma) * arb(2).sqrt()
    y = (arb(gamma) / scale).mid()

    def excess(x: arb) -> float:
        return correctly_rounded(lambda: [(2 * faddeeva(acb(x, y)) - faddeeva(acb(0, y))).real])[0]

    low, high = y, (y + 1).mid()
    for _ in range(BISECTIONS):
        middle = ((low + high) / 2).mid()
        low, high = (middle, high) if excess(middle) > 0 else (low, middle)
    return float(low * scale)


class Sampler(random.Random):
    """Seeded arguments."""

    def log_uniform(self, low: float, high: float) -> float:
        return math.exp(self.uniform(math.log(low), math.log(high)))

    def signed(self, size: float) -> float:
        return size if self.random() < 0.5 else -size

    def polar(self, radius: float) -> complex:
        return cmath.rect(radius, self.uniform(-math.pi, math.pi))

    def both_ways(self, a: float, b: float) -> Iterator[complex]:
        yield complex(self.signed(a), self.signed(b))
        yield complex(self.signed(b), self.signed(a))


def portable(x: float) -> float:
    """Drop the last digits, which depend on the platform's exp and cos."""
    return float(f"{x:.11e}")


def real_arguments(sampler: Sampler) -> Iterator[float]:
    seams = [1e-9, 0.477, 1.0, 6.0, math.sqrt(700), 27.0]
    sizes = [seam * side for seam in seams for side in (1 - 1e-10, 1 + 1e-10)]
    # The ends of the range: erfcx overflows at -26.629, erfi at 26.714; erfc underflows at 27.2.
    sizes += [1e-310, 1e-300, 26.62, 26.64, 26.71, 26.72, 27.1, 1e8, 1e155, 1e300]
    yield from (sign * size for size in sizes for sign in (1, -1))
    for _ in range(20):
        yield sampler.signed(sampler.log_uniform(1e-10, 1e4))
        yield sampler.uniform(-3, 3)
        yield sampler.uniform(-27, 27)


def complex_arguments(sampler: Sampler, zero: complex) -> Iterator[complex]:
    for _ in range(25):
        yield sampler.polar(sampler.log_uniform(1e-20, 1))
        yield sampler.polar(sampler.uniform(0.3, 3))
        yield sampler.polar(sampler.uniform(3, 27))
    for _ in range(10):
        # Close to an axis, then on each side of the edge of the region integrated from it.
        yield from sampler.both_ways(sampler.log_uniform(1e-30, 1e-2), sampler.uniform(0, 9))
        along = sampler.log_uniform(0.02, 5)
        for side in (0.999, 1.001):
            yield from sampler.both_ways(side * 0.5 * math.exp(-along * along), along)
        # Close to a diagonal, where exp(-z*z) is of moderate size and turns quickly.
        far = sampler.log_uniform(10, 1e6)
        yield from sampler.both_ways(far, far + sampler.uniform(0, 20) / far)
    # Each side of overflow, which exp(-z*z) alone reaches at 26.642.
    for edge in (26.62, 26.65, 26.71, 26.8):
        yield from sampler.both_ways(sampler.uniform(0, 0.3), edge)
    for a, b in [(0, 0.3), (0, 5), (0, 26.64), (1e-300, 1e-300), (1, 40), (0.3, 1e5)]:
        yield from sampler.both_ways(a, b)
    yield from (zero + sampler.polar(10.0**-digits) for digits in range(1, 8))


def relative_slope(function: Function, derivative: Function, z: complex) -> float:
    return evaluate(lambda ball: acb(abs(derivative(ball) / function(ball))), z).real


def rows() -> Iterator[str]:
    yield "# Generated by tools/family_table.py from Arb; do not edit."
    yield "function,x,y,re,im,slope"
    sampler = Sampler(7)
    for name, (function, derivative, zero) in FUNCTIONS.items():
        if function is not plasma_dispersion:
            for x in map(portable, real_arguments(sampler)):
                yield f"{name},{x!r},,{evaluate(function, x).real!r},,"
        for z in complex_arguments(sampler, zero):
            z = complex(portable(z.real), portable(z.imag))
            value, slope = evaluate(function, z), relative_slope(function, derivative, z)
            yield f"{name},{z.real!r},{z.imag!r},{value.real!r},{value.imag!r},{slope:.2g}"
    ratios = [0, 1e-300, 1e-16, 1e-8, 1e7, 0.999e9, 1.001e9, 1e12]
    for ratio in ratios + [sampler.log_uniform(1e-4, 1e5) for _ in range(80)]:
        sigma = portable(sampler.log_uniform(1e-6, 1e3))
        gamma = portable(sigma * ratio)
        yield f"voigt_hwhm,{sigma!r},{gamma!r},{half_width(sigma, gamma)!r},,"


if __name__ == "__main__":
    write_or_check(__doc__, "tests/data/family.csv", lambda: "".join(f"{row}\n" for row in rows()))
