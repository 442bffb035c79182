"""Write tests/data/hartmann_tran.csv: the textbook's formula, with Arb's digits to spare."""

import random

from flint import acb, arb

from exact import correctly_rounded, faddeeva
from generated import write_or_check
from w_reference import decades, single

HEADER = "x,sigma,gamma,gamma2,shift,shift2,nu_re,nu_im,eta_re,eta_im,re,im"


def profile(x: float, sigma: float, *numbers: float) -> list[float]:
    """Re I and Im I, as Ngo, Lisak, Tran and Hartmann write them (JQSRT 129, 89, 2013)."""
    gamma, gamma2, shift, shift2, nu_re, nu_im, eta_re, eta_im = numbers

    def compute() -> list[arb]:
        i, root_pi, a = acb(0, 1), arb.pi().sqrt(), arb(2).sqrt() * sigma
        c2, nu, eta = acb(gamma2, shift2), acb(nu_re, nu_im), acb(eta_re, eta_im)
        slowest = acb(gamma, shift) - 1.5 * c2
        s, c = (1 - eta) * slowest + nu - i * x, (1 - eta) * c2
        if c2.is_zero():
            mean, moment = root_pi * faddeeva(i * s / a) / a, acb(0)
        else:
            root = (a * a + 4 * s * c).sqrt()
            z1, z2 = (root - a) / (2 * c), (root + a) / (2 * c)
            f1, f2 = (root_pi * faddeeva(i * z) for z in (z1, z2))
            mean = (f1 - f2) / a
            moment = ((1 - z1 * z1) * f1 - (1 - z2 * z2) * f2) / a - 1 / c
        value = mean / (1 - (nu - eta * slowest) * mean + eta * c2 * moment) / arb.pi()
        return [value.real, value.imag]

    return correctly_rounded(compute)


def line(rng: random.Random, kind: int) -> list[float]:
    """Speed-dependent Voigt, modified, full, Rautian, and then lines like those of hydrogen."""
    doppler = decades(rng, -4, 1)
    gamma = doppler * (decades(rng, -4, 5) if rng.random() < 0.4 else decades(rng, -2, 2))
    gamma2 = gamma * 0.3 * (decades(rng, -6, 0) if rng.random() < 0.4 else rng.uniform(0.1, 1))
    shift, shift2 = gamma * rng.uniform(-0.3, 0.3), gamma2 * rng.uniform(-0.3, 0.3)
    nu, eta = 0j, 0.0
    if kind in (1, 3, 4):
        nu = gamma * 30 * decades(rng, -3, 0) * complex(1, rng.uniform(-0.5, 0.5))
    if kind == 2:
        eta = rng.uniform(0, 0.5)
        nu = complex(gamma * (eta + rng.random()))
    if kind == 3:
        gamma2 = shift2 = 0.0
    if kind == 4:
        gamma2, shift2 = (
            gamma * rng.choice((0, rng.uniform(0, 0.6))),
            gamma * rng.uniform(-1.2, 1.2),
        )
    sigma = doppler / 1.1774
    return [sigma, gamma, gamma2, shift, shift2, nu.real, nu.imag, eta, 0.0]


def table(lines: int = 300, seed: int = 3) -> str:
    """Points from the centre out to 1e4 half-widths, crowded in the core. All are exact in f32."""
    rng, rows = random.Random(seed), [HEADER]
    for index in range(lines):
        numbers = [single(number) for number in line(rng, index % 5)]
        width = numbers[0] + numbers[1]
        for distance in (
            rng.uniform(0, 2),
            rng.uniform(2, 6),
            rng.uniform(4, 11),
            decades(rng, -2, 4),
        ):
            x = single(numbers[3] + rng.choice((-1, 1)) * distance * width)
            rows.append(",".join(map(repr, [x, *numbers, *profile(x, *numbers)])))
    return "\n".join(rows) + "\n"


if __name__ == "__main__":
    write_or_check(__doc__, "tests/data/hartmann_tran.csv", table)
