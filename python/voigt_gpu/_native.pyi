from collections.abc import Callable
from typing import Any, Self, final

import numpy as np
from numpy.typing import NDArray

from ._lines import Reading

__all__ = [
    "GPU_BATCH",
    "GpuError",
    "Loaded",
    "Model",
    "Table",
    "__version__",
    "are_own_lines",
    "axis_in",
    "beta_correction",
    "command",
    "compute",
    "continued_gradient",
    "continued_profile",
    "convolve",
    "dawsn",
    "erf",
    "erfc",
    "erfcx",
    "erfi",
    "hartmann_tran",
    "hartmann_tran_auto",
    "hartmann_tran_gpu",
    "is_packed",
    "load",
    "loaded",
    "open_gpu",
    "pack",
    "parse_number",
    "parse_range",
    "path",
    "plasma_dispersion",
    "quadrature",
    "quantity_name",
    "read_grid",
    "read_slit",
    "sample",
    "scalar_addresses",
    "usual_conditions",
    "voigt_gradient",
    "voigt_gradient_auto",
    "voigt_gradient_gpu",
    "voigt_hwhm",
    "voigt_profile",
    "voigt_profile_auto",
    "voigt_profile_gpu",
    "wofz",
    "wofz_auto",
    "wofz_derivative",
    "wofz_derivative_auto",
    "wofz_derivative_gpu",
    "wofz_gpu",
    "wofz_of_number",
]

__version__: str
GPU_BATCH: int

erf: np.ufunc
erfc: np.ufunc
erfcx: np.ufunc
erfi: np.ufunc
dawsn: np.ufunc
plasma_dispersion: np.ufunc
voigt_hwhm: np.ufunc
beta_correction: np.ufunc
continued_profile: np.ufunc
continued_gradient: np.ufunc

hartmann_tran: np.ufunc
hartmann_tran_gpu: np.ufunc
hartmann_tran_auto: np.ufunc
wofz: np.ufunc
wofz_gpu: np.ufunc
wofz_auto: np.ufunc
wofz_derivative: np.ufunc
wofz_derivative_gpu: np.ufunc
wofz_derivative_auto: np.ufunc
voigt_profile: np.ufunc
voigt_profile_gpu: np.ufunc
voigt_profile_auto: np.ufunc
voigt_gradient: np.ufunc
voigt_gradient_gpu: np.ufunc
voigt_gradient_auto: np.ufunc

class GpuError(RuntimeError): ...

@final
class Loaded:
    def __new__(cls, state: bytes) -> Self: ...
    def __len__(self) -> int: ...
    @staticmethod
    def from_columns(
        columns: list[tuple[str, NDArray[np.float64]]], reading: Reading
    ) -> Loaded: ...
    def column_names(self) -> list[str]: ...
    def column(self, name: str) -> NDArray[np.float64]: ...
    def select(self, keep: NDArray[np.bool]) -> Loaded: ...
    def state(self) -> bytes: ...
    def molecules(self) -> list[str]: ...
    def notes(self) -> list[tuple[bool, str]]: ...

@final
class Model:
    def __new__(cls, lines: Loaded, options: dict[str, Any]) -> Self: ...
    def points(self) -> NDArray[np.float64]: ...
    def derivatives(
        self, options: dict[str, Any], parameters: list[str]
    ) -> tuple[NDArray[np.float64], list[NDArray[np.float64]], list[tuple[bool, str]]]: ...
    def compute(
        self, options: dict[str, Any]
    ) -> tuple[NDArray[np.float64], list[tuple[bool, str]]]: ...

def path(
    model: Model, options: dict[str, Any], layers: dict[str, Any], parameters: list[str]
) -> tuple[NDArray[np.float64], list[NDArray[np.float64]], list[tuple[bool, str]]]: ...
def convolve(
    points: NDArray[np.float64],
    values: NDArray[np.float64],
    slit: str | tuple[list[float], list[float], bool],
    pixels: NDArray[np.float64],
) -> tuple[NDArray[np.float64], list[tuple[bool, str]]]: ...
def read_slit(path: str) -> tuple[list[float], list[float], bool]: ...

@final
class Table:
    def __new__(
        cls,
        lines: Loaded | Reading | list[NDArray[np.float64]],
        options: dict[str, Any],
        scratch: str,
    ) -> Self: ...
    def grid(self) -> NDArray[np.float64]: ...
    def points(self) -> NDArray[np.float64]: ...
    def shape(self) -> list[int]: ...
    def pieces(self) -> list[list[int]]: ...
    def fingerprint(self) -> int: ...
    def inspect(self) -> list[tuple[bool, str]]: ...
    def compute_piece(self, index: int) -> NDArray[np.float64]: ...
    def open(self, path: str) -> tuple[list[tuple[bool, str]], list[int]]: ...
    def put(self, index: int, values: NDArray[np.float64]) -> None: ...
    def finish(self) -> None: ...
    def close(self) -> None: ...

def pack(reading: Reading, output: str) -> tuple[int, list[tuple[bool, str]]]: ...
def is_packed(reading: Reading) -> bool: ...
def read_grid(
    path: str, are_edges: bool, lines: Loaded | Reading | list[NDArray[np.float64]]
) -> tuple[NDArray[np.float64], list[tuple[bool, str]]]: ...
def command(arguments: list[str]) -> int: ...
def scalar_addresses() -> list[tuple[str, str, int]]: ...
def open_gpu() -> None: ...
def wofz_of_number(z: object) -> np.complex128 | None: ...
def parse_number(text: str, unit: str) -> float: ...
def parse_range(first: str, last: str) -> tuple[tuple[float, float], str | None]: ...
def axis_in(unit: str, wavenumbers: NDArray[np.float64]) -> tuple[NDArray[np.float64], str]: ...
def quantity_name(text: str) -> str: ...
def quadrature(bins: str) -> tuple[list[float], list[float]] | None: ...
def usual_conditions() -> tuple[float, float]: ...
def sample() -> Loaded: ...
def are_own_lines(reading: Reading) -> bool | None: ...
def load(reading: Reading) -> Loaded: ...
def loaded(lines: Loaded | Reading | list[NDArray[np.float64]]) -> Loaded: ...
def compute(
    lines: Loaded | Reading | list[NDArray[np.float64]],
    options: dict[str, Any],
    scratch: Callable[[], str],
    watcher: Callable[[float], object] | None,
) -> tuple[NDArray[np.float64], NDArray[np.float64], list[tuple[bool, str]]]: ...
