"""The figures that the paper prints, and the places where its text is wrong."""

from collections.abc import Callable
from datetime import datetime
from decimal import Decimal
from typing import Any

import numpy as np

from epiparity._papers import printed_figures
from epiparity.bezerra import _sides
from epiparity.bezerra._sides import ROUNDING, in_r
from epiport import sirm
from rparity import KnownDifference, Property, Tolerance

Run = Callable[..., Any]
Claim = tuple[Any, Any]

_PRINTED = printed_figures("bezerra")


def _half_digit(printed: str) -> float:
    return 0.5 * 10.0 ** int(Decimal(printed).as_tuple().exponent)


def _vital_rates(run: Run, place: str) -> Claim:
    row = _PRINTED["section_3_1"][place]
    rates = run(births=float(row["births"]), deaths=float(row["deaths"]))
    return rates, {name: float(row[name]) for name in ("nu", "mu")}


def _vital_digits(place: str) -> dict[str, Tolerance]:
    row = _PRINTED["section_3_1"][place]
    reason = "half the last printed digit of the daily rate, and of the yearly one behind it"
    return {
        daily: Tolerance(
            atol=_half_digit(row[daily]) + _half_digit(row[yearly]) / 365, reason=reason
        )
        for daily, yearly in (("nu", "births"), ("mu", "deaths"))
    }


def _exit_rates(run: Run, lethality: float, tau: float, rho: float, lam: float) -> Claim:
    course = run(lethality=lethality, tau=tau)
    return [course["rho"], course["lam"]], [rho, lam]


def _table_3(run: Run, place: str) -> Claim:
    preset, row = run(place=place), _PRINTED["table_3"][place]
    numbers = ("population", "cap", "nu", "mu")
    late = datetime.fromisoformat(preset.start) - datetime.strptime(row["start"], "%d/%m/%Y")
    return (
        {"days late": late.days} | {name: getattr(preset, name) for name in numbers},
        {"days late": 0} | {name: float(row[name]) for name in numbers},
    )


def _steady_active(run: Run, variant: str) -> Claim:
    """By equation 2.2, 100 new cases a day for τ = 2 days each keep 200 people ill."""
    confirmed = 100.0 * np.arange(1, 41)
    table = run(
        confirmed=confirmed, deaths=0 * confirmed, population=1e9, cap=1.0, tau=2.0, variant=variant
    )
    return table["active"].iloc[-1], 200.0


def _steady_growth(run: Run, variant: str) -> Claim:
    """By equation 2.2, cases that grow at 10% a day mean κ = 0.1 + 1/τ."""
    confirmed = 100 * np.exp(0.1 * np.arange(45))
    table = run(
        confirmed=confirmed, deaths=0 * confirmed, population=1e12, cap=1.0, variant=variant
    )
    return table["kappa"].iloc[-7], 0.1 + 1 / 14


def _starts_from_counts(run: Run, variant: str) -> Claim:
    confirmed = 500.0 + 50 * np.arange(8)
    chain = run(confirmed=confirmed, deaths=0 * confirmed, population=1e6, cap=0.4, variant=variant)
    return chain["series"]["confirmed"].iloc[0], confirmed[0]


def _susceptible_below_one(run: Run, place: str) -> Claim:
    preset = sirm.PRESETS[place]
    pars = {**sirm.SIRM.example["pars"], "nu": preset.nu, "mu": preset.mu, "kappa": 0.05}
    table = run(pars=pars, init=sirm.SIRM.example["init"], time=[0.0, 365.0])
    return np.maximum(table["S"].to_numpy() - 1, 0), 0.0


def _days_to_death(run: Run, lethality: float, tau: float) -> Claim:
    course = run(lethality=lethality, tau=tau)
    days = np.arange(1000)
    return course["n_lam"], np.average(days, weights=course["s"] * course["q"] ** days)


