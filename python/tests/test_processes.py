"""Threads, signals, memory and worker processes. Whatever could hang runs in a child with a limit."""

import os
import subprocess
import sys
import textwrap
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import voigt_gpu

posix = pytest.mark.skipif(os.name != "posix", reason="needs fork and signals")

PRELUDE = """
import multiprocessing, os, signal, sys, threading
import numpy as np
import voigt_gpu
"""
# Calls that would run for minutes in almost no memory, since each row of `out` is one element.
LONG_CALLS = {
    "wofz": "voigt_gpu.wofz(1j, rows(complex))",
    "wofz on the gpu": "voigt_gpu.wofz(1j, rows(complex), device='gpu')",
    "erf": "voigt_gpu.erf(2.0, rows(float))",
    "cross_section": "voigt_gpu.cross_section(voigt_gpu.Lines(x, 1, 9, 9), x, method='direct')",
    "a model": "voigt_gpu.Model(voigt_gpu.Lines(x, 1, 9, 9), x, method='direct', device='cpu')()",
}


def run(tmp_path, body, **environment):
    script = tmp_path / "script.py"
    script.write_text(PRELUDE + textwrap.dedent(body))
    command, environment = [sys.executable, script], os.environ | environment
    result = subprocess.run(
        command, capture_output=True, text=True, timeout=120, env=environment, check=False
    )
    assert result.returncode == 0, result.stderr
    return result.stdout.strip()


@posix
@pytest.mark.parametrize("kind", LONG_CALLS)
def test_the_gil_is_released_and_ctrl_c_interrupts(tmp_path, request, kind):
    if "gpu" in kind:
        request.getfixturevalue("gpu")
    # The timer's thread needs the GIL to send the signal.
    body = f"""
        x, memory = np.arange(1e6), np.zeros(1000, complex)
        def rows(dtype):
            return np.lib.stride_tricks.as_strided(memory.view(dtype), (1000, 10**8), (16, 0))

        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
        try:
            {LONG_CALLS[kind]}
        except KeyboardInterrupt:
            print("unfinished:", not memory[-1], "then:", voigt_gpu.wofz(np.zeros(50_000)).sum())
    """
    assert run(tmp_path, body) == "unfinished: True then: (50000+0j)"


@posix
@pytest.mark.parametrize("call", ["model", "model.derivatives"])
@pytest.mark.parametrize("sampling", ["", "bins='mean'"])
def test_ctrl_c_interrupts_a_models_many_spectra_promptly(tmp_path, call, sampling):
    body = f"""
        import time
        columns = {{name: np.resize(x, 200_000) for name, x in dict(voigt_gpu.sample()).items()}}
        columns["nu"] = np.linspace(2000, 2300, 200_000)
        model = voigt_gpu.Model(columns, range=(2000, 2300), step=0.1, device="cpu", {sampling})
        sent = []
        def interrupt():
            sent.append(time.process_time())
            os.kill(os.getpid(), signal.SIGINT)

        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Timer(1, interrupt).start()
        try:
            {call}(temperature=np.linspace(200, 2000, 5000))
        except KeyboardInterrupt:
            print(time.process_time() - sent[0])
    """
    # Seconds of work, which a busy machine does not add to. The whole call takes minutes.
    assert float(run(tmp_path, body, RAYON_NUM_THREADS="2")) < 10


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak memory in /proc")
def test_a_model_with_cuts_in_half_widths_takes_little_memory(tmp_path):
    body = """
        def peak():
            return int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) / 1024

        columns = {name: np.resize(x, 36_000) for name, x in dict(voigt_gpu.sample()).items()}
        columns["nu"] = np.random.default_rng(1).uniform(2000, 2300, 36_000)
        before = peak()
        model = voigt_gpu.Model(columns, range=(2000, 2300), step=0.002, wing="50hw", device="cpu")
        for pressure in [0.1, 1, 10]:
            assert model(pressure=pressure).values.min() > 0
        print(peak() - before)
    """
    assert float(run(tmp_path, body, RAYON_NUM_THREADS="2")) < 150


