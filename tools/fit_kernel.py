"""Fit every approximation that the kernels use, and write src/scheme/fitted.rs."""

import math
import struct
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from flint import acb, acb_poly, arb, arb_poly, ctx, fmpq, fmpq_poly

from exact import faddeeva
from generated import write_or_check
from minimax import Sample, misfits, rational

ctx.prec = 400
ROOT_PI = arb.pi().sqrt()
SERIES_HEIGHT = 0.1
FRACTION_EDGE = 10.0
SERIES_PHASE = 1.0
STRIP_EDGE = 27.5
REAL_CORE = 1.1
IMAGINARY_CORE = 0.5


@dataclass(frozen=True)
class Precision:
    """The sizes of the approximations for one floating-point type."""

    name: str
    struct_code: str
    series_edge: float
    lift_bits: int
    series_tolerance: float
    dawson_degree: int
    pole_pairs: int
    fraction_depth: int
    distant_edge: float
    exp_degree: int
    trig_degree: int

    def round(self, value: arb | float) -> float:
        """The nearest number of this type."""
        return float(struct.unpack(self.struct_code, struct.pack(self.struct_code, value))[0])


PRECISIONS = [
    Precision("F32", "f", 10.25, 32, 2e-8, 10, 4, 4, 16.0, 6, 4),
    Precision("F64", "d", 27.5, 72, 4e-17, 19, 9, 10, 200.0, 11, 8),
]


def chebyshev(low: float, high: float, count: int) -> list[arb]:
    """Points that crowd towards both ends of an interval."""
    cosines = [arb.cos_pi_fmpq(fmpq(2 * k + 1, 2 * count)) for k in range(count)]
    return [(low + (high - low) * (1 - cosine) / 2).mid() for cosine in cosines]


def field(name: str, values: Iterable[object]) -> list[str]:
    """A slice-valued field of the Rust struct."""
    return [f"{name}: &[", *(f"    {value}," for value in values), "],"]


def rounded(precision: Precision, polynomial: arb_poly) -> list[float]:
    """The coefficients, lowest first."""
    return [precision.round(c) for c in polynomial.coeffs()]


def dawson_fields(precision: Precision) -> list[str]:
    """h(t) = x/D(x) - 2t + 1, t = x^2, weighted by what its error does to Re w and Im w."""
    samples = []
    for s in chebyshev(0, 1, 200):
        x = 3.5 * s / (1 - s * (1 - 3.5 / STRIP_EDGE))
        t, d = x * x, faddeeva(acb(x)).imag * ROOT_PI / (2 * x)
        height = 2 * SERIES_HEIGHT / ROOT_PI
        real = (-t).exp() + height * abs(1 - 2 * t * d)
        weight = max(d.mid(), (height * 2 * t * d * d / real).mid())
        samples.append(Sample(acb(t), acb(1 / d - 2 * t + 1), [acb(weight)]))
    degree = precision.dawson_degree
    top, bottom = rational(samples, (degree - 1, degree), [2])
    error = max(misfits(samples, lambda t: top(t) / bottom(t)))
    return [
        (
            f"// 0 ≤ x ≤ {STRIP_EDGE}, degrees {degree - 1} over {degree} in x²: "
            f"{error:.1e} in either component of w."
        ),
        *field("dawson_numerator", rounded(precision, top)),
        *field("dawson_denominator", rounded(precision, bottom)),
    ]


def remainder_samples() -> list[Sample]:
    """The fraction's second remainder on the region's boundary, where its error is greatest."""
    low, edge = SERIES_HEIGHT, FRACTION_EDGE
    sides = [low + (edge - low) * (k / 16) ** 2 for k in range(1, 17)]
    points = [acb(edge * (k + 0.5) / 120, low) for k in range(120)]
    points += [acb(x, y) for y in sides for x in (1e-3, edge)]
    points += [acb(k + 0.5, edge) for k in range(10)]
    samples = []
    for z in points:
        u, w = acb(z.imag, -z.real), faddeeva(z)
        first = 1 / (ROOT_PI * w) - u
        gain = 2 * ROOT_PI * (w * first) ** 2
        # Second derivatives of w magnify the error by |z|^3, but have a wider tolerance.
        curvature = gain * abs(z) ** 3 / (500 * abs(w))
        weights = [gain / w.real, gain * -1j / w.imag, curvature, curvature * 1j]
        samples.append(Sample(u, 1 / (2 * first) - u, weights))
    return samples


