"""mpmath's side of benches/digits.rs: for X Y DIGITS, print its best time in seconds, and Re w."""

import sys
import timeit

import mpmath


def main() -> None:
    x, y, digits = sys.argv[1:]
    mpmath.mp.dps = int(digits)

    def w() -> tuple[str, str]:
        z = mpmath.mpc(x, y)
        value = mpmath.exp(-z * z) * mpmath.erfc(-1j * z)
        return str(value.real), str(value.imag)

    print(min(timeit.repeat(w, number=1, repeat=5)), w()[0])


if __name__ == "__main__":
    main()
