"""The mutation run can tell a strong check from a weak one."""

from hypothesis import strategies as st

from maintenance.mutants._hunt import hunt
from maintenance.mutants._operators import mutants_of
from rparity import Check, Tolerance


def change(I, beta, gamma):
    return beta * I - gamma


def fates(gammas):
    rates = st.floats(0.1, 2)
    inputs = st.fixed_dictionaries({"I": rates, "beta": rates, "gamma": gammas})
    check = Check(
        "c", lambda I, beta, gamma: I * beta - gamma, change, inputs, Tolerance(atol=1e-12)
    )
    return hunt(change, [check], [{"I": 1.0, "beta": 2.0, "gamma": 0.0}])


def test_each_kind_of_mutant_is_made_and_then_undone():
    values = {}
    for mutant in mutants_of(change):
        with mutant.in_force():
            values.setdefault(mutant.kind, []).append(round(change(2, 3, 5), 9))
    assert values == {
        "sign": [11],
        "dropped term": [6, -5],
        "0.01% off": [1.0006, 0.9995],
        "swap": [1, 7],
    }
    assert change(2, 3, 5) == 1


def test_a_strong_check_leaves_only_the_equivalent_mutant():
    (survivor,) = [fate for fate in fates(st.floats(0.1, 2)) if not fate.caught_by]
    assert survivor.change == "I  <->  beta"
    assert survivor.reason.startswith("equivalent")


def test_a_term_that_the_check_leaves_at_zero_is_not_taken_for_harmless():
    unexplained = [x.kind for x in fates(st.just(0.0)) if not x.caught_by and not x.reason]
    assert unexplained == ["sign", "dropped term", "0.01% off"]
