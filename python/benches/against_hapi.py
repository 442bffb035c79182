"""Time `hartmann_tran` against HAPI's `PROFILE_HT`, on a million points of one line."""

import math
import timeit
from functools import partial
from importlib import import_module

import numpy as np

import voigt_gpu

DOPPLER = 0.006
# At 1 atm: gamma, gamma2, shift, shift2 and nu_vc.
RATES = np.array([0.07, 0.008, -0.006, 0.001, 0.02])
ETA = 0.2


def main() -> None:
    theirs = import_module("hapi").PROFILE_HT
    print("  atm  half-widths  HAPI, ns  ours, ns  ratio")
    for atm in (1.0, 0.1, 0.01):
        for reach in (5, 50):
            gamma, gamma2, shift, shift2, nu_vc = (atm * RATES).tolist()
            rates = (gamma, gamma2, shift, shift2, nu_vc)
            x = np.linspace(-reach, reach, 1_000_000) * (DOPPLER + gamma)
            sigma = DOPPLER / math.sqrt(math.log(4))
            calls = (
                partial(theirs, 0.0, DOPPLER, *rates, ETA, x),
                partial(voigt_gpu.hartmann_tran, x, sigma, *rates, ETA),
            )
            slow, fast = (1e3 * min(timeit.repeat(call, number=1, repeat=4)) for call in calls)
            print(f"{atm:5}{reach:13}{slow:10.0f}{fast:10.1f}{slow / fast:7.0f}")


if __name__ == "__main__":
    main()