def remainder_fields(precision: Precision) -> list[str]:
    """The remainder as r(0) + u * sum of (a u + b)/(u^2 + c u + d), smallest term first."""
    samples = remainder_samples()
    degree = 2 * precision.pole_pairs
    top, bottom = rational(samples, (degree - 1, degree))
    error = max(misfits(samples, lambda u: top(u) / bottom(u)))
    poles = [p for p in acb_poly(bottom).roots(tol=1e-40, maxprec=4000) if p.imag > 1e-9]
    if len(poles) != precision.pole_pairs or any(p.real > 0 for p in poles):
        raise ArithmeticError("the remainder's poles must be conjugate pairs below the real axis")
    residues = [(top(p) / (p * bottom.derivative()(p)), p) for p in poles]
    pairs = [
        [2 * r.real, -2 * (r * p.conjugate()).real, -2 * p.real, abs(p) ** 2]
        for r, p in sorted(residues, key=lambda pair: float(abs(pair[0])))
    ]
    return [
        (
            f"// x ≤ {FRACTION_EDGE}, {SERIES_HEIGHT} ≤ y ≤ {FRACTION_EDGE}, degrees {degree - 1} "
            f"over {degree}: {error:.1e} in either component of w."
        ),
        f"remainder_at_origin: {precision.round(top[0])},",
        *field("remainder_pole_pairs", ([precision.round(c) for c in pair] for pair in pairs)),
    ]


def fraction_fields(precision: Precision) -> list[str]:
    """G(s), where the Laplace fraction is (i/(z sqrt(pi))) (1 + s/2 + s^2 G(s)), s = 1/z^2."""
    s = fmpq_poly([0, 1])
    top, bottom = fmpq_poly([1]), fmpq_poly([1])
    for level in range(precision.fraction_depth, 0, -1):
        top, bottom = bottom, bottom - s * top * fmpq(level, 2)
    tail = (top - bottom * (1 + s / 2)) // (s * s)

    def error(x: float, numerator: fmpq_poly, denominator: fmpq_poly) -> str:
        z = acb(x, SERIES_HEIGHT)
        fraction = 1j / (z * ROOT_PI) * arb_poly(numerator)(z**-2) / arb_poly(denominator)(z**-2)
        worst = abs(float(fraction.real / faddeeva(z).real - 1))
        return f"{worst:.1e} in Re w at its worst point, {x} + {SERIES_HEIGHT}i."

    def pole_pair(root: acb) -> list[float]:
        t_squared = 1 / root.real
        weight = arb_poly(top)(root.real) / arb_poly(bottom.derivative())(root.real)
        return [precision.round(t_squared), precision.round(-(t_squared**2) * weight)]

    roots = acb_poly(arb_poly(bottom)).roots(tol=1e-60)
    pole_pairs = sorted(map(pole_pair, roots), reverse=True)
    expansion = fmpq_poly([8, 4, 6, 15]) / 8
    return [
        f"// Depth {precision.fraction_depth}: {error(FRACTION_EDGE, top, bottom)}",
        *field("fraction_numerator", rounded(precision, arb_poly(tail))),
        *field("fraction_denominator", rounded(precision, arb_poly(bottom))),
        *field("fraction_pole_pairs", pole_pairs),
        f"// {error(precision.distant_edge, expansion, fmpq_poly([1]))}",
        f"distant_edge: {precision.distant_edge},",
    ]


def series_error(order: int, y: float, edge: float) -> float:
    """The worst error in a component of w's Taylor series in iy, cut after y^(2 order + 1)."""
    worst = 0.0
    for k in range(32):
        x = acb(edge * ((k + 0.1) / 32) ** 2)
        previous = faddeeva(x)
        current = acb(0, 2) / ROOT_PI - 2 * x * previous
        total = previous
        for n in range(1, 2 * order + 2):
            total += current * acb(0, y) ** n
            previous, current = current, -2 * (x * current + previous) / (n + 1)
        w = faddeeva(x + acb(0, y))
        errors = (total.real / w.real - 1, total.imag / w.imag - 1)
        worst = max(worst, *(abs(float(error)) for error in errors))
    return worst


def order_fields(precision: Precision) -> list[str]:
    """The greatest y, of the form 10^(-k/16), that each order of the series serves."""
    heights: list[float] = []
    while SERIES_HEIGHT not in heights:
        too_high, enough = 15, 256
        while enough - too_high > 1:
            k = (too_high + enough) // 2
            y = float(f"{10 ** (-k / 16):.3g}")
            if series_error(len(heights), y, FRACTION_EDGE) > precision.series_tolerance:
                too_high = k
            else:
                enough = k
        heights.append(float(f"{10 ** (-enough / 16):.3g}"))
    return [
        f"// Truncation leaves at most {precision.series_tolerance} in either component of w.",
        *field("series_order_heights", heights),
    ]


def polynomial_fields(
    precision: Precision,
    name: str,
    degree: int,
    interval: tuple[float, float],
    function: Callable[[arb], arb],
    leading: Sequence[float],
) -> list[str]:
    """A polynomial of least absolute error."""
    samples = [Sample(acb(v), acb(function(v)), [acb(1)]) for v in chebyshev(*interval, 64)]
    fit, _ = rational(samples, (degree, 0), leading)
    error = max(misfits(samples, fit))
    return [
        f"// [{interval[0]}, {interval[1]}], degree {degree}: {error:.1e} absolute.",
        *field(name, rounded(precision, fit)),
    ]


