"""`OdeModel.fit`. The suite compares its numbers with R's."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from epiport import DataWarning, InputError
from epiport.epidynamics import SIR, SIRTermTimeForcing, SISnRiskGroups
from epiport.modelling import OdeModel, Parameter, models

IN_BED = [None, 3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68, 29, 14, 4]
SCHOOL = {
    "data": {"time": range(15), "in_bed": IN_BED},
    "observe": {"in_bed": "I"},
    "estimate": {"beta": 1.5, "gamma": 0.5},
    "init": {"S": 762 / 763, "I": 1 / 763, "R": 0},
    "scale": 763,
}
TRUTH, START = {"beta": 0.5, "gamma": 0.2}, {"S": 0.999, "I": 0.001, "R": 0}
WAVE = {"init": START, "scale": 1e5}

Contacts = OdeModel(
    name="Contacts",
    states=(Parameter("S", "susceptible"), Parameter("I", "infectious")),
    parameters=(
        Parameter("contacts", "a day"),
        Parameter("chance", "of infection", high=1),
        Parameter("idle", "has no effect", low=-np.inf, default=1),
    ),
    equations=lambda t, S, I, contacts, chance, idle: (
        -contacts * chance * S * I,
        contacts * chance * S * I - 0.2 * I,
    ),
)


@pytest.fixture(scope="module")
def wave():
    run = SIR(TRUTH, START, range(60), rtol=1e-10, atol=1e-13).results
    means = {"ill": run["I"], "new": -run["S"].diff().fillna(0)}
    rng = np.random.default_rng(0)
    return run[["time"]].assign(**{name: rng.poisson(1e5 * x) for name, x in means.items()})


@pytest.fixture(scope="module")
def school():
    with pytest.warns(DataWarning, match="varies 6.0 times as much"):
        return SIR.fit(**SCHOOL)


def holds(fit, truth):
    table = fit.estimates.loc[list(truth)]
    margin = (table["high"] - table["low"]) / 2
    values = pd.Series(truth)
    return (values.between(table["low"] - margin, table["high"] + margin) & (margin < values)).all()


def test_the_schools_fit_is_rs(school):
    assert school.estimates["estimate"].round(4).to_dict() == {"beta": 1.6894, "gamma": 0.4761}
    run = SIR(school.pars, school.init, range(15), rtol=1e-10, atol=1e-12).results
    height = stats.poisson.logpmf(IN_BED[1:], 763 * run["I"][1:]).sum()
    assert (school.log_likelihood, school.aic) == pytest.approx((height, 4 - 2 * height))
    assert "AIC 156.58" in school.summary()


@pytest.mark.filterwarnings("ignore:in_bed varies")
@pytest.mark.parametrize(("beta", "gamma"), [(0.01, 5), (50, 0.001), (0, 0)])
def test_a_bad_first_guess_does_not_matter(school, beta, gamma):
    fit = SIR.fit(**SCHOOL | {"estimate": {"beta": beta, "gamma": gamma}})
    pd.testing.assert_frame_equal(fit.estimates, school.estimates, rtol=1e-5)


def test_two_series_with_gaps_and_dates_give_the_start_and_the_scale_too(wave):
    data = wave.drop(columns="time").set_axis(pd.date_range("2020-03-01", periods=60))
    data = data.mask(np.random.default_rng(1).random(data.shape) < 0.2).iloc[::-1]
    guesses = {"beta": 1, "gamma": 0.5, "I": 0.01, "scale": 3e4}
    fit = SIR.fit(
        data, {"ill": "I"}, incidence={"new": "beta * S * I"}, estimate=guesses, init=START
    )
    assert holds(fit, TRUTH | {"I": 0.001, "scale": 1e5})
    assert fit.predict(["2020-05-05"]).index[0] == pd.Timestamp("2020-05-05")


def test_a_rate_adds_up_to_the_change_of_its_state_however_far_apart_the_rows_are(wave):
    data = {
        "time": [0, 19, 38, 57],
        "new": np.append(0, wave["new"][1:58].to_numpy().reshape(3, -1).sum(1)),
    }
    by_rate, by_state = (
        SIR.fit(data, incidence={"new": x}, estimate=TRUTH, **WAVE) for x in ("beta * S * I", "S")
    )
    pd.testing.assert_frame_equal(by_rate.series, by_state.series, rtol=1e-5)


def test_the_prediction_allows_for_doubt_in_the_estimates(wave):
    fit = SIR.fit(wave[:18], {"ill": "I"}, estimate={"beta": 1, "gamma": 0.5}, **WAVE)
    ahead = fit.predict(10, level=0.95)
    later = wave.set_index("time")["ill"].iloc[18:28]
    assert later.between(ahead["ill_low"], ahead["ill_high"]).all()
    by_chance = 2 * 1.96 * np.sqrt(ahead["ill"].iloc[-1])
    assert (ahead["ill_high"] - ahead["ill_low"]).iloc[-1] > 2 * by_chance
    (panel,) = fit.plot(10).axes
    assert [line.get_label() for line in panel.lines] == ["Model", "Prediction", "Data"]


@pytest.mark.parametrize(
    ("estimate", "pars", "caution", "highs"),
    [
        ({"contacts": 5, "chance": 0.2}, {}, "cannot tell contacts and chance apart", [np.inf, 1]),
        ({"chance": 0.2}, {"contacts": 0.499}, "chance lies on a bound of its range, 1", [1]),
        ({"idle": 1}, {"contacts": 5, "chance": 0.1}, "do not determine idle", [np.inf]),
    ],
)
@pytest.mark.filterwarnings("ignore:init has 'R'")
def test_what_the_data_cannot_settle_is_said(wave, estimate, pars, caution, highs):
    with pytest.warns(DataWarning, match=caution):
        fit = Contacts.fit(wave, {"ill": "I"}, estimate=estimate, pars=pars, **WAVE)
    assert fit.estimates["high"].tolist() == highs


def test_a_second_optimum_is_named_and_covered():
    Mirror = OdeModel(
        name="Mirror",
        states=(Parameter("I", "ill"),),
        parameters=(Parameter("a", "a root of the rate", low=-np.inf),),
        equations=lambda t, I, a: (-(a**2) * I,),
    )
    data = {"time": range(8), "ill": np.round(1000 * np.exp(-0.25 * np.arange(8)))}
    with pytest.warns(DataWarning, match="second optimum.*a = -0.49"):
        fit = Mirror.fit(data, {"ill": "I"}, estimate={"a": 0.3}, init={"I": 1000})
    assert fit.estimates.loc["a"].round(1).tolist() == [0.5, -0.5, 0.5]


def test_a_wrong_model_is_said_to_be(wave):
    with pytest.warns(DataWarning, match="above or below the model"):
        SIR.fit(
            wave, {"ill": "I"}, estimate={"beta": 1}, pars={"gamma": 0.4}, **WAVE, family="normal"
        )


def test_the_first_incidence_and_uneven_rows_are_warned_of(wave):
    data = wave.drop(50).assign(new=wave["new"].replace(0, 7))
    with pytest.warns(DataWarning) as caught:
        SIR.fit(data, incidence={"new": "S"}, estimate=TRUTH, **WAVE)
    assert "first row is the start" in str(caught[0].message)
    assert "unevenly spaced" in str(caught[1].message)


ODE_MODELS = [model for model in models() if isinstance(model, OdeModel)]


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("model", ODE_MODELS, ids=lambda model: model.name)
def test_every_model_finds_a_start_from_its_own_run(model):
    example = dict(model.example) | {"variant": "corrected"}
    if model is not SIRTermTimeForcing:
        example["time"] = np.array(example["time"][:6], float)
    run = model(**example, rtol=1e-10, atol=1e-16).results[:6]
    name = next(x for x in run.columns[1:] if run[x][0] > 0 and x not in model.outputs)
    example.pop("time", None)
    fit = model.fit(
        run, {name: name}, estimate={name: 0.9 * run[name][0]}, family="normal", **example
    )
    assert fit.estimates.loc[name, "estimate"] == pytest.approx(run[name][0], rel=1e-4)


def test_a_vectors_name_is_its_sum():
    example = SISnRiskGroups.example
    run = SISnRiskGroups(**example, rtol=1e-10, atol=1e-16).results[:5].set_index("time")
    settings = {"pars": example["pars"], "init": example["init"], "family": "normal"}
    fit = SISnRiskGroups.fit(
        run.assign(y=run.sum(axis=1)), {"y": "I"}, estimate={"gamma5": 0.5}, **settings
    )
    assert fit.pars["gamma"] == pytest.approx(example["pars"]["gamma"], rel=1e-4)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"observe": {"in_bed": "J"}}, "names 'J', but the model has beta, gamma, S, I, R"),
        ({"observe": {"in_bed": "I.__class__"}}, "must be a state's name, or arithmetic"),
        ({"observe": {"in_bed": "I * 9 ** 9 ** 9"}}, "cannot be worked out"),
        ({"observe": {"inbed": "I"}}, "did you mean 'in_bed'"),
        ({"observe": None}, "give each column to fit once"),
        ({"observe": None, "incidence": {"in_bed": "I"}}, "both rises and falls"),
        ({"estimate": {"beta": 1, "gama": 1}}, "did you mean 'gamma'"),
        ({"estimate": {"beta": 1}}, "pars lacks 'gamma'"),
        ({"estimate": {"beta": -1, "gamma": 1}}, r"estimate\['beta'\] must be finite and >= 0"),
        ({"estimate": ["beta"]}, "dict of first guesses"),
        ({"family": "gaussian"}, "family must be one of"),
        ({"scale": {"other": 1}}, "one for each of in_bed"),
        ({"data": {"in_bed": IN_BED}}, "needs a column 'time'"),
        ({"data": {"time": [0, 1, 1], "in_bed": [1, 2, 3]}}, "two rows for time 1"),
        ({"data": {"time": [0, 1, 2], "in_bed": [1, 2.5, 3]}}, "got 2.5 at time 1.*normal"),
        ({"data": {"time": [0, 1, 2], "in_bed": [None, 2, 3]}}, "needs more observations"),
        ({"data": {"time": range(10_001), "in_bed": 1}}, "from 2 to 10,000 rows"),
    ],
)
def test_a_mistake_is_named(change, message):
    with pytest.raises(InputError, match=message):
        SIR.fit(**SCHOOL | change)


@pytest.mark.filterwarnings("ignore:the data cannot tell")
def test_a_profile_follows_its_ridge_away_from_a_bound():
    with pytest.warns(DataWarning, match="gamma lies on a bound"):
        fit = SIR.fit(**SCHOOL | {"data": {"time": range(5), "in_bed": IN_BED[:5]}})
    assert fit.estimates["high"].tolist() == pytest.approx([2.9935, 1.7446], rel=1e-3)


def test_a_fit_can_come_back_from_another_process():
    fit = SIR.fit(**SCHOOL, family="negbin")
    pd.testing.assert_frame_equal(pickle.loads(pickle.dumps(fit)).predict(3), fit.predict(3))
