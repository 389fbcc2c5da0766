"""The work that is timed. Each function gives one section's rows."""

import functools
import statistics
import subprocess
import sys
import warnings
from collections.abc import Iterator
from importlib import import_module, metadata
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import epiport
from epiparity._kit.locations import without_data
from epiparity.epidynamics.agreement.sides import original
from epiparity.epidynamics.inputs.recorded import arguments, help_examples, read_cases
from epiparity.fitting import inputs as fitting
from epiparity.fitting.agreement import IN_R, fit_epidemic
from epiparity.ridenti import REGIONS_AGES, full_size
from epiport import epidynamics, regional
from maintenance.bench._timing import SCRIPT, SECONDS, Row, Timing, in_python, in_r
from rparity import RFunction

_MEMBERS, _REPLICATES, _SAMPLED = 10_000, 1_000, 10
_LOOP = f"R: the mean of {_SAMPLED} single calls, times the count"


def models() -> Iterator[Row]:
    """Each EpiDynamics model on its first recorded case, whole call"""
    ratios = {}
    for name, given in reversed(help_examples().items()):
        port = functools.partial(getattr(epidynamics, name), **given)
        row = Row(name, in_python(port), in_r(original(name), given))
        ratios[name] = row.ratio or 0.0
        yield row
        if name == "SIR":
            yield from _peer(**given)
    slowest, median = min(ratios, key=ratios.__getitem__), statistics.median(ratios.values())
    print(f"Median {median:.1f}×; least {ratios[slowest]:.1f}× ({slowest})")


def _peer(pars: dict[str, float], init: dict[str, float], time: Any) -> Iterator[Row]:
    try:
        with warnings.catch_warnings(action="ignore"):
            epipack = import_module("epipack")
    except ImportError:
        print("  epipack is not installed; the extra 'bench' has it")
        return

    def run() -> object:
        model = epipack.SIRModel(infection_rate=pars["beta"], recovery_rate=pars["gamma"])
        return model.set_initial_conditions(init).integrate(time)

    yield Row(
        "  the same in epipack", in_python(run), note=f"epipack {metadata.version('epipack')}"
    )


def ensembles() -> Iterator[Row]:
    """Many runs in one call, against a loop in R"""
    random = np.random.default_rng(0)
    rates = {
        "beta": random.uniform(0.15, 0.6, _MEMBERS),
        "gamma": random.uniform(0.05, 0.2, _MEMBERS),
    }
    example = epidynamics.SIR.example
    yield Row(
        f"{_MEMBERS:,} SIR sets × 180 days",
        in_python(lambda: epidynamics.SIR.ensemble(rates, example["init"], example["time"])),
        _loop(
            "SIR",
            [{**example, "pars": {x: rates[x][i] for x in rates}} for i in range(_SAMPLED)],
            _MEMBERS,
        ),
        _LOOP,
    )
    for case in (case for case in read_cases() if case["model"] == "SIRTauLeap"):
        given = arguments(case)
        yield Row(
            f"{_REPLICATES:,} tau-leaps, N = {given['pars']['N']:,}",
            in_python(
                functools.partial(epidynamics.SIRTauLeap.ensemble, **given, replicates=_REPLICATES)
            ),
            _loop("SIRTauLeap", [given | {"seed": i} for i in range(_SAMPLED)], _REPLICATES),
            _LOOP,
        )


def _loop(model: str, calls: list[dict[str, Any]], count: int) -> Timing:
    return Timing(count * statistics.mean(in_r(original(model), call).seconds for call in calls))


def fits() -> Iterator[Row]:
    """Estimates with their profile intervals, against deSolve with optim"""
    for work, call in (
        ("SIR, the school", fitting.SCHOOL),
        ("SEIR, negbin incidence", fitting.OF_INCIDENCE),
    ):
        yield Row(work, in_python(functools.partial(fit_epidemic, **call)), in_r(IN_R, call))


def regression() -> Iterator[Row]:
    """lm with three numeric terms, and its summary"""
    random = np.random.default_rng(0)
    formula, time_lm = "y ~ a + b + c", RFunction("time_lm", source=SCRIPT, timeout=600)
    for rows in (10, 1_000_000):
        data = pd.DataFrame(random.normal(size=(rows, 4)), columns=["y", "a", "b", "c"])
        python = in_python(lambda data=data: epiport.lm(formula, data).summary())  # type: ignore[misc]
        in_lm = Timing(**time_lm(formula=formula, data=data, seconds=SECONDS))
        yield Row(f"lm, {rows:,} rows", python, in_lm, "R's own lm")


def regions() -> Iterator[Row]:
    """SEIR by region and 17 ages for 365 days, against our vectorised deSolve"""
    note = "synthetic regions" if without_data() else "Brazil"
    for count in (56, 558, 5570):
        given = full_size(count)
        python = in_python(functools.partial(regional.SEIRRegionsAges, **given))
        yield Row(
            f"{count:,} regions", python, in_r(REGIONS_AGES, given) if count <= 558 else None, note
        )


def commands() -> Iterator[Row]:
    """The product's own costs"""
    identity, programs = RFunction("identity"), Path(sys.executable).parent
    table = epidynamics.SIR(**epidynamics.SIR.example).results
    yield Row(
        "a call to R, with 3 numbers", in_python(lambda: identity(x=[1.0, 2.0, 4.0]), memory=False)
    )
    yield Row("  with 181 × 4, there and back", in_python(lambda: identity(x=table), memory=False))
    run = functools.partial(subprocess.run, check=True, capture_output=True)
    yield Row(
        "epiport --help", in_python(lambda: run([programs / "epiport", "--help"]), memory=False)
    )
