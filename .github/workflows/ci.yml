name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    # The same Debian that `.ci/run` takes Chromium, nginx and Octave from. Ubuntu has Chromium only as a snap.
    container: python:3.11-bookworm
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - name: Let git read the checkout, which another user owns
        run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: bash .ci/run

  # Lecturers' laptops: the one command that starts the product, and the tests that need no browser or server program.
  laptops:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    defaults:
      run:
        shell: bash
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - name: Start it as a user would, and fetch the page
        run: |
          python start.py --help
          python start.py --classroom --no-browser --port 8060 &
          curl --fail --silent --show-error --retry 30 --retry-delay 2 --retry-connrefused --output page.html http://127.0.0.1:8060/
      - run: python -m pip install -r requirements.txt -e ".[dev]"
      - run: python -m pytest --numprocesses auto tests/core tests/components/frames tests/consensus_lab/cli/test_platforms.py
        env:
          PYTHONUTF8: "1"