@pytest.mark.skipif(sys.platform != "linux", reason="finds the workers in /proc")
def test_another_threads_long_call_does_not_hold_up_the_main_thread(tmp_path):
    # With one worker between them, the second call would wait for the first: for hours.
    body = """
        x = np.arange(3e6)
        def for_hours():
            voigt_gpu.cross_section(voigt_gpu.Lines(x, 1, 9, 9), x, method="direct", device="cpu")

        def workers():
            names = [open(f"/proc/self/task/{t}/comm").read() for t in os.listdir("/proc/self/task")]
            return sum(name.startswith("voigt-") for name in names)

        threading.Thread(target=for_hours, daemon=True).start()
        while not workers():
            pass
        print(sum(voigt_gpu.wofz(np.zeros(50_000, complex)).sum() for _ in range(100)), flush=True)
        os._exit(0)
    """
    assert run(tmp_path, body, RAYON_NUM_THREADS="1") == "(5000000+0j)"


def run_workers(tmp_path, method, device, **environment):
    """Whether workers repeat what the parent computed before it started them, or why not."""
    body = f"""
        def work(y):
            x = np.linspace(0, 9, 50_000, dtype=np.float32)
            lines = voigt_gpu.Lines(x, 1, 1, y)
            spectrum = voigt_gpu.cross_section(lines, x, device={device!r})
            return spectrum.values * voigt_gpu.wofz(x + 1j * y, device={device!r})

        if __name__ == "__main__":
            expected = [work(y) for y in (1, 2)]
            with multiprocessing.get_context({method!r}).Pool(2) as pool:
                try:
                    print(np.allclose(pool.map(work, (1, 2)), expected, rtol=2e-5, atol=0))
                except voigt_gpu.GpuError as error:
                    print(error)
    """
    return run(tmp_path, body, **environment)


@posix
@pytest.mark.parametrize("method", ["fork", "forkserver", "spawn"])
@pytest.mark.parametrize("choice", ["cpu", "auto"])
def test_workers_after_the_parent_has_used_its_threads(tmp_path, method, choice):
    assert run_workers(tmp_path, method, choice) == "True"


def test_spawned_workers_share_the_gpu_with_their_parent(tmp_path, gpu):
    assert run_workers(tmp_path, "spawn", gpu) == "True"


@posix
@pytest.mark.parametrize(
    ("backend", "outcome"), [("vulkan", "True"), ("gl", "this process was forked")]
)
def test_forked_workers_reopen_the_gpu_or_say_why_not(tmp_path, backend, outcome):
    driver = {"WGPU_BACKEND": backend, "WGPU_ADAPTER_NAME": "llvmpipe"}
    probe = """
        try:
            voigt_gpu.wofz(np.complex64(1), device="gpu")
        except voigt_gpu.GpuError as error:
            print(error)
    """
    if missing := run(tmp_path, probe, **driver):
        pytest.skip(missing)
    assert run_workers(tmp_path, "fork", "gpu", **driver).startswith(outcome)


@pytest.mark.skipif(sys.platform != "linux", reason="ru_maxrss is in kilobytes on Linux")
def test_memory_does_not_grow_with_a_contiguous_input(tmp_path):
    body = """
        import resource
        z = np.full(4_000_000, 1 + 1j)
        out = z.copy()
        voigt_gpu.wofz(z[:100_000], out[:100_000])
        before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        voigt_gpu.wofz(z, out)
        voigt_gpu.voigt_profile(z.view(float), 1, 1, out.view(float))
        print((resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) * 1024 / z.nbytes)
    """
    assert float(run(tmp_path, body, RAYON_NUM_THREADS="2")) < 0.1


def test_without_an_adapter_gpu_fails_and_auto_takes_the_cpu(tmp_path):
    body = """
        out = np.ones(100_000, np.complex64)
        for arguments in ([0], [np.zeros(100_000)], [np.zeros(100_000), out]):
            try:
                voigt_gpu.wofz(*arguments, device="gpu")
            except voigt_gpu.GpuError as error:
                print(str(error).split(":")[0])
        print(voigt_gpu.wofz(0, device="auto"), (out == 1).all())
    """
    output = run(tmp_path, body, WGPU_ADAPTER_NAME="no such adapter")
    assert output.splitlines() == ["no GPU adapter"] * 3 + ["(1+0j) True"]


def test_python_threads_share_the_pool_and_the_device(device):
    def work(y):
        return voigt_gpu.wofz(np.linspace(0, 9, 100_000) + 1j * y, device=device)

    with ThreadPoolExecutor(4) as threads:
        found = list(threads.map(work, range(8)))
    assert_array_equal(found, [work(y) for y in range(8)])
