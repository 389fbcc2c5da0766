"""The figures that the paper prints, what its equations imply, and its six places."""

from datetime import datetime
from decimal import Decimal
from typing import Any

import numpy as np

from epiparity._kit.locations import FIXTURES, read_fixture, without_data
from epiparity._kit.sides import BothSides, Claim, Run
from epiparity.bezerra.agreement import CHAIN, COURSE, STAGES, VITAL_RATES
from epiparity.bezerra.agreement.fits import ROUNDING, quiet_fit
from epiparity.bezerra.inputs import EVERY_PLACE, counts
from epiport import sirm
from rparity import Property, Tolerance

_PRINTED = read_fixture(FIXTURES / "bezerra.json")
_CORRECTED = {"variant": "corrected"}
_SETTLED = Tolerance(atol=1e-4, reason="after 40 days, 1e-7 of the way to the steady state is left")
_STRAIGHT = Tolerance(
    rtol=0.01, reason="a straight line through a week of an exponential is 0.5% off"
)
_THE_AIM = Tolerance(atol=0.005, reason="the aim: 0.5% of the final count")
_ITS_OWN_ERROR = {
    name: Tolerance(atol=worst, reason="the method's own error, largest in Campina Grande")
    for name, worst in (("confirmed", 0.125), ("deaths", 0.18))
}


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


def _follows_counts(run: Run, **example: Any) -> Claim:
    """The root mean square error of each count, over its final value, is nil."""
    fit = run(**example)
    errors = ((fit.series[fit.data.columns] - fit.data) ** 2).mean() ** 0.5 / fit.data.iloc[-1]
    return errors.to_dict(), {"confirmed": 0.0, "deaths": 0.0}


def _accuracy(method: str, tolerance: Tolerance | dict[str, Tolerance]) -> Property:
    def port(place: str, **more: Any) -> Any:
        return quiet_fit(counts(place), preset=place, method=method, **more)

    name = f"bezerra/places/{method}/accuracy"
    return BothSides(port, skip=without_data()).give(name, _follows_counts, tolerance, *EVERY_PLACE)


active = STAGES.hold("bezerra/stages/steady-active", _steady_active, None, _SETTLED, _CORRECTED)
growth = STAGES.hold("bezerra/stages/steady-growth", _steady_growth, None, _STRAIGHT, _CORRECTED)
first_day = CHAIN.hold(
    "bezerra/published/first-day", _starts_from_counts, None, ROUNDING, _CORRECTED
)
published_accuracy = _accuracy("published", _ITS_OWN_ERROR)

checks = [
    VITAL_RATES.give(
        "bezerra/paper/vital-rates",
        _vital_rates,
        _vital_digits,
        *({"place": place} for place in _PRINTED["section_3_1"]),
    ),
    COURSE.give(
        "bezerra/paper/exit-rates",
        _exit_rates,
        Tolerance(atol=5e-5, reason="half the last digit of the printed 0.0614"),
        {name: float(value) for name, value in _PRINTED["section_4"].items()},
    ),
    BothSides(lambda place: sirm.PRESETS[place]).give(
        "bezerra/paper/table-3",
        _table_3,
        Tolerance(reason="the presets are the table's own figures"),
        *({"place": place} for place in _PRINTED["table_3"]),
    ),
    active,
    growth,
    first_day,
    _accuracy("calibrated", _THE_AIM),
    published_accuracy,
]
