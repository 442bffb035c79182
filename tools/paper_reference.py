"""Write tests/paper/data/*.csv: values of w(z) from Arb, for the paper's tables and `w_digits`.

Arguments are exact decimals. Each component is computed until Arb's ball fixes every digit written.
"""

import math
import random
from collections.abc import Iterator
from functools import partial

from flint import acb, arb, ctx

from exact import faddeeva
from generated import write_or_check

# x, y, and the number of digits to write.
Point = tuple[str, str, int]

# Transcribed from the paper apart from src/paper/tables.rs, so that each checks the other.
TABLE_1 = {
    16: (6.4908, -6.9856e-2, -1.8237e-4, -3.0026e-7),
    20: (7.1461, -6.5589e-2, -1.6308e-4, -2.6500e-7),
    40: (9.8625, -5.0156e-2, -9.3640e-5, -1.3861e-7),
    60: (11.9611, -4.2288e-2, -6.5582e-5, -9.4912e-8),
    80: (13.7687, -3.6042e-2, -3.6111e-5, -3.1788e-8),
    100: (15.3784, -3.1655e-2, -1.9984e-5, -2.0282e-9),
}

# A row's first y, its last y, and the x at which a search in steps of 0.05 found its worst error.
TABLE_2 = [
    ("1e-100", "6.3095e-49", "10.95"),
    ("6.3096e-49", "1.5848e-24", "7.9"),
    ("1.5849e-24", "1.5848e-16", "13.15"),
    ("1.5849e-16", "1.5848e-12", "13.15"),
    ("1.5849e-12", "3.9810e-10", "13.15"),
    ("3.9811e-10", "1.5848e-8", "13.15"),
    ("1.5849e-8", "1.5848e-7", "13.15"),
    ("1.5849e-7", "1.5848e-6", "13.15"),
    ("1.5849e-6", "6.3095e-6", "13.15"),
    ("6.3096e-6", "2.5118e-5", "13.15"),
    ("2.5119e-5", "6.3095e-5", "13.15"),
    ("6.3096e-5", "1.5848e-4", "13.15"),
    ("1.5849e-4", "3.9810e-3", "11.35"),
    ("3.9811e-3", "0.025118", "10"),
    ("0.025119", "0.063095", "9.25"),
    ("0.063096", "0.1", "8.85"),
]
TABLE_3 = [
    ("1e-100", "9.9999e-8", "4.65"),
    ("1e-7", "2.5118e-4", "5.65"),
    ("2.5119e-4", "3.9810e-3", "5.65"),
    ("3.9811e-3", "0.015848", "5.65"),
    ("0.015849", "0.039810", "5.65"),
    ("0.039811", "0.063095", "5.65"),
    ("0.063096", "0.1", "5.65"),
]


def on_boundaries() -> Iterator[Point]:
    """Points just outside each boundary of Table 1, with ten digits more than its accuracy."""
    for digits, fit in TABLE_1.items():
        for decade in (1, 2, 5, 11, 22, 40, 60, 81, 100):
            y = f"1e-{decade}"
            radius = sum(c * math.log(float(y)) ** k for k, c in enumerate(fit))
            x = math.sqrt(radius**2 - float(y) ** 2)
            yield f"{x + 1e-8:.8f}", y, digits + 10


def across_rows(table: list[tuple[str, str, str]], digits: int) -> Iterator[Point]:
    """Both ends of each row, on both sides of |z| = 22."""
    for first, last, worst_x in table:
        for y in (first, last):
            for x in ("0", "1", "4", worst_x, "17", "21.99", "22", "300"):
                yield x, y, digits


def for_any_digits() -> Iterator[Point]:
    """Extremes, seeded points over the range in which the boundary moves, and a few long values."""
    for x in ("0", "1e-400", "-0.75", "6", "27.5", "-1000", "1e12"):
        for y in ("0", "1e-5000", "1e-100", "0.1"):
            yield x, y, 110
    # Either side of where the Gaussian gives way to the wing.
    for x in ("107", "107.4", "108", "108.5", "109"):
        yield x, "1e-5000", 110
    yield "1e300", "1e-3", 110
    yield "0." + "123456789" * 20, "0.0" + "9" * 150, 110

    # Only `random()` is promised to give the same numbers in every version of Python.
    uniform = random.Random(1).random
    for _ in range(60):
        decade = 2 + int(120 * uniform() ** 4)
        yield f"{24 * uniform():.12f}", f"{1 + 9 * uniform():.8f}e-{decade}", 110

    for x, y in (
        ("0.3", "0.1"),
        ("48.4", "0.1"),
        ("48.5", "0.1"),
        ("-30", "1e-7"),
        ("50", "1e-100"),
        ("108", "1e-5000"),
        ("35", "0"),
        ("1e9", "0.003"),
    ):
        yield x, y, 1010


def row(x: str, y: str, digits: int) -> str:
    bits = 4 * digits + 32
    ctx.prec = bits
    while True:
        w = faddeeva(acb(arb(x), arb(y)))
        parts = (w.real, w.imag)
        if all(part.is_zero() or part.rel_accuracy_bits() >= bits for part in parts):
            return ",".join([x, y, *(scientific(part, digits) for part in parts)])
        ctx.prec *= 2


def scientific(value: arb, digits: int) -> str:
    if value.is_zero():
        return "0"
    middle, _, power = value.mid_rad_10exp(digits + 5)
    figures = str(abs(middle))
    sign = "-" if middle < 0 else ""
    # Truncated, so that the file does not depend on the precision at which the ball was enough.
    return f"{sign}{figures[0]}.{figures[1:digits]}e{power + len(figures) - 1}"


def table(points: Iterator[Point]) -> str:
    return "\n".join(["x,y,re,im", *(row(*point) for point in points)]) + "\n"


if __name__ == "__main__":
    for name, points in (
        ("table_1", on_boundaries()),
        ("table_2", across_rows(TABLE_2, 106)),
        ("table_3", across_rows(TABLE_3, 24)),
        ("digits", for_any_digits()),
    ):
        write_or_check(__doc__, f"tests/paper/data/{name}.csv", partial(table, points))
