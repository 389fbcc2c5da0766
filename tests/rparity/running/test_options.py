"""-k chooses checks as it does tests in pytest."""

import pytest

from rparity._errors import SuiteError
from rparity._running.options import matches


@pytest.mark.parametrize(
    ("expression", "chosen"),
    [
        ("", True),
        ("sir/AG", True),
        ("SIS", False),
        ("SIR and not agrees", False),
        ("not(SIS or lm)and agrees", True),
        ("lm or SIR and agrees", True),
        ("False or __import__", False),
    ],
)
def test_an_expression(expression, chosen):
    assert matches(expression, "epidynamics/SIR/agrees") is chosen


@pytest.mark.parametrize("expression", ["and (", "SIR agrees", "SIR (lm)", "()", "not", "(a)(b)"])
def test_a_malformed_expression_is_refused(expression):
    with pytest.raises(SuiteError, match="Wrong expression"):
        matches(expression, "SIR")
