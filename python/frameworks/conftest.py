"""The same small model, for each framework and for NumPy."""

import numpy as np
import pytest

import voigt_gpu


@pytest.fixture
def make():
    def make(kind, **keywords):
        return kind(voigt_gpu.sample(), np.linspace(2147.0, 2147.15, 16), device="cpu", **keywords)

    return make


@pytest.fixture
def plain(make):
    return make(voigt_gpu.Model)
