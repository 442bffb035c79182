"""Bins, slits, packed lists, files and clusters. The Rust tests judge the values themselves."""

import os
import signal

import numpy as np
import pytest
from distributed import Client, LocalCluster

from voigt_gpu import GpuError, LineList, Lines, SpectrumWarning, cross_section, pack, write_table

KELVINS = np.arange(200.0, 500.0, 25.0)
MEANS = {"range": (2090, 2150), "resolution": 3000, "bins": "mean", "device": "cpu"}


@pytest.fixture
def packed(par):
    assert pack(par, par.with_suffix(".voigt")) == 20
    return par.with_suffix(".voigt")


@pytest.fixture
def client():
    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with LocalCluster(host="127.0.0.1", **options) as cluster, Client(cluster) as client:
        yield client


def test_bins_and_slits_keep_a_narrow_lines_area(device):
    line, edges = Lines(10.3, 2.0, 1e-7, 0.0), np.arange(5.0, 16.0)
    centres, means = cross_section(line, edges, bins="mean", device=device)
    np.testing.assert_array_equal(centres, edges[1:] - 0.5)
    np.testing.assert_allclose(means, 2.0 * (centres == 10.5), atol=2e-4)
    seen = cross_section(line, edges, slit=("triangular", 1.0), device=device).values
    np.testing.assert_allclose(seen, 2 * np.maximum(0, 1 - abs(edges - 10.3)), atol=2e-4)


def test_k_has_a_last_axis_of_g(par):
    conditions = {"temperature": [[300], [400]], "pressure": [1, 2, 3], "device": "cpu"}
    k = cross_section(par, [2100, 2104, 2110], bins="k:20", **conditions).values
    means = cross_section(par, [2100, 2104, 2110], bins="mean", **conditions).values
    assert k.shape == (2, 3, 2, 20)
    np.testing.assert_allclose(k @ np.polynomial.legendre.leggauss(20)[1] / 2, means, rtol=0.01)


def test_a_packed_list_and_a_grid_file_serve_as_arguments(par, packed, tmp_path):
    points = cross_section(par, range=(2100, 2101), resolution=1e6).wavenumber
    np.testing.assert_allclose(points, 2100 * np.exp(np.arange(477) / 1e6), rtol=1e-15)
    np.save(tmp_path / "grid.npy", points)
    gas = {"temperature": [300, 900], "device": "cpu"}
    expected = cross_section(par, points, **gas).values
    for lines in [packed, LineList(packed)]:
        found = cross_section(lines, tmp_path / "grid.npy", **gas).values
        np.testing.assert_allclose(found, expected, rtol=2e-8)


def test_a_grid_file_is_converted_only_for_a_molecule(par, tmp_path):
    path = tmp_path / "grid.csv"
    path.write_text("wavelength (nm)\n4761.90\n4761.90\n4761.91\n")
    with pytest.warns(SpectrumWarning, match="1 repeated point") as caught:
        points = cross_section(par, path, device="cpu").wavenumber
    np.testing.assert_allclose(points, [1e7 / 4761.91, 1e7 / 4761.90], rtol=1e-15)
    assert [warning.filename for warning in caught] == [__file__]
    with pytest.warns(SpectrumWarning, match="1 repeated point"):
        points = cross_section(Lines(4761.9, 1, 1, 1), path, device="cpu").wavenumber
    assert list(points) == [4761.90, 4761.91]
    with pytest.raises(ValueError, match="own unit"):
        cross_section(Lines(4761.9, 1, 1, 1), points, slit="gaussian:15GHz")


def test_an_interrupted_table_goes_on(par, tmp_path):
    def interrupt(done, seconds_left):
        if done >= 0.5:
            raise KeyboardInterrupt

    path, seen = tmp_path / "table.npy", []
    arguments = {"temperature": KELVINS, "pressure": [0.1, 1], **MEANS}
    with pytest.raises(KeyboardInterrupt):
        write_table(path, par, progress=interrupt, **arguments)
    assert not path.exists()
    write_table(path, par, progress=lambda *numbers: seen.append(numbers), **arguments)
    assert (len(seen), seen[-1]) == (12, (1, 0))
    centres, means = cross_section(par, temperature=KELVINS[:, None], pressure=[0.1, 1], **MEANS)
    np.testing.assert_array_equal(np.load(path).T, [centres, *means.reshape(24, -1)])