def _both_readings(
    name: str, claim: Callable[..., Claim], tolerance: Tolerance, port: Run, function: str
) -> Property:
    return Property(
        f"bezerra/{name}",
        claim,
        tolerance=tolerance,
        port=port,
        reference=in_r(function),
        examples=[{"variant": "corrected"}],
    )


_active = _both_readings(
    "stages/steady-active",
    _steady_active,
    Tolerance(atol=1e-4, reason="after 40 days, 1e-7 of the way to the steady state is left"),
    _sides.stages,
    "sirm_stages",
)
_growth = _both_readings(
    "stages/steady-growth",
    _steady_growth,
    Tolerance(rtol=0.01, reason="a straight line through a week of an exponential is 0.5% off"),
    _sides.stages,
    "sirm_stages",
)
_first_day = _both_readings(
    "published/first-day", _starts_from_counts, ROUNDING, _sides.published, "sirm_published"
)
_course = in_r("sirm_infection_course")

checks = [
    Property(
        "bezerra/paper/vital-rates",
        _vital_rates,
        tolerance=_vital_digits,
        port=sirm.vital_rates,
        reference=in_r("sirm_vital_rates"),
        basis="paper",
        examples=[{"place": place} for place in _PRINTED["section_3_1"]],
    ),
    Property(
        "bezerra/paper/exit-rates",
        _exit_rates,
        tolerance=Tolerance(atol=5e-5, reason="half the last digit of the printed 0.0614"),
        port=sirm.infection_course,
        reference=_course,
        basis="paper",
        examples=[{name: float(value) for name, value in _PRINTED["section_4"].items()}],
    ),
    Property(
        "bezerra/paper/table-3",
        _table_3,
        tolerance=Tolerance(reason="the presets are the table's own figures"),
        port=lambda place: sirm.PRESETS[place],
        basis="paper",
        examples=[{"place": place} for place in _PRINTED["table_3"]],
    ),
    _active,
    _growth,
    _first_day,
    KnownDifference(
        "bezerra/errata/active-cases",
        _active,
        {"variant": "original"},
        reason="Section 3.4 counts a day's new cases in full, so that an infection lasts τ + 1 "
        "days. The authors' results discount them once.",
        size=(99.9, 100.1),
    ),
    KnownDifference(
        "bezerra/errata/slope-divisor",
        _growth,
        {"variant": "original"},
        reason="Section 3.5 divides a week's slope by the active cases of its first day, which "
        "overstates growth. The authors' results divide by the week's mean.",
        size=(0.036, 0.038),
    ),
    KnownDifference(
        "bezerra/errata/first-day",
        _first_day,
        {"variant": "original"},
        reason="Section 4 starts from one case on Table 3's dates, when there were up to hundreds. "
        "The authors' results start from that day's counts.",
        size=(498.9, 499.1),
    ),
    KnownDifference(
        "bezerra/errata/susceptible-above-one",
        Property(
            "bezerra/susceptible-below-one",
            _susceptible_below_one,
            tolerance=ROUNDING,
            port=_sides.constant_rates,
            reference=in_r("sirm"),
            basis="paper",
            examples=[{"place": "Brazil"}],
        ),
        {"place": "Brazil"},
        reason="Section 3.3 takes S(t) ≤ 1, but births exceed deaths in all six places, so R₀ < 1 "
        "at the start is not enough to keep R₀(t) below 1.",
        size=(0.0076, 0.0077),
    ),
    KnownDifference(
        "bezerra/errata/days-to-death",
        Property(
            "bezerra/days-to-death",
            _days_to_death,
            tolerance=ROUNDING,
            port=sirm.infection_course,
            reference=_course,
            examples=[{"lethality": 0.14, "tau": 14.0}],
        ),
        {"lethality": 0.14, "tau": 14.0},
        reason="Section 3.2 calls P_λ·n̄ the mean time to death, 1.96 days. That counts survivors "
        "as zero; among those who die, Table 1's mean is n̄, 14 days.",
        size=(12.03, 12.05),
    ),
]
