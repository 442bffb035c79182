"""A table of cross-sections over temperature and pressure, computed on a Dask cluster.

python opacity_table.py co.par 2000 2300 0.002 table.npy [--scheduler tcp://HOST:8786]
"""

# Dask has no annotations on its constructors.
# mypy: allow-untyped-calls

import argparse

import numpy as np
from distributed import Client, LocalCluster
from numpy.typing import NDArray

from voigt_gpu import LineList, cross_section

TEMPERATURES = [200.0, 500.0, 1000.0, 2000.0]
PRESSURES = [0.1, 1.0, 10.0]


def spectra_at(
    temperature: float, lines: LineList, span: tuple[float, float], step: float
) -> NDArray[np.float64]:
    return cross_section(
        lines, range=span, step=step, temperature=temperature, pressure=PRESSURES
    ).values


def main() -> None:
    parser = argparse.ArgumentParser(description="Write table[temperature, pressure, wavenumber].")
    parser.add_argument("file")
    for name in ("low", "high", "step"):
        parser.add_argument(name, type=float)
    parser.add_argument("output")
    parser.add_argument("--scheduler", help="a running cluster; by default, two local workers")
    args = parser.parse_args()

    # Each task already uses every core of its machine, so a worker needs only one thread.
    cluster = args.scheduler or LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    )
    with Client(cluster) as client:
        # The list is read here and sent once to each worker; they need not see the file.
        lines = client.scatter(LineList(args.file), broadcast=True, hash=False)
        span = (args.low, args.high)
        rows = client.map(spectra_at, TEMPERATURES, lines=lines, span=span, step=args.step)
        table = np.stack(client.gather(rows))
    if isinstance(cluster, LocalCluster):
        cluster.close()
    np.save(args.output, table)
    print(f"wrote {args.output}, of shape {table.shape}")


if __name__ == "__main__":
    main()
