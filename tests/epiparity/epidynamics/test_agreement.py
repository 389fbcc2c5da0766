"""The checks of the deterministic models can fail, and the excuse excuses no real error."""

from dataclasses import replace

import pytest

from epiparity.epidynamics.agreement import agrees
from epiparity.epidynamics.agreement.excuse import last_bit_decides
from epiparity.epidynamics.agreement.sides import port
from epiport.epidynamics import SIR


def with_beta_off(pars, **call):
    return port("SIR")(pars=pars | {"beta": pars["beta"] * 1.0001}, **call)


def test_a_beta_off_by_a_ten_thousandth_fails_and_is_not_excused():
    check = agrees("SIR")
    excuse = last_bit_decides(with_beta_off, check.reference)
    off = replace(check, name="off", port=with_beta_off, excuse=excuse)
    result = off.run(examples=10, shrink=False, diagnose=False)
    assert not result.passed
    assert "Values differ" in str(result)


@pytest.mark.parametrize("options", [{"hmax": 0}, {"atol": 1e-7}])
def test_other_solver_defaults_are_not_excused_though_tight_solves_agree(options):
    def other_defaults(**call):
        return port("SIR")(**options | call)

    assert last_bit_decides(other_defaults, port("SIR"))(**SIR.example) is None
