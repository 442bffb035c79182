"""Write tests/data/voigt.csv: the Voigt profile and its gradient from Arb."""

import random

from flint import acb, arb

from exact import correctly_rounded, faddeeva
from generated import write_or_check
from w_reference import decades, families, single


def row(x: float, sigma: float, gamma: float) -> str:
    """One line of the table."""

    def compute() -> list[arb]:
        if sigma == 0:
            lorentzian = acb(0, 1) / (arb.pi() * acb(x, gamma))
            slope = -lorentzian / acb(x, gamma)
            return [lorentzian.real, slope.real, arb(0), -slope.imag]
        width = arb(2).sqrt() * sigma
        z = acb(x, gamma) / width
        w = faddeeva(z)
        slope = acb(0, 2) / arb.pi().sqrt() - 2 * z * w
        parts = [w.real, slope.real / width, -(w + z * slope).real / sigma, -slope.imag / width]
        return [part / (width * arb.pi().sqrt()) for part in parts]

    return ",".join(map(repr, [x, sigma, gamma, *correctly_rounded(compute)]))


def table(rounds: int = 50, seed: int = 2) -> str:
    """Points from every family in y >= 0, at widths over many decades; half are exact in f32."""
    rng = random.Random(seed)
    lines = ["x,sigma,gamma,value,dx,dsigma,dgamma"]
    for _ in range(rounds):
        for reach, stored in ((100, float), (10, single)):
            points = [draw() for draw in families(rng, reach)]
            for x, y in (point for point in points if point[1] >= 0):
                sigma = decades(rng, -reach // 2, reach // 2)
                width = rng.choice((-1, 1)) * sigma * 1.4142135623730951
                lines.append(row(*map(stored, (x * width, sigma, y * abs(width)))))
            for sigma in (0.0, decades(rng, -3 * reach, -2 * reach)):
                x, gamma = decades(rng, -reach, reach), decades(rng, -reach, reach)
                lines.append(row(*map(stored, (x, sigma, gamma))))
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    write_or_check(__doc__, "tests/data/voigt.csv", table)