def scheme(precision: Precision) -> list[str]:
    """One precision's constant."""
    reach = math.ceil(1000 * math.log(2) / 2) / 1000
    degree = precision.trig_degree
    fields = [
        f"series_edge: {precision.series_edge},",
        f"lift_bits: {precision.lift_bits},",
        *order_fields(precision),
        *dawson_fields(precision),
        *remainder_fields(precision),
        *fraction_fields(precision),
        *polynomial_fields(
            precision, "exp", precision.exp_degree, (-reach, reach), arb.exp, [1, 1]
        ),
        *polynomial_fields(
            precision, "sin_pi", degree, (0, 0.25), lambda t: t.sqrt().sin_pi() / t.sqrt(), []
        ),
        *polynomial_fields(
            precision, "cos_pi", degree + 1, (0, 0.25), lambda t: t.sqrt().cos_pi(), [1]
        ),
    ]
    head = f"pub(crate) const {precision.name}: Scheme = Scheme {{"
    return ["", "#[rustfmt::skip]", head, *(f"    {line}" for line in fields), "};"]


def constant(name: str, about: str, error: float, polynomial: arb_poly) -> list[str]:
    """A polynomial in f64 that stands alone."""
    return [
        "",
        f"/// {about}: {error:.1e} relative.",
        "#[rustfmt::skip]",
        f"pub(crate) const {name}: &[f64] = &[",
        *(f"    {float(c)}," for c in polynomial.coeffs()),
        "];",
    ]


def relative_fit(
    points: Iterable[arb], degree: int, function: Callable[[arb], arb], leading: Sequence[arb]
) -> tuple[float, arb_poly]:
    """The error of a polynomial of least relative error, and that polynomial."""
    samples = [Sample(acb(v), acb(function(v)), [acb(1 / function(v))]) for v in points]
    fit, _ = rational(samples, (degree, 0), leading)
    return max(misfits(samples, fit)), fit


def axis_constants() -> list[str]:
    """The forms that give w on the two axes to the last digit."""

    def erfcx(x: arb) -> arb:
        return faddeeva(acb(0, x)).real

    def over_im_w(t: arb) -> arb:
        return t.sqrt() / faddeeva(acb(t.sqrt())).imag

    real_fit = relative_fit(chebyshev(0, REAL_CORE**2, 64), 14, over_im_w, [ROOT_PI / 2])
    core = chebyshev(-IMAGINARY_CORE, IMAGINARY_CORE, 64)
    core_fit = relative_fit(core, 19, erfcx, [arb(1), -2 / ROOT_PI, arb(1)])
    samples = []
    for s in chebyshev(0, 1, 120):
        x = IMAGINARY_CORE + 4 * s / (1 - 0.9999 * s)
        inverse = 1 / (ROOT_PI * erfcx(x))
        samples.append(Sample(acb(x - IMAGINARY_CORE), acb(inverse - x), [acb(1 / inverse)]))
    top, bottom = rational(samples, (9, 10))
    error = max(misfits(samples, lambda x: top(x) / bottom(x)))
    return [
        "",
        "/// Up to this x, Im w(x) comes from [`REAL_CORE_INVERSE`].",
        f"pub(crate) const REAL_CORE: f64 = {REAL_CORE};",
        "/// Up to this |x|, erfcx x comes from [`ERFCX_CORE`].",
        f"pub(crate) const IMAGINARY_CORE: f64 = {IMAGINARY_CORE};",
        *constant("REAL_CORE_INVERSE", "x/Im w(x) as a function of x²", *real_fit),
        *constant("ERFCX_CORE", "erfcx x", *core_fit),
        *constant("ERFCX_NUMERATOR", "P(x − ½) in √π·erfcx x = 1/(x + P/Q)", error, top),
        *constant("ERFCX_DENOMINATOR", "Q(x − ½)", error, bottom),
    ]


def generate() -> str:
    """The Rust source."""
    lines = [
        "//! Generated by `tools/fit_kernel.py`; do not edit.",
        "//!",
        "//! Each comment gives a fit's interval, its degree, and its error before rounding.",
        "",
        '#![allow(clippy::approx_constant, reason = "the fit of sin(πf)/f starts near π")]',
        "",
        "use super::Scheme;",
        "",
        "/// Wang's series serves y up to here.",
        f"pub(crate) const SERIES_HEIGHT: f64 = {SERIES_HEIGHT};",
        "/// Dawson's integral is fitted up to this x.",
        f"pub(crate) const STRIP_EDGE: f64 = {STRIP_EDGE};",
        "/// The series stops at this xy: its sums hold cos 2xy, and cancel beyond.",
        f"pub(crate) const SERIES_PHASE: f64 = {SERIES_PHASE};",
        "/// The Laplace fraction needs x or y to be at least this.",
        f"pub(crate) const FRACTION_EDGE: f64 = {FRACTION_EDGE};",
    ]
    for precision in PRECISIONS:
        lines += scheme(precision)
    return "\n".join(lines + axis_constants()) + "\n"


if __name__ == "__main__":
    write_or_check(__doc__, "src/scheme/fitted.rs", generate)
