name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: .ci/constraints.txt
      - name: make lint, verify, replay, test-wheel, test, test-slow, docs and test-floors
        run: bash .ci/run
      - if: always()
        uses: actions/upload-artifact@v6
        with:
          name: report
          path: build/report/

  original:
    name: against EpiDynamics itself
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: .ci/constraints.txt
      - name: Install EpiDynamics from CRAN, and fail without it
        run: make verify ARGS=--require-original
        env:
          PIP_CONSTRAINT: .ci/constraints.txt
      - if: always()
        uses: actions/upload-artifact@v6
        with:
          name: report-original
          path: build/report/

  newest-r:
    name: on the newest R and Python
    runs-on: ubuntu-24.04
    container: debian:sid
    timeout-minutes: 45
    env:
      LANG: C.UTF-8
      PIP_CONSTRAINT: .ci/constraints.txt
      RPARITY_OFFLINE: "1"
    steps:
      - run: |
          apt-get update
          apt-get install --yes --no-install-recommends ca-certificates git make python3-venv \
            r-base-core r-recommended r-cran-desolve r-cran-renv
      - uses: actions/checkout@v6
      - run: make verify
      - run: make test test-slow ARGS="tests/rparity/r tests/rparity/setup"
      - if: always()
        uses: actions/upload-artifact@v6
        with:
          name: report-newest-r
          path: build/report/
