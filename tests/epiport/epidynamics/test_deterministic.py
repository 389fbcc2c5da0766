import copy

import numpy as np
import pandas as pd
import pytest

from epiport import InputError, KnownFaultWarning, SolverError, UnusedParameterWarning
from epiport import epidynamics as ed
from epiport.modelling._model import Model
from epiport.modelling._ode import OdeModel

MODELS = [m for m in vars(ed).values() if isinstance(m, OdeModel)]
TERMS, AGES = ed.SIRTermTimeForcing, ed.SEIR4AgeClasses


def call(model, pars=None, init=None, **changes):
    example = model.example
    values = {"pars": example["pars"] | (pars or {}), "init": example["init"] | (init or {})}
    return model(**example | values | changes).results


def test_all_27_models_are_public_under_their_own_names():
    models = {name: m for name in ed.__all__ if isinstance(m := getattr(ed, name), Model)}
    assert (len(models), len(MODELS)) == (27, 21)
    assert all(model.name == name for name, model in models.items())


@pytest.mark.parametrize("model", MODELS, ids=lambda model: model.name)
def test_the_order_of_names_is_free_and_arguments_are_left_alone(model):
    example = {**model.example, "variant": "corrected"}
    example |= {"time": example["time"][:10]} if "time" in example else {"cicles": 1}
    before = copy.deepcopy(example)
    turned = {key: dict(reversed(example[key].items())) for key in ("pars", "init")}
    pd.testing.assert_frame_equal(model(**example | turned).results, model(**example).results)
    assert example == before


def test_arguments_come_in_the_order_of_r():
    pars, init, term_times, _ = TERMS.example.values()
    positional = TERMS(pars, init, term_times, 1, False, variant="corrected").results
    assert positional.equals(call(TERMS, cicles=1, low_term_first=False, variant="corrected"))


def test_vectors_may_be_whole_or_numbered():
    pars, init, time = ed.SISnRiskGroups.example.values()
    numbered = {f"I{k + 1}": value for k, value in enumerate(init["I"])}
    assert ed.SISnRiskGroups(pars, numbered, time).results.equals(call(ed.SISnRiskGroups))


def test_tables_share_nothing():
    first = call(ed.SIR)
    first.columns.name = "changed"
    first.loc[0, "S"] = 5
    second = call(ed.SIR)
    assert second.columns.name is None
    assert second.loc[0, "S"] < 1


@pytest.mark.parametrize(
    ("model", "changes", "message"),
    [
        (ed.SIR, {"variant": "fixed"}, "variant must be one of"),
        (ed.SIRInducedMortality, {"pars": {"rho": 1}}, r"pars\['rho'\] must be.*< 1"),
        (
            ed.SIS2RiskGroups,
            {"init": {"IH": 0.3}},
            r"init\['IH'\] must be at most nH = 0.2, got 0.3",
        ),
        (
            ed.SISnRiskGroups,
            {"pars": {"m": 4}},
            r"pars\['beta'\] must have 4 × 4 values.*got 5 × 5",
        ),
        (ed.SISnRiskGroups, {"pars": {"gamma": 0.2}}, r"pars\['gamma'\] must be a vector"),
        (ed.SISnRiskGroups, {"init": {"I": [0, 0, 0, 0, 0.5]}}, r"init\['I'\] must be at most"),
        (ed.SEIRnStages, {"pars": {"m": 13}}, r"pars\['m'\] must be below n = 13"),
        (ed.SEIRnStages, {"pars": {"n": 12}}, r"init\['I'\] must have 12 values"),
        (ed.MultiStrainPartialImmunity, {"init": {"L": [0.1]}}, r"init\['L'\] must have 4 values"),
        (AGES, {"pars": {"mu": [0, 0, 0]}}, r"pars\['mu'\] must have 4 values"),
        (AGES, {"time": [0, 1e-9]}, "time must give at most"),
        (AGES, {"time": [0, 1e-3, 1e7]}, "time must give at most"),
        (AGES, {"time": [0, 1e12], "variant": "corrected"}, "time must span at most"),
        (TERMS, {"term_times": [1, 100, 50]}, "term_times must increase"),
        (TERMS, {"term_times": [-5, 100]}, r"term_times\[0\] must be"),
        (TERMS, {"cicles": 0}, "cicles must be whole and >= 1"),
        (TERMS, {"cicles": 10**9}, "cicles must give at most"),
        (TERMS, {"low_term_first": "no"}, "low_term_first must be True or False"),
        (ed.SIRSinusoidalBirth, {"pars": {"alpha1": [0, 0.1]}, "tol": 1}, "unknown argument 'tol'"),
        (ed.SISPairwiseApprox, {"init": {"X": 2e4}}, r"init\['X'\] must be at most N"),
    ],
)
def test_bad_calls_are_refused_by_name(model, changes, message):
    with pytest.raises(InputError, match=message):
        call(model, **changes)


