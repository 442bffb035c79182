"""Runs pytest with our functions in the place of scipy's."""

import sys

import pytest
import scipy.special

from voigt_gpu import special

for module in (scipy.special, scipy.special._ufuncs):
    for name in special.__all__:
        setattr(module, name, getattr(special, name))

sys.exit(pytest.main(sys.argv[1:]))
