"""`voigt_gpu.jax`, against mpmath and against `Model.derivatives`, which has tests of its own."""

import pickle
import warnings

import jax
import jax.numpy as jnp
import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import special

import voigt_gpu
from voigt_gpu import SpectrumWarning
from voigt_gpu.jax import Model, voigt_profile, wofz

KELVINS = np.array([300.0, 700.5, 1500.25])


def with_x64(is_on):
    jax.config.update("jax_enable_x64", is_on)
    return np.dtype(np.float64 if is_on else np.float32)


@pytest.fixture(autouse=True)
def double():
    with_x64(True)


@pytest.fixture(params=[False, True], ids=["x32", "x64"])
def dtype(request, double):
    return with_x64(request.param)


@pytest.fixture
def model(make):
    return make(Model)


def assert_rounded(found, expected, dtype):
    assert found.dtype == dtype
    # In double precision, values that come with slopes take more terms than those without.
    tolerance = 1e-6 if dtype == np.float32 else 1e-8
    assert_allclose(found, expected, rtol=tolerance, atol=tolerance * 0.1 * abs(expected).max())


def exact_w(z):
    return mpmath.exp(-z * z) * mpmath.erfc(-1j * z)


def exact_profile(x, sigma, gamma):
    return (exact_w((x + 1j * gamma) / (sigma * 2 ** mpmath.mpf(0.5))) / sigma).real / mpmath.sqrt(
        2 * mpmath.pi
    )


@pytest.mark.parametrize("order", range(5))
def test_wofz_to_any_order(dtype, order):
    points = np.array(
        [0.5 + 0.25j, 3 + 0.125j, 6.25 + 1j, 6.5 + 1j, 900 + 4j, 1 - 2j, 8 - 7.75j, -50 - 1j]
    )
    function = wofz
    for _ in range(order):
        function = jax.grad(function, holomorphic=True)
    found = jax.jit(jax.vmap(function))(points)
    with mpmath.workdps(50):
        expected = [complex(mpmath.diff(exact_w, mpmath.mpc(z), order)) for z in points]
    assert found.real.dtype == dtype
    assert_allclose(found, expected, rtol=1e-6 if dtype == np.float32 else 1e-8)


@pytest.mark.parametrize("point", [(0.5, 1.0, 0.25), (-3.0, 0.5, 2.0), (10.0, 2.0**-10, 0.5)])
def test_the_profile_to_the_third_order(dtype, point):
    function = lambda x: voigt_profile(*x)
    for order, transform in enumerate([lambda f: f, jax.jacrev, jax.jacfwd, jax.jacrev]):
        function = transform(function)
        found, expected = jax.jit(function)(jnp.array(point)), np.empty((3,) * order)
        with mpmath.workdps(50):
            for index in np.ndindex(expected.shape):
                expected[index] = mpmath.diff(
                    exact_profile, point, [index.count(k) for k in range(3)]
                )
        assert_rounded(found, expected, dtype)


def test_the_profile_at_its_limits():
    curvature = jax.grad(jax.grad(voigt_profile))
    assert_allclose(curvature(0.0, 0.0, 2.0), -2 / (np.pi * 8))
    assert_allclose(curvature(0.0, 2.0, 0.0), -1 / (np.sqrt(2 * np.pi) * 8))
    assert np.isnan(curvature(0.0, -1.0, 1.0))
    assert voigt_profile(jnp.ones((2, 1), "float32"), jnp.ones(3, "float32"), 1).dtype == "float32"
    with pytest.raises(TypeError, match="must be real"):
        voigt_profile(1j, 1, 1)


def test_an_overflow_stays_infinite(dtype):
    assert_array_equal(wofz(1 - 30j), special.wofz(1 - 30j))


def test_x64_as_a_context_reaches_the_threads_that_call_back():
    with_x64(False)
    z = np.linspace(0, 5, 300_000) + 0.1j
    with jax.enable_x64(True):
        assert_allclose(jax.jit(lambda z: 2 * wofz(z / 2))(z), 2 * special.wofz(z / 2), rtol=1e-12)


def test_a_model_under_every_transformation(model, plain, dtype):
    def spectrum(kelvin, atmospheres=0.5):
        return model(temperature=kelvin, pressure=atmospheres, scale=1e20)

    (_, values), slopes = plain.derivatives(temperature=KELVINS, pressure=0.5)
    by_kelvin, by_atm = 1e20 * slopes["temperature"], 1e20 * slopes["pressure"]
    for function in (spectrum, jax.jit(spectrum), jax.vmap(spectrum)):
        assert_rounded(function(KELVINS), 1e20 * values, dtype)
    for jacobian in (jax.jacfwd, jax.jacrev):
        found = jax.jit(jax.vmap(jacobian(spectrum, (0, 1)), (0, None)))(KELVINS, 0.5)
        assert_rounded(found[0], by_kelvin, dtype)
        assert_rounded(found[1], by_atm, dtype)

    def total(kelvins, atmospheres):
        add = lambda so_far, kelvin: (so_far + spectrum(kelvin, atmospheres).sum(), None)
        return jax.lax.scan(add, 0.0, kelvins)[0]

    found = jax.grad(total, (0, 1))(KELVINS, 0.5)
    assert_rounded(found[0], by_kelvin.sum(1), dtype)
    assert_rounded(found[1], by_atm.sum(), dtype)
    assert spectrum(jnp.float32(300)).dtype == np.float32
    assert_array_equal(model.wavenumber, plain().wavenumber)


