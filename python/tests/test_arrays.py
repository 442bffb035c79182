"""The handling of arguments and results: whatever scipy's ufuncs do, ours do."""

import pickle
import tracemalloc

import dask.array
import numpy as np
import pytest
import scipy.special
import xarray
from numpy.testing import assert_allclose, assert_array_equal

import voigt_gpu

NAMES = ["wofz", "voigt_profile", "erf", "erfc", "erfcx", "erfi", "dawsn"]
# Enough for several threads, and no multiple of a block.
MANY = 100_003


def ramp(count=MANY):
    return np.linspace(0.1, 3, count)


def unaligned(values):
    array = np.zeros(values.nbytes + 1, np.uint8)[1:].view(values.dtype)
    array[:] = values
    return array


ARGUMENTS = {
    "float": 0.5,
    "int": 2,
    "True": True,
    "huge int": 10**30,
    "complex128 scalar": np.complex128(1 + 2j),
    "complex": 1 + 2j,
    "list": [1, 2.5],
    "nested tuple": ((1, 2), (3, 1)),
    "float32 scalar": np.float32(0.5),
    "0-d": np.array(0.5),
    "empty": np.empty((0, 3)),
    "empty list": [],
    "strided": ramp()[::3],
    "reversed": ramp()[::-1],
    "reversed complex": (ramp() + 1j)[::-2],
    "broadcast": np.broadcast_to(0.5, (MANY,)),
    "fortran": np.asfortranarray(ramp(600).reshape(20, 30)),
    "window": ramp(600).reshape(20, 30)[2:9, 3:20:2],
    "big-endian": ramp().astype(">f8"),
    "unaligned": unaligned(ramp()),
    "masked": np.ma.array([1.0, 2.0], mask=[False, True]),
    "text": "1.0",
    "none": None,
    **{np.dtype(code).name: np.ones(3, code) for code in "?bBhilefdgFDGO"},
}


def scipys(name, *arguments):
    """scipy's result, with the dtypes of its release 1.17.

    Other releases put their float32 loops first, and so take them for small integers, float16, a
    real float32 given to `wofz`, and float32 mixed with Python numbers.
    """
    function = getattr(scipy.special, name)
    result = function(*arguments)
    exact = "".join(np.asarray(argument).dtype.char for argument in arguments)
    if function.types[0][0] in "fF" and f"{exact}->{result.dtype.char}" not in function.types:
        return function(*arguments, dtype=np.promote_types(result.dtype, np.float64))
    return result


def call(package, name, argument, **options):
    arguments = [argument] * (3 if name == "voigt_profile" else 1)
    if package is scipy.special:
        return scipys(name, *arguments)
    return getattr(package, name)(*arguments, **options)


def assert_same_result(found, expected):
    assert type(found) is type(expected)
    assert (found.dtype, found.shape) == (expected.dtype, expected.shape)
    assert found.flags.f_contiguous == expected.flags.f_contiguous
    assert_allclose(found, expected, rtol=2e-6 if found.dtype.char in "fF" else 1e-12)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("kind", ARGUMENTS)
def test_any_argument_is_treated_as_scipy_treats_it(name, kind):
    try:
        expected = call(scipy.special, name, ARGUMENTS[kind])
    except TypeError:
        with pytest.raises(TypeError, match=name):
            call(voigt_gpu, name, ARGUMENTS[kind])
    else:
        assert_same_result(call(voigt_gpu, name, ARGUMENTS[kind]), expected)
        assert_same_result(call(voigt_gpu.special, name, ARGUMENTS[kind]), expected)


@pytest.mark.parametrize("name", ["wofz", "voigt_profile"])
@pytest.mark.parametrize("kind", ["float", "empty", "strided", "window", "big-endian", "float32"])
def test_layouts_on_the_gpu(gpu, name, kind):
    found = call(voigt_gpu, name, ARGUMENTS[kind], device=gpu)
    assert_same_result(found, call(scipy.special, name, ARGUMENTS[kind]))


@pytest.mark.parametrize(
    "arguments",
    [
        (ramp(64), ramp(3000)[:, None], 0.1),
        (ramp(20_000), 1, ramp(3)[:, None]),
        (0.5, ramp(5)[:, None, None], ramp(7)[:, None]),
        (ramp(9).astype(np.float32), 1.0, 0.1),
    ],
)
def test_broadcasting(device, arguments):
    found = voigt_gpu.voigt_profile(*arguments, device=device)
    assert_same_result(found, scipys("voigt_profile", *arguments))


def test_dtype_chooses_the_precision(device):
    found = voigt_gpu.voigt_profile(ramp(), 1.0, 0.5, dtype=np.float32, device=device)
    assert found.dtype == np.float32
    assert_allclose(found, scipy.special.voigt_profile(ramp(), 1.0, 0.5), rtol=2e-6)


def test_more_points_than_one_slab(device):
    z = (ramp(1000) + 0.01j).astype(np.complex64)
    found = voigt_gpu.wofz(np.tile(z, 2200), device=device).reshape(2200, 1000)
    assert_allclose(found[0], scipy.special.wofz(z), rtol=2e-6)
    assert (found == found[0]).all()


