"""`progress=` of `cross_section`, which watches the work and has no other effect."""

import threading
import warnings

import numpy as np
import pytest

from voigt_gpu import LineList, Lines, cross_section

KELVINS = np.linspace(200, 900, 70)


def outcome(*arguments, **keywords):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        wavenumber, values = cross_section(*arguments, **keywords)
    told = [(str(warning.message), warning.filename) for warning in caught]
    return wavenumber.tobytes(), values.shape, values.tobytes(), told


@pytest.mark.parametrize("kind", ["file", "list"])
@pytest.mark.parametrize(
    "keywords",
    [
        {},
        {"range": (2095, 2145), "step": 1, "temperature": KELVINS},
        {"range": (2099, 2103), "step": 1, "bins": "k:4"},
        {"range": (2099, 2103), "step": 1, "slit": ("gaussian", 0.5), "pressure": [1, 2]},
    ],
)
def test_it_changes_neither_a_bit_nor_a_warning(par, device, kind, keywords):
    lines = {"file": par, "list": LineList(par)}
    seen = []
    watched = outcome(lines[kind], device=device, progress=lambda *x: seen.append(x), **keywords)
    assert watched == outcome(lines[kind], device=device, **keywords)
    assert watched[-1] or "temperature" not in keywords
    assert seen[-1] == (1, 0)
    assert np.all(np.diff([done for done, _ in seen]) > 0)


@pytest.mark.parametrize("bins", [None, "mean"])
def test_it_keeps_the_warning_of_a_negative_sum(bins):
    arguments = Lines([0, 2], [1, -1], 0.1, 0.1), np.linspace(-1, 3, 81)
    watched = outcome(*arguments, bins=bins, progress=lambda *_: None)
    assert watched == outcome(*arguments, bins=bins)
    assert "negative" in watched[-1][0][0]


def test_it_is_called_on_the_callers_thread_and_may_end_the_work(par):
    seen = []

    def stop(done, seconds_left):
        seen.append((0 < done < 1, seconds_left > 0, threading.current_thread()))
        raise InterruptedError

    with pytest.raises(InterruptedError):
        cross_section(par, range=(2095, 2145), step=0.01, temperature=KELVINS, progress=stop)
    assert seen == [(True, True, threading.current_thread())]
