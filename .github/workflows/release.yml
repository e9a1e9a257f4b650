# Builds and tests the wheels and the executables for each system. On a tag such as v1.2.3 it attaches them to a release.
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
          - { os: ubuntu-24.04, name: linux-x86_64 }
          - { os: ubuntu-24.04-arm, name: linux-aarch64 }
          - { os: macos-15-intel, name: macos-x86_64 }
          - { os: macos-15, name: macos-arm64 }
          - { os: windows-2025, name: windows-x86_64 }
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: rustup update --no-self-update stable
      - name: Test the crates and the commands
        run: cargo test --locked --no-fail-fast
      # Its settings, with the tests that each wheel must pass, are in pyproject.toml.
      - run: pipx run cibuildwheel --output-dir dist
      - name: Install the wheel in a fresh environment, and use it
        run: scripts/check-install "$(ls dist/*.whl)"
      - name: Pack the wheel's executables on their own
        run: |
          python -m zipfile --extract dist/*.whl unpacked
          mv unpacked/*.data/scripts sortal
          chmod +x sortal/*
          cp LICENSE sortal
          python -c "import shutil; shutil.make_archive('dist/sortal-${{ matrix.name }}', '$FORMAT', '.', 'sortal')"
        env:
          FORMAT: ${{ runner.os == 'Windows' && 'zip' || 'gztar' }}
      - name: Test the archive's executables
        run: |
          python -c "import shutil, sys; shutil.unpack_archive(sys.argv[1], 'tried')" dist/sortal-${{ matrix.name }}.*
          tried/sortal/sortal test examples/english examples/english/sentences.txt --round-trip
          echo 'Kim slept.' | tried/sortal/sortal-ace -g example:english | grep _sleep_v_1
      - if: matrix.name == 'linux-x86_64'
        run: pipx run build --sdist
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.name }}
          path: dist

  publish:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - name: Check that the tag is the version
        run: test -f "dist/sortal-${GITHUB_REF_NAME#v}.tar.gz"
      - run: gh release create "$GITHUB_REF_NAME" dist/* --repo "$GITHUB_REPOSITORY" --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