def test_every_condition_of_a_mixture(model, plain):
    given = {"self_fraction": 0.25, "mole_fraction": {"CO": 1e-3}, "path_length": 10.0}
    found = jax.jacfwd(lambda x: model(quantity="transmittance", pressure="1bar", **x))(given)
    _, expected = plain.derivatives(
        quantity="transmittance", pressure="1bar", with_respect_to=list(given), **given
    )
    jax.tree.map(assert_allclose, found, expected)
    lengths = np.array([5.0, 10.0, 5.0])
    cell = {"mole_fraction": 1e-3, "quantity": "transmittance"}
    found = jax.vmap(lambda length: model(path_length=length, **cell))(lengths)
    assert_allclose(found, [plain(path_length=length, **cell).values for length in lengths])


def test_vmap_makes_one_batch(model, monkeypatch):
    function = jax.jit(jax.vmap(jax.vmap(jax.grad(lambda t: model(temperature=t).sum()))))
    function(np.full((2, 3), 300.0)).block_until_ready()
    sizes, channels = [], model._channels
    monkeypatch.setattr(
        model, "_channels", lambda gas, by: sizes.append(gas.shape) or channels(gas, by)
    )
    function(np.outer([1, 1.1], KELVINS)).block_until_ready()
    assert sizes == [(6,)]


@pytest.mark.parametrize("outer", [jax.jacfwd, jax.jacrev])
@pytest.mark.parametrize("inner", [jax.jacfwd, jax.jacrev])
def test_a_second_derivative_is_an_error(model, outer, inner):
    with pytest.raises(NotImplementedError, match="first derivatives only"):
        outer(jax.jit(inner(lambda kelvin: model(temperature=kelvin))))(300.0)


def test_float32_is_warned_of_underflow_and_offered_a_logarithm(model, plain):
    dtype = with_x64(False)
    found = jax.jvp(lambda t: model(temperature=t, log=True), [jnp.array(KELVINS)], [jnp.ones(3)])
    (_, values), slopes = plain.derivatives(temperature=KELVINS)
    assert_rounded(found[0], np.log(values), dtype)
    assert_rounded(found[1], slopes["temperature"] / values, dtype)
    with pytest.warns(SpectrumWarning, match="underflow.*scale"):
        model(temperature=300).block_until_ready()


def test_out_of_range_is_nan_and_one_warning(model, plain):
    total = lambda t, p: model(temperature=t, pressure=p).sum()
    function = jax.jit(jax.vmap(jax.value_and_grad(total)))
    kelvins, atmospheres = np.array(
        [[-5, 1], [300, 1], [1e6, 1], [np.nan, 1], [300, -1], [400, 2]]
    ).T
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for _ in range(2):
            values, slopes = np.asarray(function(kelvins, atmospheres))
    assert [warning.category for warning in caught] == [SpectrumWarning]
    assert "above 0 K" in str(caught[0].message)
    assert_array_equal(np.isnan([values, slopes]), [[1, 0, 1, 1, 1, 0]] * 2)
    assert_allclose(values[[1, 5]], plain(temperature=[300, 400], pressure=[1, 2]).values.sum(1))


def test_a_mistake_is_an_error_while_tracing(make, model):
    with pytest.raises(ValueError, match="mole fraction"):
        jax.jit(lambda t: model(temperature=t, quantity="transmittance")).trace(300.0)
    with pytest.raises(ValueError, match="broadeners' shares"):
        jax.jacfwd(lambda x: model(broadeners={"air": 1 - x, "self": x}))(0.5)
    with pytest.raises(ValueError, match="scale"):
        model(scale=0)
    sorted_values = make(Model, bins="k:4")
    assert_array_equal(sorted_values(), make(voigt_gpu.Model, bins="k:4")().values)
    with pytest.raises(ValueError, match="k-coefficients have no derivatives"):
        jax.jacfwd(lambda t: sorted_values(temperature=t))(300.0)


def test_a_pickle_stays_a_model_for_jax(model, plain):
    gas = {"temperature": KELVINS, "broadeners": {"air": 0.75, "self": 0.25}}
    model(**gas)
    found = pickle.loads(pickle.dumps(model))(**gas)
    assert isinstance(found, jax.Array)
    assert_array_equal(found, plain(**gas).values)
