# For whoever hosts the repository on GitHub. docs/platforms.md says what has run where.
name: check

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95 --component clippy,rustfmt && rustup default 1.95
      - run: tools/check

  # Windows brings WARP, a software adapter for DirectX 12, and the Macs have Metal.
  other:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95 --component clippy && rustup default 1.95
      - run: cargo clippy --locked --all-targets -- -D warnings
      # The library's own GPU tests need spirv-val, and an adapter with 64-bit integers.
      - run: "cargo test --locked --no-fail-fast --lib --tests --examples -- --skip engine::gpu::tests"

  release:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: rustup toolchain install 1.95 && rustup default 1.95
      - run: python tools/make-release.py
      - uses: actions/upload-artifact@v4
        with:
          name: leapstream-${{ matrix.os }}
          path: target/dist/*
