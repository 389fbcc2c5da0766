import numpy as np
import pandas as pd
import pytest

from epiport import InputError, UnusedParameterWarning
from epiport._parameters import Parameter, check_named, check_times

RATES = (Parameter("beta", "transmission"), Parameter("gamma", "recovery"))
GROUPS = (Parameter("I", "infectious in each group", ndim=(1,)),)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"beta": 1}, r"pars lacks 'gamma' \(recovery\)$"),
        ({"beta": 1, "gama": 1}, "lacks 'gamma'.*is 'gama' a misspelling"),
        ({"beta": -1, "gamma": 1}, r"pars\['beta'\] must be finite and >= 0, got -1"),
        ({"beta": np.nan, "gamma": 1}, r"pars\['beta'\] must be finite.*got nan"),
        ({"beta": 1, "gamma": np.inf}, r"pars\['gamma'\] must be finite.*got inf"),
        ({"beta": "1", "gamma": 1}, r"pars\['beta'\] must be numeric, got '1'"),
        ({"beta": True, "gamma": 1}, "must be numeric"),
        ({"beta": None, "gamma": 1}, "must be numeric"),
        ({"beta": 10**400, "gamma": 1}, r"pars\['beta'\] must be"),
        ({"beta": [1, 2], "gamma": 1}, r"must be a number, got shape \(2,\)"),
        ([1, 2], "pars must be a dict of beta, gamma"),
        (pd.Series([1, 2, 3], ["beta", "gamma", "beta"]), "pars repeats a name"),
    ],
)
def test_a_bad_value_is_named(given, message):
    with pytest.raises(InputError, match=message):
        check_named(given, RATES, "pars")


def test_a_series_is_read_by_name():
    checked = check_named(pd.Series({"gamma": 2, "beta": 1}), RATES, "pars")
    assert list(checked.items()) == [("beta", 1), ("gamma", 2)]


def test_an_unused_name_is_warned_of_at_the_callers_line():
    with pytest.warns(UnusedParameterWarning, match="'mu'") as caught:
        check_named({"beta": 1, "gamma": 2, "mu": 0}, RATES, "pars")
    assert caught[0].filename == __file__


def test_numbered_entries_make_a_vector_in_the_order_of_their_numbers():
    given = {f"I{k}": k for k in range(11, 0, -1)}
    assert check_named(given, GROUPS, "init")["I"].tolist() == list(range(1, 12))


@pytest.mark.parametrize(
    ("given", "message"),
    [({"I1": 1, "I3": 1}, "init lacks 'I2'"), ({"I1": 1, "I2": -1}, r"init\['I2'\] must be")],
)
def test_a_bad_numbered_entry_is_named(given, message):
    with pytest.raises(InputError, match=message):
        check_named(given, GROUPS, "init")


@pytest.mark.parametrize(
    ("time", "message"),
    [
        ([0, 2, 1], "1 follows 2"),
        ([0, 1, 1], "1 follows 1"),
        ([0], "at least two"),
        (5, "at least two"),
        ([0, np.nan], "finite"),
    ],
)
def test_bad_times_are_refused(time, message):
    with pytest.raises(InputError, match=f"time must.*{message}"):
        check_times(time)
