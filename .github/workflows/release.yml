# Builds the wheels, the source package and the binaries of a tag, and attaches them to a draft
# release. This workflow has never run: only its Linux wheel has been built, by .ci/run.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-latest, target: x86_64-unknown-linux-gnu, binary: x86_64-unknown-linux-musl }
          - { os: macos-latest, target: universal2-apple-darwin, binary: aarch64-apple-darwin }
          - { os: windows-latest, target: x86_64-pc-windows-msvc, binary: x86_64-pc-windows-msvc }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Build the binary
        env:
          TARGET: ${{ matrix.binary }}
        run: |
          rustup target add "$TARGET"
          cargo install --locked --path . --target "$TARGET" --root stage --no-track
          stage/bin/ratiohunt replay corpus/adversaries
          cp LICENSE README.md stage/bin
          mkdir dist
          tar -czf "dist/ratiohunt-$TARGET.tar.gz" -C stage/bin .
      - name: Build the wheel
        uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          manylinux: auto
          args: --release --out dist
      - name: Test the wheel
        run: |
          python -m pip install dist/*.whl -r python/tests/requirements.txt
          python -m pytest python/tests
      - name: Build the source package
        if: runner.os == 'Linux'
        uses: PyO3/maturin-action@v1
        with:
          command: sdist
          args: --out dist
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: dist

  draft:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - env:
          GH_TOKEN: ${{ github.token }}
        run: gh release create "$GITHUB_REF_NAME" dist/* --repo "$GITHUB_REPOSITORY" --draft --generate-notes
