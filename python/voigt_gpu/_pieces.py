"""A table's pieces, computed here or on a Dask cluster, and gathered in an array or a file."""

import copy
import os
import tempfile
import time
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._lines import Reading, floats

Array: TypeAlias = NDArray[np.float64]
Notes: TypeAlias = list[tuple[bool, str]]
Progress: TypeAlias = Callable[[float, float], object]

MAX_VALUES = 500_000_000


@dataclass(frozen=True)
class Recipe:
    """All that a table is made from, in the form that the native module takes."""

    source: Reading | _native.Loaded | list[Array]
    options: dict[str, Any]

    def table(self, scratch: str | None = None) -> _native.Table:
        return _native.Table(self.source, self.options, scratch or tempfile.gettempdir())

    def compute(self, progress: Progress | None) -> tuple[Array, Array, Notes]:
        """The points, the values and the notes, computed in this process."""
        start = time.monotonic()

        def tell(done: float) -> None:
            if progress is not None:
                progress(done, (time.monotonic() - start) * (1 - done) / done)

        watcher = None if progress is None else tell
        result = _native.compute(self.source, self.options, tempfile.gettempdir, watcher)
        tell(1.0)
        return result


class Run:
    """One table, with the workers that compute it."""

    def __init__(
        self, recipe: Recipe, client: Any, progress: Progress | None, scratch: str | None = None
    ) -> None:
        self.recipe = recipe if client is None else _portable(recipe)
        self.table = self.recipe.table(scratch)
        self.client, self.progress = client, progress

    def array(self, tell: Callable[[Notes], None]) -> Array:
        """The values, by conditions, point and g."""
        spectra, points, depth = self.table.shape()
        if spectra * points * depth > MAX_VALUES:
            raise ValueError(f"the limit in memory is {MAX_VALUES} values: use write_table")
        tell(self.table.inspect())
        values, pieces = np.empty((spectra, points, depth)), self.table.pieces()

        def put(index: int, piece: Array) -> None:
            first, last, start, end = pieces[index]
            values[first:last, start:end] = piece.reshape(last - first, end - start, depth)

        self._compute(range(len(pieces)), put)
        return values

    def write(self, path: str, tell: Callable[[Notes], None]) -> None:
        with closing(self.table):
            notes, missing = self.table.open(path)
            tell(notes)
            self._compute(missing, self.table.put)
            self.table.finish()

    def _compute(self, indices: Sequence[int], put: Callable[[int, Array], None]) -> None:
        start, count = time.monotonic(), len(self.table.pieces())
        here = ((index, self.table.compute_piece(index)) for index in indices)
        with closing(here if self.client is None else self._on_cluster(indices)) as pieces:
            for done, (index, piece) in enumerate(pieces, 1):
                put(index, piece)
                if self.progress is not None:
                    left = len(indices) - done
                    self.progress(1 - left / count, (time.monotonic() - start) * left / done)

    def _on_cluster(self, indices: Sequence[int]) -> Generator[tuple[int, Array]]:
        """The pieces as they come. Few are asked for at a time, so none waits long on a worker."""
        from distributed import as_completed

        options = self.recipe.options
        is_chosen = options["grid"] is None and options["resolution"] is None
        if is_chosen and None in (options["range"], options["step"]):
            options = options | {"grid": self.table.grid(), "range": None, "step": None}
        # A task's result can be made again if its worker is lost, as scattered data cannot.
        recipe = self.client.submit(replace, self.recipe, options=options, pure=False)
        fingerprint, waiting = self.table.fingerprint(), list(reversed(indices))
        running: dict[Any, int] = {}
        arrivals: Any = as_completed(loop=self.client.loop)  # type: ignore[no-untyped-call]
        try:
            while waiting or running:
                room = 2 + 2 * sum(self.client.nthreads().values())
                while waiting and len(running) < room:
                    task = self.client.submit(_piece, recipe, fingerprint, waiting[-1], pure=False)
                    running[task] = waiting.pop()
                    arrivals.add(task)
                task = next(arrivals)
                # An array that came over the wire lies wherever it did in its message.
                yield running.pop(task), floats(task.result())
        finally:
            self.client.cancel([recipe, *running])


NEEDS_A_PACKED_LIST = "a cluster's workers read a packed list by its path: see voigt_gpu.pack"


def _portable(recipe: Recipe) -> Recipe:
    """The same, whatever a worker's folder, and whether or not it has a GPU."""
    if not isinstance(recipe.source, Reading):
        raise TypeError(NEEDS_A_PACKED_LIST)
    if not _native.is_packed(recipe.source):
        raise ValueError(NEEDS_A_PACKED_LIST)
    source, device = copy.copy(recipe.source), recipe.options["device"]
    source.paths = [os.path.abspath(path) for path in source.paths]
    source.partitions = [(name, os.path.abspath(path)) for name, path in source.partitions]
    options = recipe.options | {"device": "cpu" if device == "auto" else device}
    return replace(recipe, source=source, options=options)


def _piece(recipe: Recipe, fingerprint: int, index: int) -> Array:
    table = recipe.table()
    if table.fingerprint() != fingerprint:
        raise ValueError("a worker has another list at this path, or another version of voigt_gpu")
    return table.compute_piece(index)
