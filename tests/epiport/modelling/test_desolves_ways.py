"""Where deSolve surprises, the port follows it. The figures are deSolve 1.34's."""

from functools import partial

import pandas as pd
import pytest

from epiport import DataWarning, KnownFaultWarning
from epiport.epidynamics import SIR

PARS = {"beta": 1.4247, "gamma": 0.14286}


def last_row(**options):
    return SIR(PARS, {"S": 1 - 1e-6, "I": 1e-6, "R": 0}, range(31), **options).results.iloc[-1]


def halving(**events):
    return {"func": lambda t, y, pars: {"S": y["S"] / 2}, **events}


def levels(t, y, pars):
    return y["I"] - 0.1, y["R"] - 0.5


@pytest.mark.parametrize(
    ("events", "fault", "time", "recovered"),
    [
        (halving(time=[5, 5, 8]), "no event after time 5", 30, 0.4100041),
        (halving(time=[5, 8, 5]), "no event after time 5", 30, 0.4100041),
        (halving(time=[5.5, 5.5, 8]), "as often as it is given", 30, 0.01065569),
        (halving(time=[5, 40]), "runs from 0 to 40", 40, 0.4746591),
        (halving(time=[-2, 5]), "runs from -2 to 30", 30, 0.007501214),
    ],
)
def test_a_functions_times(events, fault, time, recovered):
    with pytest.warns(KnownFaultWarning, match=fault):
        assert last_row(events=events)[["time", "R"]].tolist() == pytest.approx([time, recovered])


@pytest.mark.parametrize(
    ("given", "same_as"),
    [([8, 5], [5, 8]), ([5, 8, 8], [5, 8]), ([0, 30], [0]), ([29.5, 0.5], [0.5, 29.5])],
    ids=str,
)
def test_times_that_meet_no_fault_give_no_warning(given, same_as):
    corrected = last_row(events=halving(time=same_as), variant="corrected")
    assert last_row(events=halving(time=given)).tolist() == pytest.approx(corrected.tolist())


@pytest.mark.parametrize(("hmax", "recovered"), [(None, 0.4755321851), (0.25, 0.4740274297)])
def test_a_lengthened_run_keeps_the_longest_step_that_was_asked_for(hmax, recovered):
    start, events = {"S": 1 - 1e-6, "I": 1e-6, "R": 0}, halving(time=[5, 40])
    with pytest.warns(KnownFaultWarning, match="runs from 0 to 40"):
        run = SIR(PARS, start, [0, 1, 2, 10], events=events, hmax=hmax)
    assert run.results["R"].iloc[-1] == pytest.approx(recovered, rel=1e-8)


def test_the_order_of_a_tables_rows_changes_nothing():
    table = pd.DataFrame({"var": "S", "time": [2.5, 7.5], "value": [0.5, 0.2], "method": "mult"})
    run = partial(SIR, PARS, {"S": 0.99, "I": 0.01, "R": 0}, range(11))
    pd.testing.assert_frame_equal(run(events=table[::-1]).results, run(events=table).results)


def test_a_fit_takes_an_event_between_two_observations():
    start, events = {"S": 0.99, "I": 0.01, "R": 0}, halving(time=[2.5])
    table = SIR(PARS, start, range(15), events=events).results.query("time != 2.5")
    data = table.assign(ill=(1e6 * table["I"]).round())[["time", "ill"]]
    ill = {"ill": "1e6 * I"}
    fit = SIR.fit(data, ill, estimate={"beta": 1, "gamma": 0.2}, init=start, events=events)
    assert fit.estimates["estimate"]["beta"] == pytest.approx(PARS["beta"], rel=1e-4)


def test_a_root_cancels_the_times_unless_that_is_corrected():
    options = {"events": halving(root=True, time=5), "rootfunc": lambda t, y, pars: y["I"] - 0.1}
    with pytest.warns(KnownFaultWarning, match="ignores events"):
        assert last_row(**options)["R"] == pytest.approx(0.5087455)
    assert last_row(**options, variant="corrected")["R"] == pytest.approx(0.2383, abs=1e-4)


def test_a_time_that_a_root_cancels_does_not_lengthen_the_run():
    events = halving(root=True, time=[5, 40])
    with pytest.warns(KnownFaultWarning, match="ignores events"):
        row = last_row(events=events, rootfunc=lambda t, y, pars: y["I"] - 0.1)
    assert row[["time", "R"]].tolist() == pytest.approx([30, 0.5087455])


def test_a_first_step_of_0_is_not_the_same_as_none():
    assert last_row(method="euler", hini=0, hmax=0.1)["I"] == pytest.approx(0.1249296)
    assert last_row(method="euler", hini=None, hmax=0.1)["I"] == pytest.approx(0.07076587)


@pytest.mark.parametrize(("terminal", "time"), [({"terminalroot": 2}, 15.69593), ({}, 8.972875)])
def test_roots_need_no_function(terminal, time):
    row = last_row(events={"root": True, **terminal}, rootfunc=levels)
    assert row["time"] == pytest.approx(time)


def test_counts_in_place_of_shares_are_warned_of():
    with pytest.warns(DataWarning, match="shares of the population.*763"):
        SIR(PARS, {"S": 762, "I": 1, "R": 0}, [0, 0.001])
