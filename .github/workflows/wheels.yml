name: Wheels

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  wheel:
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm, macos-15, macos-15-intel, windows-2025]
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 45
    defaults:
      run:
        shell: bash
    steps:
      # The crates' licences are links, which Git would otherwise check out as plain files on Windows.
      - run: git config --global core.symlinks true
      - uses: actions/checkout@v4
      # The oldest supported Python, whose wheel serves all later ones.
      - uses: actions/setup-python@v5
        with:
          python-version: "3.10"
      - run: rustup update stable
      - uses: PyO3/maturin-action@v1
        with:
          args: --release --manifest-path crates/granule-py/Cargo.toml --out dist
          manylinux: "2_28"
      - run: python -m pip install pytest "$(echo dist/*.whl)[examples]"
      - run: python -m pytest crates/granule-py
      - run: granule run collapse --quiet --out "$RUNNER_TEMP/collapse"
      - uses: actions/upload-artifact@v4
        with:
          name: wheel-${{ matrix.runner }}
          path: dist
