"""Mistakes that natural strategies miss are found, and the mended ports pass."""

import runpy
from pathlib import Path

import numpy as np
import pytest
from hypothesis import strategies as st

from rparity import Check, RFunction, Tolerance

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("shared_harvests")]

FOUND_ONLY = {"shrink": False, "diagnose": False}
PORTS = runpy.run_path(str(Path(__file__).with_name("nine_ports.py")))


def allowed(function):
    if function == "stats::ks.test":
        return Tolerance(atol=5e-5, reason="R cuts the limit law's series at a term of up to 4e-5")
    return Tolerance(rtol=1e-7, atol=1e-9)


@pytest.fixture(params=PORTS["CASES"])
def case(request, tmp_path):
    name, (function, inputs) = request.param, PORTS["CASES"][request.param]
    source = tmp_path / "centre.R"
    source.write_text(PORTS["CENTRE"])
    options = {"source": source} if function == "centre" else {}
    return function, options, st.fixed_dictionaries(inputs), PORTS[f"wrong_{name}"], PORTS[name]


def test_from_the_inputs_that_a_user_would_write(case):
    function, options, inputs, wrong, mended = case
    reference = RFunction(function, select="p.value" if "test" in function else (), **options)

    def check(port):
        return Check("c", reference, port, inputs, allowed(function), from_reference=np.asarray)

    assert check(wrong).run(20, explore=True, **FOUND_ONLY).message.startswith("Values differ")
    assert check(mended).run(20, explore=True)


def test_from_no_inputs_at_all(case):
    function, options, _, wrong, mended = case

    def run(port):
        reference = RFunction(function, **options)
        check = Check("c", reference, port, None, allowed(function), explore=True)
        return check.run(20, **FOUND_ONLY)

    assert run(wrong).message.startswith("Values differ")
    assert run(mended)