def test_a_scalar_gives_the_bits_that_it_has_in_an_array():
    z = ramp(200) * 5 + 1j * ramp(200)[::-1] ** 4 / 50
    assert_array_equal([voigt_gpu.wofz(point) for point in z], voigt_gpu.wofz(z))


@pytest.mark.parametrize("name", NAMES)
def test_out_is_filled_and_returned(name):
    expected = call(scipy.special, name, ramp())
    spaced = np.zeros(2 * MANY, expected.dtype)
    for out in (np.empty_like(expected), spaced[::-2], np.empty(MANY, np.complex64)):
        assert call(voigt_gpu, name, ramp(), out=out) is out
        assert_allclose(out, expected, rtol=2e-7)
    assert not spaced[::2].any()


def test_out_by_position_and_where(device):
    out = np.zeros(4, complex)
    voigt_gpu.wofz([1, 2, 3, 4], out, where=[True, False, True, False], device=device)
    assert_allclose(out, scipy.special.wofz([1, 2, 3, 4]) * [1, 0, 1, 0], rtol=1e-13)


@pytest.mark.parametrize("name", ["wofz", "voigt_profile", "erf"])
@pytest.mark.parametrize(
    ("source", "target"),
    [
        (np.s_[:], np.s_[:]),
        (np.s_[1:], np.s_[:-1]),
        (np.s_[:-1], np.s_[1:]),
        (np.s_[::-1], np.s_[:]),
        (np.s_[1::2], np.s_[:-1:2]),
    ],
)
def test_out_may_overlap_the_input(name, source, target):
    array = np.random.default_rng(0).uniform(0.1, 3, MANY).astype("D" if name == "wofz" else "d")
    expected = call(scipy.special, name, array[source])
    call(voigt_gpu, name, array[source], out=array[target])
    assert_allclose(array[target], expected, rtol=1e-12)


def test_gradient_into_the_columns_of_a_jacobian_and_over_its_input():
    x, columns = ramp(), np.empty((MANY, 3))
    expected = voigt_gpu.voigt_gradient(x, 1.0, 0.5)
    voigt_gpu.voigt_gradient(x, 1.0, 0.5, out=(x, *columns.T))
    assert_array_equal([x, *columns.T], expected)


def test_accumulate_sees_each_result_before_the_next():
    widths = ramp()
    found = voigt_gpu.voigt_hwhm.accumulate(widths / 1e6)
    assert_array_equal(found[1:], voigt_gpu.voigt_hwhm(found[:-1], widths[1:] / 1e6))


def test_mistakes_are_ordinary_exceptions():
    frozen = np.zeros(3, complex)
    frozen.flags.writeable = False
    with pytest.raises(ValueError, match="read-only"):
        voigt_gpu.wofz([1, 2, 3], out=frozen)
    with pytest.raises(TypeError, match="cast"):
        voigt_gpu.wofz([1, 2, 3], out=np.zeros(3))
    with pytest.raises(ValueError, match="broadcast"):
        voigt_gpu.voigt_profile([1, 2, 3], [1, 2], 1)
    with pytest.raises(ValueError, match="'cpu', 'gpu' or 'auto', not 'cuda'"):
        voigt_gpu.wofz(1, device="cuda")


def test_overflow_raises_no_floating_point_error():
    with np.errstate(all="raise"):
        assert np.isinf(voigt_gpu.wofz(1 - 30j))
        assert np.isinf(voigt_gpu.erfcx(np.full(2000, -30.0))).all()


def test_numpy_makes_no_copy_of_a_contiguous_input():
    z = ramp() + 1j
    out = np.empty_like(z)
    tracemalloc.start()
    voigt_gpu.wofz(z, out=out)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < z.nbytes / 100


def test_numpys_buffer_size_is_left_as_it_was(device):
    before = np.getbufsize()
    voigt_gpu.wofz([1, 2], device=device)
    assert np.getbufsize() == before


def test_a_dask_array_stays_lazy_and_can_be_sent(device):
    lazy = voigt_gpu.wofz(dask.array.from_array(ramp(), chunks=30_000), device=device)
    assert isinstance(lazy, dask.array.Array)
    found = pickle.loads(pickle.dumps(lazy)).compute()
    assert_allclose(found, scipy.special.wofz(ramp()), rtol=1e-12)


@pytest.mark.parametrize("wrap", [lambda array: array, xarray.DataArray], ids=["dask", "xarray"])
def test_the_gradient_of_a_dask_array_stays_lazy(wrap):
    x, gamma = (wrap(dask.array.from_array(ramp(100), chunks=size)) for size in (30, 40))
    lazy = voigt_gpu.voigt_gradient(x, 1.0, gamma)
    assert all(type(part) is type(x) and part.chunks for part in lazy)
    assert_array_equal(dask.compute(*lazy), voigt_gpu.voigt_gradient(ramp(100), 1.0, ramp(100)))


@pytest.mark.parametrize("name", NAMES)
def test_functions_pickle_by_name(name):
    function = getattr(voigt_gpu, name)
    assert pickle.loads(pickle.dumps(function)) is function
