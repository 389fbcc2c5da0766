import numpy as np
import pytest

from epiport import InputError, KnownFaultWarning, RRandom, SolverError, UnusedParameterWarning
from epiport.epidynamics import SIR2TypesImports, SIRDemogStoch, SIRTauLeap, SISDemogStoch

SIS = {"beta": 0.03, "gamma": 0.01, "N": 100}
CLOSED = {"beta": 0.01, "gamma": 1, "mu": 0}
LEAP = {"beta": 0.5, "gamma": 0.1, "mu": 0.01, "N": 1000, "tau": 1}
START = {"X": 900, "Y": 100, "Z": 0}


def test_only_the_first_row_of_sis_is_at_fault():
    with pytest.warns(KnownFaultWarning, match="first row") as caught:
        original = SISDemogStoch(SIS, 70, 10, seed=1).results
    corrected = SISDemogStoch(SIS, 70, 10, seed=1, variant="corrected").results
    assert caught[0].filename == __file__
    assert (original["Y"][0], corrected["Y"][0]) == (0, 70)
    assert original[1:].equals(corrected[1:])


def test_sis_from_zero_has_no_fault_to_warn_of():
    assert SISDemogStoch(SIS, 0, 10).results.to_numpy().tolist() == [[0, 0]]


def test_an_epidemic_that_ends_gets_the_originals_last_row():
    init, stream = {"X": 5, "Y": 2, "N": 10}, RRandom(1)
    with pytest.warns(KnownFaultWarning, match="time inf"):
        original = SIRDemogStoch(CLOSED, init, 100, seed=stream).results
    assert original.iloc[-1].tolist() == [np.inf, 4, 1, 5]
    assert stream.runif(1)[0] == 0.94467526860535145  # as in R
    assert original[:-1].equals(
        SIRDemogStoch(CLOSED, init, 100, seed=1, variant="corrected").results
    )


def test_immigrants_refill_an_empty_population():
    pars = CLOSED | {"epsilon": 0, "delta": 1}
    table = SIR2TypesImports(pars, {"X": 0, "Y": 0, "N": 0}, 20, seed=1).results
    assert table.iloc[1, 1:].tolist() == [0, 1, 0]
    assert table["time"].iloc[-1] >= 20


def test_the_event_limit_is_the_number_of_events_allowed():
    events = len(SIR2TypesImports(**SIR2TypesImports.example).results) - 1
    SIR2TypesImports(**SIR2TypesImports.example, max_events=events)
    with pytest.raises(SolverError, match="of 730"):
        SIR2TypesImports(**SIR2TypesImports.example, max_events=events - 1)


@pytest.mark.parametrize(
    ("model", "pars", "init", "message"),
    [
        (SISDemogStoch, SIS, 101, r"init must be <= pars\['N'\], which is 100; got 101"),
        (SISDemogStoch, SIS, 1.5, "init must be whole"),
        (SIRDemogStoch, CLOSED, {"X": 9, "Y": 2, "N": 10}, r"init\['N'\] must be >= X \+ Y"),
        (SIRTauLeap, LEAP | {"tau": 0}, START, r"pars\['tau'\] must be finite and > 0"),
    ],
)
def test_impossible_counts_are_refused(model, pars, init, message):
    with pytest.raises(InputError, match=message):
        model(pars, init, 10)


def test_leaps_of_1_are_the_same_in_both_variants_and_do_not_warn():
    original = SIRTauLeap(LEAP, START, 20, seed=1).results
    assert original.equals(SIRTauLeap(LEAP, START, 20, seed=1, variant="corrected").results)


def test_other_leaps_are_only_relabelled_by_the_original():
    with pytest.warns(KnownFaultWarning, match="tau = 0.1"):
        tenths = SIRTauLeap(LEAP | {"tau": 0.1}, START, 0.3, seed=1).results
    assert tenths["time"].tolist() == [0, 0.1, 0.2, 0.3]
    assert tenths["Y"].equals(SIRTauLeap(LEAP, START, 3, seed=1).results["Y"])


def test_a_population_that_is_not_the_sum_is_warned_of():
    with pytest.warns(UnusedParameterWarning, match=r"X \+ Y \+ Z = 1000"):
        SIRTauLeap(LEAP | {"N": 2000}, START, 3)


def test_an_ensemble_holds_independent_repeatable_runs():
    runs = SIRTauLeap.ensemble(LEAP, START, 30, replicates=50, seed=-1)
    assert (runs.values.shape, runs.states) == ((50, 31, 3), ("X", "Y", "Z"))
    assert (runs.values[:, 0] == [900, 100, 0]).all()
    assert len(np.unique(runs["Y"], axis=0)) == 50
    assert np.array_equal(runs.values, SIRTauLeap.ensemble(LEAP, START, 30, 50, seed=-1).values)


def test_an_ensemble_on_rs_stream_is_a_loop_in_r():
    runs, stream = SIRTauLeap.ensemble(LEAP, START, 10, 3, seed=RRandom(4)), RRandom(4)
    loop = [SIRTauLeap(LEAP, START, 10, seed=stream).results.iloc[:, 1:] for _ in range(3)]
    assert np.array_equal(runs.values, loop)


def test_an_ensemble_takes_the_variant():
    pars = LEAP | {"beta": 0, "mu": 0, "tau": 0.25}
    corrected = SIRTauLeap.ensemble(pars, START, 2, seed=1, variant="corrected")
    with pytest.warns(KnownFaultWarning):
        original = SIRTauLeap.ensemble(pars, START, 2, seed=1)
    assert corrected["Y"][:, -1].mean() == pytest.approx(100 * 0.975**8, abs=1)
    assert original["Y"][:, -1].mean() == pytest.approx(100 * 0.9**8, abs=1)


def test_an_ensemble_never_takes_more_than_a_class_holds():
    runs = SIRTauLeap.ensemble(LEAP | {"beta": 50, "gamma": 5, "mu": 0}, START, 5, seed=1)
    assert runs.values.min() == 0
    assert (runs.values.sum(axis=2) == 1000).all()


@pytest.mark.parametrize("replicates", [0, 2.5, 10**9])
def test_bad_replicates_are_refused(replicates):
    with pytest.raises(InputError, match="replicates must be"):
        SIRTauLeap.ensemble(LEAP, START, 30, replicates)
