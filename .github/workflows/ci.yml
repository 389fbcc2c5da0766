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
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: .ci/constraints.txt
      - name: make lint, verify, replay, test-wheel and test
        run: bash .ci/run
      - if: always()
        uses: actions/upload-artifact@v4
        with:
          name: report
          path: build/report/
