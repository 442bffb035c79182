"""Our models for astropy and lmfit, against theirs."""

import astropy.units as u
import lmfit
import numpy as np
import pytest
from astropy.modeling import fitting, models
from astropy.tests.helper import assert_quantity_allclose
from numpy.testing import assert_allclose
from scipy.optimize import approx_fprime

from voigt_gpu.astropy import Voigt1D
from voigt_gpu.lmfit import VoigtModel, jacobian

X = np.linspace(-8, 8, 401)


@pytest.mark.parametrize("widths", [(0.5, 2), (-0.5, 2), (0.5, -2), (-0.5, -2)])
def test_astropys_values_and_derivatives(widths):
    ours, theirs = Voigt1D(0.3, 2, *widths), models.Voigt1D(0.3, 2, *widths)
    assert_allclose(ours(X), theirs(X), atol=1e-13)
    expected = theirs.fit_deriv(X, *theirs.parameters)
    assert_allclose(ours.fit_deriv(X, *ours.parameters), expected, atol=1e-12)


@pytest.mark.parametrize("fitter", [fitting.TRFLSQFitter, fitting.LMLSQFitter])
def test_an_astropy_fit_of_two_peaks(fitter):
    truth = models.Voigt1D(-1, 3, 0.6, 1.4) + models.Voigt1D(1.2, 1, 1, 0.9)
    best = fitter()(Voigt1D(-1.5, 1, 1, 1) + Voigt1D(1.5, 1, 1, 1), X, truth(X))
    assert_allclose(best.parameters, truth.parameters, rtol=1e-5)


def test_an_astropy_fit_with_units():
    x, truth = (500 + X) * u.nm, models.Voigt1D(500.3 * u.nm, 2 * u.Jy, 0.5 * u.nm, 2 * u.nm)
    start = Voigt1D(500 * u.nm, 1 * u.Jy, 10 * u.AA, 10 * u.AA)
    best = fitting.TRFLSQFitter()(start, x, truth(x))
    assert_quantity_allclose(best(x), truth(x), rtol=1e-5)
    assert_quantity_allclose(best.fwhm_L.quantity, 0.5 * u.nm, rtol=1e-5)


def two_peaks(kind):
    """One free peak, one tied to it and with lmfit's gamma = sigma, and a background."""
    model = kind(prefix="a_") + kind(prefix="b_") - lmfit.models.LinearModel()
    parameters = model.make_params(a_center=-1, a_amplitude=3, b_sigma=0.4, slope=0.01, intercept=0)
    parameters["a_gamma"].set(value=0.05, vary=True, expr="")
    parameters["b_center"].set(expr="1 - a_center / 2")
    return model, parameters


def test_the_jacobian_against_differences_of_lmfits_model():
    (ours, parameters), (theirs, _) = two_peaks(VoigtModel), two_peaks(lmfit.models.VoigtModel)
    varied, weights = [p for p in parameters.values() if p.vary], np.linspace(1, 2, X.size)
    found = jacobian(ours)(parameters, 0 * X, weights, x=X)

    def residual(values):
        for parameter, value in zip(varied, values, strict=True):
            parameter.value = value
        parameters.update_constraints()
        return theirs._residual(parameters, 0 * X, weights, x=X)

    assert_allclose(found, approx_fprime([p.value for p in varied], residual), atol=1e-6)


@pytest.mark.parametrize("method", ["leastsq", "least_squares"])
def test_an_lmfit_fit_needs_fewer_evaluations_with_the_jacobian(method):
    theirs, truth = two_peaks(lmfit.models.VoigtModel)
    data = theirs.eval(truth, x=X)
    model, start = two_peaks(VoigtModel)
    start.set(a_center=-1.3, a_amplitude=2, a_sigma=1.5, a_gamma=0.5, b_sigma=0.6, slope=0)
    plain = model.fit(data, start, x=X, method=method)
    exact = model.fit(data, start, x=X, method=method, fit_kws={"Dfun": jacobian(model)})
    for result in (plain, exact):
        found = [result.params[name].value for name in truth]
        assert_allclose(found, [p.value for p in truth.values()], atol=1e-5)
    assert exact.nfev < plain.nfev / 3
