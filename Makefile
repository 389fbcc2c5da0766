PYTHON ?= python3
BIN := .venv/bin

# The tests and the suite start many processes, and each would otherwise compile our source again.
unexport PYTHONDONTWRITEBYTECODE

.DEFAULT_GOAL := help
.PHONY: help setup verify verify-deep verify-libraries audit replay test test-slow lint test-wheel test-floors docs record mutants bench backtest figures

help: ## list the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "make %-17s %s\n", $$1, $$2 }' Makefile

verify: setup ## check every port against live R (options: ARGS="-k SIR --examples 200")
	@$(BIN)/rparity verify epiparity $(ARGS)

verify-deep: setup ## the same with a fresh seed, 1,000 examples and the full-size cases
	@$(BIN)/rparity verify epiparity.deep --examples 1000 --seed random $(ARGS)

verify-libraries: .venv/.installed-libraries setup ## check NumPy, SciPy, statsmodels and lifelines against R
	@$(BIN)/rparity verify epiparity.libraries --out build/libraries $(ARGS)

audit: setup ## audit our EpiDynamics and five ports from PyPI against their R packages
	@bash harness/maintenance/audits/run $(BIN)/python $(ARGS)

replay: .venv/.installed ## check every port against R's recorded answers, without R
	@$(BIN)/rparity verify epiparity --replay --out build/replay $(ARGS)

test: .venv/.installed-dev setup ## run the tests, but for the slow ones
	@$(BIN)/pytest -n auto --dist worksteal -m "not slow" $(ARGS)

test-slow: .venv/.installed-dev setup ## run the tests that are slow by nature
	@$(BIN)/pytest -n auto --dist worksteal -m slow $(ARGS)

lint: .venv/.installed-dev ## ruff on all code; mypy and the layers of imports on the source
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo

test-wheel: .venv/.installed-dev ## build the wheel and verify it in a new environment
	@bash .ci/try-wheel $(BIN)/python

test-floors: .venv/.installed setup ## run the quick tests and the suite on the oldest supported libraries
	@bash .ci/try-floors $(BIN)/python $(ARGS)

docs: .venv/.installed-docs ## build the manual and the API reference into build/site
	@$(BIN)/python -m maintenance.manual $(ARGS)

setup: .venv/.installed ## install R, deSolve, rpy2 and, if it can be had, EpiDynamics
	@$(BIN)/rparity setup

record: setup ## renew the recordings from the installed originals
	$(BIN)/python -m maintenance.renew
	$(BIN)/rparity record epiparity --examples 3 --require-original

mutants: setup ## break the code one change at a time and see that a check or test notices
	@$(BIN)/python -m maintenance.mutants $(ARGS)

bench: .venv/.installed-bench setup ## time Python and R side by side
	@$(BIN)/python -m maintenance.bench $(ARGS)

backtest: .venv/.installed ## score 14-day predictions on the real data (docs/forecasts.md)
	@$(BIN)/python -m maintenance.backtest $(ARGS)

figures: .venv/.installed ## redraw the papers' figures into build/figures
	@$(BIN)/python -m maintenance.figures $(ARGS)

.venv/.installed: pyproject.toml
	@echo "Installing epiparity and its Python dependencies into .venv"
	@$(PYTHON) -m venv .venv
	@bash .ci/install $(BIN)/python --editable .
	@touch $@

.venv/.installed-%: .venv/.installed
	@echo "Installing the $* dependencies into .venv"
	@bash .ci/install $(BIN)/python --editable '.[$*]'
	@touch $@
