name: Tests and wheels

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

env:
  RUSTUP_TOOLCHAIN: "1.95"

defaults:
  run:
    shell: bash

jobs:
  # Only Linux has a software GPU driver that the script can install.
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - run: scripts/test
        env:
          VOIGT_ALLOW_SUDO: "1"

  wheel:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-22.04, macos-15, windows-2025]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - name: Build the wheel
        run: |
          python -m pip install "maturin>=1.9.4,<2"
          maturin build --locked --release --manifest-path python/Cargo.toml --out wheels
      - name: Use it outside the checkout
        run: |
          python -m pip install wheels/*.whl
          cd "$RUNNER_TEMP"
          voigt sample co.par
          voigt spectrum co.par --device cpu -o co.csv
          python - <<'END'
          import numpy, voigt_gpu
          wavenumber, values = voigt_gpu.cross_section("co.par", device="cpu")
          # The band's intensity is 1e-17 cm/molecule.
          assert abs(numpy.trapezoid(values, wavenumber) / 1e-17 - 1) < 0.01
          END
      - uses: actions/upload-artifact@v4
        with:
          name: wheel-${{ matrix.os }}
          path: wheels/*.whl
          if-no-files-found: error