def test_a_table_with_negative_classes_is_not_returned():
    with pytest.raises(SolverError, match=r"lost the solution: S is -0.283 at time 8"):
        call(ed.SIR, {"beta": 3}, time=range(10), method="euler")


def test_a_run_goes_on_after_the_infection_has_underflowed():
    table = call(ed.SIR, time=range(0, 100_000, 100))
    assert table.iloc[-1, 1:].tolist() == pytest.approx(table.iloc[10, 1:].tolist(), abs=1e-9)


def test_values_that_are_not_used_are_warned_of():
    with pytest.warns(UnusedParameterWarning, match="'mu'") as caught:
        call(ed.SIR, {"mu": 0})
    assert caught[0].filename == __file__
    with pytest.warns(UnusedParameterWarning, match="N − X"):
        assert call(ed.SISPairwiseApprox, init={"Y": 7})["Y"][0] == 1


@pytest.mark.parametrize(
    ("model", "changes", "message"),
    [
        (AGES, {"time": range(732)}, r"earlier day \(first, 363\); variant"),
        (AGES, {"time": range(100)}, "reports 366 times up to 365"),
        (TERMS, {"cicles": 1}, "freezes"),
        (TERMS, {"pars": {"beta1": [0, 0.1]}}, "freezes"),
        (ed.SIRSinusoidalBirth, {"pars": {"alpha1": [0, 0.1]}, "rtol": 1e-9}, "ignores rtol"),
        (
            ed.SIRSinusoidalForcing,
            {"pars": {"beta1": [0, 0.1]}, "time": np.arange(0, 1826, 0.5)},
            "not days",
        ),
    ],
)
def test_a_fault_that_changes_the_answer_is_warned_of_once(model, changes, message):
    with pytest.warns(KnownFaultWarning, match=message) as caught:
        original = call(model, **changes)
    assert len(caught) == 1
    assert not original.equals(call(model, **changes, variant="corrected"))


@pytest.mark.parametrize(
    ("model", "changes"),
    [
        (AGES, {"time": range(366)}),
        (AGES, {"time": range(0, 800, 5)}),
        (TERMS, {"term_times": [1, 100, 365], "cicles": 2}),
        (TERMS, {"init": {"S": 1, "I": 0, "R": 0}, "cicles": 1}),
        (TERMS, {"pars": {"beta1": [0, 0.1]}, "cicles": 1}),
        (ed.SIRSinusoidalBirth, {"pars": {"alpha1": [0, 0.1]}}),
        (ed.SIRSinusoidalForcing, {"pars": {"beta1": [0, 0.1]}, "time": range(10)}),
        (ed.SEIRnStages, {"pars": {"m": 12}, "time": range(10)}),
    ],
)
def test_otherwise_the_variants_agree_in_silence(model, changes):
    assert call(model, **changes).equals(call(model, **changes, variant="corrected"))


def test_a_short_bifurcation_run_is_extended_to_ten_years():
    table = call(ed.SIRSinusoidalForcing, {"beta1": [0.1, 0.05]}, time=range(10))
    assert list(table) == ["beta1", *(f"X{j}" for j in range(1, 11))]
    ten_years = call(ed.SIRSinusoidalForcing, time=range(3651))
    assert table.iloc[0, 1:].tolist() == ten_years["I"][3649::-365].tolist()


@pytest.mark.filterwarnings("ignore:the states are shares")
def test_classes_move_up_just_after_each_365_days():
    still = {"beta": np.zeros((4, 4)), "nu": [0] * 4, "mu": [0] * 4}
    time = [10, 375, np.nextafter(375, 400), 740, 741]
    table = call(AGES, still, {"S": [0.36, 0, 0, 0]}, time=time, variant="corrected")
    assert table["S1"].tolist() == pytest.approx([0.36, 0.36, 0.3, 0.3, 0.25])
    assert table["S3"].tolist() == pytest.approx([0, 0, 0, 0, 0.015])


def test_two_ages_without_turnover_have_no_births():
    table = call(ed.sir2AgeClasses, {"lC": 0, "muA": 0}, {"IC": 0, "IA": 0}, time=[0, 1])
    assert table["SC"].tolist() == [0.1, 0.1]
