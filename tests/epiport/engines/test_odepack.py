"""What differs between SciPy's two LSODAs, the Fortran before 1.17 and the C, never shows."""

import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from epiport import SolverError
from epiport._engines import odepack
from epiport.epidynamics import SIR
from epiport.modelling import OdeModel, Parameter

PARS, INIT, TIME = SIR.example.values()


def infectious(**options):
    return SIR(PARS, INIT, [0, 30], **options).results["I"].iloc[-1]


def decay_at(rate):
    return OdeModel(
        name="Decay", states=(Parameter("x", "x"),), equations=lambda t, x: (-rate() * x,)
    )


def test_a_first_step_of_0_is_an_error_and_not_a_table_that_never_moves():
    with pytest.raises(SolverError, match="rtol and atol are too small"):
        SIR(PARS, INIT, [0, 10], atol=1e-200)


@pytest.mark.parametrize("options", [{}, {"rootfunc": lambda t, y, p: y["I"] - 0.1}], ids=len)
def test_runs_in_threads_give_the_same_numbers(options):
    def run(beta):
        return SIR(PARS | {"beta": beta}, INIT, TIME, **options).results

    betas, interval = np.linspace(0.2, 0.9, 24), sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            together = list(pool.map(run, betas))
    finally:
        sys.setswitchinterval(interval)
    assert all(table.equals(run(beta)) for table, beta in zip(together, betas, strict=True))


@pytest.mark.parametrize("method", ["lsoda", "adams"])
def test_a_run_within_the_equations_of_another_is_refused_with_a_cure_that_works(method):
    with pytest.raises(SolverError, match=r"cannot run within the equations.*method='ode45'"):
        decay_at(infectious)({}, {"x": 1}, [0, 20], method=method)
    run = decay_at(lambda: infectious(method="ode45"))({}, {"x": 1}, [0, 20], method=method)
    assert run.results["x"][1] == pytest.approx(np.exp(-20 * infectious(method="ode45")), rel=1e-5)


def test_a_rootfunc_may_run_another_model_or_is_told_which_scipy_it_needs(monkeypatch):
    def first_root(level):
        return SIR(PARS, INIT, TIME, rootfunc=lambda t, y, p: y["I"] - level()).roots["time"].item()

    if not odepack._FORTRAN:
        level = infectious()
        assert first_root(infectious) == first_root(lambda: level)
    monkeypatch.setattr(odepack, "_FORTRAN", True)
    with pytest.raises(SolverError, match=r"needs SciPy 1\.17 or later, and this is 1\."):
        first_root(infectious)