def test_warnings_name_the_callers_line(par, tmp_path):
    with pytest.warns(SpectrumWarning, match="coarse") as caught:
        write_table(tmp_path / "a.h5", par, range=(2090, 2150), resolution=100, device="cpu")
    with pytest.warns(SpectrumWarning, match="outside") as more:
        cross_section(par, [100, 200], bins="mean", device="cpu")
    assert {warning.filename for warning in [*caught, *more]} == {__file__}


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"resolution": 100}, "range"),
        ({"range": (1, 2), "step": 1, "resolution": 100}, "step"),
        ({"grid": [1, 2], "bins": "median"}, "mean"),
        ({"grid": [1, 2], "bins": "k", "slit": "sinc:1"}, "either"),
        ({"grid": [1, 2], "client": object()}, "packed"),
    ],
)
def test_refusals(par, keywords, words):
    with pytest.raises(ValueError, match=words):
        cross_section(par, device="cpu", **keywords)


# Dask leaves a dead worker's sockets to the collector.
@pytest.mark.filterwarnings("ignore::ResourceWarning")
@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize("kind", ["points", "k"])
def test_a_cluster_takes_large_pieces_of_unequal_length(kind, write_par, client, tmp_path):
    """Dask hands over a large array as a view of its message, which need not be aligned."""
    packed = tmp_path / "long.voigt"
    pack(write_par(count=150), packed)
    if kind == "points":
        # 32 conditions at most share a piece, so 131 make four of 27 and one of 23.
        grid = {"range": (2090, 2410), "resolution": 100_000, "pressure": [3]}
        arguments = {"temperature": np.linspace(200, 900, 131), **grid}
    else:
        # A piece has 65,536 bins at most, so each of these spectra has two that differ by one.
        grid = {"grid": np.linspace(2100, 2104, 65_540), "bins": "k:3", "pressure": [1, 3]}
        arguments = {"temperature": [300, 500, 700], **grid}
    victims = [min(client.run(os.getpid).values())]

    def kill_one_midway(done, seconds_left):
        while victims and done > 0.15:
            os.kill(victims.pop(), signal.SIGKILL)

    here, there = tmp_path / "here.h5", tmp_path / "there.h5"
    write_table(here, packed, wing=25, device="cpu", **arguments)
    write_table(there, packed, wing=25, client=client, progress=kill_one_midway, **arguments)
    assert not victims
    assert here.stat().st_size > 9e6
    assert here.read_bytes() == there.read_bytes()


def test_each_worker_opens_the_adapter_that_it_is_given(gpu, packed, client):
    def choose(number):
        os.environ["VOIGT_ADAPTER"] = number

    arguments = {"temperature": KELVINS, **MEANS, "device": gpu}
    client.run(choose, "99")
    with pytest.raises(GpuError, match="VOIGT_ADAPTER=99"):
        cross_section(packed, client=client, **arguments)
    client.run(choose, "0")
    here, there = (cross_section(packed, client=c, **arguments).values for c in [None, client])
    np.testing.assert_array_equal(here, there)


@pytest.mark.filterwarnings("ignore::ResourceWarning")
@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_a_cluster_gives_the_same_bits_though_it_loses_its_workers(packed, client, tmp_path):
    workers = list(client.run(os.getpid).values())

    def kill_the_workers(done, seconds_left):
        while workers:
            os.kill(workers.pop(), signal.SIGKILL)

    arguments = {"temperature": KELVINS, "pressure": [0.1, 1], **MEANS}
    write_table(tmp_path / "here.h5", packed, **arguments)
    write_table(
        tmp_path / "there.h5", packed, client=client, progress=kill_the_workers, **arguments
    )
    assert not workers
    assert (tmp_path / "here.h5").read_bytes() == (tmp_path / "there.h5").read_bytes()

    points = {"temperature": np.linspace(200, 900, 70), "device": "cpu"}
    here, there = (cross_section(packed, client=c, **points).values for c in [None, client])
    np.testing.assert_array_equal(here, there)
