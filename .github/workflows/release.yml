# Builds the files of a release when a version is tagged, and keeps them as artifacts. It publishes nothing.
name: Release files

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

env:
  RUSTUP_TOOLCHAIN: "1.95.0"

jobs:
  linux:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
      - name: The tag must be the version
        run: grep --line-regexp --fixed-strings "version = \"${GITHUB_REF_NAME#v}\"" Cargo.toml
      - name: Install the tools for ARM
        run: |
          rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --target aarch64-unknown-linux-gnu
          sudo apt-get update
          sudo apt-get install --yes gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user python3-venv
      - run: scripts/dist.sh
      - uses: actions/upload-artifact@v6
        with:
          name: linux
          path: dist
          if-no-files-found: error

  macos:
    strategy:
      matrix:
        include:
          - { processor: aarch64, runner: macos-15 }
          - { processor: x86_64, runner: macos-15-intel }
    runs-on: ${{ matrix.runner }}
    env:
      PROCESSOR: ${{ matrix.processor }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - name: Build the wheel and the program
        run: |
          rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
          pip install maturin twine
          sed -i '' -f scripts/packaged-readme.sed README.md
          maturin build --out dist
          cargo build --release --locked
          tar -czf "dist/nsurvey-${GITHUB_REF_NAME#v}-$PROCESSOR-macos.tgz" LICENSE -C target/release nsurvey
      - name: Run the survey of the README with each
        run: |
          twine check --strict dist/*.whl
          pip install dist/*.whl
          for program in nsurvey target/release/nsurvey; do
            rm -rf data/f32
            "$program" run --max-frobenius 32 --out data/f32 > printed
            test -s printed
            if grep -vxFf README.md printed; then exit 1; fi
          done
      - uses: actions/upload-artifact@v6
        with:
          name: macos-${{ matrix.processor }}
          path: dist
          if-no-files-found: error
