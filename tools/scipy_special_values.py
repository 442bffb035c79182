"""Write tests/data/scipy_special.csv: scipy's results at zeros, infinities, NaN and overflow."""

import itertools
from math import inf, nan

from scipy.special import voigt_profile, wofz

from generated import write_or_check

# Powers of two and small integers, which both f32 and f64 hold exactly.
FAR = 2.0**100


def table() -> str:
    """Rows of `wofz,x,y,re,im` and `voigt_profile,x,sigma,gamma,value`."""
    xs = [0.0, -0.0, 1.0, -1.0, 5.0, -17.0, FAR, -FAR, inf, -inf, nan]
    ys = [0.0, -0.0, 1.0, -1.0, -12.0, -30.0, -1000.0, FAR, inf, -inf, nan]
    lines = ["function,arguments and results"]
    for x, y in itertools.product(xs, ys):
        w = complex(wofz(complex(x, y)))
        lines.append(f"wofz,{x},{y},{w.real:.6g},{w.imag:.6g}")
    widths = [0.0, -0.0, 1.0, inf, nan]
    for x, sigma, gamma in itertools.product([0.0, -0.0, -1.0, inf, -inf, nan], widths, widths):
        lines.append(f"voigt_profile,{x},{sigma},{gamma},{voigt_profile(x, sigma, gamma):.6g}")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    write_or_check(__doc__, "tests/data/scipy_special.csv", table)
